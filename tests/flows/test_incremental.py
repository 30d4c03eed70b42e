"""However the data and the runs arrive, the tables are those of one backfill."""

import shutil
from datetime import date

import pandas as pd
import pytest

from tests.sites import (
    add_settings,
    assert_same_results,
    backfill,
    monthly,
    query,
    standard_site,
    value,
)
from windvitals.simulator.exports import write_site
from windvitals.simulator.farm import FarmSpec, simulate
from windvitals.simulator.faults import DataGap, PerformanceLoss


def fresh_backfill(folder):
    copy = shutil.copytree(folder, folder.with_name("fresh"), ignore=shutil.ignore_patterns("out"))
    backfill(copy)
    return copy


@pytest.mark.thorough
def test_monthly_runs_equal_one_backfill(finished_site, tmp_path):
    site = standard_site(tmp_path / "site")
    backfill(site, to_month="2023-09")
    assert value(site, "SELECT bool_and(baseline_provisional) FROM turbines")
    assert len(monthly(site, month="2023-10").months) == 2
    assert monthly(site, month="2023-11").months == (date(2023, 11, 1),)
    assert monthly(site).months == (date(2023, 12, 1),)
    assert_same_results(site, finished_site)
    # Only the growing baseline has changed what was published, and not the stop that goes on.
    assert query(site, "FROM restatements WHERE run_id <> 2 OR figure = 'energy_kwh'").empty


def test_monthly_exports_equal_one_backfill_across_a_new_year_with_a_fault_and_a_latecomer(
    prefect_server, tmp_path
):
    site, waiting = tmp_path / "site", tmp_path / "waiting"
    faults = PerformanceLoss("T02", "2024-01", loss_pct=12), DataGap("T04", "2023-09", "2023-12-10")
    write_site(simulate(FarmSpec(turbines=4, first_month="2023-09", months=6, faults=faults)), site)
    add_settings(site, '[baseline]\nto = "2023-11"')
    (site / "data").rename(waiting)
    (site / "data").mkdir()
    found = {}
    for month in ("2023-0*", "2023-1[01]", "2023-12", "2024-01", "2024-02"):
        for export in waiting.glob(f"*-{month}.csv"):
            export.rename(site / "data" / export.name)
        monthly(site)
        losses = query(site, "FROM findings WHERE kind = 'underperformance'")
        found[month] = losses.finding_id.tolist()
    assert found["2023-12"] == []
    assert found["2024-01"] == found["2024-02"] == ["T02/performance/2024-01"]
    assert query(site, "FROM restatements WHERE run_id > 3").empty
    joined = value(site, "SELECT baseline_from FROM turbines WHERE turbine = 'T04'")
    assert joined == pd.Timestamp("2023-12-01")
    assert_same_results(site, fresh_backfill(site))


def test_a_second_run_computes_and_changes_nothing(site, finished_site):
    records = site / "out/parquet/records/2023-12.parquet"
    written = records.stat().st_mtime_ns
    (site / "data/scada-2023-10.csv").touch()
    outcome = monthly(site)
    assert (outcome.months, outcome.new_findings) == ((), 0)
    assert records.stat().st_mtime_ns == written
    assert_same_results(site, finished_site)
    assert query(site, "FROM runs").outcome.tolist() == ["done", "done"]


def test_a_month_does_not_depend_on_later_data(finished_site, shorter_site):
    for table in ("health_index", "availability", "farm_control_chart", "records"):
        until_november = f"FROM {table} WHERE month <= '2023-11-01' ORDER BY ALL"
        ours, theirs = (query(folder, until_november) for folder in (shorter_site, finished_site))
        pd.testing.assert_frame_equal(ours, theirs, obj=table)


def test_archived_exports_keep_their_history_through_a_backfill(site, finished_site):
    for name in ("scada-2023-09.csv", "scada-2023-11.csv", "alarms-2023-11.csv"):
        (site / "data" / name).unlink()
    assert len(backfill(site).months) == 4
    assert_same_results(site, finished_site)


def test_a_range_leaves_the_other_months_alone(site, finished_site):
    assert backfill(site, from_month="2023-11", to_month="2023-11").months == (date(2023, 11, 1),)
    assert_same_results(site, finished_site)


@pytest.mark.parametrize(
    ("month", "recomputed"),
    [("2023-12", 1), pytest.param("2023-11", 2, marks=pytest.mark.thorough), ("2023-09", 4)],
)
def test_a_corrected_export_recomputes_what_depends_on_it(site, finished_site, month, recomputed):
    """A month's losses also look at the month before, for a stop that began with ice."""
    path = site / f"data/scada-{month}.csv"
    rows = pd.read_csv(path)
    rows["Active power (kW)"] *= 0.9
    rows.to_csv(path, index=False)
    assert len(monthly(site).months) == recomputed
    energy = f"SELECT sum(energy_kwh) FROM availability WHERE month = '{month}-01'"
    assert value(site, energy) == pytest.approx(0.9 * value(finished_site, energy))
    assert_same_results(site, fresh_backfill(site))


@pytest.mark.thorough
def test_changed_settings_recompute_everything(site):
    toml = site / "site.toml"
    text = toml.read_text(encoding="utf-8")
    text = text.replace("[curves]", '[curves]\nmodel = "iec_bins"')
    toml.write_text(text.replace('"UTC"', '"America/Lima"', 1), encoding="utf-8")
    monthly(site)
    assert value(site, "SELECT min(month) FROM availability") == pd.Timestamp("2023-08-01")
    assert query(site, "SELECT DISTINCT model FROM turbines").model.tolist() == ["iec_bins"]
    assert_same_results(site, fresh_backfill(site))


@pytest.mark.thorough
def test_a_new_turbine_joins_without_touching_the_past(site, finished_site):
    rows = pd.read_csv(site / "data/scada-2023-12.csv")
    rows[rows.Turbine == "T01"].assign(Turbine="T09").to_csv(
        site / "data/scada-new.csv", index=False
    )
    assert monthly(site).months == (date(2023, 12, 1),)
    [new] = query(site, "FROM turbines WHERE turbine = 'T09'").itertuples()
    assert new.baseline_provisional
    assert new.baseline_from == pd.Timestamp("2023-12-01")
    assert_same_results(site, fresh_backfill(site))
