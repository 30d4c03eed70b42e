"""Upgrades and repairs that may have moved the anemometer, without a sensor event that says so.

An anemometer that reads higher since the work makes the curve look worse. The power beside the
neighbours' needs no anemometer, and tells whether it is.
"""

import math
from collections.abc import Sequence

from windvitals.config.events import Event
from windvitals.config.findings import FindingSettings
from windvitals.config.notes import Note
from windvitals.methods.changes.indices import Indices
from windvitals.methods.findings.finding import Finding, unconfirmed
from windvitals.methods.findings.wording import percent
from windvitals.methods.journal.steps import KnownStep
from windvitals.methods.journal.timing import days_from_onset, event_text
from windvitals.methods.journal.work import DECLARE_SENSOR, advised

# The wind speed beside the neighbours' must have risen by so many standard errors.
MOVED_SIGMAS = 2.0
# A loss is none if the power beside the neighbours' shows less than this share of it.
UNSEEN_SHARE = 1 / 3
# A loss may be over if that power has come back by more than this share of it.
REGAINED_SHARE = 0.5


def beside_disturbed_wind(
    findings: Sequence[Finding], indices: Indices, work: Event, settings: FindingSettings
) -> tuple[list[Finding], list[Note]]:
    """The findings, given that the turbine's wind speed may have risen with the `work`.

    If it did, an unconfirmed loss from then on that the power does not show becomes a note. An
    earlier loss that seems to go on, though the power came back, becomes unconfirmed.
    """
    losses = [f for f in findings if (f.turbine, f.kind) == (indices.turbine, "underperformance")]
    known = KnownStep.on(work.day, indices, settings) if losses else None
    if known is None:
        return list(findings), []
    wind, power = known.size(indices.wind), known.size(indices.power)
    if wind.size < MOVED_SIGMAS * wind.error:
        return list(findings), []
    seen = (
        f"With {event_text(work)}, its wind speed beside the neighbours' moved "
        f"{percent(wind.size):+.1f} % and its power {percent(power.size):+.1f} %"
    )
    kept, notes = [], []
    for finding in findings:
        if finding not in losses:
            kept.append(finding)
            continue
        size = math.log1p(finding.size_pct / 100)
        began_with_it = days_from_onset(work, finding) is not None
        outlasts = finding.ongoing and finding.first_month < work.day and not began_with_it
        if began_with_it and _is_open(finding) and power.size > UNSEEN_SHARE * size:
            message = (
                f"{indices.turbine} seems to make {-finding.size_pct:.1f} % less power in the same "
                f"wind. {seen}, so that is taken to be the anemometer. {DECLARE_SENSOR}"
            )
            notes.append(Note("anemometer_disturbed", "warning", message))
        elif outlasts and power.size > -REGAINED_SHARE * size:
            doubted = unconfirmed(finding, f"{seen}, so the loss may have ended then.")
            kept.append(advised(doubted, DECLARE_SENSOR))
        else:
            kept.append(finding)
    return kept, notes


def _is_open(finding: Finding) -> bool:
    return (finding.certainty, finding.cause) == ("unconfirmed", "unknown")
