"""The stable fixed points of one wind-speed bin: where the drift falls through zero."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.special import chdtrc

from windvitals.methods.arrays import FloatArray
from windvitals.methods.dynamics.drift import DriftLine, fit_drift, relaxation_rate_per_s
from windvitals.methods.dynamics.field import Cells, Field
from windvitals.methods.dynamics.increments import Increments

# The drift's sign over a run of cells counts at this many errors: many runs are tried per month.
SIGN_Z = 4.5
# A drift this unlikely to be straight is fitted again, nearer to its root.
BENT_P = 1e-4
# Each refit keeps half of the increments; more of them would leave mostly noise.
MAX_REFITS = 2
# Five coefficients and their errors need about this many increments, from this many blocks.
MIN_INCREMENTS = 60
MIN_BLOCKS = 4


@dataclass(frozen=True)
class FixedPoint:
    """A power to which the turbine returns in steady wind. The rate is NaN if unresolved."""

    bin_ms: float
    wind_speed_ms: float
    power_kw: float
    uncertainty_kw: float
    n: int
    relaxation_per_s: float


def basins(increments: Increments, field: Field) -> list[Increments]:
    """The increments around each stable point, the most frequented first."""
    edges_kw = [-math.inf, *_watersheds_kw(field), math.inf]
    if len(edges_kw) == 2:
        parts = [increments]
    else:
        parts = [
            increments.take((increments.start_kw >= low) & (increments.start_kw < high))
            for low, high in pairwise(edges_kw)
        ]
    return sorted(filter(_enough, parts), key=len, reverse=True)


def fixed_point(basin: Increments, typical_slope_per_s: float, cell_kw: float) -> FixedPoint | None:
    """The root of the basin's drift. None if it lies where the power never went.

    Where the power hardly moves, as under pitch control, the basin tells no slope of its own and
    borrows the turbine's typical one, which then matters little.
    """
    line = fit_drift(basin)
    if line.resolved:
        line = _near_root(basin, line, cell_kw)
        rate_per_s = relaxation_rate_per_s(line.slope_per_s, basin.step_s)
    else:
        line, rate_per_s = fit_drift(basin, typical_slope_per_s), math.nan
    reach_kw = cell_kw + line.root_error_kw
    if not basin.power_kw.min() - reach_kw <= line.root_kw <= basin.power_kw.max() + reach_kw:
        return None
    return FixedPoint(
        bin_ms=basin.bin_ms,
        wind_speed_ms=basin.wind_speed_ms,
        power_kw=line.root_kw,
        uncertainty_kw=line.root_error_kw,
        n=len(basin),
        relaxation_per_s=rate_per_s if math.isfinite(rate_per_s) else math.nan,
    )


def _enough(increments: Increments) -> bool:
    blocks = np.count_nonzero(np.bincount(increments.block))
    return len(increments) >= MIN_INCREMENTS and bool(blocks >= MIN_BLOCKS)


def _watersheds_kw(field: Field) -> list[float]:
    """The unstable points between stable ones: the drift reads up, down, | up, down."""
    runs = _signed_runs(field.n * field.drift_kw_per_s, (field.n * field.drift_error_kw_per_s) ** 2)
    return [
        float(field.start_kw[first - 1 : first + 1].mean())
        for first, rising in runs[2:-1]
        if rising
    ]


def _signed_runs(total: FloatArray, variance: FloatArray) -> list[tuple[int, bool]]:
    """First cell and sign of each run of one sign, after the doubtful ones joined a neighbour."""
    first = np.arange(total.size)
    while first.size:
        rising = np.add.reduceat(total, first) > 0
        turns = np.append(True, rising[1:] != rising[:-1])
        first, rising = first[turns], rising[turns]
        error = np.sqrt(np.add.reduceat(variance, first) + np.finfo(float).eps)
        z = np.abs(np.add.reduceat(total, first)) / error
        weakest = int(z.argmin())
        if first.size == 1 or z[weakest] >= SIGN_Z:
            return list(zip(first.tolist(), rising.tolist(), strict=True))
        first = np.delete(first, max(weakest, 1))
    return []


def _near_root(basin: Increments, line: DriftLine, cell_kw: float) -> DriftLine:
    """The line, refitted on the increments that start nearest to its root while the drift bends."""
    for _ in range(MAX_REFITS):
        if not _bent(basin, line, cell_kw):
            break
        distance = np.abs(line.drift_kw_per_s(basin.start_kw, basin.wind_terms))
        basin = basin.take(distance <= np.median(distance))
        if not _enough(basin) or not (closer := fit_drift(basin)).resolved:
            break
        line = closer
    return line


def _bent(basin: Increments, line: DriftLine, cell_kw: float) -> bool:
    """Whether the cells' drifts miss the line by more than their errors allow."""
    cells = Cells.of(basin.start_kw, cell_kw)
    miss = basin.change_kw_per_s - line.drift_kw_per_s(basin.level_kw, basin.wind_terms)
    error = cells.error(miss)[cells.full]
    z = cells.mean(miss)[cells.full][error > 0] / error[error > 0]
    return z.size > 2 and bool(chdtrc(z.size - 2, z @ z) < BENT_P)
