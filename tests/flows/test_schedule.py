"""Deployments, `serve`, and what a run tells Prefect."""

import json
import os
import re
import shutil
import subprocess
import sys
from contextlib import suppress
from datetime import date
from pathlib import Path

import httpx
import psutil

from tests.processes import HUNG_AFTER_S, alive, eventually, kill_with_children, running
from tests.sites import WINDVITALS, command, query, standard_site, without_server

PREFECT = (sys.executable, "-m", "prefect")


def post(url, **body):
    return httpx.post(url, json=body, timeout=HUNG_AFTER_S).raise_for_status().json()


def listed(api, what, **body):
    return post(f"{api}/{what}/filter", **body)


def is_server(process):
    with suppress(psutil.NoSuchProcess):
        return "server_process" in str(process.cmdline())
    return False


def test_a_worker_runs_both_deployments(site, prefect_server, tmp_path):
    shutil.copy(Path(__file__).parents[2] / "prefect.yaml", tmp_path)
    options = {"cwd": tmp_path, "env": os.environ | {"WINDVITALS_SITE": str(site)}}
    for arguments in (
        ("work-pool", "create", "windvitals", "--type", "process"),
        ("--no-prompt", "deploy", "--all"),
    ):
        subprocess.run([*PREFECT, *arguments], check=True, capture_output=True, **options)
    deployments = {row["name"]: row for row in listed(prefect_server, "deployments")}
    assert deployments["monthly"]["schedules"][0]["schedule"]["cron"] == "0 6 2 * *"
    runs = []
    for name, parameters in (("monthly", {}), ("backfill", {"from_month": "2023-12"})):
        url = f"{prefect_server}/deployments/{deployments[name]['id']}/create_flow_run"
        runs.append(post(url, parameters=parameters)["id"])

    def outcomes():
        rows = listed(prefect_server, "flow_runs", flow_runs={"id": {"any_": runs}})
        states = [row["state_type"] for row in rows]
        return set(states) <= {"COMPLETED", "FAILED", "CRASHED"} and states

    arguments = ("worker", "start", "--pool", "windvitals", "--limit", 1)
    with running(*PREFECT, *arguments, **options) as worker:
        assert eventually(outcomes, worker) == ["COMPLETED", "COMPLETED"]
    assert sorted(query(site, "FROM runs WHERE run_id > 1").flow) == ["backfill", "monthly"]


def test_serve_catches_up_fires_on_schedule_and_outlasts_a_failing_site(tmp_path):
    good = standard_site(tmp_path / "good", '[run]\nschedule = "* * * * *"')
    # Half a year away, so that this site runs only to catch up, whatever the day.
    distant = f'[run]\nschedule = "0 6 2 {(date.today().month + 5) % 12 + 1} *"'
    failing = standard_site(tmp_path / "failing", distant, months=1)
    shutil.rmtree(failing / "data")
    impatient = {
        "PREFECT_SERVER_SERVICES_SCHEDULER_RECENT_DEPLOYMENTS_LOOP_SECONDS": "2",
        "PREFECT_RUNNER_POLL_FREQUENCY": "2",
    }
    arguments = (WINDVITALS, "serve", failing, good, "--port", 0)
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
        assert "<html" in httpx.get(address, follow_redirects=True, timeout=HUNG_AFTER_S).text

        # Halted, it starts no further run. One that is under way would outlive it.
        serve.suspend()
        kill_with_children([child for child in serve.children() if child != server])
        serve.kill()
        eventually(lambda: not alive([server]))
    assert len(query(good, "FROM health_index")) == 12


def test_serve_refuses_another_address_without_a_password(site):
    refused = command("serve", site, "--host", "0.0.0.0", env=without_server())
    assert refused.returncode == 2
    assert "PREFECT_SERVER_API_AUTH_STRING" in refused.stderr
