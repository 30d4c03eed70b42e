from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.farm_readings import before, monitored, simulated
from windvitals.config.farm import FarmSettings
from windvitals.config.states import State
from windvitals.methods.farm.monitoring import fit_farm, monitor_month, shared_findings
from windvitals.methods.fitting.storage import from_bytes, to_bytes
from windvitals.simulator.farm import FarmSpec, simulate
from windvitals.simulator.faults import Curtailment, DataGap, Icing, PerformanceLoss, Stop

pytestmark = pytest.mark.filterwarnings("error")

SETTINGS = FarmSettings(training_records=500)
SPEC = FarmSpec(turbines=4, first_month="2023-01", months=24)
# Days of 10 to 13 m/s in this farm's weather.
WINDY_DAY = ("2024-05-03", "2024-05-04")
WINDY_MONTH_END = ("2024-09-30T20:00", "2024-10-01T04:00")


@pytest.fixture(scope="module")
def healthy():
    return simulated(simulate(SPEC))


@pytest.fixture(scope="module")
def fit(healthy):
    return fit_farm(before(healthy, "2024"), SETTINGS)


@pytest.fixture(scope="module")
def may(healthy):
    return healthy[healthy.time.astype("M8[M]") == np.datetime64("2024-05")]


def outcome(fit, *faults):
    """The simulated farm, and the chart and the runs of its second year."""
    farm = simulate(replace(SPEC, faults=faults))
    readings = simulated(farm)
    return farm, *monitored(fit.model, readings[readings.time >= np.datetime64("2024")])


def test_a_healthy_farm_stays_in_control_through_the_seasons(fit, healthy):
    chart, runs = monitored(fit.model, healthy)
    assert len(chart) == len(healthy.time) // 2
    assert chart["out_of_control"].mean() < 0.03
    assert chart["mean_upper_kw"].nunique() == 1
    assert shared_findings(runs) == ()


def test_an_ordered_limit_shows_on_the_chart_and_is_no_finding(fit):
    fault = Curtailment(None, *WINDY_DAY, share_of_available=0.8)
    _, chart, runs = outcome(fit, fault)
    assert chart["out_of_control"][fault.active(chart["time"].to_numpy())].mean() > 0.9
    assert shared_findings(runs) == ()


def test_one_standing_turbine_is_no_part_of_a_shared_loss(fit):
    limit = Curtailment(None, *WINDY_DAY, share_of_available=0.8, setpoint=False)
    _, _, runs = outcome(fit, limit, Stop("T01", *WINDY_DAY))
    (finding,) = shared_findings(runs)
    assert "stood still" not in finding.evidence
    assert finding.size_pct == pytest.approx(-20, abs=3)


def test_a_day_of_curtailment_without_an_order_is_flagged_sized_and_unconfirmed(fit):
    fault = Curtailment(None, *WINDY_DAY, share_of_available=0.8, setpoint=False)
    farm, chart, runs = outcome(fit, fault)
    (finding,) = shared_findings(runs)
    lost_kwh = sum(farm.truth(name).monthly()["curtailed_kwh"].sum() for name in SPEC.names)
    assert chart["out_of_control"][fault.active(chart["time"].to_numpy())].mean() > 0.9
    assert (finding.turbine, finding.kind, finding.ongoing) == (None, "underperformance", False)
    assert finding.certainty == "unconfirmed"
    assert finding.first_month == finding.last_month == date(2024, 5, 1)
    assert finding.size_pct == pytest.approx(-20, abs=2)
    assert finding.lost_kwh == pytest.approx(lost_kwh, rel=0.1)


def test_an_outage_and_ice_are_named(fit):
    _, _, runs = outcome(fit, Icing(None, "2024-02-03", "2024-02-04"), Stop(None, *WINDY_DAY))
    ice, outage = shared_findings(runs)
    assert (ice.kind, outage.kind) == ("icing", "downtime")
    assert (ice.size_pct, outage.size_pct) == pytest.approx((-40, -100), abs=4)


@pytest.mark.parametrize(
    "faults",
    [
        [Stop("T01", "2024", logged=False)],
        [DataGap("T02", "2024")],
        [Stop("T01", "2024"), DataGap("T02", "2024")],
    ],
    ids=["stopped", "missing", "both"],
)
def test_an_absent_turbine_costs_no_stamp_and_is_no_loss_of_the_farm(fit, faults):
    _, chart, runs = outcome(fit, *faults)
    assert len(chart) == 366 * 72
    assert chart["out_of_control"].mean() < 0.03
    assert shared_findings(runs) == ()


def test_one_sick_turbine_shows_on_the_chart_but_is_not_shared(fit):
    _, chart, runs = outcome(fit, PerformanceLoss("T03", "2024", loss_pct=50))
    assert chart["out_of_control"].mean() > 0.1
    assert shared_findings(runs) == ()


def test_two_short_runs_join_across_the_end_of_a_month(fit):
    _, _, runs = outcome(fit, Stop(None, *WINDY_MONTH_END))
    assert shared_findings(runs[runs["month"] <= "2024-09"]) == ()
    (finding,) = shared_findings(runs)
    assert finding.first_month == date(2024, 9, 1)
    assert finding.last_month == finding.detected_month == date(2024, 10, 1)
    assert "for 8 h between 2024-09-30 20:00 and 2024-10-01 04:00" in finding.evidence


def test_a_lasting_loss_is_one_finding_that_keeps_its_identity(fit):
    _, _, runs = outcome(fit, PerformanceLoss(None, "2024-11", loss_pct=30))
    (early,), (late,) = shared_findings(runs[runs["month"] <= "2024-11"]), shared_findings(runs)
    assert (early.finding_id, early.detected_month) == (late.finding_id, late.detected_month)
    assert (late.first_month, late.last_month) == (date(2024, 11, 1), date(2024, 12, 1))
    assert late.size_pct == pytest.approx(-30, abs=5)
    assert shared_findings(runs, date(2024, 12, 1))[0].ongoing
    assert not shared_findings(runs, date(2025, 1, 1))[0].ongoing


@given(order=st.permutations(range(4)))
def test_the_stored_model_knows_its_turbines_by_name(fit, may, order):
    columns = [*order, 0]
    stranger = replace(may.turbines[0], name="new")
    matrices = (may.wind_speed_ms, may.power_kw, may.baseline_kw, may.state)
    turbines = (*(may.turbines[i] for i in order), stranger)
    shuffled = type(may)(may.time, turbines, *(matrix[:, columns] for matrix in matrices))
    chart = monitor_month(from_bytes(to_bytes(fit.model)), shuffled, SETTINGS).chart
    assert chart.equals(monitor_month(fit.model, may, SETTINGS).chart)


@pytest.mark.parametrize("names", [["T04", "T02", "T01"], ["T01", "T03"]])
def test_the_others_stand_in_for_turbines_that_the_month_lacks(fit, may, names):
    whole, part = (monitor_month(fit.model, r, SETTINGS).chart for r in (may, may.only(names)))
    assert part["power_kw"].sum() == pytest.approx(whole["power_kw"].sum(), rel=0.05)
    assert part["turbines"].max() == len(names)


def test_a_month_with_too_little_data_has_no_chart(fit, may):
    for readings in (may.only(["T01"]), may.only([]), may[:0], may[:1]):
        month = monitor_month(fit.model, readings, SETTINGS)
        assert month.chart.empty and month.runs.empty


def test_a_baseline_that_is_too_small_says_why(may):
    for baseline, why in [
        (may.only(["T01"]), "2 turbines"),
        (may[:0], "2 turbines"),
        (replace(may, power_kw=np.nan * may.power_kw), "2 turbines"),
        (replace(may, power_kw=0 * may.power_kw), "3 days"),
        (replace(may, power_kw=0 * may.power_kw + 900), "3 days"),
        (may[:1], "3 days"),
        (may[:400], "3 days"),
    ]:
        result = fit_farm(baseline, SETTINGS)
        assert result.model is None
        assert result.comparison.empty and result.components.empty and result.curve.empty
        assert why in result.notes[-1].message


def test_a_turbine_that_the_baseline_hardly_shows_is_left_out(may):
    state = may.state.copy()
    state[200:, 1] = State.MISSING
    result = fit_farm(replace(may, state=state), SETTINGS)
    assert result.model.shares.turbines == ("T01", "T03", "T04")
    assert "leaves out T02" in result.notes[0].message


def test_the_test_period_has_no_say_in_k(may):
    power_kw = may.power_kw.copy()
    power_kw[-800:] *= np.random.default_rng(0).uniform(0.5, 1, (800, 1)).astype(np.float32)
    clean, spoilt = (
        fit_farm(readings, SETTINGS).comparison.query("scored_on == 'all test records'")
        for readings in (may, replace(may, power_kw=power_kw))
    )
    assert clean["k"].equals(spoilt["k"])
    assert (spoilt["mre_pct"] > clean["mre_pct"]).all()


def test_a_large_farm_with_a_turbine_always_missing_keeps_every_stamp():
    days = [f"2022-01-{day:02d}" for day in range(1, 32)] + [None]
    gaps = tuple(DataGap(f"T{i + 1:02d}", days[i], days[i + 1]) for i in range(31))
    readings = simulated(simulate(FarmSpec(turbines=31, months=1, faults=gaps)))
    result = fit_farm(readings, SETTINGS)
    chart = monitor_month(result.model, readings, SETTINGS).chart
    assert (len(chart), chart["turbines"].max()) == (31 * 72, 30)
    assert result.components["explained_pct"][0] > 90
    assert {"k-NN-P1", "k-NN-P2", "k-NN-P5", "k-NN-P10"} < set(result.comparison["model"])
    assert result.notes == ()
