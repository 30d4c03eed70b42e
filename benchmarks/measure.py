"""Times a command, and follows the memory of all its processes."""

import subprocess
import time
from contextlib import suppress
from dataclasses import dataclass

import psutil

SAMPLE_S = 0.25


@dataclass(frozen=True)
class Measured:
    seconds: float
    peak_mb: float
    returncode: int


def run_measured(command: list[str]) -> Measured:
    """Peak memory is the largest sum of the resident sets, so shared libraries count repeatedly."""
    started, peak = time.perf_counter(), 0
    process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.Error):
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(member.memory_info().rss for member in family))
        with suppress(psutil.TimeoutExpired):
            process.wait(SAMPLE_S)
    return Measured(time.perf_counter() - started, peak / 1e6, int(process.wait()))
