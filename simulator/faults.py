"""The faults of a turbine that can be planted. The modules beside this one have more.

Each begins `(turbine, start, end)`. A turbine of None means the whole farm. Times are UTC, as
"2023-03", "2023-03-04" or "2023-03-04T10:05"; the end is excluded, and None means for good.

    PerformanceLoss("T03", "2023-03", loss_pct=5)
    Stop("T01", "2023-05-02T06:04", "2023-05-02T12:00", logged=False)
    Curtailment(None, "2023-02-10", "2023-02-11", share_of_available=0.8)
"""

from abc import ABC, abstractmethod
from dataclasses import KW_ONLY, dataclass
from datetime import date

import numpy as np

from windvitals.config.states import Category
from windvitals.methods.records.arrays import BoolArray, FloatArray, TimeArray


@dataclass(frozen=True)
class Fault(ABC):
    """Something wrong with one turbine, or with all, for a time."""

    turbine: str | None
    start: str | date
    end: str | date | None = None

    def __post_init__(self) -> None:
        if self.until <= self.since:
            raise ValueError(f"The fault must end after it starts: {self}")

    @property
    def since(self) -> np.datetime64:
        """The first second of the fault."""
        return np.datetime64(str(self.start), "s")

    @property
    def until(self) -> np.datetime64:
        """The first second after it."""
        return np.datetime64(str(self.end or "2200"), "s")

    def active(self, time: TimeArray) -> BoolArray:
        """The slots that start during the fault."""
        return (time >= self.since) & (time < self.until)

    def progress(self, time: TimeArray, ramp_days: float) -> FloatArray:
        """From 0 to 1, how far a fault that grows for `ramp_days` has come; 0 outside it."""
        days = (time - self.since) / np.timedelta64(1, "D")
        return np.where(self.active(time), np.clip(days / ramp_days, 0, 1) if ramp_days else 1.0, 0)

    def describe(self) -> str:
        """One sentence for the terminal."""
        period = f"from {self.start}" + (f" until {self.end}" if self.end else "")
        return f"{self.turbine or 'The whole farm'} {self._effect()} {period.replace('T', ' ')}."

    @abstractmethod
    def _effect(self) -> str: ...


@dataclass(frozen=True)
class PerformanceLoss(Fault):
    """Less power in the same wind: a step, or a drift that is complete after `ramp_days`.

    A negative loss is an improvement. With `reaches_rated` the loss is aerodynamic: the turbine
    still gets to rated power, later, and so loses less energy than `loss_pct`.
    """

    _: KW_ONLY
    loss_pct: float = 5.0
    ramp_days: float = 0.0
    reaches_rated: bool = False

    def ratio(self, time: TimeArray) -> FloatArray:
        """The share of its power that the turbine keeps in each slot."""
        return 1 - self.progress(time, self.ramp_days) * self.loss_pct / 100

    def _effect(self) -> str:
        verb = "loses" if self.loss_pct >= 0 else "gains"
        ramp = f", gradually over {self.ramp_days:g} days," if self.ramp_days else ""
        return f"{verb} {abs(self.loss_pct):g} % of its power{ramp}"


@dataclass(frozen=True)
class AnemometerShift(Fault):
    """The nacelle anemometer reads high, or low if negative. No energy is lost."""

    _: KW_ONLY
    shift_pct: float = 4.0

    def _effect(self) -> str:
        side = "high" if self.shift_pct >= 0 else "low"
        return f"has an anemometer that reads {abs(self.shift_pct):g} % {side}"


@dataclass(frozen=True)
class VaneOffset(Fault):
    """The wind and nacelle directions are reported turned. No energy is lost."""

    _: KW_ONLY
    offset_deg: float = 30.0

    def _effect(self) -> str:
        return f"reports directions that are {self.offset_deg:g}° off"


@dataclass(frozen=True)
class Stop(Fault):
    """The turbine stands, to the second, so the first and last slots may be part-stops."""

    _: KW_ONLY
    logged: bool = True
    code: str = "5100"
    message: str = "Gearbox bearing damage"
    category: Category = Category.FORCED_OUTAGE

    def _effect(self) -> str:
        return "stands still" if self.logged else "stands still without an alarm"


@dataclass(frozen=True)
class Derating(Fault):
    """The turbine limits itself to a share of rated power. No set point or alarm shows it."""

    _: KW_ONLY
    share_of_rated: float = 0.6

    def _effect(self) -> str:
        return f"is derated to {100 * self.share_of_rated:g} % of rated power"


@dataclass(frozen=True)
class Curtailment(Fault):
    """A limit ordered from outside: a share of rated power or, if given, of the available power.

    It shows in the set point if `setpoint`, and in the alarm log if `logged`.
    """

    _: KW_ONLY
    share_of_rated: float = 0.5
    share_of_available: float | None = None
    setpoint: bool = True
    logged: bool = False

    def _effect(self) -> str:
        if self.share_of_available is None:
            return f"is curtailed to {100 * self.share_of_rated:g} % of rated power"
        return f"is curtailed to {100 * self.share_of_available:g} % of the available power"


@dataclass(frozen=True)
class Icing(Fault):
    """Ice on the blades, in those slots of the period that are colder than `below_c`.

    The fault does not change the weather: choose a frost from `SimulatedFarm.weather`, or add a
    `ColdSpell`.
    """

    _: KW_ONLY
    loss_pct: float = 40.0
    below_c: float = 0.0

    def _effect(self) -> str:
        return f"loses {self.loss_pct:g} % to ice during frost"


@dataclass(frozen=True)
class IceStandstill(Fault):
    """Ice takes `loss_pct` for `fade_h` hours, and then the turbine stands, with no alarm.

    The fault does not change the weather: `ice.ice_storm` finds it wind, and brings the frost.
    """

    _: KW_ONLY
    loss_pct: float = 50.0
    fade_h: float = 3.0

    def stands(self, time: TimeArray) -> BoolArray:
        """The slots after the fading."""
        return self.active(time) & ((time - self.since) / np.timedelta64(1, "h") >= self.fade_h)

    def _effect(self) -> str:
        return "ices up and stands"


@dataclass(frozen=True)
class ColdSpell(Fault):
    """The air of the whole farm is at about `mean_c`. It cools before, and warms after."""

    _: KW_ONLY
    mean_c: float = -4.0

    def __post_init__(self) -> None:
        super().__post_init__()
        _check_is_weather(self)

    def _effect(self) -> str:
        return f"has air of about {self.mean_c:g} °C"


@dataclass(frozen=True)
class CalmSpell(Fault):
    """The wind of the whole farm is weaker by `by_pct`. No turbine loses anything to it."""

    _: KW_ONLY
    by_pct: float = 10.0

    def __post_init__(self) -> None:
        super().__post_init__()
        _check_is_weather(self)

    def _effect(self) -> str:
        return f"has {self.by_pct:g} % less wind"


def _check_is_weather(fault: Fault) -> None:
    if fault.turbine is not None:
        raise ValueError(f"The turbines share their weather, so name none: {fault}")


@dataclass(frozen=True)
class FrozenSensor(Fault):
    """The signals repeat the value that they had at the start, or else `at`."""

    _: KW_ONLY
    signals: tuple[str, ...] = ("wind_speed_ms",)
    at: float | None = None

    def _effect(self) -> str:
        return f"repeats one value of {' and '.join(self.signals)}"


@dataclass(frozen=True)
class DataGap(Fault):
    """The turbine runs, but its records are lost."""

    def _effect(self) -> str:
        return "sends no data"
