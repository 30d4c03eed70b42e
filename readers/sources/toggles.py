"""A toggle test's file: a row for each period, or a row for each switch."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from windvitals.methods.events.changes import Toggle
from windvitals.methods.records.arrays import BoolArray, IntArray
from windvitals.readers.formats.layout import plain, unaccented
from windvitals.readers.formats.tables import Table
from windvitals.readers.sources.periods import (
    HEADERS,
    Line,
    columns_by_words,
    lines_of,
    read_small_file,
    times_us_of,
)
from windvitals.readers.values.stamps import DAY_US

ON_WORDS = ("on", "1", "true", "yes", "active", "enabled", "ein", "an", "wahr", "vrai", "marche")
OFF_WORDS = ("off", "0", "false", "no", "inactive", "disabled", "aus", "falsch", "faux", "arret")
# On, off, and perhaps the change between them.
MAX_STATES = 3
LAYOUTS = "Give it the columns start and end, with a row for each period on; or time and state."


def read_toggle(path: Path, zone: str) -> Toggle:
    """The periods on and off. A stamp is in `zone`, unless it or its header names another.

    Without any row that says off, the times between the periods are off. In a list of switches
    each state lasts until the next row, so the last row only ends the test.
    """
    return read_small_file(path, lambda table: _toggle_in(table, zone), LAYOUTS)


def _toggle_in(table: Table, zone: str) -> Toggle:
    columns, lines = _columns(table), lines_of(table)
    if not lines:
        raise table.error("it has no rows", LAYOUTS)
    if "turbine" in columns and len({plain(row[columns["turbine"]]) for _, row in lines}) > 1:
        remedy = "Give each turbine an [[events]] entry and a file of its own."
        raise table.error("it names several turbines", remedy)
    if "state" not in columns:
        _refuse_unnamed_state(table, lines, columns)
    is_on = _states(table, lines, columns.get("state"))
    stamped = [columns[key] for key in ("start", "end") if key in columns]
    times_us, are_days = times_us_of(table, lines, stamped, zone)
    order = np.argsort(times_us[0], kind="stable")
    start_us, is_on, lines = times_us[0][order], is_on[order], [lines[row] for row in order]
    if "end" in columns:
        end_us = times_us[1][order]
        # A day as the end is included whole, unless the next period begins on it.
        if are_days and not np.isin(end_us[:-1], start_us[1:]).any():
            end_us = end_us + DAY_US
    else:
        end_us = np.append(start_us[1:], start_us[-1])
    if (backwards := end_us < start_us).any():
        place = lines[int(backwards.argmax())][0]
        raise table.error("the period ends before it starts", "Correct that row.", place)
    periods = _joined(table, lines, start_us, end_us, is_on)
    on, off = (np.array(periods[state], "datetime64[us]").reshape(-1, 2) for state in (True, False))
    if not len(off):
        off = np.column_stack([on[:-1, 1], on[1:, 0]])
    if not (len(on) and len(off)):
        raise table.error(
            f"the upgrade is never {'off between two periods' if len(on) else 'on'} in it",
            "List every period, or remove toggle to compare before with after.",
        )
    return Toggle(on, off)


def _columns(table: Table) -> dict[str, int]:
    # Beside `toggle_on` some files have `toggle_off`, which holds the opposite of the state.
    state = rf"(?:{HEADERS['state']})"
    words = {key: known for key, known in HEADERS.items() if key != "state"}
    words |= {"opposite": rf"^(?!.*\bon\b)(?=.*\boff\b).*{state}", "state": state}
    columns = columns_by_words(table, words, single=("start", "end", "time"))
    columns.pop("opposite", None)
    if "time" in columns:
        columns.setdefault("start", columns["time"])
    if "start" not in columns or not columns.keys() & {"end", "state"}:
        raise table.error(f"its columns are {', '.join(table.headers[:6])[:120]}", LAYOUTS)
    return columns


def _refuse_unnamed_state(table: Table, lines: Sequence[Line], columns: dict[str, int]) -> None:
    """Without a state every row counts as on, which is wrong if another column tells them apart."""
    for number, header in enumerate(table.headers):
        values = list(dict.fromkeys(row[number] for _, row in lines if row[number]))
        if number not in columns.values() and 2 <= len(values) <= min(MAX_STATES, len(lines) - 1):
            raise table.error(
                f"the column '{header[:40]}' may say which rows are on, since it holds only "
                + ", ".join(f"'{value[:20]}'" for value in values),
                "If it does, name it state and write on or off in it. Otherwise remove it.",
            )


def _states(table: Table, lines: Sequence[Line], column: int | None) -> BoolArray:
    if column is None:
        return np.ones(len(lines), bool)
    words = [re.sub(r"[.,]0+$", "", unaccented(plain(row[column]))) for _, row in lines]
    for (place, row), word in zip(lines, words, strict=True):
        if word not in (*ON_WORDS, *OFF_WORDS):
            raise table.error(f"'{row[column][:40]}' is no state", "Write on or off.", place)
    return np.isin(words, ON_WORDS)


def _joined(
    table: Table, lines: Sequence[Line], start_us: IntArray, end_us: IntArray, is_on: BoolArray
) -> dict[bool, list[list[int]]]:
    """The periods of each state. Rows of one state that touch are one period, without a switch."""
    periods: dict[bool, list[list[int]]] = {True: [], False: []}
    longest = ("", 0, 0)
    for (place, _), start, end, state in zip(
        lines, start_us.tolist(), end_us.tolist(), is_on.tolist(), strict=True
    ):
        own, other = periods[state], periods[not state]
        if other and start < other[-1][1]:
            raise table.error("the upgrade is both on and off", "Correct the periods.", place)
        if own and longest[1] < start < end < longest[2]:
            cause = f"the period covers all of that in {place}, so its end may be mistyped"
            raise table.error(cause, "Correct or remove one of the two.", longest[0])
        if not own or end > longest[2]:
            longest = (place, start, end)
        if own and start <= own[-1][1]:
            own[-1][1] = max(own[-1][1], end)
        elif end > start:
            own.append([start, end])
    return periods
