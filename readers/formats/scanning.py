"""Running a query over a table with DuckDB's readers. Its columns are named c0, c1, ..."""

import csv
import errno
import glob
import os
import shutil
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import TypeVar

import duckdb
import pyarrow as pa

from windvitals.config.notes import Note
from windvitals.readers.formats import limits
from windvitals.readers.formats.archives import scratch_file
from windvitals.readers.formats.layout import COMMENT, SPACES, Row, plain, split_rows
from windvitals.readers.formats.tables import Table
from windvitals.sql import literal, statement

MEMORY_LIMIT = "400MB"
# Each thread holds read buffers, and more than a few gain little.
MAX_THREADS = 4
# More rows than this with surplus cells mean a wrong separator, not a damaged line.
MAX_OVERLONG_SHARE = 0.05
# DuckDB holds 32 kB or more for each column of each step, so wider tables are narrowed first.
MAX_QUERIED_COLUMNS = 1000

Result = TypeVar("Result")


def _open(spill: str) -> duckdb.DuckDBPyConnection:
    return duckdb.connect(
        config={
            "memory_limit": MEMORY_LIMIT,
            "temp_directory": spill,
            "autoinstall_known_extensions": False,
            "enable_external_file_cache": False,
            "threads": min(os.cpu_count() or 1, MAX_THREADS),
        }
    )


@cache
def _engine() -> duckdb.DuckDBPyConnection:
    """Starting a database costs more than reading a month's file. This one never holds data."""
    return _open(spill="")


@contextmanager
def connect(spill: Path | None = None) -> Iterator[duckdb.DuckDBPyConnection]:
    """A private in-memory connection. Only a query that groups or sorts needs a spill folder."""
    with _open(str(spill)) if spill else _engine().cursor() as connection:
        connection.execute(statement("readers/session"))
        yield connection


def path_literal(path: Path) -> str:
    """A path for DuckDB's readers, which would take [, * and ? for a pattern."""
    return literal(glob.escape(path.absolute().as_posix()))


def text_of(table: Table, column: int) -> str:
    """SQL for a column as text. An instant from Parquet keeps its meaning as UTC."""
    kind = table.schema.field(column).type if table.schema is not None else pa.string()
    if pa.types.is_timestamp(kind) and kind.tz:
        return f"make_timestamp(epoch_us(c{column}::TIMESTAMPTZ))::VARCHAR || 'Z'"
    return f"c{column}::VARCHAR"


@dataclass
class Scanner:
    """Reads a text table as it is, and falls back on a tidied copy if its rows are uneven.

    With `stacks`, the copy has only those columns, and a row for each turbine: each is named
    for a column of the table, and takes its cells from the listed ones in turn.
    """

    table: Table
    connection: duckdb.DuckDBPyConnection
    scratch: Path
    used: Collection[int] = ()
    notes: list[Note] = field(default_factory=list)
    _relation: str = ""
    _is_tidy: bool = False
    stacks: Mapping[int, Sequence[int | None]] = field(default_factory=dict)

    @property
    def is_too_wide(self) -> bool:
        """Whether a query needs `stacks`. Of Parquet, it reads only the used columns."""
        columns = self.table.headers if self.table.schema is None else self.used
        return len(columns) > MAX_QUERIED_COLUMNS

    def stack(self, stacks: Mapping[int, Sequence[int | None]]) -> None:
        """Read only these columns from now on."""
        if stacks != self.stacks:
            self.stacks, self._relation = stacks, ""

    def run(self, query: Callable[[str], Result]) -> Result:
        """The result of a function that takes the table's SQL and reads it to the end."""
        try:
            self._relation = self._relation or self._direct()
            return query(self._relation)
        except (duckdb.Error, OSError, pa.ArrowException) as error:
            if getattr(error, "errno", None) == errno.ENOSPC:
                raise
            if self._is_tidy or self.table.schema is not None:
                reason = str(error).splitlines()[0]
                raise self.table.error(
                    f"it cannot be read ({reason})", "Copy or export it again."
                ) from error
        self._relation = self._tidied()
        return self.run(query)

    def _direct(self) -> str:
        table, layout = self.table, self.table.layout
        if table.schema is not None and self.stacks:
            used = sorted({n for stack in self.stacks.values() for n in stack if n is not None})
            return self._copied(dict(zip(used, r, strict=True)) for r in table.parquet_rows(used))
        if table.schema is not None:
            names = ", ".join(f"c{n}" for n in range(len(table.headers)))
            return statement("readers/parquet").format(path=path_literal(table.path), names=names)
        is_untidy = self._ends_unevenly() or self._has_space_before_quote()
        if is_untidy or layout.separator == SPACES or self.stacks:
            return self._tidied()
        if layout.data_line == 1:
            return self._csv(table.path, layout.separator, header=True)
        # DuckDB's own skipping stumbles over quotes and blank lines in a preamble.
        body = scratch_file(self.scratch)
        with table.path.open(encoding="utf-8", errors="replace", newline="") as text:
            start = sum(len(text.readline().encode()) for _ in range(layout.data_line))
        with table.path.open("rb") as whole, body.open("wb") as copy:
            whole.seek(start)
            shutil.copyfileobj(whole, copy)
        return self._csv(body, layout.separator, header=False)

    def _has_space_before_quote(self) -> bool:
        with self.table.path.open("rb") as file:
            return f'{self.table.layout.separator} "'.encode() in file.read(1 << 16)

    def _unfinished_line(self) -> str:
        """The last line, if it has no line ending."""
        with self.table.path.open("rb") as file:
            file.seek(max(0, self.table.path.stat().st_size - (1 << 18)))
            tail = file.read()
        return tail[max(tail.rfind(b"\n"), tail.rfind(b"\r")) + 1 :].decode("utf-8", "replace")

    def _ends_unevenly(self) -> bool:
        if not (line := self._unfinished_line()):
            return False
        width = len(self.table.headers)
        cells = next(split_rows([line], self.table.layout.separator))
        if len(cells) == width and width - 1 in self.used:
            message = (
                f"The last line has no line ending. If the file was cut off, its last value, "
                f"'{cells[-1][:40]}', is incomplete."
            )
            self.notes.append(Note("last_line", "info", message, 1))
        return len(cells) != width or line.count('"') % 2 == 1 or "\0" in line

    def _csv(self, path: Path, separator: str, header: bool) -> str:
        names = [f"c{n}" for n in self.stacks or range(len(self.table.headers))]
        names += ["stacked"] * bool(self.stacks)
        return statement("readers/csv").format(
            path=path_literal(path),
            separator=literal(separator),
            header=header,
            columns=", ".join(f"'{name}': 'VARCHAR'" for name in names),
            max_line_bytes=limits.MAX_LINE_BYTES + len("\r\n"),
        )

    def _tidied(self) -> str:
        """A copy with rows of one width. Those left out stay as blanks, to keep the numbering."""
        self._is_tidy = True
        return self._copied(self._even_rows())

    def _copied(self, rows: Iterable[Row | Mapping[int, str | None]]) -> str:
        copy, stacks = scratch_file(self.scratch), self.stacks.values()
        turns = range(max(map(len, stacks), default=0))
        picks = [[stack[turn % len(stack)] for stack in stacks] for turn in turns]
        with copy.open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file, lineterminator="\n")
            for row in rows:
                if not picks:
                    writer.writerow(row)
                for turn, pick in enumerate(picks):
                    writer.writerow([*("" if n is None else row[n] for n in pick), turn])
        return self._csv(copy, ",", header=False)

    def _even_rows(self) -> Iterator[Row]:
        width = len(self.table.headers)
        long: list[int] = []
        short: list[int] = []
        count = 0
        for count, (line, row) in enumerate(self._whole_records(), 1):  # noqa: B007
            yield row if len(row) == width else self._evened(line, row, long, short)
        if len(long) > max(1, MAX_OVERLONG_SHARE * count):
            raise self.table.error(
                f"{len(long):,} of {count:,} rows have more cells than the header's {width}",
                "Export it with a separator that is in no value (decimal commas need semicolons "
                "or quotes), and with a name for every column.",
                f"line {long[0]}",
            )
        if long:
            message = f"Rows with more cells than the header were left out, first line {long[0]}."
            self.notes.append(Note("long_rows", "warning", message, len(long)))
        if short:
            message = (
                f"Rows with fewer cells than the header, first line {short[0]}, "
                "were taken to lack their last columns."
            )
            self.notes.append(Note("short_rows", "warning", message, len(short)))

    def _whole_records(self) -> Iterator[tuple[int, Row]]:
        """All rows but a last one that was cut off."""
        width, unfinished = len(self.table.headers), self._unfinished_line()
        last: tuple[int, Row] | None = None
        for record in self.table.records():
            if last:
                yield last
            last = record
            self._check_quotes(*record)
        is_open = unfinished.strip("\0\x1a \t") and not COMMENT.match(unfinished)
        if last and is_open and (len(last[1]) < width or unfinished.count('"') % 2):
            message = f"The last line, {last[0]}, is cut off and was left out."
            self.notes.append(Note("last_line", "warning", message, 1))
        elif last:
            yield last

    def _check_quotes(self, line: int, row: Row) -> None:
        """An open quote swallows the rows after it."""
        separator, width = self.table.layout.separator, len(self.table.headers)
        if len(row) != width or "\n" in row[-1]:
            for cell in row:
                if any(rest.count(separator) >= width - 1 for rest in cell.split("\n")[1:]):
                    raise self.table.error(
                        "a quotation mark is not closed", "Close or remove it.", f"line {line}"
                    )

    def _evened(self, line: int, row: Row, long: list[int], short: list[int]) -> Row:
        width = len(self.table.headers)
        if COMMENT.match(row[0]) and len(row) < max(2, width // 2):
            return [""] * width
        if not "".join(row).strip("\x1a \t"):
            return [""] * width
        if len(set(map(plain, row)) & set(map(plain, self.table.headers)) - {""}) > 1:
            raise self.table.error(
                "a second header with other columns begins here",
                "Split the file at this line.",
                f"line {line}",
            )
        if "".join(row[width:]).strip():
            long.append(line)
            return [""] * width
        if any(self.table.headers[len(row) :]):
            short.append(line)
        return (row + [""] * width)[:width]
