"""Which number of a date is the day, the month and the year, decided from a whole file."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from enum import IntEnum

import numpy as np

from windvitals.config.sources import DateOrder
from windvitals.methods.records.arrays import IntArray

BLANK, UNREADABLE = -1, -2
EPOCH = date(1970, 1, 1)
FIELD = 1_000_000
# Two-digit years from 80 are of the last century.
CENTURY_PIVOT = 80
# Rows this close across a midnight show that the second day follows the first.
MIDNIGHT_GAP_US = 3600 * 10**6
# A sparse log shows as much by this many pairs of adjacent days.
ADJACENT_DAYS = 3


class Written(IntEnum):
    """How a date is spelled."""

    YEAR_FIRST = 0
    YEAR_LAST = 1
    SHORT_YEAR = 2
    MONTH_NAME_FIRST = 3
    MONTH_NAME_SECOND = 4
    SERIAL = 5


# The spellings that do not show which number is the day.
OPEN_ORDER = (Written.YEAR_LAST, Written.SHORT_YEAR)


@dataclass(frozen=True)
class DaySeen:
    """A day's first row in the file, and its earliest and latest time."""

    row: int
    first_us: int
    last_us: int


class DateOrderError(Exception):
    """No order of day and month is evident, or the file contradicts the one in force."""

    def __init__(self, row: int, cause: str, remedy: str, is_ambiguous: bool = False) -> None:
        self.row, self.cause, self.remedy, self.is_ambiguous = row, cause, remedy, is_ambiguous


def pack_day(written: Written, a: IntArray, b: IntArray, c: IntArray) -> IntArray:
    """The three numbers of a date, as they were written, in one integer."""
    return ((int(written) * FIELD + a) * FIELD + b) * FIELD + c


def day_number(packed: int, order: DateOrder | None) -> int | None:
    """Days since 1970, or None if there is no such date in this order."""
    if packed < 0:
        return None
    written, a, b, c = (packed // FIELD**n % FIELD for n in (3, 2, 1, 0))
    if written == Written.SERIAL:
        return c
    if written == Written.YEAR_FIRST:
        order = "ymd"
    elif written == Written.MONTH_NAME_FIRST:
        order = "mdy"
    elif written == Written.MONTH_NAME_SECOND:
        order = "ymd" if order == "ymd" and c < 100 else "dmy"
    year, month, day = {"dmy": (c, b, a), "mdy": (c, a, b), "ymd": (a, b, c)}[order or "dmy"]
    if year < 100 and written not in (Written.YEAR_FIRST, Written.YEAR_LAST):
        year += 1900 if year >= CENTURY_PIVOT else 2000
    try:
        return (date(year, month, day) - EPOCH).days
    except ValueError:
        return None


def decide_order(days: Mapping[int, DaySeen], given: DateOrder | None) -> DateOrder | None:
    """The order in which the file's dates are written. None if none of them depends on it."""
    open_days = [day for day in days if day // FIELD**3 in OPEN_ORDER]
    orders: tuple[DateOrder, ...] = ("dmy", "mdy", "ymd")
    read = {order: {day: day_number(day, order) for day in open_days} for order in orders}
    real = [day for day in open_days if any(read[order][day] is not None for order in orders)]
    if not real:
        return given
    misfits = {order: [day for day in real if read[order][day] is None] for order in orders}
    if given and misfits[given]:
        raise DateOrderError(
            min(days[day].row for day in misfits[given]),
            f'is no date with date_order = "{given}"',
            "Correct date_order, or give this file a source of its own.",
        )
    if given:
        return given
    possible = [order for order in orders if not misfits[order]]
    if not possible:
        likeliest = min(orders, key=lambda order: len(misfits[order]))
        raise DateOrderError(
            min(days[day].row for day in misfits[likeliest]),
            "has day and month in another order than other dates in the file",
            "Export the file again with one date format; a spreadsheet may have swapped some.",
        )
    if all(read[order] == read[possible[0]] for order in possible):
        return possible[0] if len(possible) == 1 else None
    continuous = [order for order in possible if _is_continuous(days, order)]
    if len(continuous) == 1:
        return continuous[0]
    doubtful = next(day for day in real if len({read[order][day] for order in possible}) > 1)
    readings = [str(np.datetime64(read[order][doubtful], "D")) for order in possible]
    settings = " or ".join(f'"{order}"' for order in possible)
    raise DateOrderError(
        days[doubtful].row,
        f"is ambiguous: it may be {' or '.join(readings)}, and no other date in the file "
        "settles the order of day and month",
        f"Set date_order = {settings} (with init: --date-order).",
        is_ambiguous=True,
    )


def monthly_order(days: Mapping[int, DaySeen], is_monthly: bool) -> DateOrder | None:
    """The order in which all dates are the midnights that begin months, if only one has that.

    In the other order they are the first days of January. Unless the table `is_monthly`, a whole
    year of them tells which is meant, and fewer do not.
    """
    seen = {day: one for day, one in days.items() if day >= 0}
    if any(one.last_us or day // FIELD**3 not in OPEN_ORDER for day, one in seen.items()):
        return None
    orders: tuple[DateOrder, ...] = ("dmy", "mdy")
    firsts = [
        order
        for order, place in zip(orders, (2, 1), strict=True)
        if all(day // FIELD**place % FIELD == 1 and day_number(day, order) for day in seen)
    ]
    if len(firsts) != 1:
        return None
    if is_monthly or len(seen) >= 12 or len({day % FIELD for day in seen}) > 1:
        return firsts[0]
    raise DateOrderError(
        max(one.row for one in seen.values()),
        "is ambiguous: the rows may be months, or the first days of January",
        f'If they are months, set date_order = "{firsts[0]}" (with init: --date-order).',
        is_ambiguous=True,
    )


def _is_continuous(days: Mapping[int, DaySeen], order: DateOrder) -> bool:
    """Whether, read in this order, the data runs from one day on into the next."""
    dated = {n: seen for day, seen in days.items() if (n := day_number(day, order)) is not None}
    gaps_us = [
        86_400 * 10**6 + dated[n + 1].first_us - seen.last_us
        for n, seen in dated.items()
        if n + 1 in dated
    ]
    return len(gaps_us) >= ADJACENT_DAYS or any(gap <= MIDNIGHT_GAP_US for gap in gaps_us)
