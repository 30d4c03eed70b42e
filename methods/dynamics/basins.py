"""Splitting a wind-speed bin between its stable states, where it has several."""

import math
from itertools import pairwise

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.signal import find_peaks

from windvitals.methods.dynamics.drift import fit_drift, fit_drift_or_borrow
from windvitals.methods.dynamics.field import Cells, drift_field
from windvitals.methods.dynamics.increments import Increments
from windvitals.methods.records.arrays import FloatArray

# The drift's sign over a run of cells counts at this many errors: many runs are tried per month.
SIGN_Z = 4.5
# A dip in the root of the counts, whose noise is about 0.5, that is worth testing as a divide.
VALLEY_DEPTH = 2.0
VALLEY_CELLS = 3
# A state of its own draws the power to a point this many errors inside its range.
INSIDE_Z = 3.0


def basins(increments: Increments, typical_slope_per_s: float, cell_kw: float) -> list[Increments]:
    """The increments around each stable point, the most frequented first.

    The drift field and the histogram propose divides. Only the dynamics can confirm one, since
    uneven diffusion makes a second peak of density without a second fixed point.
    """
    proposed_kw = {*_watersheds_kw(increments, cell_kw), *_valleys_kw(increments, cell_kw)}
    edges_kw = [-math.inf, *sorted(proposed_kw), math.inf]
    while len(edges_kw) > 2:
        start_kw = increments.start_kw
        ranges = list(pairwise(edges_kw))
        parts = [increments.take((start_kw >= low) & (start_kw < high)) for low, high in ranges]
        for index in sorted(range(len(parts)), key=lambda index: len(parts[index])):
            leak_kw = _leaking_edge_kw(parts[index], *ranges[index], typical_slope_per_s)
            if leak_kw is not None:
                edges_kw.remove(leak_kw)
                break
        else:
            return sorted(parts, key=len, reverse=True)
    return [increments]


def _leaking_edge_kw(
    part: Increments, low_kw: float, high_kw: float, typical_slope_per_s: float
) -> float | None:
    """The edge over which the power may drift out of this range. None if it stays inside."""
    edges_kw = [edge_kw for edge_kw in (low_kw, high_kw) if math.isfinite(edge_kw)]
    if not part.sufficient:
        return edges_kw[0]
    line = fit_drift_or_borrow(part, typical_slope_per_s)
    margin_kw = INSIDE_Z * line.root_error_kw
    if low_kw + margin_kw < line.root_kw < high_kw - margin_kw:
        return None
    return min(edges_kw, key=lambda edge_kw: abs(edge_kw - line.root_kw))


def _valleys_kw(increments: Increments, cell_kw: float) -> list[float]:
    """Powers that the turbine avoids, between two that it frequents."""
    cells = Cells.of(increments.start_kw, cell_kw)
    smooth = np.maximum(uniform_filter1d(cells.n.astype(float), VALLEY_CELLS), 0)
    valleys, _ = find_peaks(-np.sqrt(smooth), prominence=VALLEY_DEPTH)
    return (increments.start_kw.min() + cell_kw * valleys).tolist()


def _watersheds_kw(increments: Increments, cell_kw: float) -> list[float]:
    """The unstable points between stable ones: the drift reads up, down, | up, down."""
    field = drift_field(increments, fit_drift(increments), cell_kw)
    total, error = field.n * field.drift_kw_per_s, field.n * field.drift_error_kw_per_s
    return [
        float(field.start_kw[first - 1 : first + 1].mean())
        for first, rising in _signed_runs(total, error**2)[2:-1]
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
