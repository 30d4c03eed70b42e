"""A stable fixed point: the power at which a basin's drift falls through zero."""

import math
from dataclasses import dataclass, replace

from scipy.special import chdtrc

from windvitals.methods.dynamics.drift import (
    DriftLine,
    fit_drift,
    fit_drift_or_borrow,
    relaxation_rate_per_s,
)
from windvitals.methods.dynamics.field import Cells
from windvitals.methods.dynamics.increments import Increments

# A drift this unlikely to be straight is fitted again, as a parabola.
BENT_P = 1e-4
# The first refit finds the root; the second takes the tangent there.
REFITS = 2
# The drift need not be a parabola either: this share of the root's move counts as error.
SHAPE_ERROR = 0.25


@dataclass(frozen=True)
class FixedPoint:
    """A power to which the turbine returns in steady wind. The rate is NaN if unresolved."""

    bin_ms: float
    wind_speed_ms: float
    power_kw: float
    uncertainty_kw: float
    n: int
    relaxation_per_s: float


def fixed_point(basin: Increments, typical_slope_per_s: float, cell_kw: float) -> FixedPoint | None:
    """The root of the basin's drift. None if it has none, or one where the power never went."""
    if not basin.sufficient:
        return None
    line, rate_per_s = fit_drift_or_borrow(basin, typical_slope_per_s), math.nan
    if line.resolved:
        line = _tangent(basin, line, cell_kw)
        rate_per_s = relaxation_rate_per_s(line.slope_per_s, basin.step_s)
    reach_kw = cell_kw + line.root_error_kw
    if not basin.power_kw.min() - reach_kw <= line.root_kw <= basin.power_kw.max() + reach_kw:
        return None
    return FixedPoint(
        bin_ms=basin.bin_ms,
        wind_speed_ms=basin.wind_speed_ms,
        power_kw=line.root_kw,
        uncertainty_kw=line.root_error_kw,
        n=len(basin),
        relaxation_per_s=rate_per_s,
    )


def _tangent(basin: Increments, line: DriftLine, cell_kw: float) -> DriftLine:
    """The line, or if the drift is clearly bent, its tangent at the root."""
    if not _bent(basin, line, cell_kw):
        return line
    tangent = line
    for _ in range(REFITS):
        if (closer := fit_drift(basin, bent_around=tangent)).resolved:
            tangent = closer
    shape_kw = SHAPE_ERROR * (tangent.root_kw - line.root_kw)
    return replace(tangent, root_error_kw=math.hypot(tangent.root_error_kw, shape_kw))


def _bent(basin: Increments, line: DriftLine, cell_kw: float) -> bool:
    """Whether the cells' drifts miss the line by more than their errors allow."""
    cells = Cells.of(basin.start_kw, cell_kw)
    miss = basin.change_kw_per_s - line.drift_kw_per_s(basin.level_kw, basin.wind_terms)
    error = cells.error(miss)[cells.full]
    z = cells.mean(miss)[cells.full][error > 0] / error[error > 0]
    return z.size > 2 and bool(chdtrc(z.size - 2, z @ z) < BENT_P)
