"""Runs of consecutive records."""

import numpy as np

from windvitals.methods.records.arrays import BoolArray, FloatArray, IntArray


def run_bounds(flag: BoolArray) -> tuple[IntArray, IntArray]:
    """The first index of each run of true values, and the index after its last."""
    padded = np.zeros(len(flag) + 2, dtype=bool)
    padded[1:-1] = flag
    edges = np.flatnonzero(padded[1:] != padded[:-1])
    return edges[::2], edges[1::2]


def runs_with(flag: BoolArray, marked: BoolArray | FloatArray, at_least: float = 1) -> BoolArray:
    """The runs of `flag` that hold at least so many marked records, or so much weight."""
    starts, ends = run_bounds(flag)
    so_far = np.concatenate([[0], np.cumsum(marked)])
    kept = np.zeros(len(flag), dtype=bool)
    kept[flag] = np.repeat(so_far[ends] - so_far[starts] >= at_least, ends - starts)
    return kept


def runs_mostly(flag: BoolArray, marked: BoolArray, share: float) -> BoolArray:
    """The runs of `flag` of which at least this share is marked."""
    return runs_with(flag, marked.astype(float) - share, 0)


def long_runs(flag: BoolArray, records: int) -> BoolArray:
    """The runs of `flag` that last at least so many records."""
    return runs_with(flag, flag, records)


def repeat_lengths(values: FloatArray) -> IntArray:
    """For each record, the length of the run of equal values that it is in. NaN equals nothing."""
    starts = np.flatnonzero(np.diff(values, prepend=np.nan) != 0)
    lengths = np.diff(starts, append=len(values))
    return np.repeat(lengths, lengths)
