import math
from datetime import date

import pandas as pd
import pytest

from windvitals.config.findings import FindingSettings
from windvitals.methods.findings.outages import data_gaps, known_losses

SETTINGS = FindingSettings()
MONTHS = pd.date_range("2024-01", periods=6, freq="MS")


def availability(**covered_hours):
    return pd.DataFrame(
        {"turbine": name, "month": month, "covered_hours": hours}
        for name, series in covered_hours.items()
        for month, hours in zip(MONTHS, series, strict=True)
    ).assign(period_hours=720.0, potential_kwh=400_000.0)


def found(*rows, excused=False):
    """Rows are month, cause, hours, lost_kwh."""
    losses = pd.DataFrame(
        [("A", MONTHS[month - 1], *rest) for month, *rest in rows],
        columns=["turbine", "month", "cause", "hours", "lost_kwh"],
    )
    losses["unknown_hours"] = losses["hours"].where(losses["lost_kwh"].isna(), 0)
    totals = availability(A=[720] * 6).assign(unavailable_hours=0.0 if excused else 720.0)
    return known_losses(losses, totals, SETTINGS)


def test_routine_stops_and_ordered_curtailment_are_no_findings():
    assert not found((1, "alarm", 20, 9_000), (2, "stopped", 8, 30_000), (3, "curtailed", 300, 9e4))


def test_long_logged_waits_for_wind_are_no_downtime():
    assert not found((1, "alarm", 150, 500), excused=True)
    assert [finding.kind for finding in found((1, "alarm", 150, 500))] == ["downtime"]


def test_a_stop_across_two_months_is_one_finding_with_logged_and_unlogged_losses():
    (stop,) = found((2, "alarm", 30, 12_000), (3, "alarm", 100, 60_000), (3, "stopped", 10, 8_000))
    assert (stop.kind, stop.lost_kwh, stop.size_pct) == ("downtime", 80_000, -10)
    assert (stop.first_month.month, stop.detected_month.month, stop.last_month.month) == (2, 3, 3)
    assert not stop.ongoing
    assert "140 hours" in stop.evidence


def test_separate_spells_and_causes_are_separate_findings():
    findings = found((1, "icing", 40, 20_000), (4, "derated", 90, 9_000), (6, "derated", 90, 9_000))
    assert sorted((f.kind, f.first_month.month, f.ongoing) for f in findings) == [
        ("derating", 4, False),
        ("derating", 6, True),
        ("icing", 1, False),
    ]


def test_a_long_stop_of_unknown_loss_is_reported_without_a_figure():
    (stop,) = found((2, "stopped", 400, math.nan))
    assert math.isnan(stop.lost_kwh)
    assert "unknown" in stop.evidence


def test_a_late_start_and_an_early_end_of_the_whole_site_are_no_gaps():
    table = availability(A=[100, 720, 720, 720, 720, 200], B=[0, 0, 300, 720, 720, 200])
    assert not data_gaps(table, SETTINGS)


def test_gaps_are_found_in_the_middle_and_where_one_turbine_falls_silent():
    table = availability(A=[720, 360, 0, 720, 720, 200], B=[720, 720, 720, 700, 720, 0])
    middle, end = data_gaps(table, SETTINGS)
    assert (middle.first_month, middle.last_month) == (date(2024, 2, 1), date(2024, 3, 1))
    assert middle.size_pct == pytest.approx(-75)
    assert (end.turbine, end.first_month, end.ongoing) == ("B", date(2024, 6, 1), True)


def capped(hours, peak_kw, open_cap_kw, kwh_per_hour=200):
    """The first and last month of each derating finding, and whether it goes on."""
    losses = pd.DataFrame({"turbine": "A", "month": MONTHS, "cause": "derated", "hours": hours})
    losses = losses.assign(lost_kwh=kwh_per_hour * losses["hours"], unknown_hours=0.0)
    totals = availability(A=[720] * 6)
    totals = totals.assign(unavailable_hours=0.0, peak_kw=peak_kw, open_cap_kw=open_cap_kw)
    findings = known_losses(losses[losses["hours"] > 0], totals, SETTINGS)
    return [(f.first_month.month, f.last_month.month, f.ongoing) for f in findings]


def test_a_cap_is_one_finding_until_it_is_seen_lifted():
    hours, caps = [0, 90, 3, 0, 90, 0], [math.nan, 1400, 1400, math.nan, 1400, math.nan]
    assert capped(hours, [2000, 2000, 1400, 1100, 1400, 1300], caps) == [(2, 6, True)]
    assert capped(hours, [2000, 2000, 1400, 1100, 1400, 2000], caps) == [(2, 5, False)]
    lifted = capped(hours, [2000, 2000, 1400, 2000, 2000, 2000], caps)
    assert lifted == [(2, 3, False), (5, 5, False)]


def test_a_cap_that_lasts_is_a_finding_however_little_it_costs():
    assert capped([8] * 6, 1800, 1800, kwh_per_hour=100) == [(1, 6, True)]
    assert not capped([8] * 6, 2000, 1800, kwh_per_hour=100)


def test_a_gap_of_all_turbines_shows_in_the_latest_month_if_the_records_reach_its_end():
    table = availability(A=[720] * 5 + [500], B=[720] * 5 + [500])
    assert len(data_gaps(table, SETTINGS, latest_hours=720)) == 2
    assert not data_gaps(table, SETTINGS, latest_hours=500)


def test_hours_that_another_finding_explains_are_no_gap():
    table = availability(A=[720, 480, 720, 400, 720, 720])
    explained = pd.DataFrame({"turbine": "A", "month": [date(2024, 2, 1)], "hours": 240.0})
    (gap,) = data_gaps(table, SETTINGS, explained)
    assert gap.first_month == date(2024, 4, 1)
