"""Checks loaded rows before any method sees them, and lays them on the grid of slots."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from windvitals.config.checks import OwnExpectation
from windvitals.config.notes import Note
from windvitals.config.signals import REQUIRED_SIGNALS, SIGNALS
from windvitals.methods.records.arrays import BoolArray, FloatArray, IntArray
from windvitals.methods.records.calendar import Span
from windvitals.tasks.engine.run import Run
from windvitals.tasks.engine.tables import Tables
from windvitals.warehouse.series import Offered, offered_rows

OVERLAP_RULE = "a complete row counts first, then the newest file's, then the first in the file"


@dataclass(frozen=True)
class Impossible:
    """The rows whose value of one signal is outside its physical range, or the user's."""

    signal: str
    rows: BoolArray
    limits: str
    is_own: bool = False

    def note(self, count: int) -> Note:
        effect = "their records" if self.signal in REQUIRED_SIGNALS else "only those values"
        if self.is_own:
            message = (
                f"{count} values of {self.signal} break your expectation, so {effect} are not "
                f"used: {self.limits.rstrip('.')}."
            )
            return Note("own_expectation", "warning", message, count)
        message = (
            f"{count} values of {self.signal} are impossible (outside {self.limits}), so "
            f"{effect} are not used. If this goes on, have the sensor checked."
        )
        return Note(f"range_{self.signal}", "warning", message, count)


@dataclass(frozen=True)
class Checked:
    """One turbine's signals on the grid, and the wind speeds and powers taken out of them."""

    signals: dict[str, FloatArray]
    impossible: dict[str, FloatArray]


def impossible_values(
    run: Run, offered: Offered, rated_power_kw: float, own: Sequence[OwnExpectation] = ()
) -> list[Impossible]:
    """The values that break the range suite or one of `own`, among the rows that count."""
    frame = pd.DataFrame({name: offered.columns[name] for name in _signals_in(offered)}, copy=False)
    found = []
    for breach in run.validator.values(frame, rated_power_kw, own):
        rows = np.zeros(len(frame), bool)
        rows[breach.rows] = True
        is_own = any(one.wording == breach.description for one in own)
        found.append(Impossible(breach.column, rows & ~offered.repeats, breach.description, is_own))
    return found


def checked_scada(
    run: Run, names: dict[int, str], rated_power_kw: float, span: Span
) -> Iterator[Checked]:
    """Some turbines of one size, checked together because each validation has a fixed cost."""
    offered = offered_rows(run.warehouse, "scada", list(names), span)
    found = impossible_values(run, offered, rated_power_kw, run.config.checks.discarding)
    profile = _profile(offered, found, list(names), span)
    notes = Tables()
    for row, note in _month_notes(run, profile, found):
        turbine, month = names[profile.turbine_id[row]], profile.month[row]
        notes.note("turbine", [note], turbine=turbine, month=month)
    run.write(notes)
    return (_on_grid(offered, found, number, span) for number in names)


def checked_mast(run: Run, span: Span) -> dict[str, FloatArray]:
    """The mast's signals on the grid."""
    offered = offered_rows(run.warehouse, "mast", [0], span)
    return _on_grid(offered, impossible_values(run, offered, 0), 0, span).signals


def as_read(run: Run, kind: str, ids: range, span: Span) -> dict[int, dict[str, FloatArray]]:
    """Each turbine's signals on the grid, or the mast's under 0, with their impossible values."""
    offered = offered_rows(run.warehouse, kind, ids, span)
    return {number: _on_grid(offered, (), number, span).signals for number in ids}


def note_mast(run: Run, span: Span) -> None:
    """Reports the mast's repeated stamps, impossible values and gaps."""
    offered = offered_rows(run.warehouse, "mast", [0], span)
    found = impossible_values(run, offered, 0)
    profile = _profile(offered, found, [0], span, needed=("wind_speed_ms",))
    notes = Tables()
    for row, note in _month_notes(run, profile, found):
        of_mast = Note(note.check, note.severity, f"Mast: {note.message}", note.rows_affected)
        notes.note("mast", [of_mast], month=profile.month[row])
    run.write(notes)


def _signals_in(offered: Offered) -> list[str]:
    return [name for name in SIGNALS if name in offered.columns]


def _on_grid(offered: Offered, found: Sequence[Impossible], number: int, span: Span) -> Checked:
    columns = offered.columns
    rows = np.flatnonzero((columns["turbine_id"] == number) & ~offered.repeats)
    slot, slots = span.slot_of(columns["time"][rows]), len(span.time)
    signals = {name: np.full(slots, np.nan) for name in _signals_in(offered)}
    impossible = {name: np.full(slots, np.nan) for name in REQUIRED_SIGNALS}
    for name, grid in signals.items():
        grid[slot] = columns[name][rows]
    for breach in found:
        bad = slot[breach.rows[rows]]
        if breach.signal in impossible:
            impossible[breach.signal][bad] = columns[breach.signal][rows][breach.rows[rows]]
        signals[breach.signal][bad] = np.nan
    return Checked(signals, impossible)


def _profile(
    offered: Offered,
    found: Sequence[Impossible],
    ids: list[int],
    span: Span,
    needed: Iterable[str] = REQUIRED_SIGNALS,
) -> pd.DataFrame:
    """Counts by turbine and month."""
    months, slots = zip(*((m, rows.stop - rows.start) for m, rows in span.by_month()), strict=True)
    columns, ordered = offered.columns, np.sort(ids)
    month = np.searchsorted(np.cumsum(slots), span.slot_of(columns["time"]), side="right")
    cell = np.searchsorted(ordered, columns["turbine_id"]) * len(months) + month

    def count(rows: BoolArray) -> IntArray:
        return np.bincount(cell[rows], minlength=len(ids) * len(months))

    complete = count(~offered.repeats & ~np.any([np.isnan(columns[n]) for n in needed], axis=0))
    return pd.DataFrame(
        {
            "turbine_id": np.repeat(ordered, len(months)),
            "month": months * len(ids),
            "repeats": count(offered.repeats),
            "lacking": np.tile(slots, len(ids)) - complete,
            "coverage": complete / np.tile(slots, len(ids)),
            **{f"breach_{n}": count(breach.rows) for n, breach in enumerate(found)},
        }
    )


def _month_notes(
    run: Run, profile: pd.DataFrame, found: Sequence[Impossible]
) -> Iterator[tuple[int, Note]]:
    for n, values in enumerate(found):
        for row in np.flatnonzero(counts := profile[f"breach_{n}"]).tolist():
            yield row, values.note(int(counts[row]))
    for breach in run.validator.months(profile):
        for row in breach.rows.tolist():
            if breach.column == "repeats":
                yield row, repeats_note(int(profile.repeats[row]))
            else:
                message = (
                    f"Only {profile.coverage[row]:.1%} of the month has data, so its totals are "
                    "incomplete. Add the missing export if there is one."
                )
                yield row, Note("coverage", "warning", message, int(profile.lacking[row]))


def repeats_note(count: int) -> Note:
    """How many rows lost an overlap."""
    message = (
        f"{count} duplicate rows repeat a time stamp and are not used: {OVERLAP_RULE}. That is "
        "harmless if exports overlap; otherwise check their clock and their turbine names."
    )
    return Note("duplicate_stamps", "warning", message, count)
