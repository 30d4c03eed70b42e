from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from tests.methods.curves.samples import (
    TURBINE,
    alone,
    farm,
    fit,
    normal,
    records,
    true_kw,
    without,
)
from windvitals.config.curves import METHODS, CurveSettings
from windvitals.config.states import State
from windvitals.methods.curves.comparison import (
    expected_power,
    fit_and_expect,
    fit_models,
    mast_power,
    score_period,
)
from windvitals.methods.curves.interface import SpeedOnly
from windvitals.methods.curves.registry import FITS
from windvitals.methods.curves.trial import time_folds
from windvitals.methods.fitting.bins import PointCurve
from windvitals.methods.fitting.storage import from_bytes, to_bytes

pytestmark = pytest.mark.filterwarnings("error")

KEY = ["wind_source", "method", "evaluation"]
BASELINE, AROUND = farm(2000)
NO_MAST = without(BASELINE, "mast_wind_speed_ms", "mast_direction_deg")
LATER, LATER_AROUND = farm(1000, seed=1)


@pytest.fixture(scope="module")
def models():
    return fit(BASELINE, AROUND)


def score(models, readings=LATER, neighbours=LATER_AROUND, state=None):
    state = normal(readings) if state is None else state
    return score_period(models, readings, state, neighbours, TURBINE).set_index(KEY)


def mast_on_first(readings, count):
    mast_ms = np.where(np.arange(len(readings)) < count, readings.mast_wind_speed_ms, np.nan)
    return replace(readings, mast_wind_speed_ms=mast_ms)


def rows_scored(errors):
    return errors.groupby("wind_source")["n"].agg(set).to_dict()


def checks(models):
    return {note.check: note.message for note in models.notes}


def test_every_method_is_scored_on_the_same_rows_on_both_winds(models):
    errors = models.baseline_errors()
    assert list(errors) == [*KEY, "n", "error_kw", "absolute_kw", "squared_kw2"]
    assert rows_scored(errors) == {"nacelle": {2000}, "mast": {2000}}
    assert set(errors.set_index(KEY).index) == {
        (source, method, evaluation)
        for source in ("nacelle", "mast")
        for method in METHODS
        for evaluation in ("in_sample", "cross_validated")
        if source == "nacelle" or method not in ("boosted_neighbours", "turbulence_bins")
    }
    assert not models.notes


def test_the_best_cross_validated_method_is_chosen(models):
    errors = models.baseline_errors().set_index(KEY).xs("cross_validated", level="evaluation")
    assert models.chosen == errors.loc["nacelle", "squared_kw2"].idxmin() == "boosted_neighbours"
    assert models.chosen_on_mast == errors.loc["mast", "squared_kw2"].idxmin()


def test_a_method_that_memorises_wins_in_sample_and_is_not_chosen(monkeypatch):
    def memorise(training):
        order = training.wind_speed_ms.argsort()
        return SpeedOnly(PointCurve(training.wind_speed_ms[order], training.power_kw[order]))

    monkeypatch.setitem(FITS, "memory", memorise)
    models = fit(NO_MAST)
    errors = models.baseline_errors().pivot(index="method", columns="evaluation")["squared_kw2"]
    assert errors["in_sample"].idxmin() == "memory" != models.chosen


@given(st.integers(72, 120_000), st.integers(2, 10))
def test_folds_are_equal_and_made_of_unbroken_blocks(count, folds):
    fold = time_folds(count, folds)
    blocks = np.diff(np.flatnonzero(np.diff(fold, prepend=-1, append=-1)))
    assert np.array_equal(np.unique(fold), np.arange(folds))
    assert np.ptp(blocks) <= 1
    assert min(count // (3 * folds), 6 * 144) <= blocks.min() <= 8.2 * 144


def test_only_normal_records_are_fitted(models):
    spoilt = replace(BASELINE, power_kw=np.where(np.arange(2000) < 500, 0, BASELINE.power_kw))
    state = np.where(np.arange(2000) < 500, np.arange(2000) % State.NORMAL, State.NORMAL)
    fitted, unspoilt = (
        fit_models(one, state, AROUND, TURBINE, [TURBINE], CurveSettings())
        for one in (spoilt, BASELINE)
    )
    assert to_bytes(fitted) == to_bytes(unspoilt) != to_bytes(models)
    # The boosted models also see the wind of the records around the normal ones.
    rest = fit(BASELINE[500:], AROUND[500:]).nacelle.models
    for name in set(METHODS) - {"boosted_ambient", "boosted_neighbours"}:
        assert to_bytes(fitted.nacelle.models[name]) == to_bytes(rest[name])


def test_later_errors_are_predicted_less_measured_on_normal_and_outlier_records():
    wind_ms = np.tile([5.0, 8, 11], 40)
    models = fit(records(wind_ms, 100 * wind_ms))
    later = records(np.array([5.0, 8, 8, 8]), np.array([490.0, 830, 0, 300]))
    state = np.array([State.NORMAL, State.OUTLIER, State.STOPPED, State.DERATED])
    errors = score(models, later, alone(later), state)
    assert errors.loc["nacelle", "iec_bins", "after_baseline"].tolist() == [2, -20, 40, 1000]


def test_periods_add_up(models):
    # A day lies between the two, since a model sees the hours around each record.
    later = replace(LATER, time=LATER.time + 86_400 * (np.arange(len(LATER)) >= 300))
    first, second = (score(models, later[r], LATER_AROUND[r]) for r in np.s_[:300, 300:])
    pd.testing.assert_frame_equal(first + second, score(models, later))


def test_a_period_without_operation_gives_an_empty_table_of_the_same_types(models):
    errors = score(models, state=np.full(len(LATER), State.STOPPED)).reset_index()
    pd.testing.assert_frame_equal(errors, models.baseline_errors()[:0])


def test_stored_models_score_the_same(models):
    stored = from_bytes(to_bytes(models))
    pd.testing.assert_frame_equal(score(stored), score(models), check_exact=True)
    pd.testing.assert_frame_equal(stored.baseline_errors(), models.baseline_errors())
    assert stored.chosen == models.chosen


def test_a_mast_with_few_gaps_sets_the_rows_for_both_winds(models):
    errors = fit(mast_on_first(BASELINE, 1800)).baseline_errors()
    assert rows_scored(errors) == {"nacelle": {1800}, "mast": {1800}}
    assert rows_scored(score(models, mast_on_first(LATER, 900))) == {
        "nacelle": {900},
        "mast": {900},
    }


def test_a_mast_with_little_coverage_takes_nothing_from_the_nacelle(models):
    sparse = fit(mast_on_first(BASELINE, 300), AROUND)
    assert rows_scored(sparse.baseline_errors()) == {"nacelle": {2000}, "mast": {300}}
    assert to_bytes(sparse.nacelle) == to_bytes(models.nacelle)
    assert "15%" in checks(sparse)["mast_coverage"]
    assert rows_scored(score(models, mast_on_first(LATER, 0))) == {"nacelle": {1000}}


def test_the_mast_model_needs_no_nacelle_anemometer(models):
    blind = without(LATER, "wind_speed_ms", "normalised_wind_ms", "wind_speed_std_ms")
    power_kw = mast_power(models, blind, TURBINE)
    assert np.array_equal(power_kw, mast_power(models, LATER, TURBINE))
    assert power_kw.sum() == pytest.approx(true_kw(LATER.wind_speed_ms).sum(), rel=0.01)
    assert np.isnan(mast_power(fit(NO_MAST), LATER, TURBINE)).all()


def test_the_user_may_name_the_model():
    assert fit(NO_MAST, AROUND, model="knn").chosen == "knn"


def test_a_named_model_that_cannot_be_fitted_is_replaced_with_a_warning():
    models = fit(NO_MAST, model="boosted_neighbours")
    assert models.chosen in set(METHODS) - {"boosted_neighbours"}
    assert models.chosen in checks(models)["curve_model_replaced"]


@pytest.mark.parametrize(
    ("settings", "message"),
    [({"model": "iec_bin"}, "Did you mean 'iec_bins'"), ({"speed_breaks_ms": [12, 5]}, "rise")],
)
def test_a_wrong_setting_is_refused_with_a_remedy(settings, message):
    with pytest.raises(ValidationError, match=message):
        CurveSettings(**settings)


def test_methods_without_their_input_are_skipped_with_the_reason():
    models = fit(without(NO_MAST, "wind_direction_deg"))
    skipped = set(METHODS) - set(models.baseline_errors()["method"])
    assert skipped == {name for name in METHODS if name.endswith(("sector", "neighbours"))}
    direction, neighbours = (note.message for note in models.notes)
    assert "polynomial_by_sector" in direction and "no wind direction" in direction
    assert "boosted_neighbours" in neighbours and "no neighbours" in neighbours


def test_neighbours_that_never_operated_are_a_reason_to_skip():
    models = fit(NO_MAST, replace(AROUND, usable=np.zeros_like(AROUND.usable)))
    assert "no neighbour operated" in checks(models)["curve_method_skipped"]
    assert "boosted_neighbours" not in set(models.baseline_errors()["method"])


def raises_in_a_fold(training):
    if training.power_kw.size < len(BASELINE):
        raise np.linalg.LinAlgError("singular")
    return SpeedOnly(training.bins)


def predicts_nothing(training):
    return SpeedOnly(PointCurve(np.empty(0), np.empty(0)))


@pytest.mark.parametrize("broken", [raises_in_a_fold, predicts_nothing])
def test_a_method_that_fails_is_recorded_and_the_others_go_on(monkeypatch, broken):
    monkeypatch.setitem(FITS, "knn", broken)
    models = fit(NO_MAST, AROUND)
    assert checks(models)["curve_method_failed"].startswith("knn failed on nacelle wind")
    assert set(models.baseline_errors()["method"]) == set(METHODS) - {"knn"}
    assert set(score(models).reset_index()["method"]) == set(METHODS) - {"knn"}


@pytest.mark.parametrize(
    ("baseline", "reason"),
    [
        (NO_MAST[:0], "has 0"),
        (BASELINE[:1], "has 1"),
        (without(BASELINE, "power_kw"), "has 0"),
        (replace(NO_MAST, power_kw=np.zeros(2000)), "no production"),
        (records(np.full(500, 8.0), np.full(500, 900.0)), "fewer than 3 bins"),
    ],
)
def test_a_baseline_that_holds_no_curve_gives_a_reason_and_no_figures(baseline, reason):
    models = from_bytes(to_bytes(fit(baseline)))
    assert models.chosen == ""
    assert reason in models.notes[0].message
    assert models.baseline_errors().empty and score(models).empty


@pytest.mark.parametrize("model", ["boosted_neighbours", "boosted_ambient", "iec_bins"])
def test_the_fit_expects_of_its_baseline_what_the_stored_models_do(model):
    slot = np.arange(len(NO_MAST))
    state = np.where(slot % 7, normal(NO_MAST), State.DERATED)
    around = replace(AROUND, usable=AROUND.usable & (slot % 11 > 0))
    turbine = replace(TURBINE, cut_in_ms=5.0, cut_out_ms=12.0)
    settings = CurveSettings(model=model)
    models, power_kw = fit_and_expect(NO_MAST, state, around, turbine, [turbine], settings)
    assert models.chosen == model
    stored = from_bytes(to_bytes(models))
    np.testing.assert_allclose(power_kw, expected_power(stored, NO_MAST, around, turbine))
