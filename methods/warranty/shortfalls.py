"""The periods in which a turbine is below its guarantee, found month by month.

A shortfall opens in the first month in which the latest months, up to a year of them, fail: their
whole interval is below the guarantee, with room for the season. It closes when the latest months
are back at the guarantee and the season cannot be why. Neither looks at a later month.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from windvitals.methods.records.calendar import add_months
from windvitals.methods.warranty.windows import Windows

YEAR_MONTHS = 12
# A month and a half of operation has seen most wind speeds and directions.
MIN_HOURS = 700.0
# The most that the season moves a month's ratio: twice its usual 3 %.
SEASON_SWING = 0.06
# And the most that it adds where no thermometer takes the air density out.
DENSITY_SWING = 0.04
# The most that a month's ratio differs from that of the same month a year before.
YEAR_TO_YEAR = 0.03


@dataclass(frozen=True)
class Shortfall:
    """`from_start` says that no earlier month is known to have met the guarantee."""

    months: Sequence[date]
    detected: date
    from_start: bool
    ended: bool


@dataclass(frozen=True)
class Guarantee:
    """The least `ratio` that is owed, and the hours of operation of the months to be judged."""

    ratio: float
    windows: Windows
    hours: Mapping[date, float]

    def shortfalls(self) -> Iterator[Shortfall]:
        """In the order of time. Later months refine when each began, but not when it was found."""
        months = [month for month in sorted(self.hours) if self.windows.ratio([month]) > 0]
        start = clear = 0
        while (opened := self._opening(months, start, clear)) is not None:
            first = start + self._step(months[start : opened + 1], -1)
            if not self._meets(months[start:first][-YEAR_MONTHS:], months[first : opened + 1]):
                first = self._earliest(months, start, first, opened)
            end, clear = self._closing(months, first, opened)
            yield Shortfall(months[first:end], months[opened], first == 0, end < len(months))
            start = end

    def _opening(self, months: list[date], start: int, clear: int) -> int | None:
        """The first month from `clear` on that ends a failing window, which begins from `start`."""
        for last in range(clear, len(months)):
            earliest = max(start, last + 1 - YEAR_MONTHS)
            # Only a month below the guarantee is news, and this keeps sound turbines quick.
            if (
                self.windows.ratio([months[last]]) < self.ratio
                or last - earliest == YEAR_MONTHS - 1
            ):
                for first in range(earliest, last + 1):
                    if self._fails(months[first : last + 1], months[start:first]):
                        return last
        return None

    def _earliest(self, months: list[date], start: int, first: int, opened: int) -> int:
        """Where nothing shows a fall, as far back as a year at a time stays below the guarantee."""
        while first > start:
            earlier = max(start, first - YEAR_MONTHS)
            if self.windows.ratio(months[earlier : opened + 1][:YEAR_MONTHS]) >= self.ratio:
                break
            first = earlier
        return first

    def _closing(self, months: list[date], first: int, opened: int) -> tuple[int, int]:
        """The first month after the shortfall, and the one after the month that showed its end."""
        for last in range(opened + 1, len(months)):
            if self.windows.ratio([months[last]]) < self.ratio:
                continue
            for end in range(max(opened + 1, last + 1 - YEAR_MONTHS), last + 1):
                if self._meets(months[end : last + 1], months[first:end][-YEAR_MONTHS:]):
                    rise = first + self._step(months[first : last + 1], +1)
                    return max(rise, opened + 1), last + 1
        return len(months), len(months)

    def _fails(self, window: list[date], before: list[date]) -> bool:
        if sum(self.hours[month] for month in window) < MIN_HOURS:
            return False
        if not (ratio := self.windows.ratio(window)) < self.ratio:
            return False
        ratio += self._low_season(window, before)
        return ratio < self.ratio and ratio + self.windows.margin(window) < self.ratio

    def _meets(self, window: list[date], short: list[date]) -> bool:
        """At the guarantee, and beyond the season either above it or above the `short` months."""
        if not (ratio := self.windows.ratio(window)) >= self.ratio:
            return False
        if not (season := self._season(window)):
            return True
        to_beat = min(self.ratio, self.windows.ratio(short) + self._season(short))
        return ratio - season > to_beat and ratio - season - self.windows.margin(window) > to_beat

    def _season(self, window: Sequence[date]) -> float:
        """The most that the season moves these months' ratio. It cancels over a full year."""
        swing = SEASON_SWING + DENSITY_SWING * self.windows.air.temperature
        return swing * (1 - len({month.month for month in window}) / YEAR_MONTHS)

    def _low_season(self, window: list[date], before: list[date]) -> float:
        """The most that the season takes, which is less if the year before shows how much."""
        year, same = before[-YEAR_MONTHS:], [add_months(month, -YEAR_MONTHS) for month in window]
        if self._season(year) or not set(same) <= set(year):
            return self._season(window)
        seen = self.windows.ratio(year) - self.windows.ratio(same)
        return min(max(seen + YEAR_TO_YEAR / math.sqrt(len(window)), 0), self._season(window))

    def _step(self, months: list[date], sign: int) -> int:
        """Where one step up (+1) or down (-1) fits the last two years best, by least squares."""
        recent = months[-2 * YEAR_MONTHS :]
        if len(recent) < 2:
            return 0
        hours = np.array([self.hours[month] for month in recent])
        ratios = np.array([self.windows.ratio([month]) for month in recent])
        excess = np.cumsum(hours * (ratios - np.average(ratios, weights=hours)))[:-1]
        share = np.cumsum(hours)[:-1] / hours.sum()
        fit = -sign * excess / np.sqrt(share * (1 - share))
        return len(months) - len(recent) + 1 + int(np.argmax(fit))
