"""A turbine's power as each of its neighbours predicts it.

For one neighbour, with loads as shares of rated power,

    estimate = neighbour's load × table[sector, band of load] + scale × trees(features)

The table holds the usual wakes and terrain. Boosted trees add how those change with the state of
the air (see `features`). `scale` is √load, as the scatter is. Each neighbour has its own model, so
one that is absent or at fault can be left out afterwards.

The fitted period is cut into blocks of about a month, which are dealt in turn to FOLDS folds. Each
model is fitted once without each fold. A record of the fitted period is predicted by the fit that
did not see it, and so errs as a new one would. Any other record gets the mean of all fits.
"""

from dataclasses import dataclass

import numpy as np

from windvitals.methods.fitting.boosting import BoostedTrees, fit_trees
from windvitals.methods.fitting.storage import stored
from windvitals.methods.fleet.sectors import CELLS, fit_ratios
from windvitals.methods.neighbours.direction import north_offsets_deg
from windvitals.methods.neighbours.features import LEAST_LOAD, quotient
from windvitals.methods.neighbours.scene import VITAL_ROWS, Scene, day_numbers, month_edges
from windvitals.methods.neighbours.surroundings import Surroundings
from windvitals.methods.records.arrays import BoolArray, FloatArray, IntArray, TimeArray

FOLDS = 3
# Twice as many trees, in smaller steps, cost twice the time and leave the same noise.
TREES = 20
LEARNING_RATE = 0.4
# Successive records are much alike, so the trees learn from every third.
THINNING = 3
# Each fit needs two days of operation in common.
MIN_FIT_RECORDS = 288
# The scatter between two turbines grows with their load up to about half of rated power.
WIDEST_LOAD = 0.5


@stored("neighbour_fit")
@dataclass(frozen=True)
class Fit:
    """One neighbour's table and trees, fitted without one fold."""

    table: FloatArray
    trees: BoostedTrees


@stored("neighbour_reference")
@dataclass(frozen=True)
class Reference:
    """What was learnt about one neighbour. `typical` stands in for a feature that is missing."""

    fits: tuple[Fit, ...]
    typical: FloatArray


@stored("power_from_neighbours")
@dataclass(frozen=True)
class PowerModel:
    """The result of `fit_power`. `blocks` are the edges of the fitted period's blocks."""

    rated_power_kw: float
    blocks: TimeArray
    references: dict[str, Reference]
    north_deg: dict[str, float]
    witness_north_deg: float

    def estimates_kw(self, around: Surroundings) -> FloatArray:
        """The turbine's power by each of `around.names`.

        NaN where that one is absent or not fitted, and where a vital feature is missing.
        """
        estimates = np.full(around.power_kw.shape, np.nan)
        references = [self.references.get(name) for name in around.names]
        if not (any(references) and around.time.size):
            return estimates
        north_deg = [self.north_deg.get(name, np.nan) for name in around.names]
        scene = Scene.of(around, np.array([*north_deg, self.witness_north_deg]))
        tables = [[fit.table for fit in r.fits] if r else [] for r in references]
        fold = _fold_of(around.time, self.blocks)
        for row, features in enumerate(scene.features(_mean_tables(tables))):
            if reference := references[row]:
                filled = _filled(features, reference.typical)
                estimates[row] = _estimate(scene, row, reference.fits, filled, fold)
        return estimates * self.rated_power_kw


def fit_power(power_kw: FloatArray, rated_power_kw: float, around: Surroundings) -> PowerModel:
    """Learn a turbine's power from its surroundings.

    `power_kw` runs over `around.time`, and is NaN for the records that are not to be learnt from.
    A neighbour with too few records in common is left out; with none left, all predictions are NaN.
    """
    load = power_kw / rated_power_kw
    if not (np.isfinite(load).any() and around.names):
        return PowerModel(rated_power_kw, around.time[:0], {}, {}, np.nan)
    north_deg = north_offsets_deg(around.vanes_deg, day_numbers(around.time))
    scene = Scene.of(around, north_deg)
    blocks = month_edges(around.time[np.isfinite(load)], least=2 * FOLDS)
    fold = _fold_of(around.time, blocks)
    tables = [_fit_tables(scene, row, load, blocks) for row in range(len(around.names))]
    references = {
        around.names[row]: _fit_reference(scene, row, tables[row], features, load, fold)
        for row, features in enumerate(scene.features(_mean_tables(tables)))
        if tables[row]
    }
    north = dict(zip(around.names, north_deg[:-1].tolist(), strict=True))
    return PowerModel(rated_power_kw, blocks, references, north, float(north_deg[-1]))


def _fold_of(time: TimeArray, blocks: TimeArray) -> IntArray:
    """Each record's fold; -1 outside the fitted period."""
    block = np.searchsorted(blocks, time, side="right") - 1
    return np.where((block >= 0) & (block < blocks.size - 1), block % FOLDS, -1)


def _learnt_from(scene: Scene, row: int, load: FloatArray, fold: IntArray) -> list[BoolArray]:
    """The records of each fit."""
    shared = np.isfinite(load) & np.isfinite(scene.load[row])
    return [shared & (fold != number) for number in range(FOLDS)]


def _fit_tables(scene: Scene, row: int, load: FloatArray, blocks: TimeArray) -> list[FloatArray]:
    """A neighbour's table for each fit; none if any has too few records."""
    parts = _learnt_from(scene, row, load, _fold_of(scene.around.time, blocks))
    if min(part.sum() for part in parts) < MIN_FIT_RECORDS:
        return []
    block = np.searchsorted(blocks, scene.around.time, side="right")
    return [fit_ratios(load[p], scene.load[row, p], scene.cell[row, p], block[p])[0] for p in parts]


def _mean_tables(tables: list[list[FloatArray]]) -> FloatArray:
    return np.array([np.mean(each, axis=0) if each else np.full(CELLS, np.nan) for each in tables])


def _fit_reference(
    scene: Scene,
    row: int,
    tables: list[FloatArray],
    features: FloatArray,
    load: FloatArray,
    fold: IntArray,
) -> Reference:
    """Fits the trees to what each table leaves. Their weights make the errors in load sum to 0."""
    typical = _typical(features[:, np.isfinite(load + scene.load[row])][:, ::THINNING])
    features, scale, fits = _filled(features, typical), _scale(scene, row), []
    for table, part in zip(tables, _learnt_from(scene, row, load, fold), strict=True):
        rows = np.flatnonzero(part)[::THINNING]
        left = load[rows] - scene.load[row, rows] * table[scene.cell[row, rows]]
        trees, _ = fit_trees(
            features.take(rows, axis=1), left / scale[rows], scale[rows], TREES, LEARNING_RATE
        )
        fits.append(Fit(table, trees))
    return Reference(tuple(fits), typical)


def _typical(features: FloatArray) -> FloatArray:
    """Each feature's median, or 0 if it has none.

    A vital feature that is usually known gets NaN, so that records without it get no estimate.
    """
    known = np.isfinite(features)
    typical = [np.median(f[k]) if k.any() else 0.0 for f, k in zip(features, known, strict=True)]
    for row in VITAL_ROWS:
        typical[row] = np.nan if known[row].mean() > 0.5 else typical[row]
    return np.array(typical)


def _filled(features: FloatArray, typical: FloatArray) -> FloatArray:
    return np.where(np.isfinite(features), features, typical[:, None])


def _scale(scene: Scene, row: int) -> FloatArray:
    return np.sqrt(np.clip(scene.smooth_load[row], LEAST_LOAD, WIDEST_LOAD))


def _estimate(
    scene: Scene, row: int, fits: tuple[Fit, ...], features: FloatArray, fold: IntArray
) -> FloatArray:
    """The load by one neighbour: from the fit without each record's fold, or the mean of all."""
    load, cell, scale = scene.load[row], scene.cell[row], _scale(scene, row)
    total, count = np.zeros((2, load.size))
    complete = np.isfinite(load) & np.isfinite(features).all(axis=0)
    for number, fit in enumerate(fits):
        rows = np.flatnonzero(complete & ((fold == number) | (fold < 0)))
        if rows.size:
            correction = fit.trees.predict(features.take(rows, axis=1))
            total[rows] += load[rows] * fit.table[cell[rows]] + scale[rows] * correction
            count[rows] += 1
    return quotient(total, count)
