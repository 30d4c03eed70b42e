"""Changes of setting on simulated farms, held against what was planted."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

from benchmarks.controller_farms import episodes_by, farm_days, simulated_days
from windvitals.config.states import State
from windvitals.methods.controller.exhibits import curve_exhibit, daily_exhibit
from windvitals.methods.controller.findings import with_episodes
from windvitals.methods.controller.months import lost_signals
from windvitals.methods.findings.finding import Finding
from windvitals.simulator.controller_faults import (
    CutInChange,
    CutOutChange,
    PitchChange,
    PowerLimitChange,
    RotorSpeedChange,
)
from windvitals.simulator.farm import FarmSpec, simulate
from windvitals.simulator.faults import AnemometerShift, PerformanceLoss
from windvitals.simulator.orders import NoiseMode

ONSET = date(2023, 2, 10)
SPEC = FarmSpec(
    turbines=12,
    months=17,
    mean_wind_ms=8,
    faults=(
        PitchChange("T01", ONSET, by_deg=1.0, loss_pct=1.2),
        RotorSpeedChange("T03", ONSET, by_pct=-3),
        PowerLimitChange("T05", ONSET, share_of_rated=0.9),
        CutInChange("T07", ONSET, cut_in_ms=5),
        CutOutChange("T09", ONSET, cut_out_ms=15),
        PitchChange("T11", "2022-01", by_deg=1.5),
        PitchChange("T12", ONSET, "2023-04-05", by_deg=-1.0),
    ),
)
MAY = dict.fromkeys(SPEC.names, date(2023, 5, 1))


@pytest.fixture(scope="module")
def farm():
    return simulated_days(SPEC)


@pytest.fixture(scope="module")
def episodes(farm):
    found = episodes_by(*farm)
    assert sorted(e.turbine for e in found) == [fault.turbine for fault in SPEC.faults]
    return {episode.turbine: episode for episode in found}


@pytest.mark.parametrize(
    ("turbine", "setting", "cause"),
    [
        ("T01", "pitch", "pitch"),
        ("T03", "rotor_speed", "rotor_speed"),
        ("T05", "power_limit", "power_limit"),
        ("T07", "cut_in", "unknown"),
    ],
)
def test_each_setting_is_named_and_dated(episodes, turbine, setting, cause):
    episode = episodes[turbine]
    assert (episode.lead.series.setting.name, episode.cause) == (setting, cause)
    assert abs((episode.onset - ONSET).days) <= 7
    assert (episode.doubt, episode.end) == (None, None)


def test_the_new_values_are_those_that_were_set(episodes):
    pitch, speed, limit, cut_in, cut_out = (episodes[f"T0{n}"].lead for n in (1, 3, 5, 7, 9))
    assert pitch.after - pitch.before == pytest.approx(1.0, abs=0.1)
    assert speed.after / speed.before == pytest.approx(0.97, abs=0.01)
    assert limit.after / limit.before == pytest.approx(0.9, abs=0.01)
    assert cut_in.after == pytest.approx(5, abs=0.4)
    assert cut_out.after == pytest.approx(15, abs=1)


def test_a_degree_of_pitch_is_known_in_its_first_month_and_keeps_its_id(farm, episodes):
    (early,) = (e for e in episodes_by(*farm, "2023-03-01") if e.turbine == "T01")
    assert (early.cause, early.detected_month) == ("pitch", date(2023, 2, 1))
    assert early.finding_id == episodes["T01"].finding_id


def test_a_turbine_set_differently_from_the_start_is_unconfirmed_and_has_no_onset(episodes):
    (finding,) = with_episodes([], [episodes["T11"]], MAY)
    assert (finding.kind, finding.cause) == ("setting_change", "pitch")
    assert (finding.certainty, finding.onset_date) == ("unconfirmed", None)


def test_a_setting_that_is_put_back_ends_its_finding(episodes):
    assert abs((episodes["T12"].end - date(2023, 4, 5)).days) <= 7
    (finding,) = with_episodes([], [episodes["T12"]], MAY)
    assert (finding.last_month, finding.ongoing) == (date(2023, 4, 1), False)
    assert np.isnan(finding.lost_kwh)


def loss_since(month):
    may = MAY["T01"]
    return Finding("loss", "T01", "underperformance", month, may, may, True, "Less.", -4.0)


def test_a_loss_that_began_with_a_setting_is_one_finding_with_it(episodes):
    loss = replace(loss_since(date(2023, 2, 1)), lost_kwh=9_000)
    (finding,) = with_episodes([loss], [episodes["T01"]], MAY)
    assert (finding.kind, finding.cause, finding.lost_kwh) == ("underperformance", "pitch", 9_000)
    assert finding.onset_date == episodes["T01"].onset


def test_an_older_loss_is_not_blamed_on_a_later_setting(episodes):
    older = loss_since(date(2022, 9, 1))
    loss, setting = with_episodes([older], [episodes["T01"]], MAY)
    assert (loss, setting.kind) == (older, "setting_change")


@pytest.mark.parametrize("turbine", ["T01", "T03", "T05", "T07", "T09", "T11"])
def test_the_curve_and_the_days_of_each_setting_can_be_drawn(episodes, turbine):
    change, farm = episodes[turbine].lead, simulate(SPEC)

    def rows(name, month):
        readings = farm.readings(name)
        readings = readings[readings.time.astype("M8[M]") == np.datetime64(month)]
        signals = ("power_kw", "pitch_deg", "rotor_speed_rpm", "wind_speed_ms")
        columns = {s: getattr(readings, s) for s in (*signals, "normalised_wind_ms")}
        return pd.DataFrame(columns).assign(state=State.NORMAL)

    curve = curve_exhibit(
        change, rows(turbine, "2023-01"), rows(turbine, "2023-03"), rows("T02", "2023-03")
    )
    roles = ["own"] if change.from_first_day else ["before", "after"]
    assert [trace.role for trace in curve.traces] == [*roles, "reference"]
    (days,) = daily_exhibit([change], []).traces
    assert np.isfinite(days.y).all()
    assert days.x[0] < ONSET < days.x[-1] or change.from_first_day


def test_an_update_of_the_whole_farm_is_one_finding():
    spec = FarmSpec(turbines=3, months=15, faults=(PitchChange(None, ONSET, by_deg=1.0),))
    (episode,) = episodes_by(*simulated_days(spec))
    assert (episode.turbine, episode.cause, len(episode.changes)) == (None, "pitch", 3)


def test_what_is_no_setting_raises_none():
    faults = (
        NoiseMode("T01", ONSET, declared=False),
        AnemometerShift("T02", ONSET, shift_pct=8),
        PerformanceLoss("T03", ONSET, loss_pct=6, reaches_rated=True),
    )
    farm = simulate(FarmSpec(turbines=6, months=17, faults=faults))
    readings = {name: farm.readings(name) for name in farm.spec.names}
    later = readings["T04"].time >= np.datetime64(ONSET)
    stuck = np.where(later, 2.0, readings["T04"].pitch_deg)
    readings["T04"] = replace(readings["T04"], pitch_deg=stuck)
    geared = np.where(later, 100, 1) * readings["T05"].rotor_speed_rpm
    readings["T05"] = replace(readings["T05"], rotor_speed_rpm=geared)
    assert episodes_by(farm.turbines, farm_days(farm.turbines, readings)) == []


@pytest.mark.parametrize(
    ("factor", "words"), [(1, []), (np.pi / 180, ["hardly moves"]), (np.nan, ["is missing"])]
)
def test_a_pitch_signal_that_is_lost_after_the_baseline_is_noted(factor, words):
    month = simulate(FarmSpec(turbines=1, months=1)).readings("T01")
    notes = list(lost_signals({"pitch": 0.0}, replace(month, pitch_deg=month.pitch_deg * factor)))
    assert len(notes) == len(words)
    assert all(word in note.message for word, note in zip(words, notes, strict=True))


def test_a_slow_roll_out_names_the_other_turbines_and_a_lost_sign_is_in_doubt():
    faults = (
        PitchChange("T01", "2023-01-10", by_deg=1.0),
        PitchChange("T02", "2023-03-10", by_deg=1.0),
        PitchChange("T03", "2022-01", "2023-02-10", by_deg=-0.4),
        PitchChange("T03", "2023-02-10", by_deg=0.4),
    )
    found = episodes_by(*simulated_days(FarmSpec(turbines=6, months=15, faults=faults)))
    last = dict.fromkeys(SPEC.names, date(2023, 3, 1))
    told = {finding.turbine: finding for finding in with_episodes([], found, last)}
    assert "the same way on" in told["T01"].evidence
    assert "T02 (10 Mar 2023)" in told["T01"].evidence
    assert (told["T01"].certainty, told["T03"].certainty) == ("confirmed", "unconfirmed")
    assert "other sign" in told["T03"].evidence
