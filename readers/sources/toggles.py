"""A toggle test's file: a row for each period, or a row for each switch."""

import re
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pyarrow as pa

from windvitals.config.errors import InputError
from windvitals.methods.events.changes import Toggle
from windvitals.methods.records.arrays import BoolArray, IntArray
from windvitals.readers.formats.layout import Row, plain, unaccented
from windvitals.readers.formats.preamble import header_zone
from windvitals.readers.formats.tables import Table, open_tables
from windvitals.readers.sources.timeline import plausible_days
from windvitals.readers.values.clocks import clock_of
from windvitals.readers.values.dates import DateOrderError, DaySeen, day_number, decide_order
from windvitals.readers.values.stamps import DAY_US, parse_stamps

# For each column, the words of which its header has one. The first column that fits is taken.
HEADERS = {
    "turbine": r"turbines?|wtg|wea|anlage|eolienne",
    "end": r"end|ende|to|until|stop|bis|fin|(?:time|switched) off",
    "start": r"start|begin|beginn|from|since|von|debut|inicio|(?:time|switched) on",
    "time": r"time|timestamp|datetime|date|zeit|zeitstempel|datum",
    "state": r"state|status|toggle|mode|setting|on|active|enabled|upgrade|zustand|etat|estado",
}
ON_WORDS = ("on", "1", "true", "yes", "active", "enabled", "ein", "an", "wahr", "vrai", "marche")
OFF_WORDS = ("off", "0", "false", "no", "inactive", "disabled", "aus", "falsch", "faux", "arret")
# On, off, and perhaps the change between them.
MAX_STATES = 3
LAYOUTS = "Give it the columns start and end, with a row for each period on; or time and state."

Line = tuple[str, Row]


def read_toggle(path: Path, zone: str) -> Toggle:
    """The periods on and off. A stamp is in `zone`, unless it or its header names another.

    Without any row that says off, the times between the periods are off. In a list of switches
    each state lasts until the next row, so the last row only ends the test.
    """
    if not path.is_file():
        raise InputError(path, "the file does not exist", "Correct its name, or restore it.")
    try:
        with TemporaryDirectory() as scratch:
            for table in open_tables(path, Path(scratch)):
                if isinstance(table, InputError):
                    raise table
                return _toggle_in(table, zone)
    except OSError as error:
        raise InputError(path, error.strerror or "unreadable", "Make the file readable.") from None
    raise InputError(path, "it holds no table", LAYOUTS)


def _toggle_in(table: Table, zone: str) -> Toggle:
    columns, lines = _columns(table), _lines(table)
    if not lines:
        raise table.error("it has no rows", LAYOUTS)
    if "turbine" in columns and len({plain(row[columns["turbine"]]) for _, row in lines}) > 1:
        remedy = "Give each turbine an [[events]] entry and a file of its own."
        raise table.error("it names several turbines", remedy)
    if "state" not in columns:
        _refuse_unnamed_state(table, lines, columns)
    is_on = _states(table, lines, columns.get("state"))
    stamped = [columns[key] for key in ("start", "end") if key in columns]
    times_us, are_days = _times_us(table, lines, stamped, zone)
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
    """A header may be the words of several columns, as "End time" is, and goes to the first."""
    columns: dict[str, int] = {}
    for number, header in enumerate(table.headers):
        spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header)
        words = " ".join(re.findall(r"[^\W_]+", unaccented(plain(spaced))))
        key = next((k for k, known in HEADERS.items() if re.search(rf"\b({known})\b", words)), None)
        # Beside `toggle_on` some files have `toggle_off`, which holds the opposite of the state.
        if key == "state" and "off" in words.split() and "on" not in words.split():
            continue
        if key in columns and key in ("start", "end", "time"):
            raise table.error(
                f"both '{table.headers[columns[key]]}' and '{header}' may be its {key}",
                "Write the date and the time of day in one column.",
            )
        if key:
            columns.setdefault(key, number)
    if "time" in columns:
        columns.setdefault("start", columns["time"])
    if "start" not in columns or not columns.keys() & {"end", "state"}:
        raise table.error(f"its columns are {', '.join(table.headers[:6])[:120]}", LAYOUTS)
    return columns


def _lines(table: Table) -> list[Line]:
    """The rows that hold anything, each with its place and as wide as the header."""
    width = len(table.headers)
    if table.schema is None:
        rows: Sequence[tuple[int, Sequence[str | None]]] = list(table.records())
    else:
        rows = list(enumerate(table.parquet_rows(range(width)), 1))
    word = "line" if table.schema is None and not table.sheet else "row"
    lines = []
    for number, row in rows:
        cells = [(cell or "").strip() for cell in [*row, *[""] * width][:width]]
        if any(cell.strip("\x1a") for cell in cells) and tuple(cells) != table.headers:
            lines.append((f"{word} {number}", cells))
    return lines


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


def _times_us(
    table: Table, lines: Sequence[Line], columns: Sequence[int], zone: str
) -> tuple[IntArray, bool]:
    """A row of UTC microseconds for each column, and whether all stamps are bare days."""
    cells = [(place, row[column]) for column in columns for place, row in lines]
    stamps = parse_stamps(pa.array([text for _, text in cells], pa.string()))

    def refusal(cell: int, cause: str) -> InputError:
        place, text = cells[cell]
        return table.error(f"'{text[:40]}' {cause}", "Write stamps like 2024-03-31 14:50.", place)

    seen: dict[int, DaySeen] = {}
    for cell, (day, us) in enumerate(
        zip(stamps.day.tolist(), stamps.clock_us.tolist(), strict=True)
    ):
        so_far = seen.get(day, DaySeen(cell, us, us))
        seen[day] = DaySeen(so_far.row, min(so_far.first_us, us), max(so_far.last_us, us))
    try:
        order = decide_order(seen, None)
    except DateOrderError as error:
        raise refusal(error.row, error.cause) from None
    numbers, allowed = {day: day_number(day, order) for day in seen}, plausible_days()
    for day, number in numbers.items():
        if number is None or number not in allowed:
            raise refusal(seen[day].row, "is not a date with a time")
    times_us = np.array([numbers[day] for day in stamps.day.tolist()]) * DAY_US + stamps.clock_us
    years = times_us.astype("datetime64[us]").astype("datetime64[Y]").astype(int) + 1970
    stated = (header_zone(table.headers[column]) for column in columns)
    clock = clock_of(next(filter(None, stated), zone), int(years.min()), int(years.max()))
    times_us = np.where(stamps.is_utc, times_us, clock.to_utc(times_us))
    return times_us.reshape(len(columns), -1), not any(
        ":" in text for _, text in cells
    ) and not stamps.clock_us.any()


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
