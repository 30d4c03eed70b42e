"""From an entry of the journal to the periods and references of its test."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal

from windvitals.config.events import Event
from windvitals.config.site import turbine_key
from windvitals.methods.events.changes import (
    ONE_DAY,
    Change,
    Farm,
    Toggle,
    changes_power,
    end_of,
    event_changes,
    finding_text,
    has_wrong_clock,
    onset_of,
    settled_from,
)
from windvitals.methods.events.references import (
    ONSET_ERROR,
    Candidate,
    candidates,
    unchanged_around,
)
from windvitals.methods.events.schedule import YEAR_DAYS, Schedule, period_of, toggle_schedule
from windvitals.methods.events.uplift import MIN_DAYS
from windvitals.methods.findings.finding import PATTERN_CAUSES, Finding
from windvitals.methods.findings.wording import day_text, names_text
from windvitals.methods.records.calendar import Span, day_of, month_start
from windvitals.methods.records.turbine import Turbine

Outcome = Literal["gain", "loss", "too_early", "no_change_shown", "untestable"]

# A year on each side holds every season. A longer time adds drift, and loses references.
YEAR = timedelta(days=YEAR_DAYS)
# How far back placebo dates and the long-term wind are taken from, and the longest toggle test.
HISTORY = 2 * YEAR
SHORTEST = timedelta(days=MIN_DAYS)
# The nearest so many are read, in case some lack records.
MAX_CANDIDATES = 8


class NoResultError(Exception):
    """A test gives no figure. `reason` is the rest of a sentence."""

    def __init__(
        self, reason: str, outcome: Outcome = "untestable", months_to_go: int | None = None
    ) -> None:
        super().__init__(reason)
        self.reason, self.outcome, self.months_to_go = reason, outcome, months_to_go


@dataclass(frozen=True)
class Fault:
    """The finding that a repair ends. A loss to a cap lies in records that others leave out.

    `loss_pct` is the finding's own size, to a tenth, if it is a change in performance.
    """

    finding_id: str
    onset: date
    is_cap: bool
    loss_pct: float | None = None


@dataclass(frozen=True)
class Design:
    """One turbine's test. Together with the records of `span` it decides the result.

    Attributes:
        sound: First day and end of the time before the work or the fault, for placebo dates.
        skipped: First day and end of each time in which the turbine's records are not used.
        days_left: For how many more days the test may go on.
        left_out: The turbines that are no references, each with its reason.
        doubts: Sentences on why the result may not be the event's alone.
    """

    turbine: Turbine
    schedule: Schedule
    span: Span
    sound: tuple[date, date]
    skipped: tuple[tuple[date, date], ...]
    days_left: int
    references: tuple[Candidate, ...]
    are_named: bool
    left_out: tuple[str, ...]
    fault: Fault | None
    doubts: tuple[str, ...]


def design_test(farm: Farm, event: Event, turbine: Turbine) -> Design:
    """Raises `NoResultError` where the journal and the calendar already rule out a result."""
    if len(farm.fleet) == 1:
        raise NoResultError("the site has no other turbine to compare with")
    if event.day >= farm.end_day:
        raise NoResultError(f"the records end on {day_text(farm.end_day - ONE_DAY)}", "too_early")
    if event.day <= farm.first_day and not event.toggle:
        raise NoResultError(f"the records only begin on {day_text(farm.first_day)}")
    others = [change for change in event_changes(farm, turbine, event) if change.sure]
    work = _work_of(event, () if event.toggle else others)
    along = [c for c in others if c.first < work.end and c.end > work.first]
    since, until = unchanged_around([c for c in others if c not in along], event.day)
    since, fault = max(since, farm.first_day), None
    if event.toggle:
        schedule = _toggled(farm, event.toggle, since, until)
        first, end = (
            day_of(schedule.start, farm.zone),
            day_of(schedule.end - 1, farm.zone) + ONE_DAY,
        )
        limit = first + HISTORY if farm.end_day - end < SHORTEST else end
        work = Change(first, first, "")
    else:
        fault = _fault_ended(farm, event, turbine, since)
        first = max(since, work.first - YEAR, fault.onset if fault else date.min)
        limit = min(until, work.end + YEAR)
        end = min(limit, farm.end_day)

    found = candidates(farm, event, turbine, first, end)
    if not (event.toggle or event.references) and found and all(c.change for c in found):
        first, limit = _shortened(found, work, first, limit, farm.end_day)
        end = min(limit, farm.end_day)
        found = candidates(farm, event, turbine, first, end)
    # A finding's change is checked against the other references, so one must be without any.
    can_check = bool(event.toggle) or not all(c.change for c in found)
    kept = [c for c in found if event.references or (can_check and not c.is_ruled_out)]
    references = sorted((c.in_doubt(first, end) for c in kept), key=lambda c: bool(c.doubt))
    left_out = tuple(f"{c.turbine.name} ({c.change})" for c in found if c not in kept)
    _check_references(farm, event, references, left_out)
    if not event.toggle:
        _check_lengths(event, work, first, end, limit, fault)
        schedule = Schedule(
            period_of(first, work.first, farm.zone), period_of(work.end, end, farm.zone)
        )

    read_from = max(farm.first_day, work.first - HISTORY)
    skipped, doubts = _own_findings(farm, turbine, work, first, end, fault)
    return Design(
        turbine=turbine,
        schedule=schedule,
        span=Span(read_from.replace(day=1), (end - ONE_DAY).replace(day=1), farm.zone),
        sound=_before_fault(farm, turbine, fault, since) if fault else (since, work.first),
        skipped=skipped,
        days_left=(limit - end).days,
        references=tuple(references if event.references else references[:MAX_CANDIDATES]),
        are_named=bool(event.references),
        left_out=left_out,
        fault=fault,
        doubts=(*(f"It includes the effect of {c.words}." for c in along), *doubts),
    )


def _work_of(event: Event, others: Sequence[Change]) -> Change:
    """The event's days, with other work that is too close to be tested apart from it."""
    own = Change(event.day, event.last_day + ONE_DAY, "")
    near = [c for c in others if own.first - SHORTEST <= c.first and c.end <= own.end + SHORTEST]
    return Change(min(c.first for c in (own, *near)), max(c.end for c in (own, *near)), "")


def _toggled(farm: Farm, file: str, since: date, until: date) -> Schedule:
    toggle = farm.toggles[file]
    if not isinstance(toggle, Toggle):
        raise NoResultError(toggle.rstrip("."))
    start = month_start(since, farm.zone)
    whole = toggle_schedule(
        *(p[p[:, 1] > start].clip(start, None) for p in (toggle.on, toggle.off))
    )
    if not (len(whole.before) and len(whole.after)):
        raise NoResultError(f"{file} has no periods on and off from {day_text(since)} on")
    end = min(until, farm.end_day, day_of(whole.start, farm.zone) + HISTORY)
    if schedule := whole.up_to(month_start(end, farm.zone)):
        return schedule
    reason = f"{file} has no periods on and off before {day_text(end)}"
    raise NoResultError(reason, "too_early" if end == farm.end_day else "untestable")


def _fault_ended(farm: Farm, event: Event, turbine: Turbine, since: date) -> Fault | None:
    """Of the losses that were there when a repair began, the latest confirmed one."""
    present = [
        finding
        for finding in farm.findings_of(turbine)
        if event.kind == "repair"
        and (finding.kind == "derating" or changes_power(finding))
        and finding.kind != "improvement"
        and onset_of(finding) + SHORTEST <= event.day
        and (finding.ongoing or end_of(finding) + ONSET_ERROR / 2 > event.day)
    ]
    if not present:
        return None
    finding = max(
        present, key=lambda f: (f.certainty == "confirmed", changes_power(f), onset_of(f))
    )
    # Without a day of onset the first month may be mostly sound, and goes if it can be spared.
    can_spare = settled_from(finding) + 2 * SHORTEST <= event.day
    onset = settled_from(finding) if can_spare else onset_of(finding)
    is_sized = finding.kind == "underperformance" and finding.size_pct < 0
    loss_pct = round(-finding.size_pct, 1) if is_sized else None
    return Fault(finding.finding_id, max(onset, since), any(map(_is_cap, present)), loss_pct)


def _before_fault(farm: Farm, turbine: Turbine, fault: Fault, since: date) -> tuple[date, date]:
    """From the start of any earlier change that lasted into the fault, until surely before it."""
    end = fault.onset - ONSET_ERROR / 2
    lasting = [
        settled_from(finding)
        for finding in farm.findings_of(turbine)
        if changes_power(finding)
        and finding.finding_id != fault.finding_id
        and onset_of(finding) < end < end_of(finding)
    ]
    return max([since, *lasting]), end


def _is_cap(finding: Finding) -> bool:
    return finding.kind == "derating" or finding.cause in ("power_limit", *PATTERN_CAUSES)


def _shortened(
    found: Sequence[Candidate], work: Change, first: date, limit: date, end_day: date
) -> tuple[date, date]:
    """Where all others changed: the periods in which one did not, as long as can be had."""

    def shorter_side(bounds: tuple[date, date]) -> timedelta:
        return min(work.first - bounds[0], min(bounds[1], end_day) - work.end)

    best = max(((max(first, c.first), min(limit, c.end)) for c in found), key=shorter_side)
    is_enough = min(work.first - best[0], best[1] - work.end) >= SHORTEST
    return best if is_enough else (first, limit)


def _check_references(
    farm: Farm, event: Event, references: Sequence[Candidate], left_out: Sequence[str]
) -> None:
    known = {turbine_key(turbine.name) for turbine in farm.fleet}
    if unknown := [name for name in event.references if turbine_key(name) not in known]:
        raise NoResultError(f"there are no records of the reference {names_text(unknown)}")
    if references:
        return
    if not left_out:
        raise NoResultError("the work was on every turbine that could be a reference")
    raise NoResultError(
        f"every other turbine changed too: {names_text(left_out)}. To use one all the same, "
        "name it as a reference"
    )


def _check_lengths(
    event: Event, work: Change, first: date, end: date, limit: date, fault: Fault | None
) -> None:
    if work.first - first < SHORTEST:
        what = (
            "the fault and the work" if fault else "the work and the records' start or other work"
        )
        days = max((work.first - first).days, 0)
        raise NoResultError(f"only {days} days lie between {what}, and {MIN_DAYS} are needed")
    if limit - work.end < SHORTEST:
        raise NoResultError(f"other work followed on {day_text(limit)}, within {MIN_DAYS} days")
    if end - work.end < SHORTEST:
        reason = "a first figure takes about a month of records after the work"
        if work.end > event.last_day + ONE_DAY:
            reason += f", and other work followed until {day_text(work.end - ONE_DAY)}"
        raise NoResultError(reason, "too_early", months_to_go=1)


def _own_findings(
    farm: Farm, turbine: Turbine, work: Change, first: date, end: date, fault: Fault | None
) -> tuple[tuple[tuple[date, date], ...], list[str]]:
    """The times to skip, and the doubts, that the tested turbine's findings give.

    A finding that begins or ends near the work may be the work itself, or the anemometer that it
    moved. So only one that was over well before is skipped, and any other is at most a doubt.
    """
    skipped, doubts = [], []
    for finding in farm.findings_of(turbine):
        onset, is_over = onset_of(finding), end_of(finding) + ONSET_ERROR <= work.first
        if has_wrong_clock(finding):
            skipped.append((onset, end if finding.ongoing else end_of(finding)))
        elif not changes_power(finding) or finding.certainty != "confirmed":
            continue
        elif is_over and not finding.ongoing:
            skipped.append((onset, end_of(finding)))
        elif fault and finding.finding_id == fault.finding_id:
            continue
        elif first < onset < work.first - ONSET_ERROR or (
            work.end + ONSET_ERROR < onset < end and finding.kind != "improvement"
        ):
            doubts.append(
                f"The periods also hold a change of the turbine's own ({finding_text(finding)}). "
                "If work was done then, enter it in the journal."
            )
    return tuple(skipped), doubts
