"""Faults of a sensor, a logger or an export. The turbine runs as ever, and no energy is lost.

Each begins `(turbine, start, end)`, as every fault does.

    SensorOffset("T02", "2023-04", by=10)
    Rescaled("T01", "2023-11", signal="power_kw", factor=0.001)
    FilledGap("T03", "2023-03-01", "2023-03-04", fill="zeros")
"""

from abc import abstractmethod
from dataclasses import KW_ONLY, dataclass
from typing import Literal

import numpy as np
from scipy.special import ndtr

from windvitals.config.signals import SLOT_S
from windvitals.methods.records.arrays import FloatArray, TimeArray
from windvitals.simulator.faults import Fault

SLOT_MIN = SLOT_S // 60
# Enough for a power in MW to keep the two decimals that it had in kW.
RESCALED_DECIMALS = 6


@dataclass(frozen=True)
class DataFault(Fault):
    """Changes what is recorded after it was measured, so the controller does not see it."""

    @abstractmethod
    def spoil(self, signals: dict[str, FloatArray], time: TimeArray) -> None:
        """Change the recorded values in place."""


@dataclass(frozen=True)
class SensorOffset(DataFault):
    """A signal reads `by` too high in its own unit: a jump, or a drift over `ramp_days`."""

    _: KW_ONLY
    signal: str = "temperature_c"
    by: float = 10.0
    ramp_days: float = 0.0

    def spoil(self, signals: dict[str, FloatArray], time: TimeArray) -> None:
        """Add the offset."""
        offset = self.by * self.progress(time, self.ramp_days)
        rows = self.active(time)
        signals[self.signal][rows] = (signals[self.signal] + offset)[rows].round(2)

    def _effect(self) -> str:
        ramp = f", gradually over {self.ramp_days:g} days," if self.ramp_days else ""
        return f"reads {self.signal} off by {self.by:+g}{ramp}"


@dataclass(frozen=True)
class Rescaled(DataFault):
    """A signal changes its unit or sign inside the export: it is `factor * value + offset`."""

    _: KW_ONLY
    signal: str = "power_kw"
    factor: float = 0.001
    offset: float = 0.0

    def spoil(self, signals: dict[str, FloatArray], time: TimeArray) -> None:
        """Convert the values."""
        values, rows = signals[self.signal], self.active(time)
        values[rows] = (self.factor * values[rows] + self.offset).round(RESCALED_DECIMALS)

    def _effect(self) -> str:
        offset = f" {self.offset:+g}" if self.offset else ""
        return f"exports {self.signal} times {self.factor:g}{offset}"


@dataclass(frozen=True)
class Fahrenheit(Rescaled):
    """The temperature is exported in °F."""

    _: KW_ONLY
    signal: str = "temperature_c"
    factor: float = 1.8
    offset: float = 32.0


@dataclass(frozen=True)
class FilledGap(DataFault):
    """Nothing was measured, and the export has zeros, a straight line or the last value instead.

    `signals` of None means all. A line joins the records on either side of the gap.
    """

    _: KW_ONLY
    fill: Literal["zeros", "line", "last"] = "zeros"
    signals: tuple[str, ...] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.fill not in ("zeros", "line", "last"):
            raise ValueError(f"A gap is filled with 'zeros', 'line' or 'last': {self}")

    def spoil(self, signals: dict[str, FloatArray], time: TimeArray) -> None:
        """Fill the gap."""
        gap = np.flatnonzero(self.active(time))
        if not gap.size:
            return
        sides = [max(gap[0] - 1, 0), min(gap[-1] + 1, len(time) - 1)]
        for name in self.signals or signals:
            values = signals[name]
            if self.fill == "line":
                values[gap] = np.interp(gap, sides, values[sides]).round(2)
            else:
                values[gap] = values[sides[0]] if self.fill == "last" else 0.0

    def _effect(self) -> str:
        filling = {"zeros": "zeros", "line": "a straight line", "last": "the last value"}
        return f"has a gap filled with {filling[self.fill]}"


@dataclass(frozen=True)
class NorthAveraging(DataFault):
    """Directions are averaged as plain numbers, so that 350° and 10° make 180°.

    `spread_deg` is the standard deviation of the direction within a record.
    """

    _: KW_ONLY
    signals: tuple[str, ...] = ("wind_direction_deg",)
    spread_deg: float = 10.0

    def spoil(self, signals: dict[str, FloatArray], time: TimeArray) -> None:
        """Each sample west of north counts 360° more than one east of it."""
        rows = self.active(time)
        for name in self.signals:
            from_north_deg = (signals[name][rows] + 180) % 360 - 180
            west = ndtr(-from_north_deg / self.spread_deg)
            signals[name][rows] = (from_north_deg + 360 * west).round(2)

    def _effect(self) -> str:
        return "averages directions across north"


@dataclass(frozen=True)
class ClockOffset(Fault):
    """The SCADA clock is `minutes` ahead, or behind if negative. The log and the mast are right.

    Setting the clock leaves a gap at one end of the period, and overwrites records at the other.
    """

    _: KW_ONLY
    minutes: int = 60

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.minutes % SLOT_MIN:
            raise ValueError(f"The clock must be off by whole records of 10 minutes: {self}")

    def move(self, values: FloatArray, time: TimeArray) -> None:
        """Put the values at their wrong stamps, in place."""
        true = np.flatnonzero(self.active(time))
        stamped = true + self.minutes // SLOT_MIN
        kept = (stamped >= 0) & (stamped < len(time))
        moved = values[true[kept]]
        values[true] = np.nan
        values[stamped[kept]] = moved

    def _effect(self) -> str:
        side = "ahead" if self.minutes >= 0 else "behind"
        return f"has a clock that is {abs(self.minutes)} minutes {side}"


@dataclass(frozen=True)
class Renamed(Fault):
    """The exports call the turbine `to`. If `declared`, site.toml has the `rename` line."""

    _: KW_ONLY
    to: str = "WTG99"
    declared: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.turbine is None:
            raise ValueError(f"Name the one turbine that is renamed: {self}")

    def _effect(self) -> str:
        return f"is called {self.to}"
