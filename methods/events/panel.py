"""The references of a test: the nearest candidates that have the records, and did not move."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from windvitals.methods.events.changes import Farm
from windvitals.methods.events.design import Design, NoResultError
from windvitals.methods.events.model import CALM_SHARE, Comparison, compare_with
from windvitals.methods.events.records import (
    RECORDS_PER_HOUR,
    Reader,
    Records,
    common_direction_deg,
    mean_of,
    usable_as_reference,
)
from windvitals.methods.events.references import Candidate
from windvitals.methods.events.schedule import DAY, YEAR_DAYS, part_of, within
from windvitals.methods.events.uplift import expected_for, measure, yearly_hours
from windvitals.methods.events.wording import signed_text
from windvitals.methods.records.arrays import BoolArray, FloatArray
from windvitals.methods.records.positions import nearest

# Each further reference gains less, and all must run at once.
MAX_REFERENCES = 4
# Three can show which of them moved. Turbines in doubt are considered only to make up so many.
WANTED_REFERENCES = 3
# One in doubt goes if it moved by more than this against the others, which sound ones seldom do.
MAX_MOVE = 0.015
# A reference is passed over if it would leave less than this share of a period's records.
MIN_KEPT_SHARE = 0.6
# Enough vanes to outvote one that jumps.
VANES = 4
# This far above cut-in, a turbine that stands is not becalmed.
START_MARGIN_MS = 1.0


@dataclass(frozen=True)
class Panel:
    """References with their records. `dropped` names those that moved, each with its reason."""

    design: Design
    members: tuple[Candidate, ...]
    records: tuple[Records, ...]
    direction_deg: FloatArray
    dropped: tuple[str, ...] = ()

    @cached_property
    def usable(self) -> BoolArray:
        """Where all of them are."""
        pairs = zip(self.members, self.records, strict=True)
        return np.all([_usable(self.design, *pair) for pair in pairs], axis=0)

    def beside(self, tested: Records, usable: BoolArray) -> Comparison:
        """A turbine against all the references."""
        return self._compare(tested, usable & self.usable, self.records)

    def against_the_rest(self, member: Records) -> Comparison:
        """One reference against the others."""
        return self._compare(member, self.usable, tuple(r for r in self.records if r is not member))

    def year_hours(self) -> FloatArray:
        """From the last whole years up to the test's end, so that no season counts twice."""
        time, end = self.design.span.time, self.design.schedule.end
        years = max(1, int((end - time[0]) / DAY) // YEAR_DAYS)
        rows = (time < end) & (time >= end - years * YEAR_DAYS * DAY)
        wind_ms = mean_of([r.normalised_wind_ms[rows] for r in self.records])
        running = mean_of([r.load[rows] for r in self.records]) > CALM_SHARE
        enough_ms = min(r.turbine.cut_in_ms for r in self.records) + START_MARGIN_MS
        return yearly_hours(wind_ms, running | (wind_ms > enough_ms))

    def _compare(self, own: Records, usable: BoolArray, others: tuple[Records, ...]) -> Comparison:
        # The periods of a toggle test may be shorter than an hour.
        per_row = 1 if self.design.schedule.toggled else RECORDS_PER_HOUR
        time = self.design.span.time
        return compare_with(time, own.load, usable, others, self.direction_deg, per_row)


def choose_references(farm: Farm, design: Design, tested: Records, read: Reader) -> Panel:
    """Those that are named, or else the first candidates that have the records and held still.

    Whether a finding is confirmed depends on the tested turbine too, which is among the
    neighbours. So it only raises a doubt, and the references' own power settles that.
    """
    members = design.references if design.are_named else _with_records(design, tested, read)
    members = tuple(sorted(members, key=lambda member: member.turbine.name))
    records = tuple(read(member.turbine, design.span) for member in members)
    vanes = [read(other, design.span) for other in nearest(design.turbine, farm.fleet, VANES)]
    if not any(np.isfinite(vane.direction_deg).any() for vane in vanes):
        vanes = list(records)
    panel = Panel(design, members, records, common_direction_deg(vanes))
    while not design.are_named and len(panel.members) > 1 and (fewer := _without_worst(panel)):
        panel = fewer
    return panel


def _with_records(design: Design, tested: Records, read: Reader) -> tuple[Candidate, ...]:
    time = design.span.time
    periods = [
        within(time, period) & np.isfinite(tested.power_kw)
        for period in (design.schedule.before, design.schedule.after)
    ]

    def kept_share(usable: BoolArray) -> float:
        return min(float(usable[period].mean()) for period in periods)

    if not periods[0].any():
        raise NoResultError("it has no records without the change")
    if not periods[1].any():
        reason = "it has no records with the change"
        raise NoResultError(reason, "too_early" if design.days_left else "untestable")
    chosen: list[Candidate] = []
    together, shares = np.ones(len(time), bool), []
    for candidate in design.references:
        if len(chosen) >= (WANTED_REFERENCES if candidate.doubt else MAX_REFERENCES):
            break
        usable = together & _usable(design, candidate, read(candidate.turbine, design.span))
        shares.append(kept_share(usable))
        if shares[-1] >= MIN_KEPT_SHARE:
            chosen.append(candidate)
            together = usable
    return tuple(chosen) or (design.references[int(np.argmax(shares))],)


def _without_worst(panel: Panel) -> Panel | None:
    """Less the reference in doubt that moved most against the rest. None if all held still.

    Of two, either may have moved, so one goes only if its finding points that way.
    """
    schedule, moves = panel.design.schedule, {}
    for place, member in enumerate(panel.members):
        if member.doubt:
            rows = panel.against_the_rest(panel.records[place])
            found = measure(rows, expected_for(rows, schedule), schedule, panel.year_hours())
            if found and (len(panel.members) > 2 or member.could_explain(found.change)):
                moves[place] = found.change
    worst = max(moves, key=lambda place: abs(moves[place]), default=None)
    if worst is None or abs(moves[worst]) <= MAX_MOVE:
        return None
    if len(moves) == len(panel.members) == 2:
        # The one with the weaker finding stays.
        worst = max(moves, key=lambda place: bool(panel.members[place].change))
    gone = panel.members[worst]
    reason = f"{gone.doubt}, and {signed_text(moves[worst])} % against the other references"
    return replace(
        panel,
        members=panel.members[:worst] + panel.members[worst + 1 :],
        records=panel.records[:worst] + panel.records[worst + 1 :],
        dropped=(*panel.dropped, f"{gone.turbine.name} ({reason})"),
    )


def _usable(design: Design, member: Candidate, records: Records) -> BoolArray:
    unchanged = part_of(design.span, member.first, member.end)
    return usable_as_reference(records) & within(design.span.time, unchanged)
