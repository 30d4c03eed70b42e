"""The whole farm, slot by slot."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from windvitals.methods.records.arrays import FloatArray, Rows, TimeArray


@dataclass(frozen=True)
class FarmRecords:
    """Sums over the turbines on a gap-free grid. sql/metering/queries.sql has each formula.

    Attributes:
        rated_kw: The installed power.
        made_kw: What the turbines recorded.
        filled_kw: The same, with an estimate for those that recorded nothing. NaN if none did.
        lost_kw: What was lost to known causes.
        gross_kw: What all would have made without that loss. NaN if no turbine tells.
        measured_share: The share of the installed power whose output was measured.
        known_share: The share of which both output and loss are known.
    """

    time: TimeArray
    rated_kw: FloatArray
    made_kw: FloatArray
    filled_kw: FloatArray
    lost_kw: FloatArray
    gross_kw: FloatArray
    measured_share: FloatArray
    known_share: FloatArray

    @property
    def bridged_kw(self) -> FloatArray:
        """`filled_kw`, interpolated where no turbine recorded anything."""
        known = np.flatnonzero(np.isfinite(self.filled_kw))
        if not known.size:
            return np.zeros(len(self.time))
        return np.interp(np.arange(len(self.time)), known, self.filled_kw[known])

    def __getitem__(self, rows: Rows) -> Self:
        return type(self)(**{name: values[rows] for name, values in vars(self).items()})
