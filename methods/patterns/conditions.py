"""The circumstances of each record in bins, and conditions on them."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal

import numpy as np
import pandas as pd

from windvitals.methods.records.arrays import BoolArray, FloatArray, IntArray, Rows, TimeArray
from windvitals.methods.records.calendar import SLOT
from windvitals.methods.records.readings import Readings
from windvitals.methods.records.sun import is_night
from windvitals.methods.records.turbine import Turbine

# The steps in which operators write their limits.
CLOCK_STEP_MINUTES = 30
SECTOR_STEP_DEG = 5
WIND_STEP_MS = 0.5
# Temperatures are binned by whole degrees, over the range that an operating rule accepts.
COLDEST_C, HOTTEST_C = -40, 60
STRONGEST_MS = 40

# A condition holds in an `arc` of bins, which may wrap round, or from or up to one bin.
Shape = Literal["arc", "from", "up_to"]
SHAPES: dict[str, Shape] = {
    "clock": "arc",
    "utc_clock": "arc",
    "night": "from",
    "sector": "arc",
    "temperature": "from",
    "wind_above": "from",
    "wind_below": "up_to",
    "weekday": "arc",
    "month": "arc",
    "since": "from",
    "until": "up_to",
}


@dataclass(frozen=True)
class Condition:
    """Holds in `count` bins from the bin `first` on, of an axis that has `size` bins."""

    axis: str
    first: int
    count: int
    size: int

    @property
    def end(self) -> int:
        """The bin after its last. Beyond `size` if the condition wraps round."""
        return self.first + self.count


@dataclass(frozen=True)
class Circumstances:
    """Each record's bin on each axis. An unknown value has the bin `sizes[axis]`."""

    bins: dict[str, IntArray]
    sizes: dict[str, int]
    first_day: date

    def __getitem__(self, rows: Rows) -> "Circumstances":
        bins = {axis: values[rows] for axis, values in self.bins.items()}
        return Circumstances(bins, self.sizes, self.first_day)

    @property
    def day(self) -> IntArray:
        """Days since `first_day`, in the site's zone."""
        return self.bins["since"]

    def date_of(self, day: int) -> date:
        return self.first_day + timedelta(days=int(day))

    def meet(self, conditions: Iterable[Condition]) -> BoolArray:
        """Whether all the conditions hold in each record."""
        met = np.ones(len(self.day), dtype=bool)
        for condition in conditions:
            holds = np.zeros(condition.size + 1, dtype=bool)
            holds[np.arange(condition.first, condition.end) % condition.size] = True
            met &= holds[self.bins[condition.axis]]
        return met


def circumstances(readings: Readings, zone: str, sun_of: Turbine | None = None) -> Circumstances:
    """Bins the time and weather of records. An axis without any value is left out.

    `utc_clock` is there only where the site's clocks change, for controllers that keep one time
    all year, and `night` only with a turbine that has a position.
    """
    utc = readings.time.astype("M8[m]")
    local = pd.DatetimeIndex(readings.time, tz="UTC").tz_convert(zone).tz_localize(None)
    minute = local.to_numpy().astype("M8[m]")
    days = minute.astype("M8[D]")
    day = (days - days[0]).astype(int)
    steps_per_day, wind_steps = 1440 // CLOCK_STEP_MINUTES, round(STRONGEST_MS / WIND_STEP_MS)
    axes: dict[str, tuple[FloatArray, int]] = {
        "clock": (_minutes(minute) / CLOCK_STEP_MINUTES, steps_per_day),
        "sector": (readings.direction_deg / SECTOR_STEP_DEG, 360 // SECTOR_STEP_DEG),
        "temperature": (readings.temperature_c - COLDEST_C, HOTTEST_C - COLDEST_C),
        "wind_above": (readings.wind_speed_ms / WIND_STEP_MS, wind_steps),
        "wind_below": (readings.wind_speed_ms / WIND_STEP_MS, wind_steps),
        "weekday": ((day + days[0].item().weekday()) % 7, 7),
        "month": (np.asarray(local.month) - 1, 12),
        "since": (day, day.max() + 1),
        "until": (day, day.max() + 1),
    }
    if np.ptp(minute - utc):
        axes["utc_clock"] = (_minutes(utc) / CLOCK_STEP_MINUTES, steps_per_day)
    if sun_of and sun_of.latitude is not None and sun_of.longitude is not None:
        night = is_night(readings.time + SLOT // 2, sun_of.latitude, sun_of.longitude)
        axes["night"] = (night.astype(float), 2)
    axes = {name: axis for name, axis in axes.items() if np.isfinite(axis[0]).any()}
    return Circumstances(
        {
            name: np.fmin(np.clip(values, 0, size - 1), size).astype(np.intp)
            for name, (values, size) in axes.items()
        },
        {name: int(size) for name, (_, size) in axes.items()},
        days[0].item(),
    )


def _minutes(time: TimeArray) -> IntArray:
    return time.astype(np.int64) % 1440
