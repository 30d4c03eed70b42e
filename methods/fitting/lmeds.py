"""Power curves by least median of squares (LMedS), with both of Llombart's models.

Source: Llombart-Estopiñan, "Improving the operation and maintenance of wind farms". The search
is his. Its winner passes through a handful of records, so it is then refitted on its inliers.
Scatter is several times wider on the slope than at rated power, so the scale is taken per bin.
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.polynomial import polynomial

from windvitals.methods.fitting.bins import BIN_WIDTH_MS, PointCurve, bin_index
from windvitals.methods.fitting.storage import stored
from windvitals.methods.records.arrays import BoolArray, FloatArray, IntArray

CUBIC_PARAMETERS = 4
LINE_PARAMETERS = 2
# LMedS breaks down when half of the records are bad, so the search is sized for that.
GOOD_SHARE = 0.5
MISS_RISK = 1e-6
# Candidates are scored on a sample: the refit, which sees every record, supplies the precision.
SCORED_PER_RANGE = 201
SCORED_PER_BIN = 61
# Llombart's threshold in practice.
INLIER_SIGMAS = 3.0
# At rated power the scatter can be nil, and every flicker would be an outlier.
SCALE_FLOOR_SHARE = 0.005
# With fewer records a median says nothing about which of them are bad.
MIN_RECORDS = 5
# No curve falls to this share of what less wind gave: such a bin is mostly stops.
COLLAPSE_SHARE = 0.4
# Cubics join at cut-in and at rated wind, and mid-slope, where one cubic cannot follow both bends.
JOIN_SHARES = (0.02, 0.6, 0.97)
# A cubic over fewer bins follows the noise.
MIN_RANGE_BINS = 4
REFITS = 2
# A determinant below this share of the largest that its rows allow may be rounding alone.
SINGULAR_SHARE = 1e-12
# In records: just enough of a pull between a polygon's corners to bridge an empty bin.
BRIDGE_WEIGHT = 1e-3


@stored("lmeds_polygon")
@dataclass(frozen=True)
class LmedsPolygon(PointCurve):
    """A continuous polygon with corners on the bin edges. `scale` is σ by wind speed."""

    scale: PointCurve


@stored("lmeds_cubics")
@dataclass(frozen=True)
class LmedsCubics:
    """A cubic between each two edges, in a variable that runs from -1 to 1 over that range.

    `limits_kw` are the lowest and highest power seen, which a cubic could overshoot.
    """

    edges_ms: FloatArray
    coefficients_kw: FloatArray
    limits_kw: FloatArray
    scale: PointCurve

    def power_at(self, wind_speed_ms: FloatArray) -> FloatArray:
        """The fitted power, level beyond the ends. NaN if there was too little to fit."""
        if not self.edges_ms.size:
            return np.full(np.shape(wind_speed_ms), np.nan)
        part, position = _place(wind_speed_ms, self.edges_ms)
        power_kw = polynomial.polyval(
            position, self.coefficients_kw.T.take(part, axis=1), tensor=False
        )
        return np.clip(power_kw, self.limits_kw[0], self.limits_kw[1])


def subsets_needed(good_share: float, parameters: int, miss_risk: float) -> int:
    """How many random subsets hold at least one without a bad record, but for the given risk."""
    return math.ceil(math.log(miss_risk) / math.log(1 - good_share**parameters))


def lmeds_sigma(median_square: FloatArray, records: IntArray, parameters: int) -> FloatArray:
    """The standard deviation that a median of squared residuals implies."""
    return 1.48 * (1 + 5 / np.maximum(records - parameters, 1)) * np.sqrt(median_square)


def fit_lmeds_cubics(
    wind_speed_ms: FloatArray, power_kw: FloatArray, rated_power_kw: float, seed: int = 0
) -> LmedsCubics:
    """Cubic polynomials by wind-speed range. The ranges are read off the bins' medians."""
    data = _Binned.of(wind_speed_ms, power_kw).without_collapses(rated_power_kw)
    if not data.count.size:
        return LmedsCubics(np.empty(0), np.empty((0, CUBIC_PARAMETERS)), np.empty(0), _no_points())
    rng = np.random.default_rng(seed)
    medians = PointCurve(data.median(data.wind_ms), data.median(data.power_kw))
    edges_ms = _range_edges(data, medians, rated_power_kw)
    part, position = _place(data.wind_ms, edges_ms)
    design = polynomial.polyvander(position, CUBIC_PARAMETERS - 1).astype(float)
    ranges = [slice(*ends) for ends in pairwise(np.searchsorted(part, range(len(edges_ms))))]
    # Unweighted, the median would settle for fitting the crowded, quiet end of a range.
    rough_kw = data.power_kw - medians.power_at(data.wind_ms)
    rough_sigma_kw = data.sigma(rough_kw, rated_power_kw)[data.bin]
    scaled, target = design / rough_sigma_kw[:, None], data.power_kw / rough_sigma_kw
    chance = 1 / np.sqrt(data.count[data.bin])
    cubics = np.array([_search_cubic(scaled[r], target[r], chance[r], rng) for r in ranges])
    for _ in range(REFITS):
        residual_kw = data.power_kw - _on_cubics(design, cubics, ranges)
        sigma_kw = data.sigma(residual_kw, rated_power_kw)
        inlier = np.abs(residual_kw) <= INLIER_SIGMAS * sigma_kw[data.bin]
        cubics += np.array([_least_squares(design[r], residual_kw[r], inlier[r]) for r in ranges])
    residual_kw = data.power_kw - _on_cubics(design, cubics, ranges)
    scale = PointCurve(medians.wind_speed_ms, data.sigma(residual_kw, rated_power_kw))
    limits_kw = np.array([data.power_kw.min(), data.power_kw.max()])
    return LmedsCubics(edges_ms, cubics, limits_kw, scale)


def fit_lmeds_polygon(
    wind_speed_ms: FloatArray, power_kw: FloatArray, rated_power_kw: float, seed: int = 0
) -> LmedsPolygon:
    """A line in each 0.5 m/s bin by LMedS, joined into one polygon by the refit."""
    data = _Binned.of(wind_speed_ms, power_kw).without_collapses(rated_power_kw)
    if not data.count.size:
        return LmedsPolygon(np.empty(0), np.empty(0), _no_points())
    residual_kw = data.power_kw - _search_lines(data, np.random.default_rng(seed))
    sigma_kw = data.sigma(residual_kw, rated_power_kw)
    polygon = _join_lines(data, np.abs(residual_kw) <= INLIER_SIGMAS * sigma_kw[data.bin])
    residual_kw = data.power_kw - polygon.power_at(data.wind_ms)
    scale = PointCurve(data.median(data.wind_ms), data.sigma(residual_kw, rated_power_kw))
    return LmedsPolygon(polygon.wind_speed_ms, polygon.power_kw, scale)


@dataclass(frozen=True)
class _Binned:
    """The records of bins that hold enough, by rising wind speed. `bin` numbers them from 0."""

    wind_ms: FloatArray
    power_kw: FloatArray
    bin: IntArray
    first: IntArray
    count: IntArray

    @classmethod
    def of(cls, wind_ms: FloatArray, power_kw: FloatArray) -> "_Binned":
        rows = np.flatnonzero(np.isfinite(wind_ms) & np.isfinite(power_kw) & (wind_ms >= 0))
        rows = rows[np.argsort(wind_ms[rows], kind="stable")]
        index = bin_index(wind_ms[rows])
        count = np.bincount(index)
        rows, count = rows[count[index] >= MIN_RECORDS], count[count >= MIN_RECORDS]
        number = np.repeat(np.arange(len(count)), count)
        return cls(wind_ms[rows], power_kw[rows], number, np.cumsum(count) - count, count)

    def without_collapses(self, rated_power_kw: float) -> "_Binned":
        """Drops the low records of a bin whose median has collapsed, as after a stop in a storm."""
        median_kw = self.median(self.power_kw)
        floor_kw = COLLAPSE_SHARE * np.maximum.accumulate(median_kw)
        collapsed = (median_kw < floor_kw) & (floor_kw > JOIN_SHARES[0] * rated_power_kw)
        if not collapsed.any():
            return self
        # Its neighbours are close to breaking down too.
        low = (self.bin >= collapsed.argmax()) & (self.power_kw < floor_kw[self.bin])
        return self.of(self.wind_ms[~low], self.power_kw[~low])

    def median(self, values: FloatArray) -> FloatArray:
        pieces = np.split(values, self.first + self.count)[:-1]
        return np.array([np.partition(v, len(v) // 2)[len(v) // 2] for v in pieces])

    def sigma(self, residual_kw: FloatArray, rated_power_kw: float) -> FloatArray:
        sigma_kw = lmeds_sigma(self.median(residual_kw**2), self.count, LINE_PARAMETERS)
        return np.maximum(sigma_kw, SCALE_FLOOR_SHARE * rated_power_kw)


def _no_points() -> PointCurve:
    return PointCurve(np.empty(0), np.empty(0))


def _place(wind_ms: FloatArray, edges_ms: FloatArray) -> tuple[IntArray, FloatArray]:
    """The range of each wind speed, and its position there from -1 to 1."""
    part = np.zeros(np.shape(wind_ms), dtype=np.intp)
    for edge_ms in edges_ms[1:-1]:
        part += wind_ms >= edge_ms
    low_ms, high_ms = edges_ms[part], edges_ms[part + 1]
    return part, np.clip(2 * (wind_ms - low_ms) / (high_ms - low_ms) - 1, -1, 1)


def _range_edges(data: _Binned, medians: PointCurve, rated_power_kw: float) -> FloatArray:
    """The ends of the data, and each join that leaves enough bins on either side."""
    rising_kw = np.maximum.accumulate(medians.power_kw)
    levels_kw = np.multiply(JOIN_SHARES, min(rising_kw[-1], rated_power_kw))
    starts = [0]
    for start in np.searchsorted(rising_kw, levels_kw):
        if starts[-1] + MIN_RANGE_BINS <= start <= len(rising_kw) - MIN_RANGE_BINS:
            starts.append(int(start))
    edges_ms = data.wind_ms[data.first[starts]]
    return np.append(edges_ms, max(data.wind_ms[-1], edges_ms[-1] + BIN_WIDTH_MS))


def _on_cubics(design: FloatArray, cubics: FloatArray, ranges: list[slice]) -> FloatArray:
    return np.concatenate([design[r] @ cubic for r, cubic in zip(ranges, cubics, strict=True)])


def _search_cubic(
    design: FloatArray, target: FloatArray, chance: FloatArray, rng: np.random.Generator
) -> FloatArray:
    """Of the cubics through four random records, that with the least median of squares."""
    scored = rng.choice(len(target), SCORED_PER_RANGE, p=chance / chance.sum())
    tries = subsets_needed(GOOD_SHARE, CUBIC_PARAMETERS, MISS_RISK)
    # One record from each quarter of the range: four close together fix no curve.
    quarters = np.sort(scored)[: SCORED_PER_RANGE // 4 * 4].reshape(4, -1)
    subsets = quarters[np.arange(4), rng.integers(quarters.shape[1], size=(tries, 4))]
    cubics = _solve_each(design[subsets], target[subsets, None])[..., 0]
    return cubics[_least_median(target[scored] - cubics @ design[scored].T)]


def _solve_each(matrices: FloatArray, targets: FloatArray) -> FloatArray:
    """Each system's solution. Only those with repeated speeds take the slow pseudo-inverse."""
    largest = np.linalg.norm(matrices, axis=2).prod(axis=1)
    regular = np.abs(np.linalg.det(matrices)) > SINGULAR_SHARE * largest
    solutions = np.empty(targets.shape)
    solutions[regular] = np.linalg.solve(matrices[regular], targets[regular])
    if not regular.all():
        solutions[~regular] = np.linalg.pinv(matrices[~regular]) @ targets[~regular]
    return solutions


def _search_lines(data: _Binned, rng: np.random.Generator) -> FloatArray:
    """Each record's power on its bin's best line through two random records."""
    tries = subsets_needed(GOOD_SHARE, LINE_PARAMETERS, MISS_RISK)
    first, count = data.first[:, None], data.count[:, None]
    half = count // 2
    left = first + rng.integers(half, size=(len(count), tries))
    right = first + rng.integers(half, count, size=left.shape)
    run_ms = data.wind_ms[right] - data.wind_ms[left]
    slope = (data.power_kw[right] - data.power_kw[left]) / np.where(run_ms > 0, run_ms, np.inf)
    offset_kw = data.power_kw[left] - slope * data.wind_ms[left]
    scored = (first + (2 * np.arange(SCORED_PER_BIN) + 1) * count // (2 * SCORED_PER_BIN))[:, None]
    lines_kw = offset_kw[..., None] + slope[..., None] * data.wind_ms[scored]
    best = data.bin, _least_median(data.power_kw[scored] - lines_kw)[data.bin]
    return offset_kw[best] + slope[best] * data.wind_ms


def _least_median(residuals: FloatArray) -> IntArray:
    """The best candidate, given residuals by candidate and record on the last two axes."""
    middle = residuals.shape[-1] // 2
    return np.partition(residuals**2, middle)[..., middle].argmin(axis=-1)


def _least_squares(design: FloatArray, target: FloatArray, keep: BoolArray) -> FloatArray:
    kept = design * keep[:, None]
    return np.linalg.lstsq(kept.T @ design, kept.T @ target, rcond=1e-9)[0].astype(float)


def _join_lines(data: _Binned, keep: BoolArray) -> PointCurve:
    """The least-squares polygon through the kept records, of which each bin has half or more."""
    wind_ms, power_kw = data.wind_ms[keep], data.power_kw[keep]
    index = bin_index(wind_ms)
    left, size = index - index[0], index[-1] - index[0] + 2
    upper = wind_ms / BIN_WIDTH_MS + 0.5 - index
    lower = 1 - upper
    beside = np.bincount(left, lower * upper, size - 1)
    squares = np.bincount(left, lower**2, size) + np.bincount(left + 1, upper**2, size)
    normal = np.diag(squares) + np.diag(beside, 1) + np.diag(beside, -1)
    sums_kw = np.bincount(left, lower * power_kw, size)
    sums_kw = sums_kw + np.bincount(left + 1, upper * power_kw, size)
    steps = np.diff(np.eye(size), axis=0)
    # One record's worth of stiffness keeps a corner that few records touch from swinging out.
    bends = np.diff(steps, axis=0)
    corners_kw = np.linalg.solve(
        normal + BRIDGE_WEIGHT * steps.T @ steps + bends.T @ bends, sums_kw
    )
    polygon = PointCurve((index[0] + np.arange(size) - 0.5) * BIN_WIDTH_MS, corners_kw)
    corners_ms = np.unique(np.clip(polygon.wind_speed_ms, wind_ms[0], wind_ms[-1]))
    return PointCurve(corners_ms, polygon.power_at(corners_ms))
