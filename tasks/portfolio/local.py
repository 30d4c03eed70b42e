"""Runs sites on this machine, several at a time, each in a process that it may take down."""

import multiprocessing
import os
import signal
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, ProcessPoolExecutor, wait
from contextlib import suppress
from importlib import import_module
from multiprocessing.sharedctypes import Synchronized
from pathlib import Path

from joblib import cpu_count

from windvitals.config.errors import ConfigError, WindvitalsError
from windvitals.config.site import RunSettings
from windvitals.tasks.engine.worker_process import start_worker
from windvitals.tasks.engine.workers import MAX_DEFAULT_WORKERS
from windvitals.tasks.portfolio.ending import Ending, timed_out

# In MB: the portfolio's process with its server; a site's process beside DuckDB's share; and a
# worker process. See docs/benchmarks.md.
OWN_MB, SITE_MB, WORKER_MB = 600, 700, 450
LOOK_S = 1.0
KILLED = (
    "Its process was killed, most likely for lack of memory. Run fewer sites at a time, by "
    "lowering --memory-mb."
)


def lanes_for(sites: Sequence[RunSettings], memory_mb: int, cores: int) -> tuple[int, int]:
    """How many sites run at a time, and the workers of each that sets no number of its own.

    Sites side by side use the cores better than workers do, so they come first.
    """
    for lanes in range(min(len(sites), cores), 0, -1):
        for workers in range(min(cores // lanes, MAX_DEFAULT_WORKERS), 0, -1):
            needs = sorted(_need_mb(site, workers) for site in sites)
            if OWN_MB + sum(needs[-lanes:]) <= memory_mb:
                return lanes, workers
    least = OWN_MB + max(_need_mb(site, 1) for site in sites)
    raise ConfigError(
        f"{memory_mb} MB are too little for the largest site alone. Allow {least} MB, or lower "
        "its workers and database_memory_mb under [run]."
    )


def _need_mb(site: RunSettings, default_workers: int) -> int:
    workers = site.workers or default_workers
    in_process = site.task_runner == "threads" or (site.task_runner == "auto" and workers == 1)
    processes = 0 if in_process or site.dask_address else workers
    return SITE_MB + site.database_memory_mb + WORKER_MB * processes


def run_here(
    flow: str, sites: dict[Path, RunSettings], month: str | None, memory_mb: int, limit_s: float
) -> Iterator[Ending]:
    """Each site's ending, as it comes. `flow` is the monthly flow's dotted name."""
    lanes, workers = lanes_for(list(sites.values()), memory_mb, cpu_count())
    waiting, free = list(sites), [_Lane(workers) for _ in range(lanes)]
    busy: list[_Lane] = []
    try:
        while waiting or busy:
            while waiting and free:
                busy.append(free.pop())
                busy[-1].start(flow, waiting.pop(0), month)
            wait([lane.future for lane in busy], LOOK_S, FIRST_COMPLETED)
            for lane in list(busy):
                if ending := lane.ending(limit_s):
                    busy.remove(lane)
                    free.append(lane)
                    yield ending
    finally:
        for lane in (*busy, *free):
            lane.stop()


class _Lane:
    """A process that takes one site after another, which saves importing the libraries again."""

    def __init__(self, workers: int) -> None:
        self._workers = workers
        self._pool: ProcessPoolExecutor | None = None
        self._pid = multiprocessing.get_context("spawn").Value("q", 0)

    def start(self, flow: str, folder: Path, month: str | None) -> None:
        context, given = multiprocessing.get_context("spawn"), (self._workers, self._pid)
        self._pool = self._pool or ProcessPoolExecutor(1, context, _start_lane, given)
        self.folder, self.started = folder, time.monotonic()
        self.future = self._pool.submit(_run_site, flow, folder, month)

    def ending(self, limit_s: float) -> Ending | None:
        if not self.future.done() and time.monotonic() - self.started < limit_s:
            return None
        if self.future.done() and not isinstance(self.future.exception(), BrokenExecutor):
            return self.future.result()
        message = KILLED if self.future.done() else timed_out(limit_s)
        self.stop()
        return Ending(self.folder, message, is_announced=False)

    def stop(self) -> None:
        if self._pool is None:
            return
        while not (self._pid.value or self.future.done()):
            wait([self.future], 0.1)
        if not self.future.done():
            with suppress(OSError):
                os.kill(self._pid.value, getattr(signal, "SIGKILL", signal.SIGTERM))
        self._pool.shutdown()
        self._pool, self._pid.value = None, 0


def _start_lane(workers: int, pid: "Synchronized[int]") -> None:
    pid.value = os.getpid()
    start_worker()
    # joblib then counts this many cores.
    os.environ["LOKY_MAX_CPU_COUNT"] = str(workers)


def _run_site(flow: str, folder: Path, month: str | None) -> Ending:
    module, _, name = flow.rpartition(".")
    try:
        outcome = getattr(import_module(module), name)(str(folder), month)
    except WindvitalsError as error:
        return Ending(folder, str(error))
    except Exception as error:
        return Ending(folder, f"{type(error).__name__}: {error}")
    return Ending(folder, set_aside=outcome.set_aside)
