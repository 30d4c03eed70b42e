"""Bins, plus a boosted residual on the ambient signals and the neighbours' readings."""

from dataclasses import dataclass

import numpy as np

from windvitals.methods.arrays import FloatArray
from windvitals.methods.bins import PointCurve
from windvitals.methods.curves.conditions import Conditions
from windvitals.methods.curves.consensus import Consensus, Opinion, fit_consensus
from windvitals.methods.curves.interface import Model, NoNeighbours, NotApplicable, Training
from windvitals.methods.curves.models.ambient import AmbientSignals, fit_boosted_ambient
from windvitals.methods.curves.residual import MAX_RECORDS, ResidualModel, fit_residual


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
    sample = training.thinned(MAX_RECORDS)
    consensus = fit_consensus(sample, training.bins)
    if not consensus.neighbours:
        raise NotApplicable("no neighbour operated long enough beside it in the baseline")
    rows = [sample.conditions.neighbour_names.index(other.name) for other in consensus.neighbours]
    present = np.isfinite(sample.conditions.neighbour_wind_ms[rows]).any(axis=0)
    sample = sample[np.flatnonzero(present)]
    signals = AmbientSignals.of(sample.conditions)
    terms, features = _inputs(signals, sample.conditions, consensus.opinion(sample.conditions))
    residual = fit_residual(training.bins, sample.wind_speed_ms, sample.power_kw, terms, features)
    alone = training.fitted(fit_boosted_ambient)
    return BoostedNeighbours(training.bins, signals, consensus, residual, alone)


def _inputs(
    signals: AmbientSignals, conditions: Conditions, opinion: Opinion
) -> tuple[FloatArray, FloatArray]:
    terms, features = signals.rows(conditions)
    terms += [*opinion.pooled, *opinion.individual]
    return np.array(terms), np.array([*features, *opinion.pooled])
