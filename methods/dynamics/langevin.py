"""The Langevin power curve: every bin's field and fixed points, and the typical relaxation."""

import math
from dataclasses import dataclass, replace

import numpy as np

from windvitals.config.dynamics import DynamicsSettings
from windvitals.methods.arrays import IntArray
from windvitals.methods.dynamics.drift import fit_drift, relaxation_rate_per_s
from windvitals.methods.dynamics.field import Field, drift_field
from windvitals.methods.dynamics.fixed_points import FixedPoint, basins, fixed_point
from windvitals.methods.dynamics.increments import Increments, binned_increments
from windvitals.methods.dynamics.samples import REGULATED_OF_RATED, Samples
from windvitals.methods.turbine import Turbine

# A bin rounds off a corner by about this share of the point's distance from its neighbours' cubic.
CORNER_SHARE = 0.25


@dataclass(frozen=True)
class Langevin:
    """Fields by bin centre, and each bin's stable points with the main one first."""

    fields: tuple[tuple[float, Field], ...]
    points: tuple[tuple[FixedPoint, ...], ...]
    relaxation_per_s: float


def langevin_curve(
    samples: Samples, starts: IntArray, turbine: Turbine, settings: DynamicsSettings
) -> Langevin:
    """Reconstruct the dynamics. The rate is NaN, and there are no points, if no bin shows one."""
    cell_kw = settings.power_cell_pct / 100 * turbine.rated_power_kw
    fields, parts = [], []
    for increments in binned_increments(samples, starts, turbine, settings):
        field = drift_field(increments, fit_drift(increments), cell_kw)
        fields.append((increments.bin_ms, field))
        if found := basins(increments, field):
            parts.append(found)
    slope_per_s = _typical_slope_per_s([found[0] for found in parts], turbine)
    if math.isnan(slope_per_s):
        return Langevin(tuple(fields), (), math.nan)
    points = [
        tuple(filter(None, (fixed_point(basin, slope_per_s, cell_kw) for basin in found)))
        for found in parts
    ]
    return Langevin(
        fields=tuple(fields),
        points=_with_corner_errors([found for found in points if found]),
        relaxation_per_s=relaxation_rate_per_s(slope_per_s, parts[0][0].step_s),
    )


def _typical_slope_per_s(main_basins: list[Increments], turbine: Turbine) -> float:
    """The median slope, weighted by time, of the bins in partial load if any shows one.

    At rated power the pitch controller sets the pace, not the rotor's inertia.
    """
    lines = [(line, len(basin)) for basin in main_basins if (line := fit_drift(basin)).resolved]
    regulated_kw = REGULATED_OF_RATED * turbine.rated_power_kw
    lines = [(line, n) for line, n in lines if line.root_kw < regulated_kw] or lines
    if not lines:
        return math.nan
    slopes, weights = zip(*((line.slope_per_s, n) for line, n in lines), strict=True)
    return float(np.quantile(slopes, 0.5, weights=weights, method="inverted_cdf"))


def _with_corner_errors(bins: list[tuple[FixedPoint, ...]]) -> tuple[tuple[FixedPoint, ...], ...]:
    """Widen the errors where the curve turns within a bin, which no amount of data resolves."""
    widened = list(bins)
    for middle in range(2, len(bins) - 2):
        around = bins[middle - 2 : middle + 3]
        if any(len(found) > 1 for found in around):
            continue
        others = [found[0] for found in around]
        point = others.pop(2)
        cubic = np.polyfit(
            [other.wind_speed_ms - point.wind_speed_ms for other in others],
            [other.power_kw - point.power_kw for other in others],
            3,
        )
        error_kw = math.hypot(point.uncertainty_kw, CORNER_SHARE * cubic[-1])
        widened[middle] = (replace(point, uncertainty_kw=error_kw),)
    return tuple(widened)
