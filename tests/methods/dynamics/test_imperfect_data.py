from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from tests.methods.dynamics.runs import analysed, note, rms_pct
from windvitals.config.dynamics import DynamicsSettings
from windvitals.methods.dynamics.increments import unbroken_starts
from windvitals.simulator.relaxation import simulate_relaxation

SAMPLES = 130_000
SECOND = np.arange(SAMPLES)
RUN = simulate_relaxation(SAMPLES, turbulence=0.15, seed=21)


def rows(chosen):
    return replace(
        RUN,
        time=RUN.time[chosen],
        wind_speed_ms=RUN.wind_speed_ms[chosen],
        power_kw=RUN.power_kw[chosen],
    )


def held(seconds):
    return replace(rows(SECOND // seconds * seconds), time=RUN.time)


def assert_recovered(result):
    assert result.status == "ok"
    assert result.relaxation_per_s == pytest.approx(0.2, rel=0.06)
    assert rms_pct(result, RUN) < 0.8
    assert result.curves.point.max() == 1


def assert_empty(result):
    assert result.curves.empty and result.fields.empty
    assert result.langevin.power_kw.size == 0
    assert np.isnan(result.relaxation_per_s)


@given(st.lists(st.sampled_from([0.2, 0.9, 1.0, 1.0, 1.0, 1.1, 2.0, 600.0]), max_size=80))
def test_no_increment_spans_an_uneven_step(steps_s):
    time_us = np.rint(np.cumsum([0, *steps_s]) * 1e6).astype(np.int64)
    even = [0.8 < step < 1.2 for step in steps_s]
    expected = [start for start in range(0, len(even) - 2, 2) if all(even[start : start + 3])]
    assert unbroken_starts(time_us, 1.0, DynamicsSettings()).tolist() == expected


def test_gaps_do_not_pass_for_quick_relaxation():
    assert_recovered(analysed(rows(SECOND % 25 < 15)))


def test_jitter_and_rounding_do_no_harm():
    jitter = np.random.default_rng(0).integers(-200_000, 200_000, SAMPLES).astype("m8[us]")
    run = replace(
        RUN,
        time=RUN.time + jitter,
        wind_speed_ms=RUN.wind_speed_ms.round(1),
        power_kw=RUN.power_kw.round(-1),
    )
    result = analysed(run)
    assert_recovered(result)
    assert [found.check for found in result.notes if found.severity != "info"] == []


@pytest.mark.parametrize("bad", [np.nan, np.inf, -9999.0])
def test_unreadable_samples_are_counted_and_skipped(bad):
    result = analysed(replace(RUN, power_kw=np.where(SECOND % 13 == 0, bad, RUN.power_kw)))
    assert_recovered(result)
    assert note(result, "dynamics_unreadable").rows_affected == SAMPLES // 13


def test_stops_and_their_ramps_stay_out_of_every_curve():
    running = np.interp(SECOND % 5000, [2000, 2020, 2620, 2710], [1, 0, 0, 1])
    result = analysed(replace(RUN, power_kw=RUN.power_kw * running))
    assert_recovered(result)
    assert note(result, "dynamics_stops").rows_affected == pytest.approx(26 * 840, rel=0.03)
    assert result.hours == pytest.approx((SAMPLES - 26 * 840) / 3600, rel=0.01)
    assert result.curves.query("bin_ms >= 14").power_kw.min() > 1850


def test_a_trip_of_seconds_in_strong_wind_is_a_stop():
    tripped = (SECOND % 1000 < 5) & (RUN.wind_speed_ms > 10)
    result = analysed(replace(RUN, power_kw=np.where(tripped, 0, RUN.power_kw)))
    assert_recovered(result)
    assert result.fields.query("bin_ms >= 12").power_kw.min() > 500
    assert note(result, "dynamics_stops").rows_affected > 50 * 240


def test_a_stuck_anemometer_is_left_out():
    stuck = (SECOND >= 10_000) & (SECOND < 30_000)
    result = analysed(replace(RUN, wind_speed_ms=np.where(stuck, 7.0, RUN.wind_speed_ms)))
    assert_recovered(result)
    assert note(result, "dynamics_frozen").rows_affected == pytest.approx(20_000, abs=1)


def test_briefly_held_values_are_analysed_at_their_own_rate():
    result = analysed(held(2))
    assert_recovered(result)
    assert "every 2 s" in note(result, "dynamics_held_values").message


def test_gaps_that_break_most_increments_are_pointed_out():
    result = analysed(rows((SECOND < 25_000) | (SECOND % 5 < 2)))
    assert result.status == "ok"
    assert note(result, "dynamics_gaps").severity == "warning"


@pytest.mark.parametrize(
    ("run", "reason"),
    [
        (rows(slice(None, None, 10)), "10 s apart"),
        (rows(slice(None, None, 600)), "600 s apart"),
        (held(10), "changes only every 10 s"),
        (held(600), "changes only every 600 s"),
        (replace(RUN, wind_speed_ms=held(30).wind_speed_ms), "changes only every 30 s"),
        (
            replace(RUN, power_kw=np.interp(SECOND, SECOND[::10], RUN.power_kw[::10])),
            "interpolated",
        ),
        (simulate_relaxation(50_000, interval_s=4, relaxation_per_s=0.35), "less than the 4 s"),
        (simulate_relaxation(50_000, relaxation_per_s=10), "no trace"),
    ],
)
def test_slow_data_is_refused_with_the_reason(run, reason):
    result = analysed(run)
    assert result.status == "sampled_too_slowly"
    assert_empty(result)
    refusal = note(result, "dynamics_sampling")
    assert refusal.severity == "error"
    assert reason in refusal.message


@pytest.mark.parametrize(
    "run",
    [
        rows(slice(0)),
        rows(slice(1)),
        rows(slice(3600)),
        rows(SECOND % 5 < 3),
        replace(RUN, power_kw=np.zeros(SAMPLES)),
        replace(RUN, power_kw=-5.0 - SECOND // 100 % 2),
        replace(RUN, power_kw=np.full(SAMPLES, np.nan)),
        replace(RUN, wind_speed_ms=RUN.wind_speed_ms / 10),
    ],
    ids=["empty", "one", "an hour", "runs of three", "stopped", "standing by", "no power", "calm"],
)
def test_too_little_data_gives_a_reason_and_no_curve(run):
    result = analysed(run)
    assert result.status == "too_little_data"
    assert_empty(result)
    assert "Export" in note(result, "dynamics_coverage").message


@pytest.mark.parametrize("walk_kw", [0, 0.5])
def test_power_that_returns_nowhere_has_no_fixed_points(walk_kw):
    wander_kw = np.random.default_rng(1).normal(0, walk_kw, SAMPLES).cumsum()
    result = analysed(replace(RUN, power_kw=1900 + wander_kw))
    assert result.status == "no_relaxation"
    assert_empty(result)


@given(
    first=st.integers(0, 100_000),
    length=st.integers(0, 6000),
    missing=st.floats(0, 0.5),
    quantum_kw=st.sampled_from([0.1, 50, 1000]),
)
def test_any_scrap_of_data_gives_finite_points_or_a_reason(first, length, missing, quantum_kw):
    run = rows(slice(first, first + length))
    power_kw = np.round(run.power_kw / quantum_kw) * quantum_kw
    power_kw[np.random.default_rng(first).random(length) < missing] = np.nan
    with np.errstate(all="raise"):
        result = analysed(replace(run, power_kw=power_kw), min_hours=0.01, min_bin_minutes=1)
    assert (result.status == "ok") == (result.langevin.power_kw.size > 0)
    assert result.status == "ok" or result.notes[0].severity != "info"
    assert np.isfinite(result.curves.power_kw).all()
    assert np.isfinite(result.fields).all(axis=None)
    assert (np.diff(result.langevin.wind_speed_ms) > 0).all()


def test_two_lags_are_refused_as_a_setting():
    with pytest.raises(ValidationError, match="Set 'last_lag' to 4 or more"):
        DynamicsSettings(first_lag=2, last_lag=3)
