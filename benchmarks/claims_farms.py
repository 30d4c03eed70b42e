"""The farms of `benchmarks.claims`: everyday situations and true faults, mixed at random."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from windvitals.simulator.data_faults import (
    ClockOffset,
    Fahrenheit,
    FilledGap,
    NorthAveraging,
    Renamed,
    Rescaled,
    SensorOffset,
)
from windvitals.simulator.exports import SCADA_HEADERS, write_site
from windvitals.simulator.farm import FarmSpec, simulate
from windvitals.simulator.faults import (
    AnemometerShift,
    ColdSpell,
    Curtailment,
    DataGap,
    Derating,
    Fault,
    FrozenSensor,
    Icing,
    PerformanceLoss,
    Stop,
)
from windvitals.simulator.ice import ice_storm
from windvitals.simulator.orders import (
    BatStops,
    MovingSetpoint,
    NoiseMode,
    OperatingRule,
    OrderedStops,
    SectorStops,
    ShadowStops,
)

MONTHS = 24
MOST_TURBINES = 8
# Longer routine stops would be true findings that nobody planted.
LONGEST_ROUTINE_STOP_H = 4
# Nothing begins in the first or the last weeks, where there is no before or no after.
FIRST_DAY, LAST_DAY = 30, 670
# The chance that something begins on the turbine of an earlier one, within a month of it.
ON_TOP = 0.3
TEMPERATURE, DIRECTION, SETPOINT = "temperature_c", "wind_direction_deg", "power_setpoint_kw"
MEASURED = ("power_kw", "wind_speed_ms", DIRECTION, TEMPERATURE)
When = tuple[str | None, str, str | None]


@dataclass(frozen=True)
class Trial:
    """A farm, what its operator has of it, and what is planted, each fault with a name."""

    number: int
    spec: FarmSpec
    signals: tuple[str, ...]
    mast: bool
    alarms: bool
    elevation: bool
    planted: tuple[tuple[str, Fault], ...] = ()

    def write(self, folder: Path, rules: bool = True) -> None:
        """Without `rules` the records are the same, and site.toml declares no operating rule."""
        faults = tuple(
            replace(fault, declared=rules) if isinstance(fault, OperatingRule) else fault
            for fault in self.spec.faults
        )
        has = {"mast": self.mast, "alarms": self.alarms, "elevation": self.elevation}
        farm = simulate(replace(self.spec, faults=faults))
        write_site(farm, folder, signals=self.signals, monthly_files=False, **has)

    def describe(self) -> str:
        has = {"mast": self.mast, "log": self.alarms, "warranted curve": self.spec.warranted}
        extras = [name for name, there in has.items() if there] + list(self.signals)
        unset = "" if self.elevation else f"; elevation of {self.spec.elevation_m:g} m unset"
        return (
            f"{self.spec.turbines} turbines from {self.spec.first_month}; "
            f"{', '.join(extras) or 'wind speed and power only'}{unset}"
        )


class Dice:
    """Draws the turbines, dates and sizes of one farm."""

    def __init__(self, rng: np.random.Generator, trial: Trial) -> None:
        self.rng, self.trial = rng, trial
        self._taken: list[tuple[str, float]] = []

    def between(self, low: float, high: float) -> float:
        return round(float(self.rng.uniform(low, high)), 2)

    def chance(self, share: float) -> bool:
        return bool(self.rng.random() < share)

    def one_of(self, *options: Any) -> Any:
        return options[self.rng.integers(len(options))]

    def signed(self, low: float, high: float) -> float:
        return self.one_of(-1, 1) * self.between(low, high)

    def hours(self, earliest: int, latest: int, shortest: int, longest: int) -> str:
        start = self.rng.integers(earliest, latest + 1)
        return f"{start:02}:00-{(start + self.rng.integers(shortest, longest + 1)) % 24:02}:00"

    def when(
        self, shortest_days: float, longest_days: float, *, lasting: float = 0, farm: float = 0
    ) -> When:
        """`lasting` is the chance that it never ends, and `farm` that all turbines have it."""
        turbine, day = self.one_of(*self.trial.spec.names), self.between(FIRST_DAY, LAST_DAY)
        if self._taken and self.chance(ON_TOP):
            turbine, day = self.one_of(*self._taken)
            day = min(max(day + self.between(-30, 30), FIRST_DAY), LAST_DAY)
        self._taken.append((turbine, day))
        end = self._moment(day + self.between(shortest_days, longest_days))
        start = self._moment(day)
        return None if self.chance(farm) else turbine, start, None if self.chance(lasting) else end

    def long(self, farm: float = 0) -> When:
        return self.when(20, 240, lasting=0.5, farm=farm)

    def short(self, farm: float = 0) -> When:
        return self.when(1.5, 14, farm=farm)

    def winter(self, days: float) -> tuple[str, str]:
        moments = [self._moment(day) for day in range(FIRST_DAY, LAST_DAY)]
        start = self.one_of(*(m for m in moments if m[5:7] in ("12", "01", "02")))
        return start, str(np.datetime64(start) + np.timedelta64(round(24 * days), "h"))

    def _moment(self, day: float) -> str:
        first = np.datetime64(self.trial.spec.first_month, "m")
        return str(first + np.timedelta64(10 * round(144 * day), "m"))


def _bats(dice: Dice) -> Fault:
    return BatStops(
        dice.long(farm=0.4)[0],
        dice.one_of(dice.trial.spec.first_month, dice.long()[1]),
        months=tuple(range(dice.one_of(4, 5, 6), dice.one_of(10, 11))),
        hours=dice.one_of("sunset-sunrise", dice.hours(19, 21, 8, 10)),
        wind_below_ms=dice.one_of(5.5, 6.0, 6.5, 7.0),
        temperature_above_c=10.0 if TEMPERATURE in dice.trial.signals else None,
    )


def _sector(dice: Dice) -> Fault:
    from_deg = round(dice.between(150, 350))
    to_deg = (from_deg + round(dice.between(15, 40))) % 360
    wind_ms = dice.one_of(None, 7.0, 9.0)
    return SectorStops(*dice.long(), from_deg=from_deg, to_deg=to_deg, wind_above_ms=wind_ms)


def _to_zero(dice: Dice, logged: bool) -> Fault:
    days = dice.one_of((5, 6), (6,), (0, 2, 5, 6))
    return OrderedStops(
        *dice.long(0.8), hours=dice.hours(0, 12, 3, 8), weekdays=days, logged=logged
    )


# Each with the signal that it needs. An order that neither set point, log nor site.toml shows is
# left out: no data could tell it from a fault.
SITUATIONS: dict[str, tuple[str | None, Callable[[Dice], Fault]]] = {
    "set point of zero": (SETPOINT, lambda d: _to_zero(d, d.chance(0.5))),
    "logged order to stop": ("log", lambda d: _to_zero(d, True)),
    "moving set point": (
        SETPOINT,
        lambda d: MovingSetpoint(
            *d.long(0.8), every_days=d.one_of(2, 4, 7), hold_slots=d.one_of(2, 3, 6)
        ),
    ),
    "steady set point": (
        SETPOINT,
        lambda d: Curtailment(*d.short(0.8), share_of_rated=d.between(0.1, 0.7)),
    ),
    "bat stops": (None, _bats),
    "noise mode": (
        None,
        lambda d: NoiseMode(
            *d.long(0.3), hours=d.hours(21, 23, 7, 9), share_of_rated=d.between(0.5, 0.85)
        ),
    ),
    "shadow stops": (None, lambda d: ShadowStops(*d.long(), hours=d.hours(7, 16, 1, 2))),
    "sector stops": (DIRECTION, _sector),
    "thermometer stuck": (
        TEMPERATURE,
        lambda d: FrozenSensor(*d.long(), signals=(TEMPERATURE,), at=d.one_of(None, 0, -20, 35)),
    ),
    "thermometer jumped": (TEMPERATURE, lambda d: SensorOffset(*d.long(), by=d.signed(5, 20))),
    "thermometer drifting": (
        TEMPERATURE,
        lambda d: SensorOffset(*d.long(), by=d.signed(8, 20), ramp_days=d.between(30, 180)),
    ),
    "Fahrenheit": (TEMPERATURE, lambda d: Fahrenheit(*d.long(0.3))),
    "power rescaled": (
        None,
        lambda d: Rescaled(
            *d.when(5, 90, lasting=0.15, farm=0.15), factor=d.one_of(0.001, 1000, -1, 1 / 6, 0.1)
        ),
    ),
    "wind speed rescaled": (
        None,
        lambda d: Rescaled(
            *d.when(5, 90, lasting=0.15, farm=0.15),
            signal="wind_speed_ms",
            factor=d.one_of(3.6, 1.944, 2.237),
        ),
    ),
    "gap of zeros": (
        None,
        lambda d: FilledGap(*d.short(0.2), fill="zeros", signals=d.one_of(None, MEASURED)),
    ),
    "gap as a line": (
        None,
        lambda d: FilledGap(*d.short(0.2), fill="line", signals=d.one_of(None, MEASURED)),
    ),
    "gap as the last value": (None, lambda d: FilledGap(*d.short(0.2), fill="last")),
    "gap": (None, lambda d: DataGap(*d.short(0.4))),
    "anemometer stuck": (None, lambda d: FrozenSensor(*d.short())),
    "clock off": (
        None,
        lambda d: ClockOffset(*d.long(), minutes=d.one_of(-120, -60, 30, 60, 120)),
    ),
    "averaged across north": (DIRECTION, lambda d: NorthAveraging(*d.long(0.5))),
    "one anemometer shifted": (
        None,
        lambda d: AnemometerShift(*d.long(), shift_pct=d.signed(3, 8)),
    ),
    "all anemometers shifted": (
        None,
        lambda d: AnemometerShift(*d.long(1), shift_pct=d.one_of(-1, 1, 1) * d.between(3, 8)),
    ),
    "renamed": (None, lambda d: Renamed(*d.long()[:2], to=f"WTG{d.between(1, 9) * 100:.0f}")),
}


def _performance_loss(dice: Dice) -> list[Fault]:
    return [
        PerformanceLoss(
            *dice.when(90, 300, lasting=0.6, farm=0.05),
            loss_pct=dice.between(3, 15),
            ramp_days=dice.one_of(0, 0, 0, 90),
            reaches_rated=dice.chance(0.4),
        )
    ]


def _ice(dice: Dice) -> list[Fault]:
    start, end = dice.winter(dice.between(3, 10))
    turbine = dice.one_of(None, *dice.trial.spec.names)
    return [ColdSpell(None, start, end), Icing(turbine, start, end, loss_pct=dice.between(25, 60))]


def _ice_standstill(dice: Dice) -> list[Fault]:
    turbine = dice.one_of(None, *dice.trial.spec.names)
    days, fade_h = dice.between(2, 6), dice.between(2, 6)
    return list(ice_storm(dice.trial.spec, turbine, dice.winter(0)[0], days, fade_h))


# Each with the signal that it needs, and how many a turbine has on average. Without a thermometer
# nothing tells ice from another loss.
TRUE_FAULTS: dict[str, tuple[str | None, float, Callable[[Dice], list[Fault]]]] = {
    "performance loss": (None, 0.35, _performance_loss),
    "logged stop": (None, 0.2, lambda d: [Stop(*d.when(3, 20, farm=0.15))]),
    "unlogged stop": (None, 0.2, lambda d: [Stop(*d.when(3, 20, farm=0.15), logged=False)]),
    "derating": (
        None,
        0.25,
        lambda d: [Derating(*d.when(14, 150, lasting=0.1), share_of_rated=d.between(0.3, 0.7))],
    ),
    "ice": (TEMPERATURE, 0.1, _ice),
    "ice standstill": (TEMPERATURE, 0.15, _ice_standstill),
}


def draw_trial(number: int, seed: int = 0) -> Trial:
    """Farm 1 has one turbine, farm 8 has eight, and farm 9 one again. Each is drawn by itself."""
    rng = np.random.default_rng([seed, number])
    never_drawn = ("power_kw", "wind_speed_ms", "rotor_speed_rpm")
    optional = [name for name in SCADA_HEADERS if name not in never_drawn]
    kept_share = rng.choice([0, 0.6, 1], p=[0.1, 0.4, 0.5])
    elevation = bool(rng.random() < 0.8)
    spec = FarmSpec(
        name=f"Farm {number}",
        turbines=(number - 1) % MOST_TURBINES + 1,
        first_month=f"2021-{rng.integers(1, 13):02}",
        months=MONTHS,
        seed=int(rng.integers(2**31)),
        rated_power_kw=float(rng.choice([850, 2050, 3600])),
        mean_wind_ms=round(rng.uniform(6, 8.5), 1),
        mean_temperature_c=round(rng.uniform(6, 14)),
        elevation_m=round(rng.uniform(0, 800) if elevation else rng.uniform(600, 2000)),
        longest_routine_stop_h=LONGEST_ROUTINE_STOP_H,
        warranted=bool(rng.random() < 0.4 or not elevation),
    )
    signals = tuple(name for name in optional if rng.random() < kept_share)
    signals += ("rotor_speed_rpm",) if "pitch_deg" in signals else ()
    trial = Trial(number, spec, signals, rng.random() < 0.35, rng.random() < 0.6, elevation)
    dice, has = Dice(rng, trial), {None, *signals, "log" if trial.alarms else None}
    planted = [
        (name, fault)
        for name, (needs, per_turbine, draw) in TRUE_FAULTS.items()
        for _ in range(rng.binomial(spec.turbines, per_turbine) if needs in has else 0)
        for fault in draw(dice)
    ]
    possible = [name for name, (needs, _) in SITUATIONS.items() if needs in has]
    for name in rng.choice(possible, spec.turbines + 2, replace=False):
        planted.append((str(name), SITUATIONS[name][1](dice)))
    faults = tuple(fault for _, fault in planted)
    return replace(trial, spec=replace(spec, faults=faults), planted=tuple(planted))
