"""A turbine's history, cut at each event that may have changed its anemometer."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from windvitals.config.events import Event
from windvitals.methods.records.baseline import Baseline
from windvitals.methods.records.calendar import add_months

# Two months of a baseline have seen most directions, and can set the scale for the rest.
MIN_STANDARD_DAYS = 60


@dataclass(frozen=True)
class Stretch:
    """The time with one anemometer, which was fitted between `first_day` and `last_day`.

    `number` counts the changes before it, and `end` is the first day of the next. The days are None
    where there is no such change. The wind of the `standard` stretch, given by its number, is taken
    as it was read, and the others are tied to that scale.
    """

    turbine: str
    number: int
    first_day: date | None
    last_day: date | None
    end: date | None
    standard: int

    @property
    def is_standard(self) -> bool:
        return self.number == self.standard

    def follows(self, other: "Stretch") -> bool:
        """Whether the other's anemometer was in place before work on this one began."""
        return bool(other.last_day and self.first_day and other.last_day < self.first_day)

    def is_changed_with(self, other: "Stretch") -> bool:
        """Whether the days of work on the two overlap."""
        is_change = self.first_day is not None and other.first_day is not None
        return is_change and not self.follows(other) and not other.follows(self)


def stretches_of(turbine: str, events: Sequence[Event], baseline: Baseline) -> list[Stretch]:
    """A turbine's stretches in time order. Events whose days overlap are one change.

    The standard is the first stretch that has MIN_STANDARD_DAYS of the baseline, or else the one
    that has most of it.
    """
    changes: list[tuple[date, date]] = []
    own = (event for event in events if event.may_move_wind and event.is_about(turbine))
    for first, last in sorted((event.day, event.last_day) for event in own):
        if changes and first <= changes[-1][1]:
            first, earlier_last = changes.pop()
            last = max(last, earlier_last)
        changes.append((first, last))
    works: list[tuple[date | None, date | None]] = [(None, None), *changes]
    ends = [*(first for first, _ in changes), None]
    days = [
        min(end or date.max, add_months(baseline.last, 1)) - max(last or date.min, baseline.first)
        for (_, last), end in zip(works, ends, strict=True)
    ]
    enough = min(max(days), timedelta(MIN_STANDARD_DAYS))
    standard = next(number for number, length in enumerate(days) if length >= enough)
    return [
        Stretch(turbine, number, *work, end, standard)
        for number, (work, end) in enumerate(zip(works, ends, strict=True))
    ]
