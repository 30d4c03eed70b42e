"""What the first screen says, without JavaScript, against the demo's planted faults."""

from datetime import date

import pandas as pd
import pytest

from tests.report.pages import HOSTILE, changed, figure, section, text, unknown_loss
from tests.sites import value
from windvitals.config.states import Category
from windvitals.report.page import render
from windvitals.simulator.demo import BUDGET, demo_farm


def test_the_budget_and_the_contract_have_a_line_each(demo_site, demo_report):
    meter = pd.read_csv(demo_site / "data/meter.csv", index_col=0, parse_dates=True).iloc[:, 0]
    december_mwh, summary = meter["2024-12"].sum() / 1000, section(demo_report, "summary")
    below_pct = 100 * (1 - december_mwh / BUDGET["monthly_mwh"][-1])
    assert f"{december_mwh:,.0f} MWh at the meter, {below_pct:.1f} % below budget" in summary
    assert "against 98 % guaranteed: met. Below it on its own: T02." in summary


def test_the_demos_weak_turbines_are_underperformance_and_not_wind(demo_site):
    farm = demo_farm()
    true_kwh = sum(farm.effect_of(farm.spec.faults[n]).lost_kwh for n in (0, 5))
    assert [type(farm.spec.faults[n]).__name__ for n in (0, 5)] == ["PerformanceLoss", "YawError"]
    step = "SELECT -sum(energy_kwh) FROM budget_variance WHERE step = 'underperformance'"
    assert value(demo_site, step) == pytest.approx(true_kwh, rel=0.15)


def test_the_figures_are_those_of_the_exports(demo_site, demo_report):
    summary = section(demo_report, "summary")
    for year, pattern in ((2024, "Energy # MWh"), (2023, "# MWh a year earlier")):
        power_kw = pd.read_csv(demo_site / f"data/scada-{year}-12.csv")["Active power (kW)"]
        assert figure(pattern, summary) == round(power_kw.sum() / 6000)
    log = pd.read_csv(demo_site / "data/alarms-2024-12.csv", parse_dates=["Start", "End"])
    log = log[[Category(category).stops for category in log.Category]]
    stopped_share = (log.End - log.Start).sum() / pd.Timedelta(days=8 * 31)
    assert figure("Availability # %", summary) == pytest.approx(100 - 100 * stopped_share, abs=0.3)
    lost_mwh = figure("Lost to known causes # MWh", summary)
    assert figure(r"causes \S+ MWh \D+#", summary) == pytest.approx(80 * lost_mwh, abs=40)


def test_lasting_faults_need_attention_and_ended_ones_do_not(demo_report):
    current, others = section(demo_report, "summary").split("Also in the last 12 months")
    assert "3 turbines need attention T03 has made" in current
    weak = "T03 has made # % less power than expected since 1 April 2024"
    assert figure(weak, current) == pytest.approx(5, abs=1)
    misreading = "T05 has measured the wind # % too high since 1 June 2024. [^%]+ No loss"
    assert figure(misreading, current) == pytest.approx(4, abs=1)
    stop = "T02 stood still for # hours from October to November 2024"
    assert figure(stop, others) == pytest.approx(19.3 * 24, abs=12)
    assert "The whole farm" not in others
    assert "2023" not in others


def test_underperformance_comes_on_top_of_the_known_losses(demo_site, demo_report):
    rows = pd.read_csv(demo_site / "data/scada-2024-12.csv")
    made_mwh = rows["Active power (kW)"][rows.Turbine == "T03"].sum() / 6000
    said_mwh = figure("About # MWh more to underperformance", section(demo_report, "summary"))
    assert said_mwh == pytest.approx(made_mwh * 5 / 95, rel=0.2)


def test_the_costliest_turbine_comes_first(demo_site):
    summary = section(render(demo_site / "out", date(2024, 11, 1)), "summary")
    assert "4 turbines need attention T02 has stood still" in summary
    assert summary.index("T03 has") < summary.index("T05 has")


def test_a_turbine_has_one_sentence_for_all_its_findings(demo_site, tmp_path):
    both = "UPDATE findings SET turbine = 'T03' WHERE kind = 'anemometer_shift'"
    summary = section(render(changed(demo_site, tmp_path, both, months=())), "summary")
    assert "2 turbines need attention" in summary
    assert "since 1 April 2024, and has measured the wind" in summary


def test_a_sound_month_is_called_so(demo_site):
    summary = section(render(demo_site / "out", date(2024, 1, 1)), "summary")
    assert "All is well: no turbine needs attention" in summary


@pytest.mark.parametrize(
    ("sql", "caveat"),
    [
        (
            "DELETE FROM health_index WHERE turbine IN ('T01', 'T08') AND month = '2024-12-01'",
            "T01 and T08 could not be judged this month: no records",
        ),
        ("UPDATE availability SET covered_hours = period_hours / 2", "only 50.0 % of the time"),
        ("UPDATE data_quality SET severity = 'error'", "Some input was set aside"),
    ],
)
def test_all_is_not_called_well_on_missing_evidence(demo_site, tmp_path, sql, caveat):
    out = changed(demo_site, tmp_path, f"DELETE FROM findings; {sql}", months=())
    summary = section(render(out), "summary")
    assert caveat in summary
    assert "Nothing was found, as far as the data goes" in summary


def test_a_turbine_at_0_kw_throughout_heads_the_list(awkward_site):
    summary = section(render(awkward_site / "out"), "summary")
    assert "2 turbines need attention T03 stood still" in summary
    assert f"{HOSTILE} stood still" in summary
    assert "The performance of T03 could not be judged" in summary


def test_a_first_month_is_known_to_be_baseline(lone_site):
    summary = section(render(lone_site / "out"), "summary")
    assert "part of the baseline" in summary
    assert "All is well" not in summary


def test_availability_by_energy_is_unknown_with_much_unknown_loss(demo_site, tmp_path):
    little, much = (
        section(render(changed(demo_site, tmp_path / str(h), unknown_loss(h), ())), "summary")
        for h in (1, 120)
    )
    assert 95 < figure("# % by energy", little) <= 100
    assert "Unknown by energy" in much


def test_an_episode_that_began_earlier_gives_its_part_in_the_12_months(demo_site, tmp_path):
    longer = """
        UPDATE findings SET first_month = '2023-12-01', lost_kwh = 900000
        WHERE turbine = 'T02' AND last_month = '2024-11-01';
        UPDATE finding_months SET lost_kwh = 70000,
            month = if(month(month) = 10, '2023-12-01', month)
        WHERE finding_id LIKE 'T02/%'"""
    summary = section(render(changed(demo_site, tmp_path, longer, months=())), "summary")
    assert figure("900 MWh lost .{,20} # MWh of it in these 12 months", summary) == 70
    assert summary.count("in these 12 months") == 1


def test_a_site_with_an_alarm_log_is_not_asked_for_one(demo_site, tmp_path):
    later = "DELETE FROM alarm_losses WHERE month < '2024-12-01'"
    page = text(render(changed(demo_site, tmp_path, later, months=()), date(2024, 3, 1)))
    assert "The alarm log has no stop in the 12 months" in page
    assert "[[alarms]]" not in page


def test_the_sentence_says_what_is_left_of_a_loss_and_that_it_is_a_further_one(demo_site, tmp_path):
    halved = """
        UPDATE finding_months SET share = 0.5
        WHERE finding_id LIKE 'T03/%' AND month > '2024-08-01';
        UPDATE findings SET size_pct = -19, evidence = 'Against it, it made a further 19 % less.'
        WHERE turbine = 'T03'
    """
    summary = section(render(changed(demo_site, tmp_path, halved)), "summary")
    # 0.81 ** 0.5 is 0.9.
    assert (
        "a further 19.0 % less power than expected since 1 April 2024, eased by now to 10.0 %."
        in summary
    )
