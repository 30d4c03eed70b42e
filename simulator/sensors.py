"""What a turbine's SCADA system records, sensor faults included."""

from collections.abc import Sequence

import numpy as np

from windvitals.config.states import State
from windvitals.methods.records.arrays import BoolArray, FloatArray, TimeArray
from windvitals.simulator.data_faults import ClockOffset, DataFault, FilledGap, Rescaled
from windvitals.simulator.faults import AnemometerShift, DataGap, Fault, FrozenSensor, VaneOffset
from windvitals.simulator.inflow import Inflow
from windvitals.simulator.noise import Noise
from windvitals.simulator.operation import Operation
from windvitals.simulator.orders import Sensed
from windvitals.simulator.rotor_faults import Upgrade, YawError
from windvitals.simulator.weather import Weather

# Standard deviations: a vane's alignment to north, its scatter, and how far the nacelle lags.
NORTHING_DEG = 3.0
VANE_SCATTER_DEG = 3.0
YAW_ERROR_DEG = 4.0
THERMOMETER_C = 0.3


def sense(inflow: Inflow, weather: Weather, faults: Sequence[Fault], noise: Noise) -> Sensed:
    """What the turbine's anemometer, vane and thermometer tell its controller."""
    time = weather.time
    wind_ms = inflow.measured_ms.copy()
    direction_deg = weather.direction_deg + VANE_SCATTER_DEG * noise.white("vane")
    direction_deg += north_offset_deg(faults, time, noise)
    for fault in faults:
        if isinstance(fault, AnemometerShift):
            wind_ms[fault.active(time)] *= 1 + fault.shift_pct / 100
        elif isinstance(fault, Upgrade):
            wind_ms[fault.on(time)] *= 1 + fault.anemometer_pct / 100
    temperature_c = weather.temperature_c + THERMOMETER_C * noise.red("thermometer", 2)
    return Sensed(time, wind_ms, direction_deg, temperature_c)


def north_offset_deg(faults: Sequence[Fault], time: TimeArray, noise: Noise) -> FloatArray:
    """How far the reported directions lie clockwise of the true wind, scatter aside."""
    offset_deg = np.full(len(time), NORTHING_DEG * noise.stream("northing").standard_normal())
    for fault in faults:
        if isinstance(fault, VaneOffset):
            offset_deg[fault.active(time)] += fault.offset_deg
        elif isinstance(fault, YawError):
            offset_deg[fault.active(time)] += fault.by_deg
    return offset_deg


def record(
    operation: Operation, inflow: Inflow, weather: Weather, faults: Sequence[Fault], noise: Noise
) -> dict[str, FloatArray]:
    """The recorded values by canonical signal name, to two decimals as in an export."""
    time, sensed = weather.time, sense(inflow, weather, faults, noise)
    exact = {
        "power_kw": operation.power_kw,
        "wind_speed_ms": sensed.wind_speed_ms,
        "wind_speed_std_ms": inflow.std_ms,
        "wind_direction_deg": sensed.direction_deg % 360,
        "nacelle_direction_deg": (sensed.direction_deg + YAW_ERROR_DEG * noise.white("yaw")) % 360,
        "temperature_c": sensed.temperature_c,
        "pitch_deg": operation.pitch_deg,
        "power_setpoint_kw": operation.setpoint_kw,
        "rotor_speed_rpm": operation.rotor_speed_rpm,
    }
    signals = {name: values.round(2) for name, values in exact.items()}
    for fault in faults:
        if isinstance(fault, FrozenSensor) and (stuck := fault.active(time)).any():
            for name in fault.signals:
                values = signals[name]
                values[stuck] = values[stuck.argmax()] if fault.at is None else fault.at
        elif isinstance(fault, DataFault):
            fault.spoil(signals, time)
    for values in signals.values():
        _stamp(values, faults, time)
    return signals


def unmeasured(faults: Sequence[Fault], time: TimeArray) -> dict[State, BoolArray]:
    """The stamps at which the export has no measured power in kW, by the state that says why."""
    why = np.full(len(time), float(State.NORMAL))
    for fault in faults:
        rows = fault.active(time)
        if isinstance(fault, FilledGap) and "power_kw" in (fault.signals or ["power_kw"]):
            why[rows] = State.MISSING
        elif isinstance(fault, Rescaled) and fault.signal == "power_kw":
            why[rows] = np.minimum(why[rows], State.BAD_VALUE)
        elif isinstance(fault, FrozenSensor) and "power_kw" in fault.signals:
            why[rows] = np.minimum(why[rows], State.FROZEN)
    _stamp(why, faults, time)
    why = np.nan_to_num(why, nan=State.MISSING)
    return {state: why == state for state in (State.MISSING, State.BAD_VALUE, State.FROZEN)}


def _stamp(values: FloatArray, faults: Sequence[Fault], time: TimeArray) -> None:
    """Move the values to the stamps that a wrong clock gives them, and blank the gaps."""
    for fault in faults:
        if isinstance(fault, ClockOffset):
            fault.move(values, time)
    for fault in faults:
        if isinstance(fault, DataGap):
            values[fault.active(time)] = np.nan
