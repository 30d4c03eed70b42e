"""Carries out a test on the records: the change, its interval, and how both came about."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from windvitals.methods.events.changes import Farm
from windvitals.methods.events.design import Design, NoResultError
from windvitals.methods.events.model import CALM_SHARE, compare_with
from windvitals.methods.events.placebos import (
    Placebo,
    Spread,
    drift_of,
    expected_error,
    placebos_of,
    spread_of,
)
from windvitals.methods.events.records import (
    RECORDS_PER_HOUR,
    Records,
    common_direction_deg,
    mean_of,
    usable_as_reference,
    usable_as_tested,
)
from windvitals.methods.events.references import Candidate
from windvitals.methods.events.schedule import DAY, YEAR_DAYS, Schedule, period_of, within
from windvitals.methods.events.uplift import Uplift, expected_for, measure, yearly_hours
from windvitals.methods.filters.operating_rules import holds_for, near_any, rule_windows, rules_of
from windvitals.methods.filters.periods import in_periods, periods_in_utc
from windvitals.methods.records.arrays import BoolArray, FloatArray, TimeArray
from windvitals.methods.records.calendar import Span, add_months, month_start
from windvitals.methods.records.positions import nearest
from windvitals.methods.records.readings import Readings
from windvitals.methods.records.turbine import Turbine

# Each further reference gains less, and all must run at once.
MAX_REFERENCES = 4
# With fewer than this, there is no placebo turbine, so a doubtful one is better than none.
WANTED_REFERENCES = 2
# A reference is passed over if it would leave less than this share of a period's records.
MIN_KEPT_SHARE = 0.6
# Enough vanes to outvote one that jumps.
VANES = 4

Reader = Callable[[Turbine, Span], Records]


@dataclass(frozen=True)
class Estimate:
    """A change and half the width of its 95 % interval, as fractions."""

    change: float
    half_width: float

    @property
    def is_clear(self) -> bool:
        """Whether the interval leaves out zero."""
        return abs(self.change) > self.half_width


@dataclass(frozen=True)
class Result:
    """A test that gave a figure.

    Attributes:
        drift: The part of the expected error that more records do not remove.
        running: The estimate as it stood at the end of each month, with today's references.
        fault: For a repair, the change that the fault had brought, measured in the same way.
    """

    design: Design
    references: tuple[Candidate, ...]
    uplift: Uplift
    drift: float
    placebos: tuple[Placebo, ...]
    spread: Spread
    running: dict[date, Estimate]
    fault: Estimate | None

    @property
    def expected_error(self) -> float:
        return float(np.hypot(self.uplift.error, self.drift))

    @property
    def estimate(self) -> Estimate:
        return Estimate(self.uplift.change, self.spread.half_width(self.expected_error))

    @property
    def annual_kwh(self) -> float:
        """What the turbine would make in a year without the change and without any stop."""
        return float(self.uplift.bin_full_load_hours.sum()) * self.design.turbine.rated_power_kw

    def half_width_after(self, more_days: float) -> float:
        """The interval to expect later: the scatter's variance falls as one over the time."""
        days = self.design.schedule.days
        scatter = self.uplift.error * np.sqrt(days / (days + more_days))
        return self.spread.half_width(float(np.hypot(scatter, self.drift)))


def carry_out(farm: Farm, design: Design, read: Reader) -> Result:
    """Raises `NoResultError` if the records give no figure, or no interval for it."""
    span, schedule, name = design.span, design.schedule, design.turbine.name
    time, tested = span.time, read(design.turbine, span)
    chosen, together = _choose_references(design, time, tested, read)
    references = [read(candidate.turbine, span) for candidate in chosen]
    vanes = [read(other, span) for other in nearest(design.turbine, farm.fleet, VANES)]
    direction_deg = common_direction_deg([*vanes, *references][:VANES])
    per_row = 1 if schedule.toggled else RECORDS_PER_HOUR
    usable = together & _tested_records(farm, design, time, tested, references, direction_deg)
    comparison = compare_with(time, tested.load, usable, references, direction_deg, per_row)
    year_hours = _long_term_hours(time, schedule.end, references)
    expected = expected_for(comparison, schedule)
    if not (uplift := measure(comparison, expected, schedule, year_hours)):
        raise _too_few(design, "it and its references have run together in too little wind")

    sound = comparison[within(comparison.time, _days(*design.sound, span))]
    placebos = list(placebos_of(name, sound, len(references), schedule, year_hours))
    for own, others in _each_against_the_rest(references):
        rows = compare_with(time, own.load, together, others, direction_deg, per_row)
        placebos += placebos_of(own.turbine.name, rows, len(others), schedule, year_hours)
    if not (spread := spread_of(placebos, name, schedule.days)):
        raise NoResultError(
            "one reference and so short a history give no placebo tests, and so no interval"
        )

    def estimate(part: Schedule | None, load: FloatArray) -> Estimate | None:
        if part and (found := measure(comparison, load, part, year_hours)):
            error = expected_error(found, part, len(references))
            return Estimate(found.change, spread.half_width(error))
        return None

    running = {
        month: so_far
        for month in span.months
        if (
            so_far := estimate(
                schedule.up_to(month_start(add_months(month, 1), span.zone)), expected
            )
        )
    }
    fault = None
    if design.fault and len(sound.time):
        year = np.array([[sound.time[-1] - YEAR_DAYS * DAY, sound.time[-1]]])
        onset = Schedule(year, schedule.before)
        fault = estimate(onset, expected_for(comparison, onset))
    drift = drift_of(uplift, schedule, len(references))
    return Result(design, chosen, uplift, drift, tuple(placebos), spread, running, fault)


def _choose_references(
    design: Design, time: TimeArray, tested: Records, read: Reader
) -> tuple[tuple[Candidate, ...], BoolArray]:
    """The first candidates that have the records, and where all of them are usable."""
    periods = [
        within(time, period) & np.isfinite(tested.power_kw)
        for period in (design.schedule.before, design.schedule.after)
    ]
    for period, word in zip(periods, ("without", "with"), strict=True):
        if not period.any():
            raise NoResultError(f"it has no records {word} the change")

    def kept_share(usable: BoolArray) -> float:
        return min(float(usable[period].mean()) for period in periods)

    chosen, passed_over, together = [], [], np.ones(len(time), bool)
    for candidate in design.references:
        enough = WANTED_REFERENCES if candidate.doubt else MAX_REFERENCES
        if len(chosen) >= enough and not design.are_named:
            break
        usable = usable_as_reference(read(candidate.turbine, design.span))
        usable &= within(time, _days(candidate.first, candidate.end, design.span))
        if design.are_named or kept_share(together & usable) >= MIN_KEPT_SHARE:
            chosen.append(candidate)
            together &= usable
        else:
            passed_over.append((candidate, usable))
    if chosen:
        return tuple(chosen), together
    best, usable = max(passed_over, key=lambda pair: kept_share(pair[1]))
    return (best,), usable


def _tested_records(
    farm: Farm,
    design: Design,
    time: TimeArray,
    tested: Records,
    references: Sequence[Records],
    direction_deg: FloatArray,
) -> BoolArray:
    """An operating rule takes out all records near it, by the references' weather."""
    config, turbine = farm.config, design.turbine
    changed, keep_caps = (
        within(time, design.schedule.after),
        bool(design.fault and design.fault.is_cap),
    )
    usable = usable_as_tested(tested, references, changed, config.filters.icing_below_c, keep_caps)
    excluded = (period for period in config.filters.exclude if holds_for(period, turbine))
    usable &= ~in_periods(time, periods_in_utc(excluded, farm.zone))
    for first, end in design.skipped:
        usable &= ~within(time, _days(first, end, design.span))
    if rules := rules_of(turbine, farm.fleet, config.operating_rules, farm.zone):
        weather = Readings.of(
            turbine,
            time,
            wind_speed_ms=mean_of([r.normalised_wind_ms for r in references]),
            temperature_c=mean_of([r.temperature_c for r in references]),
            wind_direction_deg=direction_deg,
        )
        usable &= ~near_any(rule_windows(weather, rules), len(time))
    return usable


def _long_term_hours(
    time: TimeArray, end: np.datetime64, references: Sequence[Records]
) -> FloatArray:
    """From the last whole years up to the test's end, so that no season counts twice."""
    years = max(1, int((end - time[0]) / DAY) // YEAR_DAYS)
    rows = (time < end) & (time >= end - years * YEAR_DAYS * DAY)
    wind_ms = mean_of([r.normalised_wind_ms[rows] for r in references])
    cut_in_ms = min(r.turbine.cut_in_ms for r in references)
    # A stop in good wind is an hour that the year offers all the same.
    producing = (mean_of([r.load[rows] for r in references]) > CALM_SHARE) | (
        wind_ms > cut_in_ms + 1
    )
    return yearly_hours(wind_ms, producing)


def _each_against_the_rest(
    references: Sequence[Records],
) -> Iterator[tuple[Records, list[Records]]]:
    """Two references give one comparison: the other way round is its mirror image."""
    count = len(references)
    for place in range(count if count > 2 else count - 1):
        yield references[place], [*references[:place], *references[place + 1 :]]


def _days(first: date, end: date, span: Span) -> TimeArray:
    """The part of a period that lies in the span."""
    first, end = (min(max(day, span.first), add_months(span.last, 1)) for day in (first, end))
    return period_of(first, end, span.zone)


def _too_few(design: Design, reason: str) -> NoResultError:
    if design.days_left:
        return NoResultError(f"{reason}. Another month may do", "too_early", months_to_go=1)
    return NoResultError(reason)
