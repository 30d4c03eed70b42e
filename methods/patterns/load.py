"""Whether a loss sits at part load, at full load, or at both."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from windvitals.methods.patterns.samples import Sample
from windvitals.methods.patterns.search import FREE_SHARE

# Shares of rated power that the curve gives. Between the two lies its knee, which is neither.
PART_LOAD, FULL_LOAD = 0.7, 0.95
# Six hours on three days, so that one storm decides nothing.
MIN_RECORDS, MIN_DAYS = 36, 3
# A smaller loss is within the wander of a sound turbine, at either load.
MIN_LOSS = 0.02


@dataclass(frozen=True)
class ByLoad:
    """The share of the output lost at part load and at full load. NaN with too few records."""

    part: float
    full: float

    @property
    def only_at(self) -> Literal["part", "full"] | None:
        """The load that has the loss, if the other is free of it."""
        if self.part >= MIN_LOSS and self.full < FREE_SHARE * self.part:
            return "part"
        if self.full >= MIN_LOSS and self.part < FREE_SHARE * self.full:
            return "full"
        return None


def by_load(sample: Sample) -> ByLoad:
    """The energy-weighted mean loss below PART_LOAD and from FULL_LOAD on."""
    means = []
    for rows in (sample.load < PART_LOAD, sample.load >= FULL_LOAD):
        days = np.unique(sample.circumstances.day[rows]).size
        means.append(
            sample.mean(rows) if rows.sum() >= MIN_RECORDS and days >= MIN_DAYS else np.nan
        )
    return ByLoad(*means)
