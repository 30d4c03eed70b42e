"""Upgrades and repairs that may have moved the anemometer, without a sensor event that says so.

An anemometer that reads higher since the work makes the curve look worse. The power beside the
neighbours' needs no anemometer, and tells whether it is.
"""

import math
from collections.abc import Sequence
from datetime import date

from windvitals.config.events import Event
from windvitals.config.findings import FindingSettings
from windvitals.config.notes import Note
from windvitals.methods.changes.indices import Indices
from windvitals.methods.changes.sizes import Estimate
from windvitals.methods.findings.finding import Finding, unconfirmed
from windvitals.methods.findings.wording import month_text, percent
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
    findings: Sequence[Finding],
    indices: Indices,
    work: Event,
    settings: FindingSettings,
    tied_on: date = date.max,
) -> tuple[list[Finding], list[Note]]:
    """The findings, given that the wind speed may read higher from the `work` until `tied_on`.

    If it does, an unconfirmed loss in that time that the power does not show becomes a note: beside
    a true gain, a high anemometer shows anew in every calm season. An earlier loss that seems to go
    on, though the power came back, becomes unconfirmed.
    """
    losses = [f for f in findings if (f.turbine, f.kind) == (indices.turbine, "underperformance")]
    at_work = KnownStep.on(work.day, indices, settings) if losses else None
    if at_work is None:
        return list(findings), []
    wind, power = at_work.size(indices.wind), at_work.size(indices.power)
    if wind.size < MOVED_SIGMAS * wind.error:
        return list(findings), []
    seen = f"Since {event_text(work)}, its anemometer reads {percent(wind.size):.1f} % higher"
    kept, notes = [], []
    for finding in findings:
        if finding not in losses or finding.first_month >= tied_on:
            kept.append(finding)
            continue
        is_near = days_from_onset(work, finding) is not None
        is_earlier = finding.first_month < work.day and not is_near
        at_onset = at_work if is_near else KnownStep.on(finding.first_month, indices, settings)
        if not is_earlier and at_onset and _is_unseen(finding, at_onset.size(indices.power)):
            message = (
                f"From {month_text(finding.first_month)}, {indices.turbine} seems to make "
                f"{-finding.size_pct:.1f} % less power in the same wind, but its power beside the "
                f"neighbours' does not show that. {seen}, which is taken to be the cause. "
                f"{DECLARE_SENSOR}"
            )
            notes.append(Note("anemometer_disturbed", "warning", message))
        elif is_earlier and finding.ongoing and power.size > -REGAINED_SHARE * _level(finding):
            doubt = (
                f"{seen} and its power beside the neighbours' is {percent(power.size):.1f} % up, "
                "so the loss may have ended then."
            )
            kept.append(advised(unconfirmed(finding, doubt), DECLARE_SENSOR))
        else:
            kept.append(finding)
    return kept, notes


def _is_unseen(loss: Finding, power: Estimate) -> bool:
    is_open = (loss.certainty, loss.cause) == ("unconfirmed", "unknown")
    return is_open and power.size > UNSEEN_SHARE * _level(loss)


def _level(finding: Finding) -> float:
    return math.log1p(finding.size_pct / 100)
