"""All turbines' records side by side, and which of them speak for the farm."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from windvitals.config.states import State
from windvitals.methods.records.arrays import BoolArray, IntArray, Rows, TimeArray
from windvitals.methods.records.turbine import Turbine

Matrix = NDArray[np.floating]

# A record in these states says nothing about the farm. The farm curve ends at cut-out.
SILENT = (State.MISSING, State.BAD_VALUE, State.FROZEN, State.EXCLUDED, State.HIGH_WIND)
STANDING = (State.ALARM, State.STOPPED)
# A known cause holds the turbine back.
HELD_BACK = (*STANDING, State.CURTAILED, State.DERATED, State.ICING)


@dataclass(frozen=True)
class FarmReadings:
    """A row per slot of a gap-free grid, a column per turbine. NaN and `missing` where absent.

    `wind_speed_ms` is density-normalised, and `baseline_kw` is the turbine's own frozen curve at
    that wind.
    """

    time: TimeArray
    turbines: tuple[Turbine, ...]
    wind_speed_ms: Matrix
    power_kw: Matrix
    baseline_kw: Matrix
    state: IntArray

    def __getitem__(self, rows: Rows) -> Self:
        matrices = (self.wind_speed_ms, self.power_kw, self.baseline_kw)
        wind_ms, power_kw, baseline_kw = (matrix[rows] for matrix in matrices)
        return type(self)(
            self.time[rows], self.turbines, wind_ms, power_kw, baseline_kw, self.state[rows]
        )

    @property
    def names(self) -> tuple[str, ...]:
        """The turbine of each column."""
        return tuple(turbine.name for turbine in self.turbines)

    def only(self, names: Sequence[str]) -> Self:
        """The columns of these turbines, in their order. One that is not here is passed over."""
        known = self.names
        columns = [known.index(name) for name in names if name in known]
        if columns == list(range(len(known))):
            return self
        matrices = (self.wind_speed_ms, self.power_kw, self.baseline_kw)
        wind_ms, power_kw, baseline_kw = (matrix[:, columns] for matrix in matrices)
        turbines = tuple(self.turbines[column] for column in columns)
        return type(self)(
            self.time, turbines, wind_ms, power_kw, baseline_kw, self.state[:, columns]
        )

    def in_state(self, states: Sequence[State]) -> BoolArray:
        """The records that have one of the states."""
        return np.isin(np.arange(len(State)), states)[self.state]

    def reporting(self) -> BoolArray:
        """The records whose wind speed and power can be believed."""
        known = np.isfinite(self.wind_speed_ms) & np.isfinite(self.power_kw)
        return known & ~self.in_state(SILENT)

    def counted(self, held_back: Sequence[State] = HELD_BACK) -> BoolArray:
        """The reporting records, less those held back while most of the farm is not.

        Such a loss is the turbine's own. When most are held back, it is the farm's, but for a
        minority that stands with an alarm of its own.
        """
        reporting = self.reporting()
        counted = reporting.copy()
        for states in (held_back, (State.ALARM,)):
            marked = reporting & self.in_state(states)
            counted &= ~marked | most(marked, reporting.sum(axis=1))[:, None]
        return counted


def most(marked: BoolArray, among: IntArray | int) -> BoolArray:
    """The rows in which more than half of so many turbines are marked, and at least two."""
    count = marked.sum(axis=1)
    return (count >= 2) & (2 * count > among)


def row_sum(values: Matrix, mask: BoolArray) -> NDArray[np.float64]:
    """The sum of each row's masked values."""
    return np.sum(values, axis=1, where=mask, dtype=np.float64)
