"""Prefect events and artifacts, on which a user's automations can act."""

import re
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any

from prefect.artifacts import create_table_artifact
from prefect.events import emit_event
from prefect.logging import get_logger

from windvitals.tasks.outputs.messages import send_failure

NEW_FINDINGS_EVENT = "windvitals.findings.new"
FAILURE_EVENT = "windvitals.run.failed"
SET_ASIDE_EVENT = "windvitals.input.set-aside"
# Prefect refuses very large events; the artifact and the tables have the rest.
MAX_IN_EVENT = 50

Finding = Mapping[str, Any]


def announce_failure(folder: Path, error: BaseException) -> None:
    """A run has failed."""
    emit_event(FAILURE_EVENT, _resource(folder), payload={"message": str(error)})
    if missed := send_failure(folder, str(error)):
        # The failure itself is what the caller must get, so this only adds to it.
        error.add_note(missed)
        get_logger("windvitals").error(missed)


def announce_results(
    folder: Path, findings: Sequence[Finding], new: Sequence[Finding], set_aside: Sequence[str]
) -> None:
    """Leaves all findings as an artifact, and tells of the new ones and of what was set aside."""
    key = re.sub("[^a-z0-9]+", "-", f"findings-{folder.name.lower()}").strip("-")
    description = f"{len(findings)} findings, costliest first; {len(new)} new."
    if in_doubt := _count_unconfirmed(findings):
        description += f" The last {in_doubt} are unconfirmed: up_to_kwh is the most they may cost."
    create_table_artifact([dict(row) for row in findings], key=key, description=description)
    if new:
        payload = {
            "count": len(new),
            "unconfirmed": _count_unconfirmed(new),
            "sensor_faults": sum(row.get("kind") == "sensor_fault" for row in new),
            "findings": [dict(row) for row in new[:MAX_IN_EVENT]],
        }
        emit_event(NEW_FINDINGS_EVENT, _resource(folder), payload=payload)
    if set_aside:
        messages = list(set_aside[:MAX_IN_EVENT])
        emit_event(SET_ASIDE_EVENT, _resource(folder), payload={"messages": messages})


def new_findings(findings: Sequence[Finding], before: Collection[str]) -> list[Finding]:
    """Those that are news beside what the last run `remembered`.

    A finding is new once, and again when it becomes confirmed or outgrows its acknowledgement.
    """
    known = set(before)
    return [
        row
        for row in findings
        if not row["acknowledged_by"] and known.isdisjoint([row["finding_id"], _announced_as(row)])
    ]


def remembered(findings: Sequence[Finding]) -> list[str]:
    """An acknowledged finding is forgotten, so that it is news if it needs attention again."""
    return [_announced_as(row) for row in findings if not row["acknowledged_by"]]


def _announced_as(finding: Finding) -> str:
    return f"{finding['finding_id']}{' unconfirmed' * (finding['certainty'] == 'unconfirmed')}"


def _count_unconfirmed(findings: Sequence[Finding]) -> int:
    return sum(row.get("certainty") == "unconfirmed" for row in findings)


def _resource(folder: Path) -> dict[str, str]:
    return {
        "prefect.resource.id": f"windvitals.site.{folder.name}",
        "prefect.resource.name": folder.name,
        "windvitals.folder": str(folder),
    }
