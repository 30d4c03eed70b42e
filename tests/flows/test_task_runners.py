"""Every task runner gives the tables that threads gave, even when a worker dies."""

import sys

import psutil
import pytest

from tests.processes import alive, free_port, running
from tests.sites import add_settings, assert_same_results, backfill
from windvitals.tasks.engine.progress import watched_by


def kill_one_while_fitting(find_workers, killed):
    def listener(step, done, total):
        if step == "Fitting baselines" and done == 1 and not killed:
            killed.append(find_workers()[0])
            killed[0].kill()

    return watched_by(listener)


def test_processes(site, finished_site):
    def workers():
        return [p for p in psutil.Process().children() if "spawn_main" in " ".join(p.cmdline())]

    add_settings(site, '[run]\ntask_runner = "processes"\nworkers = 2')
    with kill_one_while_fitting(workers, killed := []):
        assert backfill(site).set_aside == ()
    assert len(killed) == 1
    assert_same_results(site, finished_site)


def test_a_dask_scheduler_with_two_separate_workers(site, finished_site, tmp_path):
    pytest.importorskip("prefect_dask")
    port, dask = free_port(), (sys.executable, "-m", "dask")
    address, local = f"tcp://127.0.0.1:{port}", ("--host", "127.0.0.1", "--no-dashboard")
    local += ("--dashboard-address", "127.0.0.1:0")
    worker = (*dask, "worker", address, *local, "--nthreads", 1, "--no-nanny")
    add_settings(site, f'[run]\ndask_address = "{address}"')
    with (
        running(*dask, "scheduler", "--port", port, *local, cwd=tmp_path),
        running(*worker, cwd=tmp_path) as first,
        running(*worker, cwd=tmp_path) as second,
        kill_one_while_fitting(lambda: [first], []),
    ):
        assert backfill(site).set_aside == ()
        assert alive([first, second]) == [second]
    assert_same_results(site, finished_site)
