"""Small files of periods that a user keeps by hand: their columns, lines and stamps."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeVar

import numpy as np
import pyarrow as pa

from windvitals.config.errors import InputError
from windvitals.methods.records.arrays import IntArray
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

Line = tuple[str, Row]
Read = TypeVar("Read")


def read_small_file(
    path: Path, read: Callable[[Table], Read], layout: str, sheet: str = ""
) -> Read:
    """What `read` makes of the file's first table, or of the `sheet` if it has that.

    `layout` says what the file should hold.
    """
    if not path.is_file():
        raise InputError(path, "the file does not exist", "Correct its name, or restore it.")
    try:
        with TemporaryDirectory() as scratch:
            for table in open_tables(path, Path(scratch)) if sheet else ():
                if not isinstance(table, InputError) and plain(table.sheet) == plain(sheet):
                    return read(table)
            for table in open_tables(path, Path(scratch)):
                if isinstance(table, InputError):
                    raise table
                return read(table)
    except OSError as error:
        raise InputError(path, error.strerror or "unreadable", "Make the file readable.") from None
    raise InputError(path, "it holds no table", layout)


def columns_by_words(
    table: Table, known: Mapping[str, str], single: Collection[str]
) -> dict[str, int]:
    """Each key's first column. A key in `single` may have only one.

    A header may be the words of several keys, as "End time" is, and goes to the first.
    """
    columns: dict[str, int] = {}
    for number, header in enumerate(table.headers):
        spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header)
        words = " ".join(re.findall(r"[^\W_]+", unaccented(plain(spaced))))
        key = next((k for k, own in known.items() if re.search(rf"\b({own})\b", words)), None)
        if key in columns and key in single:
            raise table.error(
                f"both '{table.headers[columns[key]]}' and '{header}' may be its {key}",
                "Keep one. A date and its time of day go into one column.",
            )
        if key:
            columns.setdefault(key, number)
    return columns


def lines_of(table: Table) -> list[Line]:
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


def times_us_of(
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
