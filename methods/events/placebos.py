"""The interval of a test, from what the same test reads where nothing was done."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from windvitals.methods.events.model import Comparison
from windvitals.methods.events.schedule import DAY, Schedule
from windvitals.methods.events.uplift import Uplift, expected_for, measure
from windvitals.methods.records.arrays import FloatArray

# The standard deviation by which one sound turbine's annual energy wanders against the others'.
DRIFT = 0.006
# Without a matching season before, the seasons add as much again.
SEASON_DRIFT = 0.006
# The expected error counts as this many independent placebos, so few cannot narrow it by luck.
PRIOR_PLACEBOS = 4
# Placebo dates lie a month apart, or a quarter of the test's length if that is more.
STEP_DAYS = 30
STEPS_PER_LENGTH = 4
# A placebo has this share of the test's days after its date, and these days or share before.
MIN_SHARE = 0.5
ENOUGH_DAYS_BEFORE = 90
MIN_PLACEBOS = 2


@dataclass(frozen=True)
class Placebo:
    """The test on a turbine at a time, at which the true change is zero."""

    turbine: str
    start: np.datetime64
    change: float
    expected_error: float
    days_before: int
    days_after: int


@dataclass(frozen=True)
class Spread:
    """What the placebos say of the expected error: its factor, and the degrees of freedom."""

    factor: float
    freedom: float

    def half_width(self, expected_error: float) -> float:
        """Of the 95 % interval, by Student's t."""
        return float(special.stdtrit(self.freedom, 0.975)) * self.factor * expected_error


def drift_of(uplift: Uplift, schedule: Schedule, references: int) -> float:
    """The error that no number of records removes. It averages out over a toggle's cycles."""
    variance = DRIFT**2 + (0 if uplift.is_same_season else SEASON_DRIFT**2)
    cycles = min(len(schedule.before), len(schedule.after))
    return math.sqrt(variance * (1 + 1 / references) / cycles)


def expected_error(uplift: Uplift, schedule: Schedule, references: int) -> float:
    """√(scatter² + drift²): the standard error before any placebo has been seen."""
    return math.hypot(uplift.error, drift_of(uplift, schedule, references))


def placebos_of(
    turbine: str,
    comparison: Comparison,
    references: int,
    schedule: Schedule,
    year_hours: FloatArray,
) -> Iterator[Placebo]:
    """The test's schedule moved by whole days, wherever it fits into rows without any change."""
    if not len(comparison.time):
        return
    first, last = comparison.time[0], comparison.time[-1]
    step = max(STEP_DAYS, round(schedule.days / STEPS_PER_LENGTH))
    start = schedule.start if schedule.toggled else schedule.after[0, 0]
    length_before = (schedule.before[-1, 1] - schedule.start) / DAY
    needed_before = min(ENOUGH_DAYS_BEFORE, MIN_SHARE * length_before)
    # On and off share their weather, so one fit serves every date of a toggle test.
    shared = comparison.expected(np.ones(len(comparison.time), bool)) if schedule.toggled else None
    for steps in range(
        math.ceil((first - start) / DAY / step) - 1, int((last - start) / DAY) // step + 1
    ):
        moved, date = schedule.moved(steps * step), start + steps * step * DAY
        if (min(moved.end, last) - max(date, first)) / DAY < MIN_SHARE * schedule.days:
            continue
        if shared is None and (moved.before[-1, 1] - first) / DAY < needed_before:
            continue
        expected = expected_for(comparison, moved) if shared is None else shared
        if found := measure(comparison, expected, moved, year_hours):
            error = expected_error(found, moved, references)
            yield Placebo(turbine, date, found.change, error, found.days_before, found.days_after)


def spread_of(placebos: Sequence[Placebo], tested: str, length_days: float) -> Spread | None:
    """factor² = (n₀ + n mean z²) / (n₀ + n), where z is a placebo over its expected error.

    n counts the independent placebos: for each turbine, how often the test's length goes into
    the time that its placebos span. References tested against each other count one turbine less.
    None if there are too few placebos.
    """
    if len(placebos) < MIN_PLACEBOS:
        return None
    turbines = dict.fromkeys(placebo.turbine for placebo in placebos)
    references = len(turbines) - (tested in turbines)
    count, squares = 0.0, 0.0
    for turbine in turbines:
        own = [placebo for placebo in placebos if placebo.turbine == turbine]
        spanned_days = float((own[-1].start - own[0].start) / DAY) + own[-1].days_after
        independent = min(len(own), spanned_days / length_days)
        if turbine != tested and references > 1:
            independent *= (references - 1) / references
        count += independent
        squares += independent * float(np.mean([(p.change / p.expected_error) ** 2 for p in own]))
    freedom = PRIOR_PLACEBOS + count
    return Spread(math.sqrt((PRIOR_PLACEBOS + squares) / freedom), freedom)
