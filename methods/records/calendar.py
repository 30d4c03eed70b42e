"""Calendar months of a site, and the 10-minute slots in them. A month is its first day."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from windvitals.config.signals import SLOT_S
from windvitals.methods.records.arrays import IntArray, TimeArray

SLOT = np.timedelta64(SLOT_S, "s")


def add_months(month: date, count: int) -> date:
    """The month that lies `count` months later."""
    year, index = divmod(month.year * 12 + month.month - 1 + count, 12)
    return date(year, index + 1, 1)


def months_between(first: date, last: date) -> list[date]:
    """Every month from the first to the last, both included."""
    count = (last.year - first.year) * 12 + last.month - first.month + 1
    return [add_months(first, step) for step in range(count)]


def day_of(time: object, zone: str) -> date:
    """The site's date at a UTC time."""
    return pd.Timestamp(time).tz_localize("UTC").tz_convert(zone).date()


def local_days(time: TimeArray, zone: str) -> pd.DatetimeIndex:
    """The site's day at each UTC time."""
    return pd.DatetimeIndex(time, tz="UTC").tz_convert(zone).tz_localize(None).normalize()


def month_of(time: object, zone: str) -> date:
    """The site's month at a UTC time."""
    return day_of(time, zone).replace(day=1)


def month_start(month: date, zone: str) -> np.datetime64:
    """The UTC start of a month's first slot."""
    local = pd.Timestamp(month).tz_localize(zone, ambiguous=True, nonexistent="shift_forward")
    return np.datetime64(local.tz_convert(None).ceil(f"{SLOT_S}s"), "us")


@dataclass(frozen=True)
class Span:
    """A run of whole months, as a gap-free grid of slots."""

    first: date
    last: date
    zone: str

    @property
    def months(self) -> list[date]:
        return months_between(self.first, self.last)

    @property
    def start(self) -> np.datetime64:
        return month_start(self.first, self.zone)

    @property
    def end(self) -> np.datetime64:
        """The start of the first slot after the span."""
        return month_start(add_months(self.last, 1), self.zone)

    @property
    def time(self) -> TimeArray:
        return np.arange(self.start, self.end, SLOT)

    @property
    def month_of_year(self) -> IntArray:
        """For each slot, its month from 1 to 12."""
        return np.concatenate([np.full(r.stop - r.start, m.month) for m, r in self.by_month()])

    def slot_of(self, time: TimeArray) -> IntArray:
        """The position on the grid of each time."""
        return (time - self.start) // SLOT

    def by_month(self) -> Iterator[tuple[date, slice]]:
        """Each month with its part of the grid."""
        starts = [month_start(month, self.zone) for month in self.months]
        edges = self.slot_of(np.array([*starts, self.end])).tolist()
        return zip(self.months, map(slice, edges, edges[1:]), strict=True)


def spans_of(months: Iterable[date], zone: str) -> list[Span]:
    """The months as unbroken runs, none of which crosses a new year."""
    spans: list[Span] = []
    for month in sorted(months):
        if spans and month.month > 1 and add_months(spans[-1].last, 1) == month:
            spans[-1] = Span(spans[-1].first, month, zone)
        else:
            spans.append(Span(month, month, zone))
    return spans
