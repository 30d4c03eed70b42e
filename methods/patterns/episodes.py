"""One turbine's recurring stops or limit, summed up so that its records can be let go."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from typing import Literal

import numpy as np
import pandas as pd

from windvitals.config.signals import SLOT_H
from windvitals.config.states import State
from windvitals.methods.findings.exhibits import Exhibit
from windvitals.methods.findings.outages import MIN_HOURS
from windvitals.methods.losses.energy import NO_CAUSE, Losses, known_sum
from windvitals.methods.patterns.energy import Share, of_limit, of_stops
from windvitals.methods.patterns.exhibits import pattern_exhibits
from windvitals.methods.patterns.pattern import PERIOD, Pattern
from windvitals.methods.patterns.recurring import (
    SHARED_PART,
    Loss,
    depth_in,
    is_of_inflow,
    recurring,
    sample_of,
)
from windvitals.methods.patterns.rules import Entry, limits_of, window_of, with_dates
from windvitals.methods.patterns.samples import STOPPED, Operation, Sample
from windvitals.methods.records.calendar import Span, add_months

# What lies behind a pattern, as far as the records tell.
Origin = Literal["order", "fault", "cooling", "inflow"]
# Each month tried is one more search, and a year has brought all the weather that a pattern needs.
MAX_MONTHS_TO_FIND = 12
# Gusts reach a limit that lies this share of rated power above a record's mean.
HEAT_MARGIN = 0.1


@dataclass(frozen=True)
class Episode:
    """A pattern from its onset on. `entry` would declare it.

    `months` has its `hours`, `lost_kwh`, `unknown_hours`, and the `labelled_kwh` of that loss which
    `energy_loss` holds too. `sign_month` is the first month that showed it by itself.
    """

    turbine: str
    loss: Loss
    pattern: Pattern
    origin: Origin
    entry: Entry
    months: pd.DataFrame
    last_day: date
    ongoing: bool
    sign_month: date
    detected_month: date
    exhibits: tuple[Exhibit, ...]


@dataclass(frozen=True)
class Searched:
    """One turbine's records around the `signs` of one kind of loss, as (month, cause).

    `recorded` is the first and the last month of all its records.
    """

    span: Span
    operation: Operation
    loss: Loss
    neighbours: Sample
    signs: tuple[tuple[date, str], ...]
    recorded: tuple[date, date]


def find_episodes(searched: Searched, losses: Losses) -> Iterator[tuple[Episode, Share]]:
    """Each episode with its records, of which none is in two or is `curtailed` in `losses`."""
    operation = searched.operation
    patterns = list(recurring(operation, searched.loss, searched.neighbours))
    windows = [window_of(_entry(searched, pattern), pattern, operation) for pattern in patterns]
    taken = losses.cause == State.CURTAILED
    for pattern, window in zip(patterns, windows, strict=True):
        origin = _origin(operation, pattern, searched.loss == "stops")
        if searched.loss == "stops":
            others = [other for other in windows if other is not window]
            share = of_stops(operation, losses, window, origin == "fault", others)
        elif limit := pattern.heat_limit:
            acts = limit.takes(operation.circumstances, operation.load + HEAT_MARGIN) > 0
            share = of_limit(operation, window, acts=acts)
        else:
            share = of_limit(operation, window, _natural(pattern, searched))
        share = share.without(taken)
        if episode := _episode(searched, pattern, origin, share, losses):
            taken = taken | share.rows
            yield episode, share


def _entry(searched: Searched, pattern: Pattern) -> Entry:
    """It has no `from` if no record before was free of the pattern, and no `to` until one is."""
    operation, until = searched.operation, pattern.window.on("until")
    from_first_day = not pattern.window.on("since") and searched.span.first == searched.recorded[0]
    return with_dates(
        limits_of(pattern, operation, searched.loss == "stops"),
        None if from_first_day else pattern.onset,
        operation.circumstances.date_of(until.end - 1) if until else None,
    )


def _episode(
    searched: Searched, pattern: Pattern, origin: Origin, share: Share, losses: Losses
) -> Episode | None:
    """None if no month had a sign of the pattern, or if it acted for less than MIN_HOURS."""
    operation, span, entry = searched.operation, searched.span, _entry(searched, pattern)
    months, first_month = _by_month(span, share, losses), pattern.onset.replace(day=1)
    enough = months.index[months["hours"].cumsum() >= MIN_HOURS]
    signs = [m for m, cause in searched.signs if cause == pattern.cause and m >= first_month]
    if enough.empty or not signs:
        return None
    in_season = span.last.month in entry.get("months", [span.last.month])
    ongoing = "to" not in entry and in_season and span.last == searched.recorded[1]
    last = span.last if ongoing else months.index[months["hours"] > 0][-1]
    if signs[0] > last:
        return None
    known, name = operation.circumstances, operation.turbine.name
    own, stops = sample_of(operation, searched.loss), searched.loss == "stops"
    return Episode(
        turbine=name,
        loss=searched.loss,
        pattern=pattern,
        origin=origin,
        entry=entry,
        months=months[(months.index >= first_month) & (months.index <= last)],
        last_day=known.date_of(known.day[share.rows][-1]),
        ongoing=ongoing,
        sign_month=signs[0],
        detected_month=min(_first_found(searched, pattern, max(enough[0], signs[0])), last),
        exhibits=pattern_exhibits(pattern, name, own, searched.neighbours, span.zone, stops),
    )


def _first_found(searched: Searched, pattern: Pattern, earliest: date) -> date:
    """The first month from `earliest` on whose run, without later records, finds such a pattern."""
    for month, rows in searched.span.by_month():
        if earliest <= month < min(searched.span.last, add_months(earliest, MAX_MONTHS_TO_FIND)):
            found = recurring(searched.operation, searched.loss, searched.neighbours, rows.stop)
            if any(f.cause == pattern.cause and f.occasions[-1] >= pattern.onset for f in found):
                return month
    return min(searched.span.last, add_months(earliest, MAX_MONTHS_TO_FIND))


def _natural(pattern: Pattern, searched: Searched) -> float:
    """What the pattern's hours take from the neighbours, or if they share it, took before it."""
    if pattern.cause != "time_of_day":
        return 0.0
    own = sample_of(searched.operation, searched.loss)
    before = own[own.circumstances.day < (pattern.onset - own.circumstances.first_day).days]
    timeless = replace(pattern.window, conditions=pattern.window.without(*PERIOD))
    depths = (
        depth_in(searched.neighbours, pattern),
        depth_in(before, replace(pattern, window=timeless)),
    )
    return next((depth for depth in depths if abs(depth) < SHARED_PART * pattern.depth), 0.0)


def _origin(operation: Operation, pattern: Pattern, stops: bool) -> Origin:
    inside = operation.circumstances.meet(pattern.window.conditions)
    stood = inside & np.isin(operation.state, STOPPED)
    if stops and 2 * np.count_nonzero(stood & operation.fault) >= stood.sum():
        return "fault"
    if not stops and is_of_inflow(sample_of(operation, "limit"), pattern):
        return "inflow"
    return "cooling" if pattern.cause == "heat" else "order"


def _by_month(span: Span, share: Share, losses: Losses) -> pd.DataFrame:
    labelled = share.rows & (losses.cause != NO_CAUSE)
    sums = {
        month: {
            "hours": share.rows[rows].sum(),
            "lost_kwh": np.maximum(known_sum(share.lost_kw[rows]), 0),
            "unknown_hours": np.isnan(share.lost_kw[rows]).sum(),
            "labelled_kwh": np.nansum(losses.lost_kw[rows][labelled[rows]]),
        }
        for month, rows in span.by_month()
    }
    return pd.DataFrame.from_dict(sums, orient="index").astype(float) * SLOT_H
