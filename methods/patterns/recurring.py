"""Stops and limits that keep to a pattern, sought in all records whether or not a finding has them.

Such a loss may stay under every monthly threshold, be labelled in several ways, or lie in the
baseline itself. Each month is searched by itself for a sign, and only the months around signs are
searched together.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from windvitals.methods.filters.runs import run_bounds, runs_with
from windvitals.methods.patterns.conditions import CLOCK_STEP_MINUTES, SECTOR_STEP_DEG
from windvitals.methods.patterns.load import FULL_LOAD, PART_LOAD
from windvitals.methods.patterns.pattern import Demands, Pattern, contrasts, find_patterns
from windvitals.methods.patterns.samples import Operation, Sample, shortfalls, stops

Loss = Literal["stops", "limit"]
# From this load on, stability, turbulence and wakes move a curve by well under the least depth.
LIMIT_LOAD = 0.4
DEMANDS: dict[Loss, Demands] = {"stops": Demands(depth=0.25), "limit": Demands(depth=0.12)}
# A sign only says where to look, so it takes half the occasions, and any scatter.
SIGN_OCCASIONS = 3
# The hours of loss in a month under which a chance meeting of resets is no sign.
SIGN_HOURS = 4.0
# No air and no anemometer takes this share of the output from this load on.
HIGH_LOAD, HIGH_LOAD_DEPTH = 0.8, 0.1
# A limit takes most at full load. A loss with less than this part of its depth there is none.
FADED_PART = 0.75
# The neighbours share a pattern if they have this part of its depth.
SHARED_PART = 1 / 3
# Within ten minutes the wind may turn by this much into a sector.
APPROACH_DEG = 30
# Technicians work between these hours of the site's clock, and seldom on Sundays.
WORKING_HOURS = (6, 20)
SUNDAY = 6
# A repair that goes on every day of the week is over within so many days.
CAMPAIGN_DAYS = 28
# A timer stops the turbine in this share of its window at least. Shadow needs sun and may take
# less, but it passes within SHADOW_HOURS.
TIMER_SHARE, SHADOW_HOURS = 0.8, 3.0


@dataclass(frozen=True)
class Sign:
    """A row of `pattern_signs`."""

    loss: Loss
    cause: str


def sample_of(operation: Operation, loss: Loss) -> Sample:
    """The records in which this kind of loss would show."""
    return stops(operation) if loss == "stops" else shortfalls(operation, min_load=LIMIT_LOAD)


def month_signs(operation: Operation) -> list[Sign]:
    """The patterns that one month's records suggest."""
    signs = []
    for loss, demands in DEMANDS.items():
        sample = sample_of(operation, loss)
        least = Demands(demands.depth, SIGN_OCCASIONS, errors=0, hours=SIGN_HOURS)
        signs += [Sign(loss, pattern.cause) for pattern in find_patterns(sample, least)]
    return list(dict.fromkeys(signs))


def recurring(
    operation: Operation, loss: Loss, neighbours: Sample, records: int | None = None
) -> Iterator[Pattern]:
    """The patterns that neither the air, the turbine's sensors nor technicians can have made.

    `neighbours` is their sample of the same loss, at the same times. With `records`, only that many
    from the start are searched.
    """
    sample = sample_of(operation, loss)
    if records is not None:
        sample, neighbours = sample[sample.rows < records], neighbours[neighbours.rows < records]
    for pattern in find_patterns(sample, DEMANDS[loss]):
        if loss == "stops":
            if not (_is_parked(operation, pattern) or _may_be_work(operation, sample, pattern)):
                yield pattern
        elif (
            pattern.heat_limit
            or binds_at_high_load(sample, pattern)
            or _stands_out(pattern, neighbours)
        ):
            yield pattern


def depth_in(sample: Sample, pattern: Pattern, occasions: int = 2) -> float:
    """The contrast of the pattern's window in other records. NaN with too few pairs of days."""
    if not sample.rows.size:
        return np.nan
    days, contrast, weight = contrasts(sample, pattern.window)
    return float(np.average(contrast, weights=weight)) if days.size >= occasions else np.nan


def binds_at_high_load(sample: Sample, pattern: Pattern) -> bool:
    """Whether the pattern holds in strong wind, where only the controller can make it."""
    return depth_in(sample[sample.load >= HIGH_LOAD], pattern) >= HIGH_LOAD_DEPTH


def is_of_inflow(sample: Sample, pattern: Pattern) -> bool:
    """Whether a loss in a sector fades at full load, as that in a wake does.

    The window's highest wind speed may only mark where it fades. One at part load is an order's.
    """
    if pattern.cause != "sector" or np.isnan(depth_in(sample[sample.load >= PART_LOAD], pattern)):
        return False
    any_wind = replace(pattern.window, conditions=pattern.window.without("wind_below"))
    at_full_load = depth_in(sample[sample.load >= FULL_LOAD], replace(pattern, window=any_wind))
    return at_full_load < FADED_PART * pattern.depth


def _stands_out(pattern: Pattern, neighbours: Sample) -> bool:
    """The night's air is the neighbours' too. A wake is not, but it has always been there."""
    is_own = depth_in(neighbours, pattern) < SHARED_PART * pattern.depth
    is_new = pattern.window.on("since") is not None
    return is_own and (pattern.cause == "time_of_day" or (pattern.cause == "sector" and is_new))


def _may_be_work(operation: Operation, sample: Sample, pattern: Pattern) -> bool:
    """Whether the stops keep to working hours, and nothing tells them from visits.

    An order by day is not logged as a fault or as maintenance, holds on Sundays too, outlasts a
    repair, and acts every time unless it is as short as a shadow.
    """
    if pattern.cause != "time_of_day":
        return False
    known = sample.circumstances
    inside = known.meet(pattern.window.conditions)
    hours = np.unique(known.bins["clock"][inside]) * CLOCK_STEP_MINUTES / 60
    if hours[0] < WORKING_HOURS[0] or hours[-1] >= WORKING_HOURS[1]:
        return False
    stood, sunday = inside & (sample.lost > 0), inside & (known.bins["weekday"] == SUNDAY)
    return not (
        operation.fault[sample.rows[stood]].mean() < 1 / 2
        and sample.mean(sunday) >= pattern.depth / 2
        and np.ptp(known.day[stood]) >= CAMPAIGN_DAYS
        and (sample.mean(inside) >= TIMER_SHARE or np.ptp(hours) < SHADOW_HOURS)
    )


def _is_parked(operation: Operation, pattern: Pattern) -> bool:
    """Whether the stops lie in a sector only because the nacelle is parked facing it."""
    sector = pattern.window.on("sector")
    if sector is None:
        return False
    inside = operation.circumstances.meet(pattern.window.conditions)
    starts, _ = run_bounds(runs_with(operation.standing, inside))
    before_deg = operation.readings.direction_deg[starts[starts > 0] - 1]
    past_deg = (before_deg - sector.first * SECTOR_STEP_DEG + APPROACH_DEG) % 360
    is_far = past_deg > sector.count * SECTOR_STEP_DEG + 2 * APPROACH_DEG
    return bool(is_far.sum() > is_far.size / 2)
