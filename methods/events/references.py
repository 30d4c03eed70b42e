"""The turbines that a test may be held against."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta

from windvitals.config.events import Event
from windvitals.config.site import turbine_key
from windvitals.methods.events.changes import Change, Farm, event_changes, finding_changes
from windvitals.methods.records.positions import nearest
from windvitals.methods.records.turbine import Turbine

# The onset of a finding is known to about a month, and its first month may be part of one.
ONSET_ERROR = timedelta(days=62)


@dataclass(frozen=True)
class Candidate:
    """A turbine that did not change from `first` up to `end`, which is around the event's date.

    `change` names what changed it in the periods compared, and `doubt` what may have. Work in the
    journal or a wrong clock rules it out, where a finding's change can still be checked. `signs`
    holds the `Change.sign` of each.
    """

    turbine: Turbine
    first: date
    end: date
    change: str = ""
    doubt: str = ""
    is_ruled_out: bool = False
    signs: tuple[int, ...] = ()

    def could_explain(self, move: float) -> bool:
        """Whether anything that is known of it points the way of this change in its power."""
        return any(sign * move >= 0 for sign in self.signs)

    def in_doubt(self, first: date, end: date) -> "Candidate":
        """With its change as no more than a doubt, so that these days of it can be used."""
        doubt = self.change or self.doubt
        return replace(self, first=min(self.first, first), end=max(self.end, end), doubt=doubt)


def candidates(
    farm: Farm, event: Event, tested: Turbine, first: date, end: date
) -> list[Candidate]:
    """The other turbines, nearest first, as they were from `first` up to `end`.

    If the event names references, these are the only ones.
    """
    named = {turbine_key(name) for name in event.references}
    worked_on = sum(event.is_about(turbine.name) for turbine in farm.fleet)
    found = []
    for other in nearest(tested, farm.fleet, len(farm.fleet)):
        if event.is_about(other.name) or (named and turbine_key(other.name) not in named):
            continue
        findings = list(finding_changes(farm, other))
        # Findings compare a turbine with its neighbours. If half of those gain, it seems to lose.
        if 2 * worked_on >= len(farm.fleet) - 1:
            findings = [_unless_mirrored(change, event) for change in findings]
        changes = [*event_changes(farm, other, event), *findings]
        found.append(_candidate(other, changes, event.day, first, end))
    return found


def unchanged_around(changes: Sequence[Change], day: date) -> tuple[date, date]:
    """From the end of the last sure change that began before a day, up to the next."""
    sure = [change for change in changes if change.sure]
    return (
        max((c.end for c in sure if c.first <= day), default=date.min),
        min((c.first for c in sure if c.first > day), default=date.max),
    )


def _unless_mirrored(change: Change, event: Event) -> Change:
    is_near = event.day - change.first <= ONSET_ERROR >= change.first - event.last_day
    return replace(change, sure=False) if is_near else change


def _candidate(
    turbine: Turbine, changes: Sequence[Change], day: date, first: date, end: date
) -> Candidate:
    touching = sorted((c for c in changes if c.touches(first, end)), key=lambda c: c.is_inferred)
    return Candidate(
        turbine,
        *unchanged_around(changes, min(max(day, first), end)),
        change=next((c.words for c in touching if c.sure), ""),
        doubt=next((c.words for c in touching if not c.sure), ""),
        is_ruled_out=any(c.sure and not c.is_inferred for c in touching),
        signs=tuple(c.sign for c in touching),
    )
