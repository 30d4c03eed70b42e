"""A power limit that falls as the air gets warmer.

Such a limit acts only where the wind gives more than it allows, so no window of temperature and
wind fits it well. As a share of rated power it is, from the temperature T₀ on,

    L(T) = max(top − slope × (T − T₀), LOWEST),

and a record of load x is predicted to lose p = max(1 − L / x, 0). With weights w and losses y, the
limit explains the sum of squares Σ w p (2 y − p), which a search over a grid makes largest.
"""

from dataclasses import dataclass

import numpy as np

from windvitals.methods.patterns.conditions import COLDEST_C, HOTTEST_C, Circumstances
from windvitals.methods.patterns.samples import Sample
from windvitals.methods.records.arrays import BoolArray, FloatArray

# A loss from a lower temperature on is one that frost spares, and no matter of heat.
MIN_HEAT_C = 15
# From a step to a lower limit, to a ramp that ends within four degrees. Shares of rated power.
TOPS = (1.0, 0.85, 0.7, 0.55, 0.4)
SLOPES_PER_C = (0.0, 0.02, 0.04, 0.06, 0.08, 0.1, 0.14, 0.2)
# A controller stops the turbine before it would limit it further.
LOWEST = 0.2
# Records are summed in this many classes of load.
LOAD_CLASSES = 20


@dataclass(frozen=True)
class HeatLimit:
    """The limit is `top` at `above_c`, and falls by `slope` with each degree."""

    above_c: int
    top: float
    slope: float

    def share_at(self, temperature_c: FloatArray) -> FloatArray:
        """The limit as a share of rated power, infinite where none holds."""
        return _limit(temperature_c - self.above_c, np.array(self.top), np.array(self.slope))

    def takes(self, known: Circumstances, load: FloatArray) -> FloatArray:
        """The share of each record's output that lies above the limit."""
        return np.maximum(1 - self.share_at(degrees_c(known)) / np.maximum(load, 1e-9), 0)


def degrees_c(known: Circumstances) -> FloatArray:
    """The middle of each record's bin of temperature, and NaN where that is unknown."""
    bins = known.bins["temperature"]
    return np.where(bins < HOTTEST_C - COLDEST_C, bins + COLDEST_C + 0.5, np.nan)


def fit_limit(sample: Sample, lost: FloatArray, rows: BoolArray) -> HeatLimit | None:
    """The limit that best explains what these rows have `lost`. None if none of them is warm."""
    temperature_c = degrees_c(sample.circumstances)
    rows = rows & (temperature_c > MIN_HEAT_C)
    if not rows.any():
        return None
    load_class = np.minimum(sample.load[rows] * LOAD_CLASSES, LOAD_CLASSES - 1).astype(np.intp)
    cell = temperature_c[rows].astype(np.intp) * LOAD_CLASSES + load_class
    cells, cell = np.unique(cell, return_inverse=True)
    weight, loss, load = (
        np.bincount(cell, sample.weight[rows] * values)
        for values in (1, lost[rows], sample.load[rows])
    )
    cell_c, starts_c = cells // LOAD_CLASSES + 0.5, range(MIN_HEAT_C, cells[-1] // LOAD_CLASSES + 1)
    above_c, top, slope = (axis[..., None] for axis in np.ix_(starts_c, TOPS, SLOPES_PER_C))
    taken = np.maximum(1 - _limit(cell_c - above_c, top, slope) * (weight / load), 0)
    explained = (taken * (2 * loss - taken * weight)).sum(axis=-1)
    best = np.unravel_index(np.argmax(explained), explained.shape)
    return HeatLimit(starts_c[best[0]], TOPS[best[1]], SLOPES_PER_C[best[2]])


def _limit(excess_c: FloatArray, top: FloatArray, slope: FloatArray) -> FloatArray:
    return np.where(excess_c > 0, np.maximum(top - slope * excess_c, LOWEST), np.inf)
