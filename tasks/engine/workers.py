"""Runs per-turbine jobs on threads, processes or Dask, a few at a time."""

import gc
import time
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import ExitStack, nullcontext, suppress
from pathlib import Path
from typing import Any

from joblib import cpu_count
from prefect.futures import PrefectFuture
from prefect.task_runners import ProcessPoolTaskRunner, TaskRunner, ThreadPoolTaskRunner

from windvitals.config.errors import ConfigError, WindvitalsError
from windvitals.config.site import RunSettings
from windvitals.tasks.engine.jobs import Job, Submission, Work, turbine_task
from windvitals.tasks.engine.tables import Tables
from windvitals.tasks.engine.worker_process import one_certificate, start_worker, travelling_light

# Below this much work, starting processes costs more than they gain; see docs/benchmarks.md.
MIN_TURBINE_MONTHS_FOR_PROCESSES = 300
# One process feeds them all, and cannot keep more than this busy.
MAX_DEFAULT_WORKERS = 8
# A pool whose workers keep dying is short of memory, and will not do better a third time.
MAX_RESTARTS = 2
# How long nothing may listen at a scheduler's address, before that address counts as wrong.
DASK_CONNECT_S = 30
# How long a cluster that is there may take to read what it is sent.
# Scheduler and workers read nothing while they import the libraries that the first job needs.
DASK_BUSY_S = 300
# How often a job that takes its time asks whether a worker is left.
DASK_LOOK_S = 2


class Workers:
    """The site's task runner, started when the first job comes."""

    def __init__(self, settings: RunSettings) -> None:
        self.settings = settings
        self.count = settings.workers or min(cpu_count(), MAX_DEFAULT_WORKERS)
        self.turbine_months = 0
        self._stack = ExitStack()
        self._runner: TaskRunner[Any] | None = None
        self._restarts = 0
        self._dask_client: Any = None
        self._certificate: Path | None = None

    def close(self) -> None:
        """Stops the workers and frees their memory. The next job starts new ones."""
        self._runner = self._dask_client = None
        self._stack.close()

    def map(
        self, work: Work, jobs: Iterable[Job], waiting: int
    ) -> Iterator[tuple[Job, Tables | BaseException]]:
        """Each job with its rows or its failure, in order.

        Jobs are taken only as workers come free, plus a few `waiting`, which bounds memory.
        Call this from a flow and not from a task, whose arguments Prefect would send along.
        """
        flying: deque[tuple[Job, PrefectFuture[Any]]] = deque()
        for job in jobs:
            flying.append((job, self._submit(work, job)))
            if len(flying) >= self.count + waiting:
                yield self._land(work, flying)
        while flying:
            yield self._land(work, flying)

    def _submit(self, work: Work, job: Job) -> PrefectFuture[Any]:
        if self._runner is None:
            self._runner = self._start()
            # Keeps the libraries' objects out of the collection after each job.
            if not gc.get_freeze_count():
                gc.freeze()
                self._stack.callback(gc.unfreeze)
        title = f"{work.__name__} {job.turbine.name} {job.span.first:%Y-%m}"
        parameters = {"submission": Submission(work, job), "title": title}
        is_pool = isinstance(self._runner, ProcessPoolTaskRunner)
        with travelling_light(self._certificate) if is_pool else nullcontext():
            return self._runner.submit(turbine_task, parameters)

    def _land(
        self, work: Work, flying: deque[tuple[Job, PrefectFuture[Any]]]
    ) -> tuple[Job, Tables | BaseException]:
        # Prefect's futures refer to each other, so only the collector frees earlier jobs' rows.
        gc.collect()
        if self._dask_client:
            self._wait_on_dask(flying[0][1])
        try:
            outcome = flying[0][1].result(raise_on_failure=False)
        except Exception as error:
            outcome = error
        if not isinstance(outcome, BrokenExecutor):
            return flying.popleft()[0], outcome
        self._restarts += 1
        if self._restarts > MAX_RESTARTS:
            raise WindvitalsError(
                "The worker processes keep dying, most likely for lack of memory. "
                "Lower `workers` under [run] in site.toml."
            )
        self.close()
        for _ in range(len(flying)):
            job = flying.popleft()[0]
            flying.append((job, self._submit(work, job)))
        return self._land(work, flying)

    def _wait_on_dask(self, future: Any) -> None:
        """Dask itself would wait for ever for a worker to take the place of its last."""
        limit_s, last_seen = self.settings.dask_wait_s, time.monotonic()
        while not future.wrapped_future.done():
            future.wait(DASK_LOOK_S)
            if future.wrapped_future.done():
                break
            with suppress(OSError):
                if self._dask_client.nthreads():
                    last_seen = time.monotonic()
            if time.monotonic() - last_seen > limit_s:
                raise WindvitalsError(
                    f"Dask has had no worker for {limit_s} s, so the run is given up. Start its "
                    "workers, and run again. run.dask_wait_s in site.toml sets that time."
                )

    def _start(self) -> TaskRunner[Any]:
        kind = "dask" if self.settings.dask_address else self.settings.task_runner
        if kind == "auto":
            worth_it = self.count > 1 and self.turbine_months >= MIN_TURBINE_MONTHS_FOR_PROCESSES
            kind = "processes" if worth_it else "threads"
        if kind == "dask":
            return self._start_dask()
        if kind == "processes":
            return self._start_processes()
        return self._stack.enter_context(ThreadPoolTaskRunner(self.count))

    def _start_processes(self) -> TaskRunner[Any]:
        self._certificate = self._stack.enter_context(one_certificate())
        pool = ProcessPoolTaskRunner(self.count, initializer=start_worker)
        self._stack.enter_context(pool)
        # A worker that dies while it sends an event leaves Prefect's queue locked for good, and
        # Python would wait at its exit for this process's last message to get through.
        if events := getattr(pool, "_subprocess_message_queue", None):
            events.cancel_join_thread()
        return pool

    def _start_dask(self) -> TaskRunner[Any]:
        try:
            import dask
            from prefect_dask import DaskTaskRunner
        except ImportError:
            raise ConfigError(
                'site.toml, run.task_runner: Dask is not installed. Run `pip install ".[dask]"` '
                "in the windvitals folder, or choose threads or processes."
            ) from None
        # By default Dask drops a connection after 30 s without reading, and cancels its jobs.
        limit = "distributed.comm.timeouts.tcp"
        if dask.utils.parse_timedelta(dask.config.get(limit)) < DASK_BUSY_S:
            self._stack.enter_context(dask.config.set({limit: f"{DASK_BUSY_S}s"}))
        address = self.settings.dask_address
        local = {"n_workers": self.count, "threads_per_worker": 1, "dashboard_address": None}
        runner = DaskTaskRunner(
            address=address,
            cluster_kwargs=None if address else local,
            client_kwargs={"timeout": DASK_CONNECT_S},
        )
        self._stack.enter_context(runner)
        try:
            runner.client.wait_for_workers(1, timeout=self.settings.dask_wait_s)
        except OSError as error:
            raise WindvitalsError(
                f"No Dask worker answers at {address or 'the local cluster'}: {error}. "
                "Start the scheduler and its workers, or correct run.dask_address in site.toml."
            ) from None
        self._dask_client = runner.client
        self.count = self.settings.workers or sum(runner.client.nthreads().values())
        return runner
