"""The Langevin power curve: every bin's field and fixed points, and the typical relaxation."""

import math
from dataclasses import dataclass, replace

import numpy as np

from windvitals.config.dynamics import DynamicsSettings
from windvitals.methods.dynamics.basins import basins
from windvitals.methods.dynamics.drift import fit_drift
from windvitals.methods.dynamics.field import Field, drift_field
from windvitals.methods.dynamics.fixed_points import FixedPoint, fixed_point
from windvitals.methods.dynamics.increments import binned_increments
from windvitals.methods.dynamics.samples import REGULATED_OF_RATED, Samples
from windvitals.methods.records.arrays import IntArray
from windvitals.methods.records.turbine import Turbine

# A bin rounds off a corner by about this share of the point's distance from its neighbours' cubic.
CORNER_SHARE = 0.25


@dataclass(frozen=True)
class Langevin:
    """Each basin's field by bin centre, and each bin's stable points with the main one first."""

    fields: tuple[tuple[float, Field], ...]
    points: tuple[tuple[FixedPoint, ...], ...]
    relaxation_per_s: float


def langevin_curve(
    samples: Samples, starts: IntArray, turbine: Turbine, settings: DynamicsSettings
) -> Langevin:
    """Reconstruct the dynamics. The rate is NaN if no bin shows one.

    A first pass finds the slope that bins may borrow. Both hold one bin at a time.
    """
    cell_kw = settings.power_cell_pct / 100 * turbine.rated_power_kw
    slopes = [
        (line.slope_per_s, line.root_kw, len(increments))
        for increments in binned_increments(samples, starts, turbine, settings)
        if increments.sufficient and (line := fit_drift(increments)).resolved
    ]
    slope_per_s = _typical(slopes, turbine)
    fields: list[tuple[float, Field]] = []
    points = []
    for increments in binned_increments(samples, starts, turbine, settings):
        parts = basins(increments, slope_per_s, cell_kw)
        fields += [(part.bin_ms, drift_field(part, fit_drift(part), cell_kw)) for part in parts]
        if found := tuple(filter(None, (fixed_point(p, slope_per_s, cell_kw) for p in parts))):
            points.append(found)
    rates = [
        (main.relaxation_per_s, main.power_kw, main.n)
        for main, *_ in points
        if not math.isnan(main.relaxation_per_s)
    ]
    return Langevin(tuple(fields), _with_corner_errors(points), _typical(rates, turbine))


def _typical(bins: list[tuple[float, float, int]], turbine: Turbine) -> float:
    """The weighted median of (value, power, weight), over the bins in partial load if any is.

    At rated power the pitch controller sets the pace, not the rotor's inertia.
    """
    if not bins:
        return math.nan
    values, power_kw, weights = np.array(bins).T
    partial = power_kw < REGULATED_OF_RATED * turbine.rated_power_kw
    if partial.any():
        values, weights = values[partial], weights[partial]
    return float(np.quantile(values, 0.5, weights=weights, method="inverted_cdf"))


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
