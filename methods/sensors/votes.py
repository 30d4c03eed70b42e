"""Whose sensor is wrong, when stations disagree: a vote among them, day by day."""

from dataclasses import dataclass

import numpy as np

from windvitals.config.signals import SLOTS_PER_DAY
from windvitals.methods.filters.runs import run_bounds
from windvitals.methods.records.arrays import BoolArray, FloatArray, IntArray

# Two hours of common records give a day's difference.
MIN_DAY_RECORDS = 12
# Weather parts a farm for a day or two, as under an inversion. A fault lasts.
MIN_DAYS = 3


@dataclass(frozen=True)
class Disagreement:
    """Days on which a sensor departs from the others by `size`. `tied` if as many side with it."""

    days: BoolArray
    size: float
    tied: bool


def day_of_slot(slots: int) -> IntArray:
    """Each slot's day in a grid of whole months. An hour of summer time joins the last day."""
    return np.minimum(np.arange(slots) // SLOTS_PER_DAY, round(slots / SLOTS_PER_DAY) - 1)


def daily_means(values: FloatArray) -> FloatArray:
    """Means by day along the last axis, with NaN for a day of too few values."""
    starts = np.flatnonzero(np.diff(day_of_slot(values.shape[-1]), prepend=-1))
    known = np.isfinite(values)
    count = np.add.reduceat(known, starts, axis=-1, dtype=int)
    total = np.add.reduceat(np.where(known, values, 0), starts, axis=-1)
    return total / np.where(count >= MIN_DAY_RECORDS, count, np.nan)


def median_of(rows: FloatArray) -> FloatArray:
    """The median of the known values in each column, and NaN where there is none."""
    ordered, count = np.sort(rows, axis=0), np.isfinite(rows).sum(axis=0)
    middle = np.take_along_axis(ordered, np.stack([(count - 1) // 2, count // 2]), axis=0)
    return middle.mean(axis=0)


def outvoted(departure: FloatArray, tolerance: float) -> list[Disagreement]:
    """The runs of days on which at least as many stations contradict a sensor as bear it out.

    `departure` has a row per other station: the sensor's daily difference from it, less the usual
    one. A station within the tolerance bears the sensor out, and the sensor has a vote of its own.
    """

    def majority(limit: float) -> IntArray:
        against = np.abs((departure > limit).sum(axis=0) - (departure < -limit).sum(axis=0))
        return against - (np.abs(departure) <= limit).sum(axis=0) - 1

    lead, judged = majority(tolerance), np.isfinite(departure).sum(axis=0) > 0
    found = []
    for days in lasting(lead >= 0, (lead >= 0) | (majority(tolerance / 2) >= 0), judged):
        clear = days & (lead >= 0)
        size = np.nanmedian(departure[:, clear][np.abs(departure[:, clear]) > tolerance])
        found.append(Disagreement(days, float(size), tied=bool(np.mean(lead[clear] > 0) < 0.5)))
    return found


def lasting(clear: BoolArray, suspect: BoolArray, judged: BoolArray) -> list[BoolArray]:
    """The runs of suspect days that hold enough clear ones. Days not judged end no run."""
    days, found = np.flatnonzero(judged), []
    for start, end in zip(*run_bounds(suspect[days]), strict=True):
        if clear[days[start:end]].sum() >= MIN_DAYS:
            inside = np.zeros(len(judged), bool)
            inside[days[start] if start else 0 : days[end - 1] + 1 if end < days.size else None] = 1
            found.append(inside)
    return found
