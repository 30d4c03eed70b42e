"""The two sets of periods that a test compares."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from windvitals.methods.records.arrays import BoolArray, TimeArray
from windvitals.methods.records.calendar import SLOT, Span, add_months, month_start

DAY = np.timedelta64(1, "D")
YEAR_DAYS = 365
# The seasons of two years differ by a few weeks, so a matching season is taken this much wider.
SEASON_MARGIN_DAYS = 15


@dataclass(frozen=True)
class Schedule:
    """Sorted rows of UTC start and end. In a toggle test, `before` is off and `after` is on.

    With a `control`, an earlier year, each of the two is held against its own season in it.
    """

    before: TimeArray
    after: TimeArray
    toggled: bool = False
    control: TimeArray | None = None

    @property
    def start(self) -> np.datetime64:
        return min(self.before[0, 0], self.after[0, 0])

    @property
    def end(self) -> np.datetime64:
        return max(self.before[-1, 1], self.after[-1, 1])

    @property
    def days(self) -> float:
        """For how long the test has run: since the work, or since the first switch."""
        return float((self.end - (self.start if self.toggled else self.after[0, 0])) / DAY)

    def moved(self, days: int) -> "Schedule":
        """The same periods so many days later."""
        control = None if self.control is None else self.control + days * DAY
        return Schedule(self.before + days * DAY, self.after + days * DAY, self.toggled, control)

    def up_to(self, end: np.datetime64) -> "Schedule | None":
        """What had passed by then. None if one of the two sets had not begun."""
        before, after = (np.minimum(p[p[:, 0] < end], end) for p in (self.before, self.after))
        return replace(self, before=before, after=after) if len(before) and len(after) else None

    def in_season(self, time: TimeArray) -> BoolArray:
        """Whether each time lies at the same time of the year as the period after the work."""
        days = (time - self.after[0, 0]) / DAY + SEASON_MARGIN_DAYS
        return np.asarray(days % YEAR_DAYS < self.days + 2 * SEASON_MARGIN_DAYS)


def period_of(first: date, end: date, zone: str) -> TimeArray:
    """One period from the start of the site's day `first` to the start of its day `end`."""
    return np.array([[month_start(first, zone), month_start(end, zone)]])


def part_of(span: Span, first: date, end: date) -> TimeArray:
    """The same, as far as it lies in the span."""
    first, end = (min(max(day, span.first), add_months(span.last, 1)) for day in (first, end))
    return period_of(first, end, span.zone)


def toggle_schedule(on: TimeArray, off: TimeArray) -> Schedule:
    """The periods less the first record after each switch, in which the turbine still settles."""

    def settled(periods: TimeArray) -> TimeArray:
        later = np.column_stack([periods[:, 0] + SLOT, periods[:, 1]])
        return later[later[:, 0] < later[:, 1]]

    return Schedule(settled(off), settled(on), toggled=True)


def within(time: TimeArray, periods: TimeArray) -> BoolArray:
    """Whether the record that begins at each time lies wholly in one of the sorted periods."""
    last_begun = np.searchsorted(periods[:, 0], time, side="right") - 1
    return np.asarray((last_begun >= 0) & (time + SLOT <= periods[last_begun, 1]))
