"""Runs sites on the workers of a Prefect work pool, a site to a flow run."""

import time
from collections.abc import Iterator, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any, cast
from uuid import UUID

from prefect import Flow
from prefect.client.orchestration import SyncPrefectClient, get_client
from prefect.client.schemas.objects import FlowRun
from prefect.deployments.runner import RunnerDeployment
from prefect.exceptions import ObjectNotFound
from prefect.states import Crashed
from prefect.types.entrypoint import EntrypointType

from windvitals.config.errors import ConfigError
from windvitals.config.portfolio import deployment_name
from windvitals.tasks.portfolio.ending import Ending, ending_of, timed_out

POLL_S = 2.0
# A worker that misses this many heartbeats is gone. Prefect would leave its runs running for ever.
MISSED_HEARTBEATS = 4
USUAL_HEARTBEAT_S = 30
# Sites that wait are given up when the pool has had no worker, and no run, for this long.
NO_WORKER_S = 600


def run_on_pool(
    flow: Flow[..., Any], folders: Sequence[Path], month: str | None, pool: str, limit_s: float
) -> Iterator[Ending]:
    """Each site's ending, as it comes."""
    with get_client(sync_client=True) as client:
        try:
            client.read_work_pool(pool)
        except ObjectNotFound:
            raise ConfigError(
                f"The Prefect server has no work pool '{pool}'. Make it with `prefect work-pool "
                "create`, and start its workers."
            ) from None
        waiting = {_submit(client, flow, folder, month, pool): folder for folder in folders}
        watch = _Watch(pool, limit_s)
        while waiting:
            time.sleep(POLL_S)
            watch.hear(client)
            for run in map(client.read_flow_run, list(waiting)):
                ending = ending_of(waiting[run.id], run)
                if not ending and (reason := watch.reason_to_give_up(run)):
                    client.set_flow_run_state(run.id, Crashed(message=reason), force=True)
                    ending = Ending(waiting[run.id], reason, is_announced=False)
                if ending:
                    del waiting[run.id]
                    yield ending


def _submit(
    client: SyncPrefectClient, flow: Flow[..., Any], folder: Path, month: str | None, pool: str
) -> UUID:
    deployment = flow.to_deployment(
        f"portfolio-{deployment_name(folder)}",
        parameters={"site": str(folder)},
        work_pool_name=pool,
        entrypoint_type=EntrypointType.MODULE_PATH,
    )
    made = cast(UUID, cast(RunnerDeployment, deployment).apply())
    return client.create_flow_run_from_deployment(made, parameters={"month": month}).id


class _Watch:
    """Signs of life, timed by this machine's clock alone."""

    def __init__(self, pool: str, limit_s: float) -> None:
        self._pool, self._limit_s, self._last_life = pool, limit_s, time.monotonic()
        self._beats: dict[str, datetime | None] = {}
        self._gone_at: dict[str, float] = {}
        self._started: dict[UUID, float] = {}

    def hear(self, client: SyncPrefectClient) -> None:
        for worker in client.read_workers_for_work_pool(self._pool):
            if self._beats.get(worker.name, ...) != worker.last_heartbeat_time:
                self._beats[worker.name] = worker.last_heartbeat_time
                self._last_life = time.monotonic()
                beat_s = worker.heartbeat_interval_seconds or USUAL_HEARTBEAT_S
                self._gone_at[worker.name] = self._last_life + MISSED_HEARTBEATS * beat_s

    def reason_to_give_up(self, run: FlowRun) -> str | None:
        now = time.monotonic()
        if run.state is None or run.state.is_scheduled():
            if now - self._last_life < NO_WORKER_S:
                return None
            return f"No worker took it. Start one with `prefect worker start --pool {self._pool}`."
        self._last_life, worker = now, str((run.labels or {}).get("prefect.worker.name"))
        if now > self._gone_at.get(worker, now):
            return f"Its worker '{worker}' stopped answering. The next run takes the site up again."
        if now - self._started.setdefault(run.id, now) > self._limit_s:
            return timed_out(self._limit_s)
        return None
