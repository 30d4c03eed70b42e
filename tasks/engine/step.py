"""The Prefect task settings of the steps that run in the flow's own process."""

import errno
from typing import Any

import duckdb
from prefect import task
from prefect.cache_policies import NO_CACHE
from prefect.states import State

RETRY_WAITS_S = [0.5, 2.0]
_NO_ROOM = (errno.ENOSPC, errno.EFBIG, errno.EDQUOT)
_NO_ROOM_WORDS = ("no space left", "not enough space", "file too large", "quota exceeded")


def is_io_error(error: BaseException) -> bool:
    """Whether the disk or the network is to blame."""
    return isinstance(error, OSError | duckdb.IOException) or is_disk_full(error)


def is_disk_full(error: BaseException) -> bool:
    """DuckDB and Arrow give the cause in words only."""
    in_words = any(words in str(error).lower() for words in _NO_ROOM_WORDS)
    return in_words or (isinstance(error, OSError) and error.errno in _NO_ROOM)


def _may_pass(task: Any, task_run: Any, state: State[Any]) -> bool:
    error = state.data
    return isinstance(error, BaseException) and is_io_error(error) and not is_disk_full(error)


# The warehouse knows what is done, so Prefect need neither hash arguments nor keep results.
step = task(cache_policy=NO_CACHE, persist_result=False)
retried_step = task(
    cache_policy=NO_CACHE,
    persist_result=False,
    retries=len(RETRY_WAITS_S),
    retry_delay_seconds=RETRY_WAITS_S,
    retry_condition_fn=_may_pass,
)
