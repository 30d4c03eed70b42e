"""Deployments, `serve`, and what a run tells Prefect."""

import asyncio
import json
import os
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from contextvars import copy_context
from datetime import date
from pathlib import Path

import duckdb
import httpx
import psutil
import pytest
from prefect.workers.process import ProcessWorker

from tests.processes import HUNG_AFTER_S, alive, eventually, kill_with_children, running
from tests.sites import WINDVITALS, command, query, set_name, standard_site, value, without_server
from windvitals.config.portfolio import deployment_name
from windvitals.flows.deploying import name_site
from windvitals.flows.portfolio import portfolio

PREFECT = (sys.executable, "-m", "prefect")
JOB = ProcessWorker.get_default_base_job_template()


def post(url, **body):
    return httpx.post(url, json=body, timeout=HUNG_AFTER_S).raise_for_status().json()


def listed(api, what, **body):
    return post(f"{api}/{what}/filter", **body)


def is_server(process):
    with suppress(psutil.NoSuchProcess):
        return "server_process" in str(process.cmdline())
    return False


def prefect(*arguments, **options):
    subprocess.run([*PREFECT, *arguments], check=True, capture_output=True, **options)


def test_two_workers_share_the_sites_and_the_run_after_ones_death_completes(
    site, finished_site, shorter_site, prefect_server, tmp_path
):
    due = shutil.copytree(shorter_site, tmp_path / "due")
    shutil.copytree(finished_site / "data", due / "data", dirs_exist_ok=True)
    set_name(due, "due")
    shutil.copy(Path(__file__).parents[2] / "prefect.yaml", tmp_path)
    quick = {"PREFECT_WORKER_HEARTBEAT_SECONDS": "5", "PREFECT_WORKER_QUERY_SECONDS": "1"}
    options = {"cwd": tmp_path, "env": os.environ | quick | {"WINDVITALS_SITE": str(site)}}
    post(f"{prefect_server}/work_pools/", name="windvitals", type="process", base_job_template=JOB)
    prefect("--no-prompt", "deploy", "--all", **options)
    deployments = {row["name"]: row for row in listed(prefect_server, "deployments")}
    assert deployments["monthly"]["schedules"][0]["schedule"]["cron"] == "0 6 2 * *"
    assert deployments["backfill"]["parameters"]["site"] == str(site)
    suffixes = [asyncio.run(name_site(str(folder)))["suffix"] for folder in (site, due)]
    assert suffixes == ["", f"-{deployment_name(due)}"]

    def runs(*states):
        wanted = {"state": {"type": {"any_": states}}, "deployment_id": {"is_null_": False}}
        return listed(prefect_server, "flow_runs", flow_runs=wanted)

    def worker_of_the_due_site():
        own = [run for run in runs("RUNNING") if run["parameters"]["site"] == str(due)]
        return own and (due / "out/.scratch").exists() and own[0]["labels"]["prefect.worker.name"]

    def gather():
        return portfolio(str(tmp_path / "out"), [str(due), str(site)], pool="windvitals")

    start = (*PREFECT, "worker", "start", "--pool", "windvitals", "--limit", 1, "--name")
    with (
        ThreadPoolExecutor() as threads,
        running(*start, "east", **options) as east,
        running(*start, "west", **options) as west,
    ):
        eventually(lambda: len(listed(prefect_server, "work_pools/windvitals/workers")) == 2)
        first = threads.submit(copy_context().run, gather)
        victim = eventually(worker_of_the_due_site, east, west)
        kill_with_children([{"east": east, "west": west}[victim]])
        killed, spared = first.result(HUNG_AFTER_S).sites
        assert (killed.status, spared.status) == ("failed", "done")
        assert f"'{victim}' stopped answering" in killed.message
        [done] = runs("COMPLETED")
        assert done["labels"]["prefect.worker.name"] != victim

        assert portfolio(str(tmp_path / "out"), [str(due)], pool="windvitals").is_whole
        url = f"{prefect_server}/deployments/{deployments['backfill']['id']}/create_flow_run"
        post(url, parameters={"from_month": "2024-01"})
        eventually(lambda: len(runs("COMPLETED", "FAILED")) == 3)
    assert query(site, "FROM runs WHERE run_id > 1").flow.tolist() == ["monthly", "backfill"]
    energy = "SELECT sum(energy_kwh) FROM availability"
    assert value(tmp_path, energy) == pytest.approx(value(finished_site, energy))


def test_serve_catches_up_fires_on_schedule_and_outlasts_a_failing_site(tmp_path):
    good = standard_site(tmp_path / "good", '[run]\nschedule = "* * * * *"')
    set_name(good, "Good")
    # Half a year away, so that this site runs only to catch up, whatever the day.
    distant = f'[run]\nschedule = "0 6 2 {(date.today().month + 5) % 12 + 1} *"'
    failing = standard_site(tmp_path / "failing", distant, months=1)
    shutil.rmtree(failing / "data")
    impatient = {
        "PREFECT_SERVER_SERVICES_SCHEDULER_RECENT_DEPLOYMENTS_LOOP_SECONDS": "2",
        "PREFECT_RUNNER_POLL_FREQUENCY": "2",
    }
    arguments = (WINDVITALS, "serve", tmp_path, "--port", 0)
    printed = tmp_path / "printed.txt"

    def announced():
        return re.search(r"Prefect UI: (\S+)\n", printed.read_text(encoding="utf-8"))

    def ended(scheduled):
        runs = [run for run in listed(api, "flow_runs") if run["auto_scheduled"] == scheduled]
        states = sorted(run["state_type"] for run in runs)
        return [state for state in states if state in ("COMPLETED", "FAILED", "CRASHED")]

    def events():
        found = listed(api, "events", filter={"event": {"prefix": ["windvitals."]}})["events"]
        return [(event["event"], event["resource"]["prefect.resource.name"]) for event in found]

    with (
        printed.open("wb") as stdout,
        running(*arguments, env=without_server() | impatient, stdout=stdout) as serve,
    ):
        address = eventually(announced, serve)[1]
        api = f"{address}/api"
        [server] = filter(is_server, serve.children())
        eventually(lambda: len(ended(scheduled=False)) == 2 and ended(scheduled=True), serve)
        assert ended(scheduled=False) == ["COMPLETED", "FAILED"]
        assert set(ended(scheduled=True)) == {"COMPLETED"}
        eventually(lambda: len(events()) >= 2, serve)
        assert sorted(events()) == [
            ("windvitals.findings.new", "good"),
            ("windvitals.run.failed", "failing"),
        ]
        # Prefect lists artifacts by their random ids, and the failed run's result is one too.
        tables = listed(api, "artifacts", artifacts={"key": {"any_": ["findings-good"]}})
        assert len(tables) >= 2
        for table in tables:
            assert "T02" in [finding["turbine"] for finding in json.loads(table["data"])]
        eventually(lambda: "Portfolio: " in printed.read_text(encoding="utf-8"), serve)
        foreign = {"Origin": "https://shop.example"}
        assert httpx.get(api, headers=foreign, timeout=HUNG_AFTER_S).status_code == 403
        assert "<html" in httpx.get(address, follow_redirects=True, timeout=HUNG_AFTER_S).text

        # Halted, it starts no further run. One that is under way would outlive it.
        serve.suspend()
        kill_with_children([child for child in serve.children() if child != server])
        serve.kill()
        eventually(lambda: not alive([server]))
    assert len(query(good, "FROM health_index")) == 12
    lines = printed.read_text(encoding="utf-8")
    assert re.search(r"\d\d:\d\d Good: done in \d+ s\. Its data ends on 31", lines)
    assert re.search(r"\d\d:\d\d .+: failed\. .*no file", lines, re.I)
    with duckdb.connect(tmp_path / "portfolio/results.duckdb", read_only=True) as gathered:
        states = gathered.sql("SELECT status FROM portfolio_sites ORDER BY folder").fetchall()
    assert states == [("failed",), ("done",)]


def test_serve_refuses_another_address_without_a_password(site):
    refused = command("serve", site, "--host", "0.0.0.0", env=without_server())
    assert refused.returncode == 2
    assert "PREFECT_SERVER_API_AUTH_STRING" in refused.stderr
