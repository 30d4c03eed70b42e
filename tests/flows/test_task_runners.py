"""Every task runner gives the tables that threads gave, even when a worker dies."""

import json
import os
import subprocess
import sys
from contextlib import contextmanager, suppress
from functools import wraps

import psutil
import pytest

from tests.processes import HUNG_AFTER_S, alive, eventually, running
from tests.sites import add_settings, assert_same_results, backfill
from windvitals.config.errors import WindvitalsError
from windvitals.tasks.engine.progress import watched_by
from windvitals.tasks.engine.workers import DASK_BUSY_S, Workers
from windvitals.warehouse.site import open_site

# A worker dies while it holds the lock of the queue on which Prefect's events leave it.
DEATH_WHILE_SENDING = """
import datetime, gc, multiprocessing.queues, os, pathlib, types
from windvitals.config.site import RunSettings
from windvitals.tasks.engine.workers import Workers

def work(job):
    if not pathlib.Path("died").exists():
        pathlib.Path("died").touch()
        for queue in gc.get_objects():
            if type(queue) is multiprocessing.queues.Queue and queue._wlock:
                queue._wlock.acquire()
        os._exit(1)
    return "done"

part = types.SimpleNamespace(name="T01", first=datetime.date(2024, 1, 1))
workers = Workers(RunSettings(task_runner="processes", workers=1))
[(_, outcome)] = workers.map(work, [types.SimpleNamespace(turbine=part, span=part)], waiting=1)
workers.close()
print(outcome)
"""


@contextmanager
def first_to_fit_is_killed(pid_file):
    """The first worker to begin a baseline writes its process id to the file, and is killed."""
    steps, map_jobs = [], Workers.map

    def map_fatally(workers, work, jobs, waiting):
        @wraps(work)
        def fatal(job):
            with suppress(FileExistsError), pid_file.open("x", encoding="utf-8") as file:
                print(os.getpid(), file=file, flush=True)
                psutil.Process().kill()
            return work(job)

        return map_jobs(workers, fatal if steps[-1] == "Fitting baselines" else work, jobs, waiting)

    with pytest.MonkeyPatch.context() as patch, watched_by(lambda step, *_: steps.append(step)):
        patch.setattr(Workers, "map", map_fatally)
        yield


@pytest.fixture
def dask_cluster(tmp_path):
    """The address of a scheduler, and the two workers that have joined it."""
    pytest.importorskip("prefect_dask")
    from distributed import Client

    dask, contact = (sys.executable, "-m", "dask"), tmp_path / "scheduler.json"
    local = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
    settings = {
        "DASK_TEMPORARY_DIRECTORY": str(tmp_path),
        "DASK_DISTRIBUTED__COMM__TIMEOUTS__TCP": f"{DASK_BUSY_S}s",
    }
    options = {"cwd": tmp_path, "env": os.environ | settings}

    def announced():
        with suppress(FileNotFoundError, json.JSONDecodeError):
            return json.loads(contact.read_text(encoding="utf-8"))["address"]

    arguments = ("scheduler", "--port", 0, "--scheduler-file", contact)
    with running(*dask, *arguments, *local, **options) as scheduler:
        address = eventually(announced, scheduler)
        worker = (*dask, "worker", address, *local, "--nthreads", 1, "--no-nanny")
        with running(*worker, **options) as first, running(*worker, **options) as second:
            with Client(address, timeout=HUNG_AFTER_S, set_as_default=False) as client:
                eventually(lambda: len(client.nthreads()) == 2, scheduler, first, second)
            yield address, [first, second]


def test_processes(site, finished_site, tmp_path):
    add_settings(site, '[run]\ntask_runner = "processes"\nworkers = 2')
    with first_to_fit_is_killed(pid_file := tmp_path / "killed"):
        assert backfill(site).set_aside == ()
    assert pid_file.exists()
    assert_same_results(site, finished_site)


def test_a_worker_that_dies_while_sending_does_not_keep_the_run_from_ending(
    prefect_server, tmp_path
):
    command = [sys.executable, "-c", DEATH_WHILE_SENDING]
    printed = subprocess.check_output(command, cwd=tmp_path, text=True, timeout=HUNG_AFTER_S)
    assert printed == "done\n"


def test_a_dask_scheduler_with_two_separate_workers(site, finished_site, dask_cluster, tmp_path):
    address, workers = dask_cluster
    add_settings(site, f'[run]\ndask_address = "{address}"')
    with first_to_fit_is_killed(pid_file := tmp_path / "killed"):
        assert backfill(site).set_aside == ()
    killed = int(pid_file.read_text(encoding="utf-8"))
    [survivor] = [worker for worker in workers if worker.pid != killed]
    assert alive(workers) == [survivor]
    assert_same_results(site, finished_site)

    # Without its last worker the run gives up, and frees the site.
    add_settings(site, "dask_wait_s = 1")
    with first_to_fit_is_killed(tmp_path / "last"), pytest.raises(WindvitalsError, match="for 1 s"):
        backfill(site)
    assert alive(workers) == []
    with open_site(site, 200) as warehouse:
        assert warehouse.setting("published_run") == "2"
