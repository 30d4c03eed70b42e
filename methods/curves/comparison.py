"""Fit every power-curve method, compare them on the same records, and predict with the best."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass, field, replace

import numpy as np
import pandas as pd

from windvitals.config.curves import AUTO, CurveSettings
from windvitals.config.notes import Note, Severity
from windvitals.config.states import JUDGED, State
from windvitals.methods.curves import remarks
from windvitals.methods.curves.conditions import Sensors, WindSource, measured_wind_ms
from windvitals.methods.curves.consensus import Consensus, fit_consensus
from windvitals.methods.curves.envelope import Envelope
from windvitals.methods.curves.interface import Model, NotApplicable, Training, points_of
from windvitals.methods.curves.scores import ErrorSums, Evaluation, error_table
from windvitals.methods.curves.sectors import row_direction_deg
from windvitals.methods.curves.surroundings import with_surroundings
from windvitals.methods.curves.trial import predict_in_batches, run_trial
from windvitals.methods.fitting.bins import PointCurve, bin_curve
from windvitals.methods.fitting.storage import stored
from windvitals.methods.records.arrays import BoolArray, FloatArray, IntArray, Rows
from windvitals.methods.records.readings import Neighbours, Readings
from windvitals.methods.records.turbine import Turbine

# A mast that covers this share of the records sets the rows for both wind sources. With less, the
# nacelle's methods would be judged on a fraction of their evidence, so each keeps its own rows.
MIN_MAST_COVERAGE = 0.8
EVERY_ROW = slice(None)


@stored("source_models")
@dataclass(frozen=True)
class SourceModels:
    """The fitted methods of one wind source, by name."""

    sensors: Sensors
    envelope: Envelope
    models: dict[str, Model]
    chosen: str
    consensus: Consensus | None = None
    # Each method's mean prediction in each bin of the baseline.
    curves: dict[str, PointCurve] = field(default_factory=dict)

    def predict(
        self,
        names: Sequence[str],
        readings: Readings,
        neighbours: Neighbours,
        turbine: Turbine,
        rows: Rows = EVERY_ROW,
    ) -> list[FloatArray]:
        """Each named method's power on the day, for the `rows`, which all have this wind speed.

        The other records tell what the weather was before and after them.
        """
        conditions = self.sensors.conditions(readings, neighbours, turbine)
        conditions = with_surroundings(conditions, readings.time, self.consensus)[rows]
        gain = self.sensors.density_gain(readings, turbine)[rows]
        predictions = (predict_in_batches(self.models[name], conditions) for name in names)
        return [gain * self.envelope.apply(conditions.wind_speed_ms, kw) for kw in predictions]


@stored("fitted_models")
@dataclass(frozen=True)
class FittedModels:
    """A turbine's models. A wind source on which nothing could be fitted is None."""

    nacelle: SourceModels | None
    mast: SourceModels | None
    errors: tuple[ErrorSums, ...]
    # Plain fields, because `from_bytes` builds no class from outside `methods`.
    note_fields: tuple[tuple[str, Severity, str, int], ...]

    @property
    def notes(self) -> tuple[Note, ...]:
        """Which methods failed or were skipped, and why."""
        return tuple(Note(*fields) for fields in self.note_fields)

    @property
    def chosen(self) -> str:
        """The method that gives the expected power; empty if nothing could be fitted."""
        return self.nacelle.chosen if self.nacelle else ""

    @property
    def chosen_on_mast(self) -> str:
        """The method that gives the power from mast wind; empty without one."""
        return self.mast.chosen if self.mast else ""

    def baseline_errors(self) -> pd.DataFrame:
        """The error sums in sample and cross-validated: a row per wind source and method."""
        return error_table(self.errors)


def fit_models(
    baseline: Readings,
    state: IntArray,
    neighbours: Neighbours,
    turbine: Turbine,
    fleet: Sequence[Turbine],
    settings: CurveSettings,
) -> FittedModels:
    """Fit every registered method to the normal records, on nacelle wind and on mast wind."""
    return _fit_normal(baseline, state, neighbours, turbine, fleet, settings)[0]


def fit_and_expect(
    baseline: Readings,
    state: IntArray,
    neighbours: Neighbours,
    turbine: Turbine,
    fleet: Sequence[Turbine],
    settings: CurveSettings,
    north_deg: float = 0.0,
) -> tuple[FittedModels, FloatArray]:
    """`fit_models`, and the baseline's `expected_power`, most of which the fit has worked out.

    `north_deg` is the true direction less the turbine's, which puts its sectors along the row.
    """
    models, power_kw = _fit_normal(baseline, state, neighbours, turbine, fleet, settings, north_deg)
    rest = np.isnan(power_kw) | ~_in_range(baseline.wind_speed_ms, turbine)
    rest_kw = _power_kw(models.nacelle, baseline, neighbours, turbine, rest)
    return models, np.where(rest, rest_kw, power_kw)


def _fit_normal(
    baseline: Readings,
    state: IntArray,
    neighbours: Neighbours,
    turbine: Turbine,
    fleet: Sequence[Turbine],
    settings: CurveSettings,
    north_deg: float = 0.0,
) -> tuple[FittedModels, FloatArray]:
    """The models, and the chosen one's power where it was fitted; NaN elsewhere."""
    normal = _measured(baseline) & (state == State.NORMAL)
    row_deg = settings.row_direction_deg
    row_deg = row_direction_deg(turbine, fleet) if row_deg is None else row_deg
    has_mast = np.isfinite(baseline.mast_wind_speed_ms)
    everything, with_mast = np.ones(int(normal.sum()), bool), has_mast[normal]

    mast = _SourceFit(None, (), ())
    if with_mast.any():
        alone, rows = Neighbours.none(len(baseline)), normal & has_mast
        scored = everything[with_mast]
        mast = _fit_source("mast", baseline, alone, rows, scored, turbine, row_deg, settings)
    shared = mast.models is not None and _mast_sets_rows(with_mast)
    scored, as_read_deg = with_mast if shared else everything, row_deg - north_deg
    nacelle = _fit_source(
        "nacelle", baseline, neighbours, normal, scored, turbine, as_read_deg, settings
    )
    notes = nacelle.notes + mast.notes
    if mast.models and not shared:
        notes += (remarks.sparse_mast(with_mast),)
    errors = nacelle.errors + mast.errors
    power_kw = np.full(normal.size, np.nan)
    power_kw[normal] = nacelle.chosen_kw
    return FittedModels(nacelle.models, mast.models, errors, tuple(map(astuple, notes))), power_kw


def expected_power(
    models: FittedModels, readings: Readings, neighbours: Neighbours, turbine: Turbine
) -> FloatArray:
    """The chosen model's power in kW, whatever the turbine did.

    0 below cut-in. NaN above cut-out, without a wind speed, or without a model.
    """
    return _power_kw(models.nacelle, readings, neighbours, turbine)


def mast_power(models: FittedModels, readings: Readings, turbine: Turbine) -> FloatArray:
    """As `expected_power`, from the mast's wind speed and the best model of it."""
    return _power_kw(models.mast, readings, Neighbours.none(len(readings)), turbine)


def score_period(
    models: FittedModels,
    readings: Readings,
    state: IntArray,
    neighbours: Neighbours,
    turbine: Turbine,
) -> pd.DataFrame:
    """Every method's error sums on a later period's normal and outlier records."""
    judged = _measured(readings) & np.isin(state, JUDGED)
    with_mast = judged & np.isfinite(readings.mast_wind_speed_ms)
    shared = models.mast is not None and _mast_sets_rows(with_mast[judged])
    errors = []
    for source, rows in (models.nacelle, with_mast if shared else judged), (models.mast, with_mast):
        if source is None or not rows.any():
            continue
        names, scored = list(source.models), readings[rows]
        predictions = source.predict(names, readings, neighbours, turbine, rows)
        errors += [
            ErrorSums.of(source.sensors.wind_source, name, "after_baseline", kw - scored.power_kw)
            for name, kw in zip(names, predictions, strict=True)
        ]
    return error_table(errors)


@dataclass(frozen=True)
class _SourceFit:
    models: SourceModels | None
    errors: tuple[ErrorSums, ...]
    notes: tuple[Note, ...]
    chosen_kw: FloatArray | float = np.nan


def _fit_source(
    source: WindSource,
    baseline: Readings,
    neighbours: Neighbours,
    rows: BoolArray,
    scored: BoolArray,
    turbine: Turbine,
    row_deg: float,
    settings: CurveSettings,
) -> _SourceFit:
    """Fit on the `rows`; compare and choose on the `scored` ones among them."""
    normal = baseline[rows]
    sensors = Sensors.of(normal, source)
    gain = sensors.density_gain(normal, turbine)
    conditions = sensors.conditions(baseline, neighbours, turbine)
    training = Training(conditions[rows], normal.power_kw / gain, turbine, row_deg, settings)
    has_curve = conditions.neighbour_names and training.bins.power_kw.size
    consensus = fit_consensus(training, training.bins)[0] if has_curve else None
    around = with_surroundings(conditions, baseline.time, consensus)[rows]
    try:
        trial = run_trial(replace(training, conditions=around))
    except NotApplicable as reason:
        return _SourceFit(None, (), (remarks.nothing_fitted(source, str(reason)),))
    notes = remarks.failed_methods(source, trial.failures)
    if not trial.models:
        return _SourceFit(None, (), (*notes, remarks.nothing_fitted(source, "every method failed")))

    def errors(evaluation: Evaluation, predicted: dict[str, FloatArray]) -> list[ErrorSums]:
        return [
            ErrorSums.of(source, name, evaluation, (power_kw * gain - normal.power_kw)[scored])
            for name, power_kw in predicted.items()
        ]

    held_out = errors("cross_validated", trial.held_out_kw)
    chosen = min(held_out, key=lambda sums: sums.squared_kw2).method
    if source == "nacelle" and settings.model in trial.models:
        chosen = settings.model
    elif source == "nacelle" and settings.model != AUTO:
        notes += (remarks.named_model_replaced(settings.model, chosen),)
    if trial.envelope.still_rising:
        notes += (remarks.curve_continued(source, trial.envelope.highest_ms),)
    curves = {
        name: points_of(bin_curve(around.wind_speed_ms, power_kw))
        for name, power_kw in trial.in_sample_kw.items()
        if source == "nacelle"
    }
    models = SourceModels(sensors, trial.envelope, trial.models, chosen, consensus, curves)
    sums = (*errors("in_sample", trial.in_sample_kw), *held_out)
    return _SourceFit(models, sums, notes, gain * trial.in_sample_kw[chosen])


def _power_kw(
    source: SourceModels | None,
    readings: Readings,
    neighbours: Neighbours,
    turbine: Turbine,
    wanted: BoolArray | bool = True,
) -> FloatArray:
    if source is None:
        return np.full(len(readings), np.nan)
    wind_ms = measured_wind_ms(readings, source.sensors.wind_source)
    power_kw = np.where(wind_ms < turbine.cut_in_ms, 0.0, np.nan)
    rows = np.flatnonzero(_in_range(wind_ms, turbine) & wanted)
    [power_kw[rows]] = source.predict([source.chosen], readings, neighbours, turbine, rows)
    return power_kw


def _in_range(wind_ms: FloatArray, turbine: Turbine) -> BoolArray:
    return (wind_ms >= turbine.cut_in_ms) & (wind_ms <= turbine.cut_out_ms)


def _measured(readings: Readings) -> BoolArray:
    return np.isfinite(readings.wind_speed_ms) & np.isfinite(readings.power_kw)


def _mast_sets_rows(with_mast: BoolArray) -> bool:
    return bool(with_mast.sum() >= MIN_MAST_COVERAGE * with_mast.size)
