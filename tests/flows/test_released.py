"""What was written against a release, or stored by one, keeps working."""

import os
import shutil
import tarfile
from datetime import date
from pathlib import Path

import pandas as pd
import pytest
from prefect import flow

from tests.flows.released_pipeline import bring_up_to_date
from tests.sites import assert_same_results, command, query, standard_site, value
from windvitals.tasks.plan import Period
from windvitals.tasks.run import open_run

COLUMNS = "SELECT table_name, column_name, data_type FROM duckdb_columns() WHERE NOT internal"
FINDING = "T02/performance/2023-01"


@pytest.fixture
def stored_site(tmp_path, prefect_server):
    """As release 0.1.0 left it: 15 months whose exports are archived, and April's in `next`."""
    if not (folder := os.environ.get("WINDVITALS_RELEASED")):
        pytest.skip("set WINDVITALS_RELEASED to the folder of the releases' stored sites")
    with tarfile.open(Path(folder, "0.1.0", "site.tar.xz")) as archive:
        archive.extractall(tmp_path, filter="data")
    return tmp_path / "site"


def test_a_flow_of_the_first_releases_steps_gives_the_same_tables(finished_site, tmp_path):
    @flow
    def own_flow(site: str):
        with open_run(site, "backfill") as run:
            return bring_up_to_date(run, Period(None, redo_from=date.min))

    site = standard_site(tmp_path / "site")
    assert len(own_flow(str(site)).months) == 4
    assert_same_results(site, finished_site)
    assert own_flow(str(site)).set_aside == ()
    assert_same_results(site, finished_site)


def test_the_stored_site_is_reported_as_it_is_and_upgraded_by_a_run(stored_site):
    site, results = stored_site, stored_site / "out/results.duckdb"
    published, columns = results.read_bytes(), query(site, COLUMNS)
    energy = "SELECT turbine, month, energy_kwh FROM availability WHERE month < '2023-04-01'"
    energy_before = query(site, f"{energy} ORDER BY ALL")
    done = command("report", site)
    assert done.returncode == 0, done.stderr
    assert "T02" in (site / "out/report.html").read_text(encoding="utf-8")
    assert results.read_bytes() == published

    for export in (site / "next").iterdir():
        shutil.move(export, site / "data")
    done = command("run", site)
    assert done.returncode == 0, done.stderr
    assert value(site, "SELECT count(DISTINCT month) FROM availability") == 16
    assert query(site, energy).energy_kwh.sum() == pytest.approx(21_702_695, abs=1)
    pd.testing.assert_frame_equal(query(site, f"{energy} ORDER BY ALL"), energy_before)
    assert value(site, f"SELECT kind FROM findings WHERE finding_id = '{FINDING}'") == (
        "underperformance"
    )
    assert "old_settings" not in set(query(site, "FROM data_quality").check_name)
    restated = query(site, "FROM restatements")
    assert "energy_kwh" not in set(restated.figure)
    assert set(restated.cause) <= {"version"}
    assert {*columns.itertuples(index=False)} <= {*query(site, COLUMNS).itertuples(index=False)}
