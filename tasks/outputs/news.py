"""What a run has to tell the site's address, and has not told it yet."""

import json
from collections.abc import Sequence
from datetime import date

from windvitals.report.standing import read_reach
from windvitals.tasks.engine.run import Run
from windvitals.tasks.outputs.messages import send, send_findings
from windvitals.tasks.outputs.notify import Finding, new_findings, remembered


def tell_news(
    run: Run, findings: Sequence[Finding], set_aside: Sequence[str], due: date | None
) -> list[str]:
    """Gives a message for all that did not get through. The next run sends that again.

    Data is late if it lacks the end of the month that is `due`.
    """
    settings, name, missed = run.config.notify, run.config.site.name, []
    if not settings.url:
        return []

    def told(topic: str) -> list[str]:
        return list(json.loads(run.warehouse.setting(f"told_{topic}") or "[]"))

    def settle(topic: str, state: Sequence[str], failure: str | None) -> None:
        if failure:
            missed.append(f"{failure} The next run sends it again.")
        else:
            run.warehouse.remember(f"told_{topic}", json.dumps(list(state)))

    new = new_findings(findings, told("findings"))
    settle("findings", remembered(findings), send_findings(run.config, new) if new else None)
    lines = [message for message in set_aside if message not in told("set_aside")]
    title = f"{name} set something aside"
    settle("set_aside", set_aside, send(settings, title, lines, "failure") if lines else None)
    if due and run.config.scada:
        late = read_reach(run.out).lateness(due)
        lines = [late] if late and late not in told("late") else []
        failure = send(settings, f"{name} is late", lines, "warning") if lines else None
        settle("late", [late] if late else [], failure)
    return missed
