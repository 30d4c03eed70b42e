"""A neighbour's own loss, which must not be read as a sign of the weather."""

import numpy as np

from windvitals.methods.neighbours.features import column_means, quotient
from windvitals.methods.records.arrays import FloatArray


def fault_factors(estimates: FloatArray, power_kw: FloatArray, curve_kw: FloatArray) -> FloatArray:
    """Each neighbour's output over these records as a share of what it should be; 1 if sound.

    A row of `estimates` is one turbine's load as that neighbour's power predicts it. Two ratios of
    sums are each divided by their median over the neighbours: estimate over mean estimate, and
    power over `curve_kw`. Weather moves only the first, a wrong anemometer only the second, and a
    fault both. So the factor is the median of the two ratios and 1.
    """
    by_power = _against_median(estimates, np.broadcast_to(column_means(estimates), estimates.shape))
    return np.median([by_power, _against_median(power_kw, curve_kw), np.ones(len(estimates))], 0)


def _against_median(actual: FloatArray, expected: FloatArray) -> FloatArray:
    known = np.isfinite(actual) & np.isfinite(expected)
    ratio = quotient(actual.sum(axis=1, where=known), expected.sum(axis=1, where=known))
    valid = ratio > 0
    return (
        np.where(valid, ratio / np.median(ratio[valid]), 1.0)
        if valid.any()
        else np.ones(ratio.size)
    )
