"""Says where a loss sits: in certain hours, in a sector, in heat, at part load or at full load."""

from collections.abc import Sequence

from windvitals.methods.findings.finding import OPEN_CAUSES, Finding
from windvitals.methods.findings.history import History, find
from windvitals.methods.findings.spells import CAUSES
from windvitals.methods.patterns.episodes import Episode
from windvitals.methods.patterns.findings import pattern_findings
from windvitals.methods.patterns.inspection import Inspection, inspect, months_to_read
from windvitals.methods.patterns.naming import explained, merged, what_is_left
from windvitals.methods.records.calendar import Span
from windvitals.tasks.explaining.inquiry import Inquiry
from windvitals.tasks.explaining.operation import read_neighbours, read_operation
from windvitals.tasks.explaining.recurring import recurring_episodes

# A finding of the farm is looked into on so many turbines, most of which must agree.
FARM_WITNESSES = 3


def with_patterns(inquiry: Inquiry, findings: list[Finding]) -> list[Finding]:
    """Recurring stops and limits take the place of the findings that they had caused.

    Then each loss that is left is looked into by itself.
    """
    episodes, history = recurring_episodes(inquiry)
    left = _redrawn(inquiry, findings, history) if episodes else findings
    farm, zone = list(inquiry.plan.turbines), inquiry.run.zone
    kept, named = list[Finding](), list[Finding]()
    for finding in left:
        if finding.kind not in ("underperformance", "derating") or finding.cause not in OPEN_CAUSES:
            kept.append(finding)
        elif rest := what_is_left(finding, seen := _inspections(inquiry, finding, episodes)):
            rest = explained(rest, seen, farm)
            (kept if rest.cause in OPEN_CAUSES else named).append(rest)
    ids = {finding.finding_id for finding in (*kept, *named)}
    replaced = [finding for finding in findings if finding.finding_id not in ids]
    recurring = pattern_findings(episodes, replaced, inquiry.history.availability, farm, zone)
    return sorted([*kept, *merged(named), *recurring], key=lambda finding: finding.finding_id)


def _redrawn(inquiry: Inquiry, findings: list[Finding], history: History) -> list[Finding]:
    """The findings, with those of labelled losses and the control chart drawn from this history."""

    def is_of_records(finding: Finding) -> bool:
        return finding.kind in CAUSES or finding.finding_id.startswith("farm-")

    again = find(history, inquiry.run.config.findings, inquiry.run.config.farm).findings
    return [*(f for f in findings if not is_of_records(f)), *filter(is_of_records, again)]


def _inspections(
    inquiry: Inquiry, finding: Finding, episodes: Sequence[Episode]
) -> list[Inspection]:
    """Of the finding's turbine, or of the farm's first few that ran at the time."""
    turbines, found = inquiry.plan.turbines, []
    running = [name for name, part in turbines.items() if finding.first_month in part.months]
    for name in [finding.turbine] if finding.turbine else running[:FARM_WITNESSES]:
        span = Span(*months_to_read(finding, turbines[name].months), inquiry.run.zone)
        neighbours = list(read_neighbours(inquiry, name, span)) if finding.turbine else []
        own = [episode for episode in episodes if episode.turbine == name]
        found.append(inspect(finding, read_operation(inquiry, name, span), neighbours, own))
    return found
