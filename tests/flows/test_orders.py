"""Orders and ice through the whole pipeline, against the simulator's truth."""

import shutil
from dataclasses import replace

import pytest

from tests.sites import add_settings, assert_same_results, backfill, monthly, query, value
from windvitals.config.states import Category
from windvitals.simulator.exports import write_site
from windvitals.simulator.farm import simulate
from windvitals.simulator.faults import Stop
from windvitals.simulator.ice import ice_storm
from windvitals.simulator.orders import NoiseMode, OrderedStops
from windvitals.simulator.spec import FarmSpec

SPEC = FarmSpec(turbines=3, first_month="2023-09", months=4)
FROST, ICE = ice_storm(SPEC, "T03", "2023-11-27", days=7)
FAULTS = (
    NoiseMode("T01", "2023-09", declared=True, name="<noise>"),
    OrderedStops("T02", "2023-11", logged=True),
    Stop("T02", "2023-11-15T08:00", "2023-11-15T14:00", category=Category.REQUESTED_SHUTDOWN),
    FROST,
    ICE,
)
SETTINGS = """[baseline]
to = "2023-10"
[[operating_rules]]
name = "survey"
turbines = ["T02"]
from = "2023-11-15 08:00"
to = "2023-11-15 14:00"
"""


@pytest.fixture(scope="module")
def farm():
    return simulate(replace(SPEC, faults=FAULTS))


@pytest.fixture(scope="module")
def ordered(made_once, farm):
    def build(folder):
        write_site(farm, folder, price_per_mwh=50)
        add_settings(folder, SETTINGS)
        backfill(folder)

    return made_once("ordered", build)


def true_kwh(farm, turbine, cause):
    return farm.run(turbine)[1].lost_kw[cause].sum() / 6


def test_curtailment_is_published_by_reason(ordered, farm):
    rows = query(ordered, "SELECT turbine, reason, sum(lost_kwh) FROM curtailment GROUP BY ALL")
    lost_kwh = {(turbine, reason): kwh for turbine, reason, kwh in rows.to_numpy()}
    assert lost_kwh.keys() == {("T01", "<noise>"), ("T02", "set point"), ("T02", "survey")}
    assert lost_kwh["T01", "<noise>"] == pytest.approx(true_kwh(farm, "T01", "curtailed"), rel=0.1)
    assert lost_kwh["T02", "set point"] == pytest.approx(
        true_kwh(farm, "T02", "curtailed"), rel=0.1
    )


def test_the_reasons_add_up_to_the_curtailed_loss(ordered):
    totals = (
        "SELECT turbine, month, sum(hours), sum(lost_kwh), sum(lost_value) FROM {} GROUP BY ALL"
    )
    by_reason, by_cause = (
        query(ordered, f"{totals.format(rows)} ORDER BY ALL").iloc[:, 2:].to_numpy()
        for rows in ("curtailment", "energy_loss WHERE cause = 'curtailed'")
    )
    assert by_reason == pytest.approx(by_cause)


def test_orders_make_no_finding_and_ice_makes_one(ordered):
    # A fault of the simulator's own, logged for a day and a half, falls into the ice stop.
    found = query(ordered, "SELECT turbine, kind FROM findings WHERE turbine NOTNULL ORDER BY ALL")
    assert found.to_numpy().tolist() == [["T03", "downtime"], ["T03", "icing"]]
    assert value(ordered, "SELECT count(*) FROM energy_loss WHERE cause = 'stopped'") == 0


def test_orders_leave_time_availability_as_it_was(ordered):
    hours = "SELECT sum(unavailable_hours) FROM availability WHERE turbine = 'T02'"
    stopped_s = simulate(SPEC).readings("T02").alarm_s.sum()
    assert value(ordered, hours) <= stopped_s / 3600 + 0.01


def test_an_ice_stop_goes_on_into_the_next_month(ordered, farm):
    assert str(ICE.since) < "2023-11-30" < "2023-12-02" < str(ICE.until)
    iced = "SELECT sum(lost_kwh) FROM energy_loss WHERE turbine = 'T03' AND cause = 'icing'"
    assert value(ordered, iced) == pytest.approx(true_kwh(farm, "T03", "icing"), rel=0.1)


def test_the_report_lists_the_reasons_as_text(ordered):
    page = (ordered / "out" / "report.html").read_text(encoding="utf-8")
    assert "&lt;noise&gt;" in page
    assert "<noise>" not in page


def test_a_correction_of_the_month_before_reaches_the_ice_stop(ordered, tmp_path):
    site = shutil.copytree(ordered, tmp_path / "site", ignore=shutil.ignore_patterns("out"))
    november = site / "data" / "scada-2023-11.csv"
    whole = november.read_text(encoding="utf-8")
    november.write_text(whole[: whole.index("T03")].rpartition("\n")[0] + "\n", encoding="utf-8")
    monthly(site, month="2023-12")
    november.write_text(whole, encoding="utf-8")
    monthly(site, month="2023-12")
    assert_same_results(site, ordered, but=["files", "data_quality"])
