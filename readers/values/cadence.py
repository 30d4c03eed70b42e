"""How often a file is sampled, and what it takes to put its rows on the 10-minute grid."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from windvitals.config.signals import SLOT_S
from windvitals.methods.records.arrays import BoolArray, IntArray

SLOT_US = SLOT_S * 10**6
# Loggers write a record some seconds early or late.
JITTER_US = 60 * 10**6
# Extra records, as after a restart, stay below this share of a 10-minute file.
STRAY_SHARE = 0.25
# Gaps in 10-minute data almost never repeat their length this often in a row.
COARSE_RUN = 8
# A few such runs are reported; more would falsify the energy.
MAX_COARSE_SHARE = 0.01
# Even a heavily filtered 10-minute file has this share of adjacent records.
MIN_ADJACENT_SHARE = 0.01


@dataclass
class Cadence:
    """The steps between each turbine's distinct stamps, gathered batch by batch."""

    steps_ms: Counter[int] = field(default_factory=Counter)
    rows: int = 0
    off_grid: int = 0
    coarse_rows: int = 0
    coarse_run: tuple[int, int] | None = None

    def add(self, turbine: IntArray, time_us: IntArray) -> None:
        """Take in a batch of rows."""
        self.rows += len(time_us)
        self.off_grid += int(np.count_nonzero(distance_to_grid_us(time_us) > JITTER_US))
        # Milliseconds since 1970 need 43 bits, so one sort orders by turbine and time.
        keys = np.sort((turbine.astype(np.int64) << 43) + time_us // 1000)
        steps = np.diff(keys)
        real = (steps > 0) & (np.diff(keys >> 43) == 0)
        steps, starts_ms = steps[real], keys[:-1][real] & (2**43 - 1)
        lengths, counts = np.unique(steps, return_counts=True)
        self.steps_ms.update(dict(zip(lengths.tolist(), counts.tolist(), strict=True)))
        coarse = (steps[1:] == steps[:-1]) & (steps[1:] * 1000 > SLOT_US + JITTER_US)
        if np.count_nonzero(coarse) >= COARSE_RUN - 1:
            runs = np.lib.stride_tricks.sliding_window_view(coarse, COARSE_RUN - 1).all(axis=1)
            self.coarse_rows += int(runs.sum())
            if runs.any() and not self.coarse_run:
                self.coarse_run = int(starts_ms[runs.argmax()]), int(steps[runs.argmax()])

    def _share_up_to(self, step_us: int) -> float:
        short = sum(n for step_ms, n in self.steps_ms.items() if step_ms * 1000 <= step_us)
        return short / max(self.steps_ms.total(), 1)

    @property
    def median_step_s(self) -> float:
        """The usual step. Ten minutes if there is only one stamp."""
        seen, half = 0, self.steps_ms.total() / 2
        for step_ms in sorted(self.steps_ms):
            if (seen := seen + self.steps_ms[step_ms]) >= half:
                return step_ms / 1000
        return SLOT_S

    @property
    def is_fine(self) -> bool:
        """Whether the rows have to be averaged."""
        return self._share_up_to(SLOT_US - JITTER_US) > STRAY_SHARE

    @property
    def is_coarse(self) -> bool:
        """Whether the whole file is sampled less often than every ten minutes."""
        adjacent = self._share_up_to(SLOT_US + JITTER_US)
        return self.steps_ms.total() > 1 and adjacent < MIN_ADJACENT_SHARE

    @property
    def is_partly_coarse(self) -> bool:
        """Whether a long stretch of the file is sampled less often than every ten minutes."""
        return self.coarse_rows > MAX_COARSE_SHARE * self.rows


def nearest_slot_us(time_us: IntArray) -> IntArray:
    """The nearest slot start. Halfway goes to the earlier."""
    return (time_us + SLOT_US // 2 - 1) // SLOT_US * SLOT_US


def distance_to_grid_us(time_us: IntArray) -> IntArray:
    """How far each time is from a slot's start."""
    return np.abs(time_us - nearest_slot_us(time_us))


def surplus_rows(turbine: IntArray, time_us: IntArray) -> BoolArray:
    """Rows between the slots whose nearest slot has a record of its own, as after a restart."""
    surplus = distance_to_grid_us(time_us) > JITTER_US
    if surplus.any():
        slot = (turbine.astype(np.int64) << 32) + nearest_slot_us(time_us) // SLOT_US
        surplus[surplus] = np.isin(slot[surplus], slot[~surplus])
    return surplus
