"""What every per-turbine task is given, and how it is run."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from prefect import task
from prefect.cache_policies import NO_CACHE
from threadpoolctl import ThreadpoolController

from windvitals.methods.records.arrays import FloatArray
from windvitals.methods.records.calendar import Span
from windvitals.methods.records.turbine import Turbine
from windvitals.tasks.engine.tables import Tables


@dataclass(frozen=True)
class Job:
    """One turbine over some months."""

    turbine: Turbine
    turbine_id: int
    span: Span

    @property
    def key(self) -> dict[str, str]:
        """The column that names the turbine in a result table."""
        return {"turbine": self.turbine.name}

    def signal(self, signals: Mapping[str, FloatArray], name: str) -> FloatArray:
        """A signal on the grid. Absent ones are left out of a job, and read as NaN."""
        return signals[name] if name in signals else np.full(len(self.span.time), np.nan)


Work = Callable[[Any], Tables]


class Submission:
    """A job and its work. Prefect and Dask would search a dataclass or a tuple for futures."""

    def __init__(self, work: Work, job: Job) -> None:
        self.work, self.job = work, job


@task(name="turbine", cache_policy=NO_CACHE, persist_result=False, task_run_name="{title}")
def turbine_task(submission: Submission, title: str) -> Tables:
    """Does one job on one core: the parallelism lies in the number of jobs."""
    _thread_pools().limit(limits=1)
    return submission.work(submission.job)


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()
