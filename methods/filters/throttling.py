"""Whether a turbine that runs inside an operating rule is held back by it.

A rule says when a limit may act, and not how much. So the records inside it are compared with those
outside it, at the same wind speed and in the same days: a loss that shows on both sides is the
turbine's own. Whole wind-speed bins are taken, because taking only their low records would leave
the lucky ones to flatter the turbine's health.
"""

from collections.abc import Sequence

import numpy as np

from windvitals.config.signals import SLOTS_PER_DAY
from windvitals.methods.filters.band import Band
from windvitals.methods.filters.operating_rules import Window, near_any
from windvitals.methods.filters.outliers import OUTLIER_FILTERS
from windvitals.methods.filters.reasons import ReasonArray
from windvitals.methods.filters.runs import runs_with
from windvitals.methods.records.arrays import BoolArray, FloatArray, IntArray
from windvitals.methods.records.readings import Readings

BIN_MS = 1.0
# An hour of records gives a bin a median.
MIN_BIN_RECORDS = 6
# A bin is held back if its median is this many σ short: more than night and day differ by.
HELD_SIGMAS = 1.0
# It must also be short by this share of rated power, since σ is tiny at either end of the curve.
HELD_SHARE = 0.02
# That shortfall must be this many standard errors, so that a few gusty records decide nothing.
HELD_ERRORS = 5.0
# A limit sets in gradually, so the bins next to a held one join it if they are this many σ short.
JOINING_SIGMAS = 0.25
# Below this share of rated power, the ratio of actual to expected power is mostly noise.
GAIN_MIN_SHARE = 0.05
# The turbine's own level is taken from half a day of free operation on either side.
GAIN_RECORDS = SLOTS_PER_DAY // 2
# A baseline's bin counts as lying inside the rules if less than this share of it is free of them.
FREE_SHARE = 0.05


def throttled(
    running: Readings,
    windows: Sequence[Window],
    capped: BoolArray,
    band: Band,
    rated_power_kw: float,
) -> ReasonArray:
    """The reason of each running record that a rule holds back, and 0 elsewhere.

    `capped` records lie on a cap that the turbine has outside the rules too.
    """
    reason = np.zeros(len(running), dtype=np.int16)
    if not (windows and band.fitted and len(running)):
        return reason
    wind_ms, power_kw = running.normalised_wind_ms, running.normalised_power_kw
    expected_kw, sigma_kw = band.centre.power_at(wind_ms), band.scale.power_at(wind_ms)
    free = ~near_any(windows, len(running)) & ~capped
    telling = free & (expected_kw > GAIN_MIN_SHARE * rated_power_kw)
    off = (power_kw - _own_gain(power_kw, expected_kw, telling) * expected_kw) / sigma_kw
    bins = (wind_ms / BIN_MS).astype(np.intp)
    off -= np.nan_to_num(_medians(off, bins, free))[bins]
    for window in reversed(windows):
        for rows in (window.inside & ~capped, window.near & ~window.inside & ~capped):
            held = _held_bins(off, sigma_kw / rated_power_kw, bins, rows)[bins]
            reason[rows & held] = window.reason
        # A limit that acts on few of the rule's records leaves the medians as they were.
        rows = window.inside & ~capped
        far = OUTLIER_FILTERS["median_mad"].rejects(np.where(rows, off, 0))
        reason[rows & far & (off * sigma_kw < -HELD_SHARE * rated_power_kw)] = window.reason
    return reason


def free_of_rules(wind_speed_ms: FloatArray, inside: BoolArray) -> BoolArray:
    """The records to fit a curve on: those outside the rules, or all at speeds that have none."""
    bins = (wind_speed_ms / BIN_MS).astype(np.intp)
    records = np.bincount(bins)
    has_none = np.bincount(bins, ~inside) < FREE_SHARE * records
    return ~inside | (has_none & (records >= MIN_BIN_RECORDS / FREE_SHARE))[bins]


def _own_gain(power_kw: FloatArray, expected_kw: FloatArray, free: BoolArray) -> FloatArray:
    """Actual over expected power in the nearest free records, at most 1."""
    rows = np.flatnonzero(free)
    if rows.size < MIN_BIN_RECORDS:
        return np.ones(len(free))
    here = np.searchsorted(rows, np.arange(len(free)))
    first, last = np.maximum(here - GAIN_RECORDS, 0), np.minimum(here + GAIN_RECORDS, rows.size)
    actual, expected = (np.append(0, np.cumsum(kw[rows])) for kw in (power_kw, expected_kw))
    return np.minimum((actual[last] - actual[first]) / (expected[last] - expected[first]), 1)


def _held_bins(
    sigmas_off: FloatArray, sigma_share: FloatArray, bins: IntArray, rows: BoolArray
) -> BoolArray:
    """The bins in which these rows are clearly short, with the short or sparse ones beside them."""
    short = -_medians(sigmas_off, bins, rows)
    records = np.bincount(bins, rows)
    held = (short > HELD_SIGMAS) & (short * np.sqrt(records) > HELD_ERRORS)
    held &= short * _medians(sigma_share, bins, rows) > HELD_SHARE
    return runs_with(~(short <= JOINING_SIGMAS), held)


def _medians(values: FloatArray, bins: IntArray, rows: BoolArray) -> FloatArray:
    """The median of these rows in each bin. NaN where it has too few."""
    medians = np.full(bins.max() + 1, np.nan)
    for number in np.flatnonzero(np.bincount(bins, rows) >= MIN_BIN_RECORDS):
        medians[number] = np.median(values[rows & (bins == number)])
    return medians
