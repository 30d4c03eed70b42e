"""A seeded wind farm with known faults.

farm = simulate(FarmSpec(turbines=4, months=18, faults=(PerformanceLoss("T02", "2023-03"),)))
farm.readings("T02")  # what the SCADA system saw
farm.truth("T02")  # what happened
"""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from windvitals.config.signals import SLOT_H
from windvitals.config.states import Category, State
from windvitals.methods.records.arrays import BoolArray, FloatArray, IntArray, TimeArray
from windvitals.methods.records.density import (
    ASSUMED_HUMIDITY_PCT,
    air_density,
    standard_pressure_hpa,
)
from windvitals.methods.records.readings import Readings
from windvitals.methods.records.turbine import Turbine
from windvitals.simulator.design import HUB_HEIGHT_M, lay_out, wake_deficit
from windvitals.simulator.events import Event, covered_s, planted_events, routine_events
from windvitals.simulator.faults import Fault, FrozenSensor
from windvitals.simulator.inflow import simulate_inflow
from windvitals.simulator.noise import Noise
from windvitals.simulator.operation import operate
from windvitals.simulator.rotor_faults import Upgrade
from windvitals.simulator.sensors import north_offset_deg, record, sense, unmeasured
from windvitals.simulator.spec import FarmSpec
from windvitals.simulator.weather import Weather, simulate_weather

__all__ = ["Effect", "FarmSpec", "SimulatedFarm", "Truth", "simulate"]


@dataclass(frozen=True)
class Truth:
    """What happened to one turbine, slot by slot, whatever its sensors said.

    `healthy_kw` is the power without any stop or fault, scatter and season included. It equals
    `power_kw` plus the sum of `lost_kw`, whose causes are alarm (a logged stop), stopped (an
    unlogged one), curtailed, derated, icing and underperformance. `performance_ratio` is the
    planted share of power kept, 1 when healthy. `state` holds `State` numbers: a limit counts
    only while it binds, a part-stop is a stop, and underperformance is `normal`. Whatever was
    ordered is lost as curtailed, and a standstill for ice as icing.

    `unmeasured` marks the slots for which the export has no measured power in kW: a gap, filled or
    not (`missing`), or power that is rescaled (`bad_value`) or frozen. `north_offset_deg` is the
    reported direction less the true one, scatter aside.
    """

    time: TimeArray
    state: IntArray
    wind_speed_ms: FloatArray
    power_kw: FloatArray
    healthy_kw: FloatArray
    lost_kw: dict[str, FloatArray]
    performance_ratio: FloatArray
    unmeasured: BoolArray = field(default_factory=lambda: np.zeros(0, bool))
    north_offset_deg: FloatArray = field(default_factory=lambda: np.zeros(0))

    def monthly(self) -> pd.DataFrame:
        """By month: energy_kwh, healthy_kwh, <cause>_kwh and the weighted performance_ratio."""
        power_kw = {"energy": self.power_kw, "healthy": self.healthy_kw, **self.lost_kw}
        month = pd.Index(self.time.astype("M8[M]").astype("M8[s]"), name="month")
        energy = pd.DataFrame({f"{name}_kwh": kw * SLOT_H for name, kw in power_kw.items()}, month)
        energy["performance_ratio"] = self.performance_ratio * energy["healthy_kwh"]
        totals = energy.groupby("month").sum()
        totals["performance_ratio"] /= totals["healthy_kwh"]
        return totals


@dataclass(frozen=True)
class Effect:
    """A fault's true cost. As in a finding, a loss has positive energy and a negative change."""

    lost_kwh: float
    change_pct: float


@dataclass(frozen=True)
class SimulatedFarm:
    """The weather and the turbines. A turbine's records are computed anew at every call."""

    spec: FarmSpec
    turbines: tuple[Turbine, ...]
    weather: Weather

    @property
    def time(self) -> TimeArray:
        """The UTC start of every slot, as datetime64[s]."""
        return self.weather.time

    def turbine(self, name: str) -> Turbine:
        """The turbine of that name."""
        return self.turbines[self.spec.names.index(name)]

    def readings(self, name: str) -> Readings:
        """Every signal of one turbine, with the mast and the alarm log's seconds."""
        return self.run(name)[0]

    def truth(self, name: str) -> Truth:
        """What happened to one turbine."""
        return self.run(name)[1]

    def run(self, name: str) -> tuple[Readings, Truth]:
        """Readings and truth, for the cost of one."""
        turbine, weather, time = self.turbine(name), self.weather, self.time
        noise, faults, events = self._noise(name), self._faults(name), self._events(name)
        inflow = simulate_inflow(weather, wake_deficit(turbine, self.turbines), noise)
        sensed = sense(inflow, weather, faults, noise)
        operation = operate(turbine, inflow, weather, faults, events, noise, sensed)
        signals = record(operation, inflow, weather, faults, noise)
        limits = (e for e in events if e.logged and e.category is Category.CURTAILMENT)
        readings = Readings.of(
            turbine,
            time,
            **signals,
            air_density_kgm3=self._density_without_barometer(signals["temperature_c"]),
            alarm_s=operation.alarm_s,
            curtailment_s=covered_s(limits, time),
            mast_wind_speed_ms=weather.mast_wind_speed_ms,
            mast_direction_deg=weather.mast_direction_deg,
        )
        state = operation.state
        for fault in faults:
            if isinstance(fault, FrozenSensor):
                state[fault.active(time)] = State.FROZEN
        no_power = unmeasured(faults, time)
        for label, rows in no_power.items():
            state[rows] = label
        return readings, Truth(
            time=time,
            state=state,
            wind_speed_ms=inflow.true_ms,
            power_kw=operation.power_kw,
            healthy_kw=operation.healthy_kw,
            lost_kw=operation.lost_kw,
            performance_ratio=operation.performance_ratio,
            unmeasured=np.any(list(no_power.values()), axis=0),
            north_offset_deg=north_offset_deg(faults, time, noise),
        )

    def effect_of(self, fault: Fault) -> Effect:
        """What one of the spec's faults did to its turbines, against the same farm without it.

        The period is the fault's own, and for a toggled upgrade the time in which it was on.
        """
        faults = list(self.spec.faults)
        faults.remove(fault)
        without = simulate(replace(self.spec, faults=tuple(faults)))
        names = [fault.turbine] if fault.turbine else self.spec.names
        rows = fault.on(self.time) if isinstance(fault, Upgrade) else fault.active(self.time)
        made_kwh, possible_kwh = (
            SLOT_H * sum(farm.truth(name).power_kw[rows].sum() for name in names)
            for farm in (self, without)
        )
        return Effect(float(possible_kwh - made_kwh), float(100 * (made_kwh / possible_kwh - 1)))

    def alarms(self) -> pd.DataFrame:
        """The farm's alarm log in time order: turbine, start, end, code, message, category."""
        rows = [
            (name, event.start, event.end, event.code, event.message, event.category.value)
            for name in self.spec.names
            for event in self._events(name)
            if event.logged
        ]
        log = pd.DataFrame(rows, columns=["turbine", "start", "end", "code", "message", "category"])
        return log.sort_values(["start", "turbine", "code"], ignore_index=True)

    def _noise(self, name: str) -> Noise:
        return Noise(self.spec.seed, name, len(self.time))

    def _faults(self, name: str) -> list[Fault]:
        return [fault for fault in self.spec.faults if fault.turbine in (name, None)]

    def _events(self, name: str) -> list[Event]:
        routine = routine_events(self._noise(name), self.time, self.spec)
        return routine + planted_events(self._faults(name), self.time)

    def _density_without_barometer(self, temperature_c: FloatArray) -> FloatArray:
        pressure_hpa = np.array(standard_pressure_hpa(self.spec.elevation_m + HUB_HEIGHT_M))
        return air_density(temperature_c, pressure_hpa, np.array(ASSUMED_HUMIDITY_PCT))


def simulate(spec: FarmSpec) -> SimulatedFarm:
    """The farm that the spec describes."""
    return SimulatedFarm(spec, lay_out(spec), simulate_weather(spec))
