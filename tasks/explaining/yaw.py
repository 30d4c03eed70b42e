"""Adds the changes of heading, and names them as the cause of the losses that came with them."""

from collections.abc import Iterable
from datetime import date

from windvitals.config.notes import Note
from windvitals.methods.findings.finding import Finding
from windvitals.methods.headings.episodes import episodes_of
from windvitals.methods.headings.findings import with_episodes
from windvitals.methods.headings.jumps import is_anothers
from windvitals.methods.headings.moves import Move, moves_of
from windvitals.methods.records.calendar import add_months, months_between
from windvitals.tasks.analyses.headings import differences_of, known_jumps
from windvitals.tasks.explaining.inquiry import Inquiry


def with_yaw(inquiry: Inquiry, findings: list[Finding]) -> list[Finding]:
    """Reads the daily figures of the turbines whose heading has jumped."""
    run, turbines, settings = inquiry.run, inquiry.plan.turbines, inquiry.run.config.findings
    jumps, moves, energy_kwh = known_jumps(run), list[Move](), {}
    for name in sorted({jump.turbine for jump in jumps} & set(turbines)):
        days = run.warehouse.frame("headings/queries/power_days", turbine=name)
        energy_kwh[name] = days[days["neighbour"] == name].set_index("day")["energy_kwh"]
        moves += moves_of(name, differences_of(run, turbines[name]), days, jumps, findings)
    episodes = episodes_of(moves, settings.min_turn_deg)
    last_months = {name: part.months[-1] for name, part in turbines.items()}
    return with_episodes(findings, episodes, energy_kwh, last_months, settings)


def without_told_jumps(
    inquiry: Inquiry, findings: list[Finding], notes: Iterable[tuple[str, date, Note]]
) -> list[tuple[str, date, Note]]:
    """Drops each `vane_jump` that is a `yaw` finding's turn, or that of an outvoted sound vane."""
    jumps = known_jumps(inquiry.run)
    askew = {
        (finding.turbine, month)
        for finding in findings
        if finding.cause == "yaw"
        for month in months_between(finding.first_month, add_months(finding.last_month, 1))
    }
    return [
        (turbine, month, note)
        for turbine, month, note in notes
        if note.check != "vane_jump"
        or not ((turbine, month) in askew or is_anothers(turbine, month, jumps))
    ]
