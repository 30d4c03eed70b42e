"""Bins, plus a boosted residual on the ambient signals and the neighbours' readings."""

from dataclasses import dataclass

import numpy as np

from windvitals.methods.curves.conditions import Conditions
from windvitals.methods.curves.consensus import RESIDUAL, Consensus, Opinion, fit_consensus, pool
from windvitals.methods.curves.interface import (
    Model,
    NoNeighbours,
    NotApplicable,
    Training,
    thinning,
)
from windvitals.methods.curves.models.ambient import (
    AmbientSignals,
    chosen_rows,
    fit_boosted_ambient,
)
from windvitals.methods.curves.residual import MAX_RECORDS, ResidualModel, fit_residual
from windvitals.methods.fitting.bins import PointCurve
from windvitals.methods.fitting.storage import stored
from windvitals.methods.records.arrays import FloatArray, columns_of


@stored("boosted_neighbours")
@dataclass(frozen=True)
class BoostedNeighbours:
    """The bin curve, corrected by the weather and the neighbours; `alone` where there are none."""

    bins: PointCurve
    signals: AmbientSignals
    consensus: Consensus
    residual: ResidualModel
    alone: Model

    def predict(self, conditions: Conditions) -> FloatArray:
        wind_ms, opinion = conditions.wind_speed_ms, self.consensus.opinion(conditions)
        terms, features = _inputs(self.signals, conditions, opinion)
        power_kw = self.bins.power_at(wind_ms) + self.residual.predict(wind_ms, terms, features)
        absent = np.flatnonzero(np.isnan(opinion.pooled[0]))
        if absent.size:
            power_kw[absent] = self.alone.predict(conditions[absent])
        return power_kw


def fit_boosted_neighbours(training: Training) -> BoostedNeighbours:
    """Fit the residual on the records at which at least one neighbour was operating."""
    if not training.conditions.neighbour_names:
        raise NoNeighbours("the turbine has no neighbours")
    thinned = thinning(training.power_kw.size, MAX_RECORDS)
    sample = training[thinned]
    consensus, sigmas = fit_consensus(sample, training.bins)
    if not consensus.neighbours:
        raise NotApplicable("no neighbour operated long enough beside it in the baseline")
    present = np.isfinite(sigmas[RESIDUAL]).any(axis=0)
    rows = np.arange(training.power_kw.size)[thinned][present]
    sample, sigmas = sample[present], columns_of(sigmas, present)
    signals, opinion = AmbientSignals.of(sample.conditions), pool(sigmas)
    terms, features = _inputs(signals, sample.conditions, opinion)
    residual, fitted_kw = fit_residual(
        training.bins, sample.wind_speed_ms, sample.power_kw, terms, features
    )
    heard = np.isfinite(opinion.pooled[0])
    training.keep_fitted_kw(fit_boosted_neighbours, rows[heard], fitted_kw[heard])
    alone = training.fitted(fit_boosted_ambient)
    return BoostedNeighbours(training.bins, signals, consensus, residual, alone)


def _inputs(
    signals: AmbientSignals, conditions: Conditions, opinion: Opinion
) -> tuple[list[FloatArray], FloatArray]:
    terms, features = signals.rows(conditions)
    around = chosen_rows(conditions.farm_around, signals.farm_around, len(conditions))
    terms += [*opinion.pooled, *opinion.individual, *around]
    return terms, np.array([*features, *opinion.pooled, *around])
