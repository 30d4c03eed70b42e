"""A sample of a table's columns, as evidence of what each one holds."""

import re
import zlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import get_args

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from windvitals.config.sources import DateOrder
from windvitals.methods.records.arrays import FloatArray
from windvitals.readers.formats.layout import split_rows
from windvitals.readers.formats.scanning import MAX_QUERIED_COLUMNS, Scanner, text_of
from windvitals.readers.formats.tables import HEAD_ROWS, Table
from windvitals.readers.guessing.stamp_parts import joined_parts
from windvitals.readers.guessing.words import MONTH, TIME, says
from windvitals.readers.sources.columns import unnamed
from windvitals.readers.sources.timeline import plausible_days
from windvitals.readers.values.cadence import distance_to_grid_us
from windvitals.readers.values.dates import BLANK, day_number
from windvitals.readers.values.months import is_month, with_first_days
from windvitals.readers.values.numbers import NO_VALUE, likeliest_decimal, parse_number
from windvitals.readers.values.sentinels import may_be_sentinel
from windvitals.readers.values.stamps import DAY_US, Stamps, parse_stamps
from windvitals.sql import statement

SAMPLE_ROWS = 4000
SAMPLE_CELLS = 1_000_000
# A column is of a kind if this share of its filled cells is.
MOSTLY = 0.7
TAIL_BYTES, TAIL_ROWS = 1 << 16, 5
PLAIN_NUMBER = re.compile(r"-?\d{1,15}([.,]\d+)?")
CLOCK_TEXT = re.compile(r"(1899-12-3[01] |1900-01-01 )?\d\d?[:h]\d\d.{0,16}")


@dataclass(frozen=True)
class Column:
    """A header, the text under it in a unit row, and some of its cells.

    A date or time of day that is joined from several columns has their keys and headers as `parts`.
    """

    header: str
    unit_row: str
    texts: tuple[str, ...]
    parts: tuple[tuple[str, str], ...] = ()

    @cached_property
    def filled(self) -> list[str]:
        """The cells that hold something."""
        return [text for text in self.texts if text.lower() not in NO_VALUE]

    @cached_property
    def distinct(self) -> set[str]:
        """The different things that the cells hold."""
        return set(self.filled)

    @cached_property
    def numbers(self) -> FloatArray:
        """Each cell as a number, or NaN."""
        some = self.filled[:: len(self.filled) // 50 + 1]
        # A thousands mark would be missing from the small values.
        only_commas = all("," in text and "." not in text for text in some)
        decimal = "," if only_commas else likeliest_decimal(some)
        parsed = {text: parse_number(text, decimal) for text in self.distinct}
        values = np.array([parsed.get(text) for text in self.texts], dtype=float)
        return np.where(may_be_sentinel(values, ()), np.nan, values)

    @cached_property
    def values(self) -> FloatArray:
        """The numbers that there are."""
        return self.numbers[np.isfinite(self.numbers)]

    @cached_property
    def is_text(self) -> bool:
        """Whether it holds words rather than numbers."""
        some = self.filled[:: len(self.filled) // 50 + 1]
        if all(map(PLAIN_NUMBER.fullmatch, some)):
            return False
        numeric = sum(any(parse_number(t, mark) is not None for mark in ".,") for t in some)
        return bool(some) and numeric < (1 - MOSTLY) * len(some)

    @cached_property
    def stamps(self) -> Stamps:
        """The first filled cells as stamps."""
        texts = pa.array(self.filled[:200], pa.string())
        return parse_stamps(with_first_days(texts) if self.is_month else texts)

    @cached_property
    def is_month(self) -> bool:
        """Whether it holds months without days, under a name such as Month or Date."""
        is_named = says(rf"{TIME}|{MONTH}", self.header)
        return bool(is_named and self.filled) and all(map(is_month, self.filled[:3]))

    @cached_property
    def is_stamp(self) -> bool:
        """Bare numbers count only under a name such as Time."""
        if not self.filled or not (self.is_text or self.is_month or says(TIME, self.header)):
            return False
        days = self.stamps.day[self.stamps.day != BLANK].tolist()
        numbers = [day_number(day, "dmy") or day_number(day, "mdy") for day in days]
        numbers = [n or day_number(day, "ymd") for n, day in zip(numbers, days, strict=True)]
        allowed = range(-(10**6), 10**7) if self.is_text else plausible_days()
        return sum(n is not None and n in allowed for n in numbers) > MOSTLY * len(days) / 2

    @cached_property
    def is_day(self) -> bool:
        """Whether it holds dates without a time of day."""
        return self.is_stamp and not (self.stamps.clock_us % DAY_US).any()

    @cached_property
    def is_time_of_day(self) -> bool:
        """Whether it holds times without a date."""
        some = self.filled[:200]
        if self.is_text:
            return sum(bool(CLOCK_TEXT.fullmatch(text)) for text in some) > MOSTLY * len(some)
        return bool(some) and says(TIME, self.header) and not self.is_stamp


def is_regular(head: Sequence[Column]) -> bool:
    """Whether the first rows are stamped by a logger's beat rather than by events."""
    stamp = next((column for column in head if column.is_stamp), None)
    clock = next((column for column in head if column.is_time_of_day), None)
    if stamp is None:
        return False
    stamps = stamp.stamps
    if stamp.is_day and clock:
        stamps = parse_stamps(pa.array(clock.texts), pa.array(stamp.texts))
    tenths = np.unique(np.rint(stamps.clock_us / 1e5))
    if (distance_to_grid_us(stamps.clock_us) <= 5 * 10**6).mean() > MOSTLY:
        return True
    _, counts = np.unique(np.diff(tenths), return_counts=True)
    return len(tenths) > 3 and bool(2 * counts.max() >= len(tenths))


def span_of(table: Table, head: Sequence[Column]) -> tuple[int, int] | None:
    """The times of the first and last row of a text table, in the likeliest date order."""
    column = next((n for n, candidate in enumerate(head) if candidate.is_stamp), None)
    if column is None or table.schema is not None or head[column].parts:
        return None
    with table.path.open("rb") as file:
        file.seek(max(0, table.path.stat().st_size - TAIL_BYTES))
        lines = file.read().decode("utf-8", "replace").splitlines()[-TAIL_ROWS:]
    tail = [row[column] for row in split_rows(lines, table.layout.separator) if len(row) > column]
    stamps = parse_stamps(pa.array([head[column].filled[0], *tail]))
    rows = np.flatnonzero(stamps.day >= 0)
    spans = []
    for order in get_args(DateOrder) if rows.size else ():
        first, last = (day_number(int(stamps.day[row]), order) for row in rows[[0, -1]])
        if first is not None and last is not None:
            ends_us = np.array([first, last]) * DAY_US + stamps.clock_us[rows[[0, -1]]]
            spans.append((int(ends_us.min()), int(ends_us.max())))
    return min(spans, key=lambda span: span[1] - span[0], default=None)


def head_columns(table: Table) -> list[Column]:
    """The columns as the first rows show them, without a query."""
    if table.schema is None:
        return columns_of(table, [tuple(row) for row in table.head])
    try:
        with pq.ParquetFile(table.path) as file:
            batch = next(file.iter_batches(HEAD_ROWS), None)
    except (pa.ArrowException, OSError, ValueError) as error:
        raise table.error("the Parquet file is damaged", "Copy or export it again.") from error
    if batch is None:
        return columns_of(table, [])
    return columns_of(table, list(zip(*map(_texts, batch.columns), strict=True)))


def sample_columns(scanner: Scanner) -> list[Column]:
    """Rows from all over the table: its first are often of one turbine, calm or empty."""
    table = scanner.table
    head = head_columns(table)
    if not (stamps := stamp_places(head)):
        return head
    width = len(table.headers)
    rows = min(SAMPLE_ROWS, SAMPLE_CELLS // width)
    stride = _row_count(table) // rows + 1
    if width > MAX_QUERIED_COLUMNS:
        return columns_of(table, _unqueried_sample(table, stamps, stride, 3 * rows) or table.head)

    def fetch(relation: str) -> list[tuple[str | None, ...]]:
        query = statement("readers/sample").format(
            table=relation,
            cells=", ".join(text_of(table, n) for n in range(width)),
            stamp=", ".join(f"c{n}" for n in stamps),
            stride=stride,
            rows=3 * rows,
        )
        return scanner.connection.execute(query).fetchall()

    sample = scanner.run(fetch)
    return columns_of(table, sample) if sample else head


def stamp_places(head: Sequence[Column]) -> list[int]:
    """The table's columns that make up a row's stamp."""
    stamps = [n for n, column in enumerate(head) if column.is_stamp or column.is_time_of_day]
    parts = {header for n in stamps for _, header in head[n].parts}
    own = [n for n in stamps[:2] if not head[n].parts]
    return own + [n for n, c in enumerate(head) if c.header in parts and not c.parts]


def _unqueried_sample(
    table: Table, stamps: Sequence[int], stride: int, most: int
) -> list[Sequence[str | None]]:
    """As the query `sample`, for a table that is too wide for it."""
    rows: Iterable[Sequence[str | None]] = (
        (row for _, row in table.records())
        if table.schema is None
        else table.parquet_rows(range(len(table.headers)))
    )
    chosen = (
        row
        for row in rows
        if len(row) > max(stamps)
        and not zlib.crc32(str([row[n] for n in stamps]).encode()) % stride
    )
    return list(islice(chosen, most))


def _texts(values: pa.Array) -> list[str | None]:
    if pa.types.is_timestamp(values.type):
        values = values.cast(pa.timestamp(values.type.unit))
    try:
        return list(values.cast(pa.string()).to_pylist())
    except (pa.ArrowException, ValueError):
        return [None] * len(values)


def _row_count(table: Table) -> int:
    if table.schema is not None:
        return int(pq.read_metadata(table.path).num_rows)
    line_bytes = np.mean([len(",".join(row)) + 1 for row in table.head])
    return int(table.path.stat().st_size / line_bytes)


def columns_of(table: Table, rows: Sequence[Sequence[str | None]]) -> list[Column]:
    """These rows as the table's columns. A stamp that comes in parts is joined and added."""
    rows = [row for row in rows if any(row)]
    columns = [
        Column(
            header or unnamed(n),
            unit,
            tuple((row[n] or "").strip() if n < len(row) else "" for row in rows),
        )
        for n, (header, unit) in enumerate(zip(table.headers, table.layout.units, strict=True))
    ]
    joined = joined_parts({column.header: column.texts for column in columns})
    if joined and (stamps := [column for column in columns if column.is_stamp]):
        has_clock = any(c.is_time_of_day and c.is_text for c in columns)
        needs_clock = not has_clock and all(column.is_day for column in stamps)
        joined = [one for one in joined if one.key == "time" and needs_clock]
    used = {header for one in joined for _, header in one.parts}
    return [replace(c, texts=("",) * len(rows)) if c.header in used else c for c in columns] + [
        Column(" + ".join(h for _, h in one.parts), "", one.texts, one.parts) for one in joined
    ]
