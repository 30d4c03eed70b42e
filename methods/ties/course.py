"""The ties of a whole site, month by month, each from the records up to that month."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta

import numpy as np

from windvitals.methods.records.arrays import BoolArray, FloatArray, TimeArray
from windvitals.methods.records.calendar import Span, add_months, month_start
from windvitals.methods.ties.factors import Basis, Comparison, Tie, curve_factor, tie_to
from windvitals.methods.ties.measures import (
    Relation,
    Station,
    curve_shift,
    likeliest_start,
    wind_level,
)
from windvitals.methods.ties.own_curve import CURVE_ERROR, CURVE_HOURS, curve_level, wind_by_power
from windvitals.methods.ties.stretches import Stretch

# A tie is final with about three months of operation. A longer time would absorb later drift.
FINAL_HOURS = 1500.0
# Or after so many months, however little the turbine ran.
MAX_MONTHS = 12
# The months before a change whose power curve shows whether anything moved.
MONTHS_BEFORE = 3
DAY = timedelta(days=1)


@dataclass(frozen=True)
class Place:
    """A turbine's stretches, its months, and the stations that it can be tied to."""

    stretches: Sequence[Stretch]
    months: Sequence[date]
    baseline: Span
    stations: Sequence[str]


@dataclass
class Course:
    """Works through a site's months in order. `ties` holds the latest, by turbine and stretch.

    `read` gives a station's records as read. A station without a place, the mast, never changes.
    """

    places: Mapping[str, Place]
    read: Callable[[str, Span], Station]
    ties: dict[tuple[str, int], Tie] = field(default_factory=dict)

    def advance(self, month: date) -> Iterator[tuple[Stretch, date, Tie]]:
        """Takes in one more month. Yields each stretch with a month in which its tie now applies.

        A baseline is fitted as a whole, so its months are tied only when its last has come.
        """
        stretches = (s for place in self.places.values() for s in place.stretches)
        for stretch in sorted(stretches, key=lambda s: (s.first_day or date.min, s.turbine)):
            place, key = self.places[stretch.turbine], (stretch.turbine, stretch.number)
            if stretch.is_standard or month < place.baseline.last:
                continue
            months = [m for m in _months_of(stretch, place) if m <= month]
            if new := [m for m in months if month in (m, place.baseline.last)]:
                if key not in self.ties or not self.ties[key].is_final:
                    self.ties[key] = self._tie(stretch, months)
                yield from ((stretch, m, self.ties[key]) for m in new)

    def _tie(self, stretch: Stretch, months: Sequence[date]) -> Tie:
        """Tied to the stations that are known; failing those, by the power curves."""
        place = self.places[stretch.turbine]
        earlier = self.ties.get((stretch.turbine, stretch.number - 1), Tie(None))
        work_ends = (stretch.last_day or months[0]).replace(day=1)
        last_allowed = add_months(max(work_ends, months[0]), MAX_MONTHS - 1)
        first, last = add_months(months[0], -MONTHS_BEFORE), min(months[-1], last_allowed)
        span = Span(first, last, place.baseline.zone)
        tie = self._by_stations("neighbours", stretch, earlier, span)
        if tie.basis == "nothing":
            tie = self._by_curves(stretch, earlier, span)
        is_sure = tie.hours >= (FINAL_HOURS if place.stations else CURVE_HOURS)
        return replace(tie, is_final=(is_sure and last >= work_ends) or last == last_allowed)

    def _by_curves(self, stretch: Stretch, earlier: Tie, span: Span) -> Tie:
        """The stations changed with it give what sets it apart, and the curves what all share."""
        before = _before(stretch, span)
        own = self._as_before(stretch, earlier, span, stretch.first_day)
        expected_ms = wind_by_power(own, before)
        start = _start(stretch, span, own.wind_ms, [expected_ms])
        after = _between(span, start, stretch.end)
        level, hours = curve_level(own.wind_ms[after], expected_ms[after])
        tie, levels = self._by_stations("each_other", stretch, earlier, span), [level]
        for name in tie.stations:
            other = self.read(name, span).times(self._factors(name, stretch, span, as_before=True))
            levels.append(curve_level(other.wind_ms[after], wind_by_power(other, before)[after])[0])
        if tie.basis == "nothing" and math.isfinite(level):
            error = math.hypot(CURVE_ERROR, earlier.error)
            tie = Tie(start, earlier.factor, error, hours, "own_curve")
        return replace(tie, start=start, factor=tie.factor * curve_factor(levels))

    def _by_stations(self, basis: Basis, stretch: Stretch, earlier: Tie, span: Span) -> Tie:
        place, start = self.places[stretch.turbine], stretch.first_day
        factors = {
            name: self._factors(name, stretch, span, basis == "each_other")
            for name in place.stations
        }
        since = _between(span, start, stretch.end)
        factors = {
            name: known for name, known in factors.items() if np.isfinite(known[since]).any()
        }
        relations = {name: r for name in factors if (r := self._relation(stretch, name))}
        if not relations:
            return tie_to([], earlier, start, basis)
        own = self.read(stretch.turbine, span)
        others = {name: self.read(name, span).times(factors[name]) for name in relations}
        expected_ms = {name: relations[name].expected_ms(own, others[name]) for name in relations}
        wind_ms = np.where(since, own.wind_ms, np.nan)
        if basis == "neighbours":
            start = _start(stretch, span, wind_ms * earlier.factor, list(expected_ms.values()))
        before, after = _before(stretch, span), _between(span, start, stretch.end)
        as_before = self._as_before(stretch, earlier, span, start)
        comparisons = []
        for name, relation in relations.items():
            level, hours = wind_level(wind_ms[after], expected_ms[name][after])
            if math.isfinite(level):
                shift = curve_shift(as_before, others[name], before, after)
                error = self._error_of(name, stretch)
                comparisons.append(
                    Comparison(name, level, hours, shift, relation.hours, relation.scatter, error)
                )
        return tie_to(comparisons, earlier, start, basis)

    def _as_before(self, stretch: Stretch, earlier: Tie, span: Span, start: date | None) -> Station:
        """The turbine up to its next change, with the earlier factor kept from `start` on."""
        factors = self._factors(stretch.turbine, stretch, span)
        factors[_between(span, start, None)] = np.nan
        factors[_between(span, start, stretch.end)] = earlier.factor
        return self.read(stretch.turbine, span).times(factors)

    def _relation(self, stretch: Stretch, station: str) -> Relation | None:
        baseline = self.places[stretch.turbine].baseline
        own, other = (
            self.read(name, baseline).times(self._factors(name, stretch, baseline))
            for name in (stretch.turbine, station)
        )
        return Relation.fit(own, other)

    def _factors(
        self, station: str, tied: Stretch, span: Span, as_before: bool = False
    ) -> FloatArray:
        """For each slot the station's factor, where it was known before `tied` began; else NaN.

        With `as_before`, an anemometer that was changed along with it keeps its earlier factor.
        """
        if station not in self.places:
            return np.ones(len(span.time))
        factors, factor = np.full(len(span.time), np.nan), math.nan
        for stretch in self.places[station].stretches:
            if not (as_before and tied.is_changed_with(stretch)):
                tie = self._known(stretch, tied)
                factor = tie.factor if tie else math.nan
            settled = stretch.last_day and stretch.last_day + DAY
            factors[_between(span, settled, stretch.end)] = factor
        return factors

    def _known(self, stretch: Stretch, tied: Stretch) -> Tie | None:
        """Only earlier ties serve, so that no two rest on each other."""
        if stretch.is_standard:
            return Tie(stretch.first_day)
        tie = self.ties.get((stretch.turbine, stretch.number))
        return tie if tie and tie.basis != "nothing" and tied.follows(stretch) else None

    def _error_of(self, station: str, tied: Stretch) -> float:
        stretches = self.places[station].stretches if station in self.places else ()
        known = [self._known(stretch, tied) for stretch in stretches if tied.follows(stretch)]
        return known[-1].error if known and known[-1] else 0.0


def _months_of(stretch: Stretch, place: Place) -> list[date]:
    """Those in which it may apply: until the work on the next anemometer is over."""
    following = place.stretches[stretch.number + 1 :]
    first = (stretch.first_day or date.min).replace(day=1)
    last = (following[0].last_day if following else None) or date.max
    return [month for month in place.months if first <= month < last]


def _before(stretch: Stretch, span: Span) -> BoolArray:
    """The slots before its change. None count for a stretch that is tied to a later one."""
    return _between(span, None, stretch.first_day) & (stretch.number > stretch.standard)


def _between(span: Span, first: date | None, end: date | None) -> BoolArray:
    """The slots from the start of one day to the start of another. None is no limit."""
    time: TimeArray = span.time
    return (time >= (month_start(first, span.zone) if first else span.start)) & (
        time < (month_start(end, span.zone) if end else span.end)
    )


def _start(
    stretch: Stretch, span: Span, wind_ms: FloatArray, expected_ms: list[FloatArray]
) -> date | None:
    """The day within the work on which the anemometer was most likely changed."""
    if stretch.first_day is None or stretch.last_day is None:
        return None
    first = max(stretch.first_day, span.first)
    last = max(first, min(stretch.last_day, add_months(span.last, 1) - DAY))
    days = [first + n * DAY for n in range((last - first).days + 1)]
    slots = span.slot_of(np.array([month_start(day, span.zone) for day in days])).tolist()
    return days[slots.index(likeliest_start(wind_ms, np.array(expected_ms), slots))]
