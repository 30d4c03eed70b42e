"""The farm models, trained on the start of the baseline and scored on its end."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass, fields

import numpy as np
import pandas as pd

from windvitals.config.farm import FarmSettings
from windvitals.config.notes import Note
from windvitals.methods.farm.curve import FarmCurve, fit_curve
from windvitals.methods.farm.learners import LEARNERS, nearest_neighbours
from windvitals.methods.farm.split import Prediction, Split
from windvitals.methods.farm.totals import Totals
from windvitals.methods.records.arrays import BoolArray, FloatArray, IntArray

CHECK = "farm_models"
# The paper holds out its last 871 of 4,347 records.
TEST_SHARE = 0.2
COMPONENT_COUNTS = (1, 2, 5, 10)
# A relative error grows without bound near 0 kW, so it is taken above this share of capacity.
RELATIVE_FLOOR = 0.01
# Fewer records than this give a score, or a model, that is mostly chance.
MIN_RECORDS = 50
ALL_ROWS = "all test records"
FILTERED_ROWS = "test records in control and above low output"


@dataclass(frozen=True)
class Score:
    """A row of `farm_model_comparison`."""

    model: str
    scored_on: str
    n: int
    n_relative: int
    k: int | None
    mae_kw: float
    ae_std_kw: float
    mre_pct: float
    re_std_pct: float
    re_min_pct: float = np.nan
    re_max_pct: float = np.nan


def score(
    model: str, scored_on: str, predicted: Prediction, power_kw: FloatArray, capacity_kw: float
) -> Score:
    """The paper's four measures: mean and standard deviation of the absolute and relative error."""
    error_kw = np.abs(predicted.power_kw - power_kw)
    error_pct = relative_error_pct(predicted.power_kw, power_kw, capacity_kw)
    error_pct = error_pct[np.isfinite(error_pct)]
    counts, spreads = (len(error_kw), len(error_pct)), (*_spread(error_kw), *_spread(error_pct))
    ends = (error_pct.min(), error_pct.max()) if error_pct.size else (np.nan, np.nan)
    return Score(model, scored_on, *counts, predicted.k, *spreads, *ends)


def relative_error_pct(
    predicted_kw: FloatArray, power_kw: FloatArray, capacity_kw: float
) -> FloatArray:
    """The absolute error over the observed power. NaN where that is next to nothing."""
    producing = power_kw >= RELATIVE_FLOOR * capacity_kw
    return 100 * np.abs(predicted_kw - power_kw) / np.where(producing, power_kw, np.nan)


def score_table(scores: Sequence[Score]) -> pd.DataFrame:
    """The scores as a frame."""
    columns = [field.name for field in fields(Score)]
    return pd.DataFrame(map(astuple, scores), columns=columns).astype({"k": "Int64"})


def compare(
    totals: Totals, capacity_kw: float, settings: FarmSettings
) -> tuple[list[Score], list[Note]]:
    """Every model that the farm is large enough for. Nothing is fitted on the test period."""
    return compare_and_predict(totals, capacity_kw, settings)[:2]


def compare_and_predict(
    totals: Totals, capacity_kw: float, settings: FarmSettings
) -> tuple[list[Score], list[Note], FloatArray]:
    """The same, with what k-NN-P1 predicts of each record. That is NaN outside the test period."""
    predicted_kw = np.full(len(totals.power_kw), np.nan)
    known = np.isfinite(totals.power_kw)
    training = known & (known.cumsum() <= (1 - TEST_SHARE) * known.sum())
    floor_kw = capacity_kw * settings.low_output_pct / 100
    curve = fit_curve(totals, training, floor_kw, settings)
    if curve is None:
        why = "The farm models were not compared: too little production before the test period."
        return [], [Note(CHECK, "info", why)], predicted_kw
    trial = _Trial(totals, curve, capacity_kw, settings)
    test = known & ~training
    scores, predicted_kw[test] = trial.on_all_rows(training, test)
    notes = _too_few_turbines(totals.wind_speed_ms.shape[1])

    residual_kw = curve.expected_kw(totals.wind_speed_ms) - totals.power_kw
    rejected = curve.limits.records(curve.limits.out_of_control(residual_kw), len(known))
    kept = ~rejected & (totals.power_kw >= floor_kw)
    if min((training & kept).sum(), (test & kept).sum()) >= MIN_RECORDS:
        scores += trial.on_filtered_rows(training, test, kept)
    else:
        why = "k-NN-P1-F was skipped: too few records are in control and above low output."
        notes.append(Note(CHECK, "info", why))
    return scores, notes, predicted_kw


@dataclass(frozen=True)
class _Trial:
    """What all the models of one comparison share."""

    totals: Totals
    curve: FarmCurve
    capacity_kw: float
    settings: FarmSettings

    def on_all_rows(self, training: BoolArray, test: BoolArray) -> tuple[list[Score], FloatArray]:
        split = self._split(training, test)
        predictions = {name: learn(split) for name, learn in LEARNERS.items()}
        for count in sorted({min(count, split.inputs.shape[1]) for count in COMPONENT_COUNTS}):
            predictions[f"k-NN-P{count}"] = nearest_neighbours(self._projected(split, count))
        predictions["Logistic"] = Prediction(self.curve.expected_kw(split.test_inputs))
        return self._scores(predictions, ALL_ROWS, test), predictions["k-NN-P1"].power_kw

    def on_filtered_rows(
        self, training: BoolArray, test: BoolArray, kept: BoolArray
    ) -> list[Score]:
        """The unfiltered model is scored here too, to show how much is due to the easier rows."""
        learn_from = {"k-NN-P1-F": training & kept, "k-NN-P1 on filtered records": training}
        predictions = {
            name: nearest_neighbours(self._projected(self._split(rows, test & kept), 1))
            for name, rows in learn_from.items()
        }
        return self._scores(predictions, FILTERED_ROWS, test & kept)

    def _split(self, training: BoolArray, test: BoolArray) -> Split:
        rows = _thinned(np.flatnonzero(training), self.settings.training_records)
        inputs, test_inputs = (self.totals.wind_speed_ms[r].astype(float) for r in (rows, test))
        return Split(inputs, self.totals.power_kw[rows], test_inputs, self.settings.seed)

    def _projected(self, split: Split, count: int) -> Split:
        project = self.curve.components.project
        return Split(
            project(split.inputs, count), split.power_kw, project(split.test_inputs, count)
        )

    def _scores(self, predictions: dict[str, Prediction], on: str, rows: BoolArray) -> list[Score]:
        power_kw = self.totals.power_kw[rows]
        return [score(name, on, p, power_kw, self.capacity_kw) for name, p in predictions.items()]


def _thinned(rows: IntArray, count: int) -> IntArray:
    return rows[np.linspace(0, len(rows) - 1, min(count, len(rows))).round().astype(int)]


def _spread(errors: FloatArray) -> tuple[float, float]:
    return (errors.mean(), errors.std(ddof=1)) if len(errors) > 1 else (np.nan, np.nan)


def _too_few_turbines(turbines: int) -> list[Note]:
    skipped = " and ".join(f"k-NN-P{count}" for count in COMPONENT_COUNTS if count > turbines)
    why = f"Skipped {skipped}: {turbines} turbines give only {turbines} components."
    return [Note(CHECK, "info", why)] if skipped else []
