"""Undeclared orders through the whole pipeline, and the same site once their rules are pasted."""

import shutil

import pytest

from tests.sites import add_settings, backfill, query
from windvitals.simulator.exports import write_site
from windvitals.simulator.farm import simulate
from windvitals.simulator.orders import NoiseMode, SectorStops
from windvitals.simulator.spec import FarmSpec

NOISE = NoiseMode("T01", "2023-11-06", hours="22:00-06:00", share_of_rated=0.6)
SECTOR = SectorStops("T02", "2023-10", from_deg=220, to_deg=260)
SPEC = FarmSpec(
    turbines=2, first_month="2023-10", months=3, faults=(NOISE, SECTOR), longest_routine_stop_h=1
)


@pytest.fixture(scope="module")
def farm():
    return simulate(SPEC)


@pytest.fixture(scope="module")
def undeclared(made_once, farm):
    def build(folder):
        write_site(farm, folder, mast=False)
        add_settings(folder, '[baseline]\nto = "2023-10"')
        backfill(folder)

    return made_once("undeclared", build)


def true_kwh(farm):
    return [farm.run(name)[1].lost_kw["curtailed"].sum() / 6 for name in SPEC.names]


def test_each_order_is_one_unconfirmed_finding_with_its_chart(undeclared, farm):
    found = query(undeclared, "FROM findings WHERE lost_kwh > 0 ORDER BY turbine")
    assert found[["turbine", "cause", "certainty"]].to_numpy().tolist() == [
        ["T01", "time_of_day", "unconfirmed"],
        ["T02", "sector", "unconfirmed"],
    ]
    assert abs((found.onset_date[0] - NOISE.since).days) <= 7
    assert found.lost_kwh.tolist() == pytest.approx(true_kwh(farm), rel=0.15)
    charts = query(undeclared, "SELECT exhibit FROM finding_exhibits WHERE place = 1 ORDER BY ALL")
    assert {"loss_by_direction", "loss_by_hour"} <= set(charts.exhibit)


def test_the_pasted_rules_make_the_energy_curtailed_and_the_findings_go(undeclared, farm, tmp_path):
    site = shutil.copytree(undeclared, tmp_path / "site")
    for rule in query(site, "SELECT suggested_rule FROM findings").suggested_rule.dropna():
        add_settings(site, rule)
    backfill(site)
    assert query(site, "FROM findings WHERE lost_kwh > 0").empty
    lost = query(
        site, "SELECT sum(lost_kwh) AS kwh FROM curtailment GROUP BY turbine ORDER BY turbine"
    )
    assert lost.kwh.tolist() == pytest.approx(true_kwh(farm), rel=0.15)
