"""Deployments, `serve`, and what a run tells Prefect."""

import os
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import httpx

from tests.processes import alive, eventually, free_port, running
from tests.sites import WINDVITALS, command, query, standard_site, without_server

PREFECT = (sys.executable, "-m", "prefect")


def listed(api, what, **body):
    with suppress(httpx.TransportError):
        return httpx.post(f"{api}/{what}/filter", json=body, timeout=120).json()
    return []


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
        runs.append(httpx.post(url, json={"parameters": parameters}).json()["id"])

    def outcomes():
        rows = listed(prefect_server, "flow_runs", flow_runs={"id": {"any_": runs}})
        states = [row["state_type"] for row in rows]
        return set(states) <= {"COMPLETED", "FAILED", "CRASHED"} and states

    with running(*PREFECT, "worker", "start", "--pool", "windvitals", "--limit", 1, **options):
        assert eventually(outcomes) == ["COMPLETED", "COMPLETED"]
    assert sorted(query(site, "FROM runs WHERE run_id > 1").flow) == ["backfill", "monthly"]


def test_serve_catches_up_fires_on_schedule_and_outlasts_a_failing_site(tmp_path):
    good = standard_site(tmp_path / "good", '[run]\nschedule = "* * * * *"')
    failing = standard_site(tmp_path / "failing", months=1)
    shutil.rmtree(failing / "data")
    port = free_port()
    api = f"http://127.0.0.1:{port}/api"
    impatient = {
        "PREFECT_SERVER_SERVICES_SCHEDULER_RECENT_DEPLOYMENTS_LOOP_SECONDS": "2",
        "PREFECT_RUNNER_POLL_FREQUENCY": "2",
    }
    arguments = (WINDVITALS, "serve", failing, good, "--port", port)

    def scheduled_run_is_done():
        runs = listed(api, "flow_runs")
        return any(run["auto_scheduled"] and run["state_type"] == "COMPLETED" for run in runs)

    def events():
        found = listed(api, "events", filter={"event": {"prefix": ["windvitals."]}})["events"]
        return [(event["event"], event["resource"]["prefect.resource.name"]) for event in found]

    with running(*arguments, env=without_server() | impatient) as serve:
        eventually(scheduled_run_is_done, seconds=400, every=1)
        eventually(lambda: len(events()) >= 2, every=1)
        assert sorted(events()) == [
            ("windvitals.findings.new", "good"),
            ("windvitals.run.failed", "failing"),
        ]
        assert "T02" in str(listed(api, "artifacts")[0]["data"])
        assert "<html" in httpx.get(f"http://127.0.0.1:{port}/", follow_redirects=True).text
        [server] = [child for child in serve.children() if "server_process" in str(child.cmdline())]
        serve.kill()
        eventually(lambda: not alive([server]), seconds=30)
    assert len(query(good, "FROM health_index")) == 12


def test_serve_refuses_another_address_without_a_password(site):
    refused = command("serve", site, "--host", "0.0.0.0", env=without_server())
    assert refused.returncode == 2
    assert "PREFECT_SERVER_API_AUTH_STRING" in refused.stderr
