"""How much a monthly index moves when nothing is wrong."""

import math

import numpy as np

from windvitals.methods.arrays import FloatArray


def step_proof_scatter(values: FloatArray) -> float:
    """Standard deviation from successive differences, less the largest sixth of them."""
    if values.size < 4:
        return math.nan
    jumps = np.sort(np.abs(np.diff(values)))
    kept = jumps[: jumps.size - max(1, round(jumps.size / 6))]
    # For normal noise the mean of those differences is 0.87 standard deviations.
    return float(kept.mean() / 0.87)
