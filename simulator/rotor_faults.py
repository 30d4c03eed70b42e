"""Changes in what the rotor takes from the wind. The turbine still reaches rated power.

Each begins `(turbine, start, end)`, as every fault does. A size in per cent is of the power at part
load, so the energy changes by less: `SimulatedFarm.effect_of` has the true figure.

    YawError("T02", "2023-05-20", by_deg=12)
    Upgrade("T03", "2023-03-01", gain_pct=4, anemometer_pct=3, declared=True)
"""

from abc import abstractmethod
from dataclasses import KW_ONLY, dataclass

import numpy as np

from windvitals.methods.records.arrays import BoolArray, FloatArray, TimeArray
from windvitals.simulator.clock import in_hours
from windvitals.simulator.faults import Fault

DAYS_PER_YEAR = 365.25


@dataclass(frozen=True)
class RotorFault(Fault):
    """Scales the rotor's power before the controller limits it. The loss is `underperformance`."""

    @abstractmethod
    def kept(self, time: TimeArray, direction_deg: FloatArray) -> FloatArray:
        """The share of power that the rotor keeps in each slot. The direction is the true one."""


@dataclass(frozen=True)
class YawError(RotorFault):
    """The nacelle stands `by_deg` clockwise of the wind, and keeps cos² of that angle.

    Its own vane still reads straight ahead, so both directions turn as under a `VaneOffset`.
    """

    _: KW_ONLY
    by_deg: float = 12.0

    def kept(self, time: TimeArray, direction_deg: FloatArray) -> FloatArray:
        """The squared cosine."""
        return np.cos(np.radians(self.by_deg) * self.active(time)) ** 2

    def _effect(self) -> str:
        return f"stands {abs(self.by_deg):g}° askew to the wind"


@dataclass(frozen=True)
class LossInHours(RotorFault):
    """Less power in the same hours of every day, in UTC. No set point, log or rule shows it."""

    _: KW_ONLY
    hours: str = "22:00-06:00"
    loss_pct: float = 15.0

    def kept(self, time: TimeArray, direction_deg: FloatArray) -> FloatArray:
        """Less in those hours."""
        inside = self.active(time) & in_hours(time, self.hours)
        return 1 - inside * self.loss_pct / 100

    def _effect(self) -> str:
        return f"loses {self.loss_pct:g} % of its power {self.hours}"


@dataclass(frozen=True)
class LossInSector(RotorFault):
    """Less power while the true wind comes from a sector, clockwise from the first direction."""

    _: KW_ONLY
    from_deg: float = 210.0
    to_deg: float = 270.0
    loss_pct: float = 15.0

    def kept(self, time: TimeArray, direction_deg: FloatArray) -> FloatArray:
        """Less in that sector."""
        inside = (direction_deg - self.from_deg) % 360 < (self.to_deg - self.from_deg) % 360
        return 1 - (self.active(time) & inside) * self.loss_pct / 100

    def _effect(self) -> str:
        sector = f"{self.from_deg:g}° to {self.to_deg:g}°"
        return f"loses {self.loss_pct:g} % of its power in winds of {sector}"


@dataclass(frozen=True)
class Ageing(RotorFault):
    """A loss that grows evenly and never levels off. With a turbine of None, all share it."""

    _: KW_ONLY
    pct_per_year: float = 1.5

    def kept(self, time: TimeArray, direction_deg: FloatArray) -> FloatArray:
        """Less with every day."""
        years = (time - self.since) / np.timedelta64(1, "D") / DAYS_PER_YEAR
        return 1 - self.active(time) * years * self.pct_per_year / 100

    def _effect(self) -> str:
        return f"loses another {self.pct_per_year:g} % of its power every year"


@dataclass(frozen=True)
class Upgrade(RotorFault):
    """More power, and a nacelle anemometer that reads `anemometer_pct` higher while it is on.

    With `toggle_h` it is on for so many hours, then off for as many, and so on. If `declared`,
    site.toml has the `[[events]]` entry, and a file of the periods in which a toggle was on.
    """

    _: KW_ONLY
    gain_pct: float = 4.0
    anemometer_pct: float = 0.0
    toggle_h: float | None = None
    name: str = "upgrade"
    declared: bool = False

    def on(self, time: TimeArray) -> BoolArray:
        """The slots in which the upgrade acts."""
        if not self.toggle_h:
            return self.active(time)
        turn = (time - self.since) // np.timedelta64(round(3600 * self.toggle_h), "s")
        return self.active(time) & (turn % 2 == 0)

    def kept(self, time: TimeArray, direction_deg: FloatArray) -> FloatArray:
        """More while it is on."""
        return 1 + self.on(time) * self.gain_pct / 100

    def _effect(self) -> str:
        toggled = f", on and off every {self.toggle_h:g} hours," if self.toggle_h else ""
        return f"has an upgrade worth {self.gain_pct:g} % at part load{toggled}"
