"""A finding's series, day and monthly losses agree with each other and with what was planted."""

import math
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.methods.findings.test_findings import ENERGY_KWH, PLACE, findings, step
from windvitals.methods.findings import change_charts
from windvitals.methods.findings.advice import completed
from windvitals.methods.findings.dating import dated
from windvitals.methods.findings.finding import Finding, FindingMonth, Kind
from windvitals.methods.findings.onsets import Onset
from windvitals.methods.findings.series import Stretch, stretch_of
from windvitals.methods.findings.shares import with_shares
from windvitals.methods.findings.spell_charts import spell_charts
from windvitals.methods.fitting.bins import PointCurve

# The month at place 18 of the series.
JULY = date(2021, 7, 1)


@pytest.fixture(scope="module")
def loss():
    (finding,) = findings(rotor=step(18, -10))
    return finding


def stop(**changes):
    months = (FindingMonth(JULY, -10, 500.0, 72.0, 0.0),)
    finding = Finding("T/downtime", "T", "downtime", JULY, JULY, JULY, False, "Stood.")
    return replace(finding, **{"months": months, "lost_kwh": 500.0} | changes)


@settings(max_examples=8)
@given(st.integers(13, 30), st.floats(4, 20), st.integers(0, 99))
def test_the_published_series_give_the_size_and_each_months_loss_again(place, pct, seed):
    finding = with_shares(findings(rotor=step(place, -pct), seed=seed)[0])
    ratio = math.exp(sum(m.weight * math.log(m.fleet_ratio) for m in finding.series))
    assert ratio == pytest.approx(1 + finding.size_pct / 100)
    assert ratio == pytest.approx(1 - pct / 100, abs=0.01)
    assert sum(m.weight for m in finding.series) == pytest.approx(0, abs=1e-9)
    for month in finding.months:
        assert month.lost_kwh == pytest.approx(month.sized_on_kwh * (ratio**-month.share - 1))
        assert (month.tested, month.fleet_error) == ("fleet_ratio", 0.003)


def test_an_anemometers_size_is_not_passed_off_as_the_series():
    shift = with_shares(findings(sensor=step(18, 5))[0])
    assert all(m.fleet_ratio < 0.95 and math.isnan(m.weight) for m in shift.months)


def test_the_steady_months_end_at_the_next_change():
    stretch = stretch_of(findings(rotor=step(18, -10, until=26))[0].series)
    assert stretch == Stretch(date(2020, 1, 1), JULY, JULY, date(2022, 2, 1))


@pytest.mark.parametrize(
    ("day", "share", "made_share"), [(date(2021, 7, 22), 10 / 31, 0.9), (date(2021, 6, 25), 0.2, 1)]
)
def test_the_first_month_costs_its_days_from_the_onset(loss, day, share, made_share):
    moved = dated(replace(loss, onset_date=day))
    assert moved.first_month == moved.months[0].month == day.replace(day=1)
    expected_kwh = made_share * ENERGY_KWH * (0.9**-share - 1)
    assert moved.months[0].lost_kwh == pytest.approx(expected_kwh, rel=0.05)
    assert moved.lost_kwh == pytest.approx(sum(month.lost_kwh for month in moved.months))
    assert f"since {day:%b %Y}: {moved.lost_kwh / 1000:.0f} MWh" in moved.evidence


def test_a_day_after_the_detection_gives_way_to_that_of_the_daily_figures(loss):
    daily = Onset(date(2021, 7, 3), JULY, date(2021, 7, 6))
    moved = dated(replace(loss, onset_date=date(2022, 7, 1), daily_onset=daily))
    assert moved.onset_date == daily.day
    assert moved.evidence.endswith("about 3 Jul 2021 (between 1 Jul 2021 and 6 Jul 2021).")


def test_a_vague_step_and_a_drift_get_no_day_and_say_why(loss):
    vague = dated(replace(loss, daily_onset=Onset(JULY, date(2021, 6, 1), date(2021, 7, 20))))
    assert vague.onset_date is None
    assert "too noisy" in vague.evidence
    drift = dated(findings(rotor=-0.008 * np.clip(PLACE - 14, 0, None))[0])
    assert drift.evidence.endswith("A drift has no first day.")


def test_a_stop_from_the_last_evening_of_the_month_before_keeps_its_totals():
    moved = dated(stop(onset_date=date(2021, 6, 30)))
    assert [(m.month.month, m.hours, m.lost_kwh) for m in moved.months] == [(6, 0, 0), (7, 72, 500)]
    assert moved.evidence == "Stood. It began on 30 Jun 2021, and is counted from Jul 2021."


@pytest.mark.parametrize("turbine", ["T", None])
def test_every_kind_gets_advice_and_no_made_up_cause(turbine):
    for kind in Kind.__args__:
        finding = completed(stop(kind=kind, turbine=turbine))
        assert finding.advice
        assert finding.cause in (None, "unknown") or kind == "anemometer_shift"
    own = completed(stop(advice="Ask.", cause="heat", turbine=turbine))
    assert (own.advice, own.cause) == ("Ask.", "heat")


def test_the_daily_levels_are_weighted_by_energy_and_calm_days_are_not_drawn(loss):
    days = pd.DataFrame(
        {"ratio": [1.0, 1.0, 0.9, 0.96, 0.5], "expected_kwh": [100, 100, 300, 100, 1e-9]},
        pd.date_range("2021-06-29", periods=5),
    )
    chart = change_charts.daily_chart(loss, stretch_of(loss.series), days, ["U", "V"])
    assert "8.5 % below" in chart.caption
    assert chart.traces[1].y == pytest.approx([-10, -4])


def test_the_change_of_a_curve_stands_beside_the_neighbours():
    wind_ms = np.arange(4.0, 12.0)

    def curves(**factors):
        return {name: PointCurve(wind_ms, f * wind_ms**3) for name, f in factors.items()}

    before, after = curves(T=1, U=1, V=1), curves(T=0.9, U=1.01, V=1.03)
    own, others = change_charts.curve_charts("T", before, after, ("then", "now"))[1].traces
    assert own.y == pytest.approx([-10] * len(own.y))
    assert others.y == pytest.approx([2] * len(own.y))
    assert own.x[-1] == 11


def test_a_stops_charts_give_its_hours_and_the_power_that_was_possible():
    days = pd.DataFrame(
        {"hours": [0, 12, 24], "lost_kwh": [0, 6000, 2400], "made_kwh": 0.0, "others_hours": 1},
        pd.date_range("2021-06-30", periods=3),
    )
    hours, power = spell_charts(stop(), days)
    assert "it had 36 of them, and the others' median 2." in hours.caption
    assert power.traces[0].y == [500, 100]
