"""The change in annual energy between two sets of records, bin by bin of the references' wind."""

from dataclasses import dataclass, replace

import numpy as np

from windvitals.methods.events.model import Comparison
from windvitals.methods.events.schedule import YEAR_DAYS, Schedule, within
from windvitals.methods.records.arrays import BoolArray, FloatArray, IntArray

HOURS_PER_YEAR = 8760
# Bins are 1 m/s wide and centred on whole numbers. The first and the last are open-ended.
FIRST_BIN_MS, LAST_BIN_MS = 4, 14
BINS = LAST_BIN_MS - FIRST_BIN_MS + 1
# A bin counts if both periods have so many hours in it.
MIN_BIN_HOURS = 5
# The bins that count must hold this share of a year's energy; the others borrow from them.
MIN_COVERED_SHARE = 0.6
# Errors within one spell of weather are alike, so records are added up in blocks of days.
BLOCK_DAYS = 3
TOGGLE_BLOCK_DAYS = 1
# The days with records that each period needs, and each setting of a toggle test.
MIN_DAYS = 20
MIN_TOGGLE_DAYS = 7


@dataclass(frozen=True)
class Uplift:
    """A change as a fraction, with the standard error that the records' own scatter gives it.

    The arrays have a value per bin. `bin_change` is NaN where a bin does not count, and
    `bin_full_load_hours` is a year's energy before the change, over rated power.
    """

    change: float
    error: float
    bin_change: FloatArray
    bin_error: FloatArray
    bin_full_load_hours: FloatArray
    bin_hours_before: FloatArray
    bin_hours_after: FloatArray
    days_before: int
    days_after: int
    is_same_season: bool


def bin_of(wind_ms: FloatArray) -> IntArray:
    """The number of each wind speed's bin, from 0."""
    return np.clip(np.rint(wind_ms), FIRST_BIN_MS, LAST_BIN_MS).astype(int) - FIRST_BIN_MS


def yearly_hours(wind_ms: FloatArray, producing: BoolArray) -> FloatArray:
    """The hours of an average year in which the references produce, for each bin."""
    known = np.isfinite(wind_ms)
    counts = np.bincount(bin_of(wind_ms[known & producing]), minlength=BINS)
    return HOURS_PER_YEAR * counts / max(int(known.sum()), 1)


def measure(
    comparison: Comparison, expected: FloatArray, schedule: Schedule, year_hours: FloatArray
) -> Uplift | None:
    """The change in a year's energy; None if the records are too few to give it.

    In each bin b, r = Σ actual / Σ expected load, and the change is c_b = r_after / r_before − 1.
    The result is Σ E_b c_b / Σ E_b, where E_b is `year_hours` times the bin's mean load before.
    Of the period before, only the season of the period after is used, if it holds half of that.
    """
    if schedule.control is not None:
        old, new = (
            measure(comparison, expected, Schedule(schedule.control, period), year_hours)
            for period in (schedule.before, schedule.after)
        )
        return _between(old, new) if old and new else None
    time, day = comparison.time, comparison.time.astype("datetime64[D]").astype(int)
    before, after = within(time, schedule.before), within(time, schedule.after)
    days_before, days_after = (len(np.unique(day[rows])) for rows in (before, after))
    if min(days_before, days_after) < (MIN_TOGGLE_DAYS if schedule.toggled else MIN_DAYS):
        return None
    bins, load = bin_of(comparison.wind_ms), comparison.load
    typical = _mean_by_bin(bins, expected)
    choices = [before]
    if not schedule.toggled:
        matching = before & schedule.in_season(time)
        if len(np.unique(day[matching])) >= max(MIN_DAYS, min(days_after, YEAR_DAYS) / 2):
            choices.insert(0, matching)
    for chosen in choices:
        hours = [
            np.bincount(bins[r], minlength=BINS).astype(float) * comparison.row_hours
            for r in (chosen, after)
        ]
        counts = np.minimum(*hours) >= MIN_BIN_HOURS
        if (year_hours * typical)[counts].sum() > MIN_COVERED_SHARE * (year_hours * typical).sum():
            break
    else:
        return None

    block = day // (TOGGLE_BLOCK_DAYS if schedule.toggled else BLOCK_DAYS)
    block -= block[0]
    was, old_errors = _ratios(load, expected, bins, block, chosen)
    now, new_errors = _ratios(load, expected, bins, block, after)
    counts &= (was > 0) & np.isfinite(now)
    if not counts.any():
        return None
    # Row b says which share of each counting bin's value bin b takes.
    borrowed = np.array(
        [np.interp(range(BINS), np.flatnonzero(counts), unit) for unit in np.eye(counts.sum())]
    ).T
    energy = year_hours * typical * (borrowed @ was[counts])
    weights = energy @ borrowed / energy.sum()
    gains = now[counts] / was[counts]
    errors = (new_errors[:, counts] - gains * old_errors[:, counts]) / was[counts]
    blocks = len(np.unique(block[chosen | after]))
    errors *= np.sqrt(blocks / (blocks - 1))
    bin_change, bin_error = np.full((2, BINS), np.nan)
    bin_change[counts], bin_error[counts] = gains - 1, np.linalg.norm(errors, axis=0)
    return Uplift(
        change=float(weights @ gains - 1),
        error=float(np.linalg.norm(errors @ weights)),
        bin_change=bin_change,
        bin_error=bin_error,
        bin_full_load_hours=energy,
        bin_hours_before=hours[0],
        bin_hours_after=hours[1],
        days_before=days_before,
        days_after=days_after,
        is_same_season=schedule.toggled or chosen is not before,
    )


def expected_for(comparison: Comparison, schedule: Schedule) -> FloatArray:
    """The model's load, fitted on the control or else before. In a toggle test, on all but on."""
    if schedule.toggled:
        return comparison.expected(~within(comparison.time, schedule.after))
    period = schedule.before if schedule.control is None else schedule.control
    return comparison.expected(within(comparison.time, period))


def _between(old: Uplift, new: Uplift) -> Uplift | None:
    """(1 + new) / (1 + old) − 1 of two changes since one year. None if that lacks their seasons."""
    if not (old.is_same_season and new.is_same_season):
        return None
    kept = 1 + np.where(np.isfinite(old.bin_change), old.bin_change, old.change)
    return replace(
        new,
        change=(1 + new.change) / (1 + old.change) - 1,
        error=float(np.hypot(new.error, old.error)) / (1 + old.change),
        bin_change=(1 + new.bin_change) / (1 + old.bin_change) - 1,
        bin_error=np.hypot(new.bin_error, old.bin_error) / kept,
        bin_full_load_hours=new.bin_full_load_hours * kept,
        bin_hours_before=old.bin_hours_after,
        days_before=old.days_after,
    )


def _mean_by_bin(bins: IntArray, values: FloatArray) -> FloatArray:
    """An empty bin takes the value of those beside it."""
    counts = np.bincount(bins, minlength=BINS)
    filled = np.flatnonzero(counts)
    return np.interp(range(BINS), filled, np.bincount(bins, values, BINS)[filled] / counts[filled])


def _ratios(
    load: FloatArray, expected: FloatArray, bins: IntArray, block: IntArray, rows: BoolArray
) -> tuple[FloatArray, FloatArray]:
    """Each bin's ratio r, and each block's error in it: Σ (load − r expected) / Σ expected."""
    cell, shape = block[rows] * BINS + bins[rows], (int(block[-1]) + 1, BINS)
    made, due = (
        np.bincount(cell, values[rows], shape[0] * BINS).reshape(shape)
        for values in (load, expected)
    )
    total = np.where(due.sum(axis=0) > 0, due.sum(axis=0), np.nan)
    ratio = made.sum(axis=0) / total
    return ratio, (made - ratio * due) / total
