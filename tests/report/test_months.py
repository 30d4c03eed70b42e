"""Which month a report shows, and that it knows nothing of later ones."""

import re
from collections import namedtuple
from datetime import date

import pytest

from tests.report.pages import changed, data, figure, section, text, turbine_page, without_code
from windvitals.config.errors import ConfigError
from windvitals.report.page import render
from windvitals.report.period import Period, choose_period
from windvitals.simulator.demo import demo_farm

Month = namedtuple("Month", "month recorded_hours")
MAY, JUNE = date(2024, 5, 1), date(2024, 6, 1)


@pytest.mark.parametrize(
    ("may_hours", "june_hours", "default"),
    [
        (744, 720, JUNE),
        (744, 72, JUNE),
        (744, 1, MAY),
        (5, 1, JUNE),
        (744, None, MAY),
        (None, None, JUNE),
    ],
)
def test_the_default_is_the_last_month_that_is_more_than_a_stub(may_hours, june_hours, default):
    period = choose_period([Month(MAY, may_hours), Month(JUNE, june_hours)], None)
    assert (period.month, period.is_latest) == (default, True)


def test_twelve_months_end_with_the_reports():
    assert Period(MAY, True).year_start == date(2023, 6, 1)
    assert Period(date(2024, 12, 1), True).year_start == date(2024, 1, 1)


def test_a_stub_is_passed_over_and_named(demo_site, tmp_path):
    stub = "UPDATE filter_summary SET records = 1 WHERE month = '2024-12-01'"
    html = render(changed(demo_site, tmp_path, stub, months=()))
    assert data(html)["month"] == "2024-11-01"
    assert "December 2024 has only a few records so far" in section(html, "summary")


def test_an_unknown_month_is_refused_with_the_range(demo_site):
    with pytest.raises(ConfigError, match=r"2025-03.*from 2023-01 to 2024-12"):
        render(demo_site / "out", date(2025, 3, 1))


def test_an_earlier_report_names_no_later_month_or_finding(demo_site):
    html = without_code(render(demo_site / "out", MAY))
    later = r"2024-(0[6-9]|1\d)|(Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]*\s2024"
    assert re.findall(later, html) == []
    assert "measured the wind" not in section(html, "summary")
    assert "measured the wind" in section(render(demo_site / "out"), "summary")
    assert "Gearbox" not in html
    verification = text(turbine_page(html, 2).split("Verdict")[1].split("</table>")[0])
    assert re.findall(r"\b202\d\b", verification) == ["2023"]


def test_later_figures_do_not_reach_an_earlier_report(demo_site, tmp_path):
    spoil = """
        UPDATE findings SET size_pct = -50, lost_kwh = 9e6, low_pct = -60, evidence = 'later'
            WHERE last_month > '2024-05-01';
        UPDATE finding_months SET size_pct = -50, lost_kwh = 9e6, hours = 999, unknown_hours = 99
            WHERE month > '2024-05-01';
        UPDATE availability SET energy_kwh = 0, operating_kwh = 1 WHERE month > '2024-05-01';
        UPDATE health_index SET fleet_ratio = 2, fleet_energy_kwh = 1 WHERE month > '2024-05-01';
        UPDATE energy_loss SET lost_kwh = 9e6 WHERE month > '2024-05-01';
        UPDATE alarm_losses SET lost_kwh = 9e6 WHERE month > '2024-05-01';
        UPDATE model_comparison SET rmse_kw = 999 WHERE evaluation = 'after_baseline';
        UPDATE verification SET aep_ratio = 0.5 WHERE year = 2024;
    """
    spoilt = render(changed(demo_site, tmp_path, spoil, months=["2024-05"]), MAY)
    is_same = spoilt == render(demo_site / "out", MAY)
    assert is_same


def test_an_episode_that_went_on_is_cut_at_the_month(demo_site):
    summary = section(render(demo_site / "out", date(2024, 10, 1)), "summary")
    # The stop began at 07:43 on the 28th.
    assert figure("T02 stood still for # hours in October", summary) == pytest.approx(88, abs=8)
    assert figure("T03 has made # % less", summary) == pytest.approx(5, abs=1)
    farm = demo_farm()
    power_kw = farm.readings("T03").power_kw
    weak = (farm.time >= farm.time.dtype.type("2024-04")) & (
        farm.time < farm.time.dtype.type("2024-11")
    )
    true_mwh = power_kw[weak].sum() / 6000 * 5 / 95
    said_mwh = figure(r"since 1 April 2024. \D+ # MWh lost", summary)
    assert said_mwh == pytest.approx(true_mwh, rel=0.2)


def test_a_findings_figures_are_those_of_its_months(demo_site, tmp_path):
    marked = """
        UPDATE finding_months SET size_pct = -month(month), lost_kwh = 10000 * month(month)
        WHERE finding_id LIKE 'T03/%';
        UPDATE finding_months SET lost_kwh = 5000 WHERE finding_id LIKE 'T06/%'
    """
    out = changed(demo_site, tmp_path, marked, months=())
    summary = section(render(out, JUNE), "summary")
    weak = r"T03 has made 6.0 % less power than expected since 1 April 2024. \D+ # MWh lost"
    assert figure(weak, summary) == 150
    assert "60 MWh of it this month" in summary
    assert "About 65 MWh more to underperformance" in summary
