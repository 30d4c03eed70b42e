"""Whole tests on a simulated farm, with planted changes."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

from tests.trials import Trial, simulated_trial, toggling, upgrade
from windvitals.config.states import State
from windvitals.methods.events.schedule import within
from windvitals.methods.findings.finding import Finding
from windvitals.simulator.spec import FarmSpec

WORK = date(2023, 3, 1)
KIT = upgrade(WORK, "T02")


@pytest.fixture(scope="module")
def healthy():
    return simulated_trial(FarmSpec(turbines=4, months=24, seed=1))


@pytest.fixture(scope="module")
def placebo_pct(healthy):
    return row(healthy)["uplift_pct"]


@pytest.fixture(scope="module")
def gained(healthy):
    """The farm with a gain on T02, the true per cent, and the test's rows."""
    trial, true_pct = healthy.gaining("T02", healthy.since(WORK), 0.06)
    return trial, true_pct, trial.test(KIT)


def row(trial, event=KIT, *others, **facts):
    [only] = trial.test(event, *others, **facts).event_tests
    return only


def loss(turbine, first, last=date(2023, 12, 1), **more):
    ongoing, kind = last == date(2023, 12, 1), more.pop("kind", "underperformance")
    return Finding("loss", turbine, kind, first, last, first, ongoing, "", onset_date=first, **more)


def only(trial, *names):
    fleet = [turbine for turbine in trial.farm.fleet if turbine.name in names]
    return Trial(replace(trial.farm, fleet=fleet), trial.records)


def test_a_gain_is_recovered_in_per_cent_and_energy(healthy, placebo_pct, gained):
    _, true_pct, rows = gained
    [test] = rows.event_tests
    assert test["uplift_pct"] - placebo_pct == pytest.approx(true_pct, abs=0.4)
    assert 0 < test["low_pct"] < true_pct < test["high_pct"]
    assert (test["outcome"], test["certainty"]) == ("gain", "confirmed")
    annual_kwh = np.nanmean(np.maximum(healthy.records["T02"].power_kw, 0)) * 8760
    expected_kwh = annual_kwh * test["uplift_pct"] / 100
    assert test["uplift_kwh_per_year"] == pytest.approx(expected_kwh, rel=0.05)


def test_the_gain_shows_at_part_load_and_the_running_estimate_ends_on_the_result(gained):
    rows = gained[2]
    by_wind = pd.DataFrame(rows.event_bins).set_index("wind_speed_ms").uplift_pct
    assert by_wind.loc[6:9].mean() == pytest.approx(6, abs=1.5)
    assert by_wind[14] == pytest.approx(0, abs=0.5)
    months = pd.DataFrame(rows.event_months)
    assert months.month.tolist() == [date(2023, month, 1) for month in range(3, 13)]
    assert months.uplift_pct.iloc[-1] == pytest.approx(rows.event_tests[0]["uplift_pct"])


def test_no_placebo_sees_the_gain(healthy, gained):
    assert {p["placebo_turbine"] for p in gained[2].event_placebos} == set(healthy.records)
    read = [[p["uplift_pct"] for p in r.event_placebos] for r in (gained[2], healthy.test(KIT))]
    assert read[0] == pytest.approx(read[1], abs=0.01)


def test_neither_the_anemometer_nor_the_states_that_it_decides_are_read(gained):
    trial, _, rows = gained
    own, rng = trial.records["T02"], np.random.default_rng(0)
    by_wind = [s for s in State if s not in (State.EXCLUDED, State.CURTAILED)]
    spoilt = trial.changed(
        "T02",
        normalised_wind_ms=rng.uniform(0, 25, len(own.state)),
        direction_deg=rng.uniform(0, 360, len(own.state)),
        state=rng.choice(by_wind, len(own.state)),
    )
    assert repr(spoilt.test(KIT)) == repr(rows)


def test_an_unlogged_stop_and_a_cap_are_no_loss(healthy, placebo_pct):
    def days(first, end):
        return healthy.since(first) & ~healthy.since(end)

    power_kw = healthy.records["T02"].power_kw.copy()
    power_kw[days(date(2023, 10, 1), date(2023, 10, 20))] = 0
    capped = days(date(2023, 11, 5), date(2023, 11, 25))
    power_kw[capped] = np.minimum(power_kw[capped], 900)
    test = row(healthy.changed("T02", power_kw=power_kw))
    assert test["uplift_pct"] == pytest.approx(placebo_pct, abs=0.5)


def test_a_loss_is_called_one_and_priced(healthy):
    trial, true_pct = healthy.gaining("T02", healthy.since(WORK), -0.06)
    config = healthy.farm.config
    config = config.model_copy(
        update={"site": config.site.model_copy(update={"price_per_mwh": 80})}
    )
    test = row(Trial(replace(trial.farm, config=config), trial.records))
    assert test["low_pct"] < true_pct < test["high_pct"] < 0
    assert test["verdict"].startswith("Annual energy fell by")
    assert test["uplift_value_per_year"] == pytest.approx(0.08 * test["uplift_kwh_per_year"])


def test_a_test_is_too_early_until_it_has_run_a_year(healthy):
    late = row(healthy.up_to(date(2023, 4, 1)), upgrade(date(2023, 3, 25), "T02"))
    assert (late["outcome"], late["months_to_go"]) == ("too_early", 1)
    assert np.isnan(late["uplift_pct"])
    early = row(healthy.up_to(date(2023, 6, 1)))
    assert (early["outcome"], early["is_final"]) == ("too_early", False)
    assert 1 <= early["months_to_go"] <= 9
    assert "too early" in early["verdict"] and "month" in early["verdict"]
    over = row(healthy, upgrade(date(2022, 11, 1), "T02"))
    assert (over["outcome"], over["is_final"]) == ("no_change_shown", True)


def test_a_turbine_with_work_of_its_own_is_a_reference_only_if_named(gained):
    other = upgrade(date(2023, 6, 1), "T03", name="other kit")
    test = row(gained[0], KIT, other)
    assert test["reference_turbines"] == "T01, T04"
    assert "T03 ('other kit' on 1 Jun 2023)" in test["remarks"]
    named = row(gained[0], upgrade(WORK, "T02", references=["t03"]), other)
    assert (named["reference_turbines"], named["certainty"]) == ("T03", "unconfirmed")


def test_two_works_within_days_are_tested_as_one_and_neither_is_confirmed(gained):
    test = row(gained[0], KIT, upgrade(date(2023, 3, 6), "T02", name="software"))
    assert (test["before_to"], test["after_from"]) == (date(2023, 2, 28), date(2023, 3, 7))
    assert (test["outcome"], test["certainty"]) == ("gain", "unconfirmed")
    assert "includes the effect of 'software'" in test["remarks"]


def test_a_reference_that_lost_power_does_not_pass_for_a_gain(healthy):
    trial, _ = healthy.gaining("T03", healthy.since(date(2023, 4, 1)), -0.1)
    test = row(trial, findings=[loss("T03", date(2023, 4, 1))])
    assert test["reference_turbines"] == "T01, T04"
    assert test["low_pct"] < 0 < test["high_pct"]


@pytest.mark.parametrize(
    ("kind", "kept"), [("underperformance", "T01"), ("improvement", "T01, T03")]
)
def test_of_two_references_one_goes_only_if_its_finding_points_that_way(healthy, kind, kept):
    trial, _ = healthy.gaining("T03", healthy.since(WORK), -0.05)
    finding = loss("T03", WORK, kind=kind, certainty="unconfirmed")
    assert row(only(trial, "T01", "T02", "T03"), findings=[finding])["reference_turbines"] == kept


def test_two_turbines_with_half_a_year_before_keep_a_figure_for_the_whole_year_after(healthy):
    day = date(2022, 7, 1)
    trial, true_pct = healthy.gaining("T02", healthy.since(day), 0.05)
    test = row(only(trial, "T01", "T02"), upgrade(day, "T02"))
    assert test["is_final"]
    assert test["low_pct"] < true_pct < test["high_pct"]
    assert "With one reference" in test["remarks"]


def test_turbines_together_are_not_each_others_references(gained):
    trial, second_pct = gained[0].gaining("T03", gained[0].since(WORK), 0.06)
    rows = trial.test(upgrade(WORK, "T02", "T03"))
    assert [test["reference_turbines"] for test in rows.event_tests] == ["T01, T04"] * 2
    [joint] = rows.joint_event_tests
    assert joint["low_pct"] < (gained[1] + second_pct) / 2 < joint["high_pct"]
    summed_kwh = sum(test["uplift_kwh_per_year"] for test in rows.event_tests)
    assert joint["uplift_kwh_per_year"] == pytest.approx(summed_kwh)


def test_half_a_cure_is_told_as_half_though_each_turbine_has_seasons_of_its_own(healthy):
    onset, mended, trial = date(2023, 1, 1), date(2023, 6, 1), healthy
    year = 2 * np.pi * (healthy.span.time - np.datetime64("2022-03-15")) / np.timedelta64(365, "D")
    for name, swing in zip(healthy.records, (0.08, -0.08, 0, 0.04), strict=True):
        trial, _ = trial.gaining(name, healthy.since(date(2022, 1, 1)), swing * np.cos(year))
    trial, _ = trial.gaining("T02", healthy.since(onset) & ~healthy.since(mended), -0.3)
    trial, _ = trial.gaining("T02", healthy.since(mended), -0.15)
    test = row(trial, upgrade(mended, "T02", kind="repair"), findings=[loss("T02", onset)])
    assert (test["finding_id"], test["before_from"]) == ("loss", date(2023, 1, 2))
    assert test["recovered_share"] == pytest.approx(0.5, abs=0.12)
    assert "came back" in test["verdict"]
    assert "its own season" in test["remarks"]


def test_a_toggle_test_needs_no_time_before_and_ignores_a_step(healthy):
    first, toggle = date(2022, 1, 1), toggling(date(2022, 1, 1), 90, 5)
    trial, _ = healthy.gaining("T02", healthy.since(date(2022, 2, 15)), -0.05)
    trial, true_pct = trial.gaining("T02", within(trial.span.time, toggle.on), 0.05)
    test = row(trial, upgrade(first, "T02", toggle="file"), toggles={"file": toggle})
    assert 0 < test["low_pct"] < true_pct < test["high_pct"] < true_pct + 3
    assert test["hours_after"] == pytest.approx(test["hours_before"], rel=0.1)


def test_references_without_vanes_or_thermometers_will_do(gained):
    trial, true_pct, _ = gained
    nothing = np.full(len(trial.span.time), np.nan)
    for name in trial.records:
        trial = trial.changed(name, direction_deg=nothing, temperature_c=nothing, alarm_s=nothing)
    test = row(trial)
    assert test["low_pct"] < true_pct < test["high_pct"]


@pytest.mark.parametrize(
    ("names", "event", "reason"),
    [
        (["T02"], KIT, "no other turbine"),
        (["T01", "T02"], upgrade(WORK, "T09"), "no records of a turbine of this name"),
        (["T01", "T02"], upgrade(WORK, "T02", references=["T09"]), "the reference T09"),
        (["T01", "T02"], upgrade(date(2021, 5, 1), "T02"), "only begin on 1 Jan 2022"),
        (["T01", "T02"], upgrade(date(2022, 1, 10), "T02"), "only 9 days"),
        (["T01", "T02"], upgrade(WORK), "on every turbine"),
        (["T01", "T02"], upgrade(WORK, "T02", toggle="gone"), "no such file"),
    ],
)
def test_what_cannot_be_tested_says_why_and_has_no_figure(healthy, names, event, reason):
    test = only(healthy, *names).test(event, toggles={"gone": "no such file."}).event_tests[0]
    assert test["outcome"] == "untestable"
    assert reason in test["verdict"]
    assert np.isnan(test["uplift_pct"])
