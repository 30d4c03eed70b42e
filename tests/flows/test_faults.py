"""Whatever happens to a run, the results stay whole and the next run is right."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import duckdb
import pytest

from tests.processes import HUNG_AFTER_S, alive, eventually, running
from tests.sites import (
    WINDVITALS,
    add_settings,
    assert_same_results,
    backfill,
    command,
    monthly,
    query,
    value,
    without_server,
)
from windvitals.config.errors import WindvitalsError
from windvitals.tasks.analyses import curves
from windvitals.warehouse import publishing
from windvitals.warehouse.site import open_site

HALTING_RUN = (sys.executable, "-P", Path(__file__).with_name("halting_run.py"))
# Becomes the program in its arguments. `preexec_fn` can deadlock in a process that has threads.
REFUSING_LARGE_FILES = """
import os, resource, sys
resource.setrlimit(resource.RLIMIT_FSIZE, (2_000_000, 2_000_000))
os.execv(sys.argv[1], sys.argv[1:])
"""


@pytest.fixture
def behind(shorter_site, finished_site, tmp_path):
    """A site with three months published, and one more waiting to be loaded."""
    site = shutil.copytree(shorter_site, tmp_path / "site")
    shutil.copytree(finished_site / "data", site / "data", dirs_exist_ok=True)
    return site


@pytest.mark.parametrize(
    "moment", ["load", pytest.param("fit", marks=pytest.mark.thorough), "publish"]
)
def test_a_killed_run_leaves_whole_results_and_no_process(
    behind, shorter_site, finished_site, moment
):
    # The run that is killed while fitting has a server and worker processes of its own.
    environment = without_server() if moment == "fit" else None
    if moment == "fit":
        add_settings(behind, '[run]\ntask_runner = "processes"')
    with running(*HALTING_RUN, moment, behind, env=environment, stdout=subprocess.PIPE) as run:
        assert run.stdout.readline().strip() == b"halted"
        children = run.children(recursive=True)
        run.kill()
        run.wait()
        assert len(children) >= (2 if moment == "fit" else 0)
        eventually(lambda: not alive(children))
    assert_same_results(behind, shorter_site)
    monthly(behind)
    assert_same_results(behind, finished_site)
    outcomes = query(behind, "FROM runs ORDER BY run_id").outcome
    assert outcomes.tolist() == ["done", "interrupted", "done"]


def test_a_full_disk_changes_nothing_and_needs_no_repair(behind, shorter_site, finished_site):
    pytest.importorskip("resource")
    limited = [sys.executable, "-c", REFUSING_LARGE_FILES, WINDVITALS, "run", behind]
    failed = subprocess.run(limited, capture_output=True, encoding="utf-8", timeout=HUNG_AFTER_S)
    assert failed.returncode == 1
    assert "Free some disk space" in failed.stderr
    assert "Traceback" not in failed.stderr
    assert_same_results(behind, shorter_site)
    monthly(behind)
    assert_same_results(behind, finished_site)


def test_a_second_run_on_the_site_exits_with_a_message(site):
    with open_site(site, memory_mb=200), pytest.raises(WindvitalsError, match="Another windvitals"):
        monthly(site)


def test_one_turbine_fails_and_the_others_are_published(site, finished_site, monkeypatch):
    fit = curves.fit_and_expect

    def failing(baseline, state, neighbours, turbine, *rest):
        if turbine.name == "T02":
            raise ZeroDivisionError("planted")
        return fit(baseline, state, neighbours, turbine, *rest)

    with monkeypatch.context() as patch:
        patch.setattr(curves, "fit_and_expect", failing)
        [message] = backfill(site).set_aside
    assert "T02" in message
    assert "planted" in message
    assert set(query(site, "FROM health_index WHERE status = 'ok'").turbine) == {"T01", "T03"}
    assert value(site, "SELECT turbine FROM data_quality WHERE severity = 'error'") == "T02"
    assert monthly(site).set_aside == ()
    assert_same_results(site, finished_site)


def test_results_that_fail_their_checks_are_not_published(site, finished_site):
    with duckdb.connect(site / "out/warehouse.duckdb") as warehouse:
        warehouse.execute("UPDATE results.availability SET potential_kwh = potential_kwh + 50")
        warehouse.execute("INSERT INTO results.health_index FROM results.health_index LIMIT 1")
    with pytest.raises(WindvitalsError, match=r"do not add up.*health_index has a key twice"):
        monthly(site)
    assert_same_results(site, finished_site)


@pytest.mark.skipif(os.name == "nt", reason="Windows does not replace an open file")
def test_a_reader_that_holds_the_results_does_not_stop_a_run(site):
    with duckdb.connect(site / "out/results.duckdb", read_only=True) as reader:
        assert command("run", site).returncode == 0
        assert reader.sql("SELECT count(*) FROM runs").fetchall() == [(1,)]
    assert value(site, "SELECT count(*) FROM runs") == 2


def test_where_an_open_file_cannot_be_replaced_the_results_wait_beside_it(site, monkeypatch):
    replace = Path.replace

    def as_on_windows(path, target):
        if target.name == "results.duckdb":
            raise PermissionError("in use")
        return replace(path, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", as_on_windows)
        patch.setattr(publishing, "REPLACE_WAITS_S", ())
        outcome = monthly(site)
    assert "Close that program" in outcome.set_aside[0]
    assert outcome.results == site / "out/results.duckdb.new"
    with duckdb.connect(outcome.results, read_only=True) as kept:
        assert kept.sql("SELECT count(*) FROM runs").fetchall() == [(2,)]
    assert monthly(site).set_aside == ()
    assert not (site / "out/results.duckdb.new").exists()
