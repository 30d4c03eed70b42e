"""The rows of `journal`, and warnings about entries that cannot do what they are for."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

from windvitals.config.events import Event
from windvitals.config.notes import Note
from windvitals.config.section import did_you_mean, turbine_key
from windvitals.methods.ties.factors import Basis, Tie
from windvitals.methods.ties.own_curve import CURVE_ERROR
from windvitals.methods.ties.stretches import Stretch

MAX_YEARS_AHEAD = 2
BY_CURVE = (
    "no unchanged anemometer or mast ran beside it, so the wind speed is tied by the power curve "
    "just before. A loss or gain that began within about a month of that day cannot show."
)
UNTIED = {
    "each_other": BY_CURVE,
    "own_curve": BY_CURVE,
    "nothing": (
        "too little operation ties the wind speed to anything. What it reads more or less goes "
        "into the indices and losses, and no finding that began then is confirmed. If that lasts, "
        "set [baseline] to the time since."
    ),
}


@dataclass(frozen=True)
class Entry:
    """A row of `journal`: one event on one turbine."""

    event: str
    turbine: str
    kind: str
    first_day: date
    last_day: date
    is_site_wide: bool
    acknowledges: str | None
    tied_to: Basis | None = None
    wind_factor: float = math.nan
    wind_change_pct: float = math.nan
    wind_error_pct: float = math.nan
    is_final: bool | None = None


def entry_rows(
    events: Sequence[Event],
    stretches: Mapping[str, Sequence[Stretch]],
    ties: Mapping[tuple[str, int], Tie],
) -> list[Entry]:
    """The events on the turbines of `stretches`. `ties` are by turbine and stretch's number."""
    entries = []
    for event in events:
        ids = ", ".join(event.acknowledges) or None
        for turbine in filter(event.is_about, stretches):
            days = event.day, event.last_day
            entry = Entry(event.name, turbine, event.kind, *days, not event.turbines, ids)
            entries.append(
                _with_tie(entry, stretches[turbine], ties) if event.may_move_wind else entry
            )
    return entries


def journal_notes(
    events: Sequence[Event], entries: Sequence[Entry], turbines: Sequence[str]
) -> Iterator[Note]:
    """Names that are none of the site's `turbines`, and ties that no other station bears out."""
    known = set(map(turbine_key, turbines))
    for event in events:
        for name in (*event.turbines, *event.references):
            if turbine_key(name) not in known:
                message = f"The event '{event.name}' names the turbine '{name}', which has no data."
                hint = did_you_mean(name, list(turbines))
                yield Note("event_turbine", "warning", f"{message} {hint}")
        for basis, reason in UNTIED.items():
            if names := [e.turbine for e in entries if (e.event, e.tied_to) == (event.name, basis)]:
                who = ", ".join(names) if event.turbines or len(names) == 1 else "the turbines"
                message = f"After the event '{event.name}' on {who}, {reason}"
                yield Note("wind_not_tied", "warning", message)


def distant_events(events: Sequence[Event], last_month: date) -> Iterator[Note]:
    """Work is seldom planned more than two years ahead, so such a year is likelier mistyped."""
    for event in events:
        if event.day.year > last_month.year + MAX_YEARS_AHEAD:
            message = (
                f"The event '{event.name}' is dated {event.day}, and the records end in "
                f"{last_month:%Y-%m}. Check its year."
            )
            yield Note("event_date", "warning", message)


def _with_tie(
    entry: Entry, stretches: Sequence[Stretch], ties: Mapping[tuple[str, int], Tie]
) -> Entry:
    """The change is the factor before over the factor since. One of the two may be the standard."""
    number = max(s.number for s in stretches if (s.first_day or date.min) <= entry.first_day)
    standard = stretches[0].standard
    before, since = (ties.get((entry.turbine, n), Tie(None)) for n in (number - 1, number))
    measured = ties.get((entry.turbine, number if number > standard else number - 1))
    if measured is None:
        return entry
    entry = replace(entry, tied_to=measured.basis, is_final=measured.is_final)
    if measured.basis == "nothing":
        return entry
    error = (
        measured.error if before.factor == since.factor else math.hypot(before.error, since.error)
    )
    if measured.basis == "each_other":
        error = math.hypot(error, CURVE_ERROR)
    return replace(
        entry,
        wind_factor=since.factor,
        wind_change_pct=100 * (before.factor / since.factor - 1),
        wind_error_pct=100 * error,
    )
