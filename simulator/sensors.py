"""What a turbine's SCADA system records, sensor faults included."""

from collections.abc import Sequence

import numpy as np

from windvitals.methods.records.arrays import FloatArray
from windvitals.simulator.faults import AnemometerShift, DataGap, Fault, FrozenSensor, VaneOffset
from windvitals.simulator.inflow import Inflow
from windvitals.simulator.noise import Noise
from windvitals.simulator.operation import Operation
from windvitals.simulator.weather import Weather

# Standard deviations: a vane's alignment to north, its scatter, and how far the nacelle lags.
NORTHING_DEG = 3.0
VANE_SCATTER_DEG = 3.0
YAW_ERROR_DEG = 4.0
THERMOMETER_C = 0.3


def record(
    operation: Operation, inflow: Inflow, weather: Weather, faults: Sequence[Fault], noise: Noise
) -> dict[str, FloatArray]:
    """The recorded values by canonical signal name, to two decimals as in an export."""
    time = weather.time
    wind_ms = inflow.measured_ms.copy()
    direction_deg = weather.direction_deg + VANE_SCATTER_DEG * noise.white("vane")
    direction_deg += NORTHING_DEG * noise.stream("northing").standard_normal()
    for fault in faults:
        if isinstance(fault, AnemometerShift):
            wind_ms[fault.active(time)] *= 1 + fault.shift_pct / 100
        elif isinstance(fault, VaneOffset):
            direction_deg[fault.active(time)] += fault.offset_deg
    exact = {
        "power_kw": operation.power_kw,
        "wind_speed_ms": wind_ms,
        "wind_speed_std_ms": inflow.std_ms,
        "wind_direction_deg": direction_deg % 360,
        "nacelle_direction_deg": (direction_deg + YAW_ERROR_DEG * noise.white("yaw")) % 360,
        "temperature_c": weather.temperature_c + THERMOMETER_C * noise.red("thermometer", 2),
        "pitch_deg": operation.pitch_deg,
        "power_setpoint_kw": operation.setpoint_kw,
    }
    signals = {name: values.round(2) for name, values in exact.items()}
    for fault in faults:
        if isinstance(fault, FrozenSensor) and (stuck := fault.active(time)).any():
            for name in fault.signals:
                signals[name][stuck] = signals[name][stuck.argmax()]
    for fault in faults:
        if isinstance(fault, DataGap):
            for values in signals.values():
                values[fault.active(time)] = np.nan
    return signals
