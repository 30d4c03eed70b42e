from dataclasses import replace
from typing import get_args

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.methods.filters.cases import TURBINE, YEAR, records, simulated, states_of
from windvitals.config.filters import FilterSettings, OutlierMethod
from windvitals.config.states import JUDGED, RUNNING, State
from windvitals.methods.filters.comparison import compare_filters
from windvitals.methods.filters.labelling import fit_screen, idle_filters, label
from windvitals.methods.fitting.storage import from_bytes, to_bytes
from windvitals.simulator.faults import AnemometerShift, Derating, PerformanceLoss

pytestmark = pytest.mark.filterwarnings("error")
METHODS = get_args(OutlierMethod)
STATISTICAL = [method for method in METHODS if method != "none"]
# Windy, and frozen for most of the winter.
HARSH = {"mean_wind_ms": 8.5, "mean_temperature_c": 2}


@pytest.mark.parametrize("site", [{}, HARSH], ids=["mild", "harsh"])
@pytest.mark.parametrize("loss_pct", [2, 5, 10, 30])
def test_a_winter_months_loss_survives_the_filters(loss_pct, site):
    loss = PerformanceLoss("T01", "2023-01", "2023-02", loss_pct=loss_pct)
    turbine, readings, truth = simulated(loss, **site)
    judged = np.isin(states_of(readings, turbine, YEAR), JUDGED)
    lost_kw = truth.lost_kw["underperformance"]
    assert lost_kw[judged].sum() > 0.98 * lost_kw.sum()


def test_a_loss_that_begins_in_frost_and_stays_is_no_ice():
    turbine, readings, truth = simulated(PerformanceLoss("T01", "2023-01-15", loss_pct=30), **HARSH)
    judged = np.isin(states_of(readings, turbine, YEAR), JUDGED)
    lost_kw = truth.lost_kw["underperformance"]
    assert lost_kw[judged].sum() > 0.98 * lost_kw.sum()


def test_an_anemometer_that_reads_high_is_neither_ice_nor_derating():
    turbine, readings, _ = simulated(AnemometerShift("T01", "2023-01"), **HARSH)
    states = states_of(readings, turbine, YEAR)[YEAR.stop :]
    assert np.isin(states, [State.ICING, State.DERATED, State.STOPPED]).mean() < 0.01


@pytest.mark.parametrize("method", STATISTICAL)
def test_each_outlier_method_finds_far_records_and_spares_the_rest(method):
    turbine, readings, truth = simulated()
    spoiled = (np.arange(len(readings)) % 97 == 0) & (readings.power_kw > 1000)
    dirty = replace(readings, power_kw=np.where(spoiled, 0.3, 1) * readings.power_kw)
    outlier = states_of(dirty, turbine, YEAR, outlier_method=method) == State.OUTLIER
    healthy = truth.state == State.NORMAL
    assert outlier[spoiled & healthy].mean() > 0.98
    assert outlier[~spoiled & healthy].mean() < 0.02


def test_the_outlier_filter_can_be_tuned_and_switched_off():
    turbine, readings, _ = simulated()
    strict, loose, none = (
        np.sum(states_of(readings, turbine, YEAR, **settings) == State.OUTLIER)
        for settings in ({"outlier_sigmas": 2}, {"outlier_sigmas": 3}, {"outlier_method": "none"})
    )
    assert strict > 5 * loose > none == 0


def test_strong_wind_is_normal_after_a_calm_baseline():
    turbine, readings, truth = simulated()
    states = states_of(readings, turbine, readings.wind_speed_ms < 10)
    strong = (readings.wind_speed_ms > 14) & (truth.state == State.NORMAL)
    assert (states[strong] == State.NORMAL).mean() > 0.95


def test_whether_a_record_is_running_does_not_depend_on_the_baseline():
    turbine, readings, _ = simulated(Derating("T01", "2023-01", share_of_rated=0.7))
    fitted, unfitted = (states_of(readings, turbine, rows) for rows in (YEAR, slice(0)))
    np.testing.assert_array_equal(
        np.where(np.isin(fitted, RUNNING), State.NORMAL, fitted), unfitted
    )


@pytest.mark.parametrize("method", METHODS)
def test_a_stored_screen_gives_the_same_states(method):
    turbine, readings, _ = simulated(Derating("T01", "2023-01", share_of_rated=0.7))
    exclude = [{"from": "2023-01-03", "to": "2023-01-04"}]
    settings = FilterSettings(outlier_method=method, exclude=exclude, wake_free=True)
    screen, month = fit_screen(readings[YEAR], turbine, [turbine], settings), readings[-8000:]
    first, second = (
        label(month, np.zeros(len(month), bool), used, turbine, settings)
        for used in (screen, from_bytes(to_bytes(screen)))
    )
    np.testing.assert_array_equal(first, second)


stretch = st.tuples(
    st.sampled_from([np.nan, 0, 3.5, 6, 9, 14, 24, 40]),
    st.sampled_from([np.nan, -5, 0, 300, 1200, 2000]),
    st.sampled_from([np.nan, -5, 10]),
    st.sampled_from([0, 0.01, 0.1]),
    st.sampled_from([1, 3, 60]),
)


@given(st.lists(stretch, max_size=12), st.sampled_from(METHODS))
def test_any_records_get_one_state_each_and_the_comparison_agrees(stretches, method):
    table = np.array(stretches, dtype=float).reshape(-1, 5)
    wind_ms, power_kw, temperature_c, noise, _ = table.repeat(table[:, 4].astype(int), axis=0).T
    wobble = 1 + noise * np.random.default_rng(0).uniform(-1, 1, (2, len(noise)))
    readings = records(wind_ms * wobble[0], power_kw * wobble[1], temperature_c=temperature_c)
    settings, none_bad = FilterSettings(outlier_method=method), np.zeros(len(readings), bool)
    screen = fit_screen(readings, TURBINE, [TURBINE], settings)
    states = label(readings, none_bad, screen, TURBINE, settings)
    assert states.dtype == np.int8
    np.testing.assert_array_equal(states == State.MISSING, np.isnan(wind_ms + power_kw))
    table = compare_filters(readings, none_bad, screen, TURBINE, settings).set_index("strategy")
    assert table.loc["default", "rejected"] == np.sum((states > 0) & (states != State.NORMAL))


def notes_on(readings, turbine, **settings):
    chosen = FilterSettings(**settings)
    notes = idle_filters(readings, fit_screen(readings, turbine, [turbine], chosen), chosen)
    return {note.check.removeprefix("filter_"): note.message for note in notes}


def test_with_every_signal_no_filter_is_idle():
    turbine, readings, _ = simulated()
    assert notes_on(readings, turbine, wake_free=True) == {}


def test_with_wind_and_power_alone_the_enabled_filters_say_what_they_lack():
    _, readings, _ = simulated()
    bare = records(readings.wind_speed_ms, readings.power_kw)
    notes = notes_on(bare, TURBINE, wake_free=True)
    assert set(notes) == {"alarms", "curtailment", "icing", "sector", "wakes"}
    assert notes_on(bare, TURBINE, alarms=False, curtailment=False, icing=False) == {}


def test_a_tiny_baseline_is_reported():
    turbine, readings, _ = simulated()
    assert set(notes_on(readings[:5], turbine)) == {"derating", "outliers", "icing"}


def test_a_misspelt_turbine_is_reported():
    turbine, readings, _ = simulated()
    exclude = [{"from": "2022-03", "to": "2022-03", "turbines": ["T1"]}]
    assert "Did you mean 'T01'?" in notes_on(readings, turbine, exclude=exclude)["turbines"]
