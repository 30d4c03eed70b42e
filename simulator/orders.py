"""Operation that somebody ordered. All that it costs is `curtailed`, and none of it is a fault.

Each begins `(turbine, start, end)`, as every fault does. Hours are in UTC, the site's zone.

    OrderedStops(None, "2023-04", "2023-09", logged=True)
    BatStops("T02", "2023-06", "2023-10", wind_below_ms=6, declared=True)
"""

from abc import abstractmethod
from dataclasses import KW_ONLY, dataclass

import numpy as np

from windvitals.config.signals import SLOT_S, SLOTS_PER_DAY
from windvitals.methods.records.arrays import BoolArray, FloatArray, TimeArray
from windvitals.simulator.clock import day_number, in_hours, month_number, weekday
from windvitals.simulator.faults import Fault

# What a grid operator chooses from, as shares of rated power; infinity is no limit.
SETPOINTS = (0.0, 0.1, 0.3, 0.6, np.inf)
# A quiet mode slows the rotor only above this share of rated power.
QUIET_BELOW = 0.15


@dataclass(frozen=True)
class Sensed:
    """What the controller knows of the weather, from the turbine's own sensors."""

    time: TimeArray
    wind_speed_ms: FloatArray
    direction_deg: FloatArray
    temperature_c: FloatArray


@dataclass(frozen=True)
class Order(Fault):
    """A limit that comes and goes. Limits are shares of rated power, infinite where none holds."""

    @abstractmethod
    def limit(self, sensed: Sensed, available: FloatArray) -> FloatArray:
        """The most that the turbine may make in each slot. At 0 it stands, feathered."""

    def shown(self, time: TimeArray) -> FloatArray:
        """The limit as the exported set point has it."""
        return np.full(len(time), np.inf)


@dataclass(frozen=True)
class OrderedStops(Order):
    """A set point of zero in the same hours of some `weekdays`, as at negative prices.

    Monday is 0. It shows in the set point if `setpoint`, and in the alarm log if `logged`.
    """

    _: KW_ONLY
    hours: str = "10:00-16:00"
    weekdays: tuple[int, ...] = (5, 6)
    setpoint: bool = True
    logged: bool = False

    def applies(self, time: TimeArray) -> BoolArray:
        """The slots in which the turbine is told to stand."""
        on_the_day = np.isin(weekday(time), self.weekdays)
        return self.active(time) & on_the_day & in_hours(time, self.hours)

    def limit(self, sensed: Sensed, available: FloatArray) -> FloatArray:
        """Zero in the ordered hours."""
        return np.where(self.applies(sensed.time), 0, np.inf)

    def shown(self, time: TimeArray) -> FloatArray:
        """Zero in the ordered hours, if the set point shows them."""
        return np.where(self.applies(time) & self.setpoint, 0, np.inf)

    def _effect(self) -> str:
        return f"is ordered to stand {self.hours} on {len(self.weekdays)} days a week"


@dataclass(frozen=True)
class MovingSetpoint(Order):
    """On one day in `every_days`, a new set point comes at some moment inside a record.

    It holds for `hold_slots` records. The export has each record's last value, so the mean power
    of a record can lie above or below its set point. All turbines get the same orders.
    """

    _: KW_ONLY
    every_days: int = 4
    hold_slots: int = 3
    shares_of_rated: tuple[float, ...] = SETPOINTS
    seed: int = 0

    def limit(self, sensed: Sensed, available: FloatArray) -> FloatArray:
        """The mean of what the old and the new set point let through."""
        new = self.shown(sensed.time)
        old = np.append(np.inf, new[:-1])
        under_old = np.random.default_rng([self.seed, 0]).random(len(new))
        first, then = np.minimum(old, available), np.minimum(new, available)
        return np.where(np.minimum(old, new) < available, then + under_old * (first - then), np.inf)

    def shown(self, time: TimeArray) -> FloatArray:
        """The set point at the end of each record."""
        slot = np.arange(len(time))
        draws = np.random.default_rng([self.seed, 1]).random(len(time))[slot // self.hold_slots]
        level = np.array(self.shares_of_rated)[(draws * len(self.shares_of_rated)).astype(int)]
        day = (time - self.since) // np.timedelta64(SLOT_S * SLOTS_PER_DAY, "s")
        return np.where(self.active(time) & (day % self.every_days == 0), level, np.inf)

    def _effect(self) -> str:
        return f"follows a moving set point on one day in {self.every_days}"


@dataclass(frozen=True)
class OperatingRule(Order):
    """The turbine stands while all the conditions hold. No set point or alarm shows it.

    The conditions are those of `[[operating_rules]]`. If `declared`, site.toml has the entry.
    """

    _: KW_ONLY
    name: str = "rule"
    declared: bool = False
    months: tuple[int, ...] | None = None
    hours: str | None = None
    wind_below_ms: float | None = None
    wind_above_ms: float | None = None
    temperature_above_c: float | None = None
    from_deg: float | None = None
    to_deg: float | None = None

    def applies(self, sensed: Sensed) -> BoolArray:
        """The slots in which the rule acts."""
        inside = self.active(sensed.time)
        if self.months is not None:
            inside &= np.isin(month_number(sensed.time), self.months)
        if self.hours is not None:
            inside &= in_hours(sensed.time, self.hours)
        if self.wind_below_ms is not None:
            inside &= sensed.wind_speed_ms < self.wind_below_ms
        if self.wind_above_ms is not None:
            inside &= sensed.wind_speed_ms > self.wind_above_ms
        if self.temperature_above_c is not None:
            inside &= sensed.temperature_c > self.temperature_above_c
        if self.from_deg is not None and self.to_deg is not None:
            width_deg = (self.to_deg - self.from_deg) % 360
            inside &= (sensed.direction_deg - self.from_deg) % 360 < width_deg
        return inside

    def limit(self, sensed: Sensed, available: FloatArray) -> FloatArray:
        """Zero while the rule acts."""
        return np.where(self.applies(sensed), 0, np.inf)

    def entry(self) -> dict[str, object]:
        """The rule as site.toml has it."""
        keys = {
            "name": self.name,
            "turbines": [self.turbine] if self.turbine else None,
            "from": _as_setting(self.since),
            "to": _as_setting(self.until) if self.end else None,
            "months": list(self.months) if self.months else None,
            "hours": self.hours,
            "wind_below_ms": self.wind_below_ms,
            "wind_above_ms": self.wind_above_ms,
            "temperature_above_c": self.temperature_above_c,
            "from_deg": self.from_deg,
            "to_deg": self.to_deg,
        }
        return {key: value for key, value in keys.items() if value is not None}

    def _effect(self) -> str:
        return f"follows the operating rule '{self.name}'"


@dataclass(frozen=True)
class BatStops(OperatingRule):
    """Stops in warm nights with little wind. `hours` may be "sunset-sunrise"."""

    _: KW_ONLY
    name: str = "bats"
    hours: str | None = "20:00-05:00"
    wind_below_ms: float | None = 6.5
    temperature_above_c: float | None = 10.0


@dataclass(frozen=True)
class SectorStops(OperatingRule):
    """Stops that spare the turbine a neighbour's wake in strong wind."""

    _: KW_ONLY
    name: str = "sector"
    wind_above_ms: float | None = 7.0
    from_deg: float | None = 200.0
    to_deg: float | None = 225.0


@dataclass(frozen=True)
class ShadowStops(OperatingRule):
    """Stops while the rotor's shadow would fall on a house, which it does on sunny days only."""

    _: KW_ONLY
    name: str = "shadow"
    hours: str | None = "15:00-16:30"
    sunny_share: float = 0.6
    seed: int = 0

    def applies(self, sensed: Sensed) -> BoolArray:
        """The rule's slots on sunny days."""
        day = day_number(sensed.time) - day_number(sensed.time)[0]
        sunny = np.random.default_rng(self.seed).random(day[-1] + 1) < self.sunny_share
        return super().applies(sensed) & sunny[day]


@dataclass(frozen=True)
class NoiseMode(OperatingRule):
    """The turbine runs on a lower curve, which bends away gently and ends at `share_of_rated`."""

    _: KW_ONLY
    name: str = "noise"
    hours: str | None = "22:00-06:00"
    share_of_rated: float = 0.7

    def limit(self, sensed: Sensed, available: FloatArray) -> FloatArray:
        """The quiet curve while the rule acts."""
        loudness = (available - QUIET_BELOW) / (1 - QUIET_BELOW)
        quiet = available * (1 - (1 - self.share_of_rated) * loudness)
        return np.where(self.applies(sensed) & (loudness > 0), quiet, np.inf)


def _as_setting(moment: np.datetime64) -> str:
    return str(moment.astype("M8[m]")).replace("T", " ")
