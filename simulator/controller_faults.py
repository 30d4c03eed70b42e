"""Changed settings of a turbine's controller. No set point or alarm shows them.

Each begins `(turbine, start, end)`, as every fault does.

    PitchChange("T02", "2023-03-10", by_deg=1.5, loss_pct=2)
    PowerLimitChange("T04", "2023-06", share_of_rated=0.95)
"""

from abc import abstractmethod
from dataclasses import KW_ONLY, dataclass

import numpy as np

from windvitals.methods.records.arrays import FloatArray, TimeArray
from windvitals.simulator.faults import Fault
from windvitals.simulator.orders import Sensed
from windvitals.simulator.rotor_faults import RotorFault

# The wind varies within a record, so over this range of means a turbine runs for part of it.
SWITCHING_MS = 0.6


@dataclass(frozen=True)
class RotorSetting(RotorFault):
    """A setting that costs `loss_pct` of the power at part load."""

    _: KW_ONLY
    loss_pct: float = 1.5

    def kept(self, time: TimeArray, direction_deg: FloatArray) -> FloatArray:
        """Less for as long as the setting holds."""
        return 1 - self.active(time) * self.loss_pct / 100


@dataclass(frozen=True)
class PitchChange(RotorSetting):
    """The blades rest `by_deg` further towards feather. Where they pitch anyway, nothing shows."""

    _: KW_ONLY
    by_deg: float = 1.0

    def _effect(self) -> str:
        return f"has its fine pitch off by {self.by_deg:+g}°"


@dataclass(frozen=True)
class RotorSpeedChange(RotorSetting):
    """At the same power the rotor turns `by_pct` faster, between its lowest and highest speed.

    `top_pct` moves the highest speed.
    """

    _: KW_ONLY
    by_pct: float = -3.0
    top_pct: float = 0.0

    def _effect(self) -> str:
        return f"turns {self.by_pct:+g} % faster at part load and {self.top_pct:+g} % at full load"


@dataclass(frozen=True)
class PowerLimitChange(Fault):
    """The curve levels off at a new share of rated power, which may be above 1.

    Its knee is as round as before, unlike that of a `Derating`. The loss is `underperformance`.
    """

    _: KW_ONLY
    share_of_rated: float = 0.95

    def _effect(self) -> str:
        return f"has its power limit at {100 * self.share_of_rated:g} % of rated power"


@dataclass(frozen=True)
class HeatDerating(Fault):
    """The limit falls by `pct_per_c` of rated power for each degree above `above_c`."""

    _: KW_ONLY
    above_c: float = 20.0
    pct_per_c: float = 8.0
    lowest_share: float = 0.2

    def limit(self, sensed: Sensed) -> FloatArray:
        """The limit as a share of rated power, infinite where none holds."""
        excess_c = (sensed.temperature_c - self.above_c) * self.active(sensed.time)
        share = np.maximum(1 - excess_c * self.pct_per_c / 100, self.lowest_share)
        return np.where(excess_c > 0, share, np.inf)

    def _effect(self) -> str:
        return f"is derated above {self.above_c:g} °C"


@dataclass(frozen=True)
class WindLimit(Fault):
    """The turbine stands beyond a wind speed on its own anemometer. The loss is `stopped`."""

    def standing(self, sensed: Sensed) -> FloatArray:
        """The share of each record for which it stands."""
        share = np.clip(0.5 + self._beyond_ms(sensed.wind_speed_ms) / SWITCHING_MS, 0, 1)
        return share * self.active(sensed.time)

    @abstractmethod
    def _beyond_ms(self, wind_speed_ms: FloatArray) -> FloatArray: ...


@dataclass(frozen=True)
class CutInChange(WindLimit):
    """The turbine waits for more wind before it starts."""

    _: KW_ONLY
    cut_in_ms: float = 4.5

    def _beyond_ms(self, wind_speed_ms: FloatArray) -> FloatArray:
        return self.cut_in_ms - wind_speed_ms

    def _effect(self) -> str:
        return f"starts only at {self.cut_in_ms:g} m/s"


@dataclass(frozen=True)
class CutOutChange(WindLimit):
    """The turbine stops earlier in a storm."""

    _: KW_ONLY
    cut_out_ms: float = 18.0

    def _beyond_ms(self, wind_speed_ms: FloatArray) -> FloatArray:
        return wind_speed_ms - self.cut_out_ms

    def _effect(self) -> str:
        return f"stops already at {self.cut_out_ms:g} m/s"
