"""What one turbine's records say about a finding of underperformance or derating."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from windvitals.config.states import JUDGED
from windvitals.methods.findings.exhibits import Exhibit
from windvitals.methods.findings.finding import Finding
from windvitals.methods.patterns.change import (
    FREE_RUNNING,
    changed,
    concentrated,
    pattern_of,
    traced_back,
)
from windvitals.methods.patterns.episodes import Episode
from windvitals.methods.patterns.exhibits import load_exhibit, pattern_exhibits
from windvitals.methods.patterns.load import ByLoad, by_load
from windvitals.methods.patterns.pattern import Pattern
from windvitals.methods.patterns.recurring import binds_at_high_load, is_of_inflow
from windvitals.methods.patterns.rules import Entry, limits_of, window_of, with_dates
from windvitals.methods.patterns.samples import (
    UNEXPLAINED,
    Operation,
    Sample,
    at_same_times,
    caps,
    shortfalls,
)
from windvitals.methods.records.arrays import BoolArray
from windvitals.methods.records.calendar import add_months

# A round of the seasons, before the finding and from its start.
MONTHS = 12
# A monthly index may lose sight of a pattern that goes on, so a season after it is searched too.
MONTHS_AFTER = 3


@dataclass(frozen=True)
class Inspection:
    """The loss's `pattern`, if any, with the `entry` that would declare it if it may be ordered.

    `beside` is the share of its output that the turbine lost outside its recurring limits, and NaN
    if it had none. `began_with_limit` says that one of them began within a month of the finding.
    """

    turbine: str
    zone: str
    pattern: Pattern | None
    entry: Entry | None
    load: ByLoad | None
    beside: float
    began_with_limit: bool
    exhibits: tuple[Exhibit, ...]


def months_to_read(finding: Finding, recorded: Sequence[date]) -> tuple[date, date]:
    """The first and last month. A cap's records are labelled, and need no year to compare with."""
    first = add_months(finding.first_month, -1 if finding.kind == "derating" else -MONTHS - 1)
    after = add_months(finding.last_month, MONTHS_AFTER)
    last = min(after, add_months(finding.first_month, MONTHS - 1), recorded[-1])
    return min(max(first, recorded[0]), last), last


def inspect(
    finding: Finding,
    operation: Operation,
    neighbours: Sequence[Operation],
    episodes: Sequence[Episode] = (),
) -> Inspection:
    """Looks for a pattern, and at the loads, outside the turbine's recurring limits.

    The month before the finding is searched too, since a loss may have begun late in it.
    """
    known, name, is_cap = (
        operation.circumstances,
        operation.turbine.name,
        finding.kind == "derating",
    )
    day = known.day + known.first_day.toordinal()
    before = day < add_months(finding.first_month, -1).toordinal()
    begun = day >= finding.first_month.toordinal()
    during = begun & (day < add_months(finding.last_month, 1).toordinal())
    limits = [e for e in episodes if e.loss == "limit" and _overlaps(e, finding)]
    free = np.ones(len(day), dtype=bool)
    for limit in limits:
        free &= ~window_of(limit.entry, limit.pattern, operation).near
    loss = caps(operation) if is_cap else changed(operation, neighbours, before)
    earlier, searched = _of(loss, before), _of(loss, ~before & free)
    pattern = concentrated(searched) if is_cap else pattern_of(searched, earlier, bool(neighbours))
    if pattern and not is_cap:
        pattern = traced_back(pattern, _of(loss, free))
    own = shortfalls(operation, states=UNEXPLAINED if is_cap else FREE_RUNNING)
    others = at_same_times(operation, [shortfalls(other, states=JUDGED) for other in neighbours])
    load = None if is_cap or pattern else by_load(_of(loss, during & free))
    if pattern:
        exhibits = pattern_exhibits(pattern, name, own, others, operation.zone, stops=False)
    else:
        shown = _of(own, during & free), _of(own, ~begun if is_cap else before)
        exhibits = (load_exhibit(name, *shown, _of(others, during & free), load, bool(neighbours)),)
    near = [add_months(finding.first_month, step) for step in (-1, 0, 1)]
    return Inspection(
        turbine=name,
        zone=operation.zone,
        pattern=pattern,
        entry=_entry(finding, operation, searched, pattern) if pattern else None,
        load=load,
        beside=loss.mean((during & free)[loss.rows]) if limits and not is_cap else np.nan,
        began_with_limit=any(limit.months.index[0] in near for limit in limits),
        exhibits=tuple(exhibit for exhibit in exhibits if exhibit.traces),
    )


def _of(sample: Sample, rows: BoolArray) -> Sample:
    return sample[rows[sample.rows]]


def _overlaps(episode: Episode, finding: Finding) -> bool:
    months = episode.months.index
    return bool(months[0] <= finding.last_month and finding.first_month <= months[-1])


def _entry(finding: Finding, operation: Operation, loss: Sample, pattern: Pattern) -> Entry | None:
    """A loss in a sector looks ordered only as a cap, or where it reaches full load."""
    is_limit = binds_at_high_load(loss, pattern) and not is_of_inflow(loss, pattern)
    if pattern.cause == "sector" and finding.kind != "derating" and not is_limit:
        return None
    known, after = operation.circumstances, add_months(finding.last_month, 1)
    last = None
    if until := pattern.window.on("until"):
        last = known.date_of(until.end - 1)
    elif not finding.ongoing and known.date_of(known.day[-1]) < after:
        last = after - timedelta(days=1)
    return with_dates(limits_of(pattern, operation, stops=False), pattern.onset, last)
