"""Carries out a test on the records: the change, its interval, and how both came about."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from windvitals.methods.events.changes import Farm
from windvitals.methods.events.design import YEAR, Design, NoResultError
from windvitals.methods.events.model import Comparison
from windvitals.methods.events.panel import Panel, choose_references
from windvitals.methods.events.placebos import (
    Placebo,
    Spread,
    drift_of,
    expected_error,
    placebos_of,
    spread_of,
)
from windvitals.methods.events.records import (
    Reader,
    Records,
    mean_of,
    usable_as_tested,
)
from windvitals.methods.events.references import Candidate
from windvitals.methods.events.schedule import DAY, Schedule, part_of, within
from windvitals.methods.events.uplift import Uplift, expected_for, measure
from windvitals.methods.filters.operating_rules import holds_for, near_any, rule_windows, rules_of
from windvitals.methods.filters.periods import in_periods, periods_in_utc
from windvitals.methods.records.arrays import BoolArray, FloatArray, TimeArray
from windvitals.methods.records.calendar import add_months, month_start
from windvitals.methods.records.readings import Readings

# Where the history holds too few placebos as long as the test, these shares of it are tried.
PLACEBO_LENGTHS = (1, 1 / 2, 1 / 4, 1 / 8)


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
        dropped: The candidates that were found to have moved, each with its reason.
        drift: The part of the expected error that more records do not remove.
        running: The estimate as it stood at the end of each month, with today's references.
        fault: For a repair, the change that the fault had brought, measured in the same way.
    """

    design: Design
    references: tuple[Candidate, ...]
    dropped: tuple[str, ...]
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
    """Raises `NoResultError` if the records give no figure, or no interval for it.

    A fault seldom lasts a year, so a repair compares different seasons. Holding each against the
    same season before the fault takes the seasons out, but adds that year's scatter. It is done
    where the placebos say that this narrows the interval.
    """
    tested = read(design.turbine, design.span)
    panel = choose_references(farm, design, tested, read)
    usable = _tested_records(
        farm, design, design.span.time, tested, panel.records, panel.direction_deg
    )
    comparison = panel.beside(tested, usable)
    result = _result(design, panel, comparison)
    if design.fault and not result.uplift.is_same_season:
        schedule = replace(design.schedule, control=_sound_year(design))
        with suppress(NoResultError):
            controlled = _result(replace(design, schedule=schedule), panel, comparison)
            return min(result, controlled, key=lambda either: either.estimate.half_width)
    return result


def _result(design: Design, panel: Panel, comparison: Comparison) -> Result:
    span, schedule, count = design.span, design.schedule, len(panel.records)
    expected, year_hours = expected_for(comparison, schedule), panel.year_hours()
    if not (uplift := measure(comparison, expected, schedule, year_hours)):
        raise _too_few(design, "it and its references have run together in too little wind")
    sound = comparison[within(comparison.time, part_of(span, *design.sound))]
    placebos, spread = _placebos(design, panel, sound, year_hours)

    def estimate(part: Schedule | None, load: FloatArray) -> Estimate | None:
        if part and (found := measure(comparison, load, part, year_hours)):
            return Estimate(found.change, spread.half_width(expected_error(found, part, count)))
        return None

    ends = {month: month_start(add_months(month, 1), span.zone) for month in span.months}
    running = {m: e for m, end in ends.items() if (e := estimate(schedule.up_to(end), expected))}
    fault = None
    if design.fault:
        onset = Schedule(_sound_year(design), schedule.before)
        fault = estimate(onset, expected_for(comparison, onset))
    drift = drift_of(uplift, schedule, count)
    return Result(
        design, panel.members, panel.dropped, uplift, drift, placebos, spread, running, fault
    )


def _sound_year(design: Design) -> TimeArray:
    first, end = design.sound
    return part_of(design.span, max(first, end - YEAR), end)


def _placebos(
    design: Design, panel: Panel, sound: Comparison, year_hours: FloatArray
) -> tuple[tuple[Placebo, ...], Spread]:
    """On the tested turbine while it was `sound`, and on each reference against the others."""
    whole, name, count = design.schedule, design.turbine.name, len(panel.records)
    for share in PLACEBO_LENGTHS:
        if not (schedule := whole.up_to(whole.end - round((1 - share) * whole.days) * DAY)):
            break
        placebos = list(placebos_of(name, sound, count, schedule, year_hours))
        # Two references give one comparison: the other way round is its mirror image.
        for own in panel.records[: count - (count <= 2)]:
            rows = panel.against_the_rest(own)
            placebos += placebos_of(own.turbine.name, rows, count - 1, schedule, year_hours)
        if spread := spread_of(placebos, name, schedule.days):
            return tuple(placebos), spread
    reason = "the records are too few for placebo tests, and so give no interval"
    # A reference can be tested in later months too, and the tested turbine only before the work.
    raise _too_few(design, reason) if count > 1 else NoResultError(reason)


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
        usable &= ~within(time, part_of(design.span, first, end))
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


def _too_few(design: Design, reason: str) -> NoResultError:
    if design.days_left:
        return NoResultError(f"{reason}. Another month may do", "too_early", months_to_go=1)
    return NoResultError(reason)
