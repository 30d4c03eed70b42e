"""A circular block bootstrap over days, since records stay correlated for many hours."""

import numpy as np
from scipy.special import stdtrit

from windvitals.methods.records.arrays import FloatArray

DRAWS = 400
# A weather system takes about three days to pass.
BLOCK_DAYS = 3
SEED = 61400


def day_weights(days: int, block_days: int = BLOCK_DAYS) -> FloatArray:
    """How often each day is drawn: a row per draw. The same for the same number of days."""
    starts = np.random.default_rng(SEED).integers(days, size=(DRAWS, -(-days // block_days)))
    drawn = ((starts[:, :, None] + np.arange(block_days)) % days).reshape(DRAWS, -1)[:, :days]
    place = drawn + days * np.arange(DRAWS)[:, None]
    return np.bincount(place.ravel(), minlength=DRAWS * days).reshape(DRAWS, days).astype(float)


def standard_error(draws: FloatArray, blocks: FloatArray | float) -> FloatArray:
    """The spread along the last axis, corrected for having few blocks. NaN under two blocks."""
    known = np.isfinite(draws)
    count = np.maximum(known.sum(axis=-1, keepdims=True), 1)
    centred = draws - np.where(known, draws, 0).sum(axis=-1, keepdims=True) / count
    variance = (np.where(known, centred, 0) ** 2 / count).sum(axis=-1)
    enough = np.where(np.greater_equal(blocks, 2), blocks, np.nan)
    return np.sqrt(variance * enough / (enough - 1))


def coverage_factor(blocks: FloatArray | float) -> FloatArray:
    """Standard errors on either side of a 95 % interval, from Student's distribution."""
    return stdtrit(np.maximum(blocks, 2) - 1, 0.975)
