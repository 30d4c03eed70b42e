"""Every registered method fitted on one wind source, and cross-validated on time blocks."""

from dataclasses import dataclass

import numpy as np

from windvitals.config.signals import SLOTS_PER_DAY
from windvitals.methods.curves.conditions import Conditions
from windvitals.methods.curves.envelope import Envelope, fit_envelope
from windvitals.methods.curves.interface import Model, NotApplicable, Training, thinning
from windvitals.methods.curves.registry import FITS
from windvitals.methods.records.arrays import FloatArray, IntArray

# Longer than a spell of weather, so that a model cannot score by remembering one.
BLOCK_RECORDS = 7 * SLOTS_PER_DAY
# A short baseline gets shorter blocks, so that every fold still sees several kinds of weather.
MIN_BLOCKS_PER_FOLD = 3
# Of a year, a fold is fitted on every second record or so. The ones between add little.
MAX_FOLD_RECORDS = 16_000
# Predicting in batches bounds the memory that a model's inputs take.
BATCH_RECORDS = 8192
# Twelve hours of operation over at least three bins: anything less is no curve.
MIN_RECORDS = SLOTS_PER_DAY // 2
MIN_BINS = 3


@dataclass(frozen=True)
class Trial:
    """The methods that came through, with their predictions of each record, and those that did not.

    `held_out_kw` comes from models that never saw the record's time block.
    """

    envelope: Envelope
    models: dict[str, Model]
    in_sample_kw: dict[str, FloatArray]
    held_out_kw: dict[str, FloatArray]
    failures: dict[str, Exception]


def time_folds(records: int, folds: int) -> IntArray:
    """The fold of each record: equal blocks of about a week, dealt out in turn."""
    blocks = folds * max(round(records / (BLOCK_RECORDS * folds)), MIN_BLOCKS_PER_FOLD)
    return np.arange(records) * blocks // max(records, 1) % folds


def run_trial(training: Training) -> Trial:
    """Fit and cross-validate. A method that fails anywhere is left out, so all share their rows."""
    records = training.power_kw.size
    if records < MIN_RECORDS:
        raise NotApplicable(f"it takes {MIN_RECORDS} normal records; the baseline has {records}")
    if training.bins.wind_speed_ms.size < MIN_BINS:
        raise NotApplicable(f"the baseline's normal records fill fewer than {MIN_BINS} bins")
    if not training.bins.power_kw.max() > 0:
        raise NotApplicable("the baseline's normal records show no production")

    envelope = fit_envelope(training)
    in_sample_kw, failures = _attempt(list(FITS), training, envelope, training.conditions)
    held_out_kw = {name: np.empty(records) for name in in_sample_kw}
    fold = time_folds(records, training.settings.folds)
    for number in range(training.settings.folds):
        rows, others = np.flatnonzero(fold == number), np.flatnonzero(fold != number)
        rest = training[others[thinning(others.size, MAX_FOLD_RECORDS)]]
        if not rest.bins.wind_speed_ms.size:
            raise NotApplicable("the baseline's normal records are too sparse to cross-validate")
        names = [name for name in FITS if name not in failures]
        fold_kw, failed = _attempt(names, rest, fit_envelope(rest), training.conditions[rows])
        failures |= failed
        for name, power_kw in fold_kw.items():
            held_out_kw[name][rows] = power_kw
    sound = [name for name in FITS if name not in failures]
    return Trial(
        envelope,
        {name: training.fitted(FITS[name]) for name in sound},
        {name: in_sample_kw[name] for name in sound},
        {name: held_out_kw[name] for name in sound},
        failures,
    )


def predict_in_batches(model: Model, conditions: Conditions) -> FloatArray:
    """The model's power for each record."""
    starts = range(0, max(len(conditions), 1), BATCH_RECORDS)
    return np.concatenate([model.predict(conditions[i : i + BATCH_RECORDS]) for i in starts])


def _attempt(
    names: list[str], training: Training, envelope: Envelope, conditions: Conditions
) -> tuple[dict[str, FloatArray], dict[str, Exception]]:
    """Each method's predictions for the conditions, or what it raised."""
    predictions, failures = {}, {}
    for name in names:
        try:
            model = training.fitted(FITS[name])
            known_kw = training.fitted_kw(FITS[name]) if conditions is training.conditions else None
            power_kw = _predict(model, conditions, known_kw)
            if not np.isfinite(power_kw).all():
                raise ArithmeticError("some predictions are not finite")
            predictions[name] = envelope.apply(conditions.wind_speed_ms, power_kw)
        except Exception as failure:  # One method's defect must not cost the turbine the others.
            failures[name] = failure.with_traceback(None)
    return predictions, failures


def _predict(model: Model, conditions: Conditions, known_kw: FloatArray | None) -> FloatArray:
    """The model's power for each record, worked out only where it is not known already."""
    if known_kw is None:
        return predict_in_batches(model, conditions)
    if (rows := np.flatnonzero(np.isnan(known_kw))).size:
        known_kw[rows] = predict_in_batches(model, conditions[rows])
    return known_kw
