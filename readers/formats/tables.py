"""Any export as tables with a header, whatever its format."""

import csv
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from windvitals.config.errors import InputError
from windvitals.config.notes import Note
from windvitals.config.sources import TURBINE_MARK, Source
from windvitals.readers.formats import limits
from windvitals.readers.formats.archives import Part, unpack
from windvitals.readers.formats.decoding import WESTERN, as_utf8
from windvitals.readers.formats.layout import (
    SEPARATORS,
    SPACES,
    Layout,
    Row,
    find_layout,
    join_wrapped,
    split_rows,
)
from windvitals.readers.formats.workbooks import sheets_as_csv

# The first rows show the decimal mark; more lines than this in a wide file only cost time.
HEAD_ROWS = 60


class TooWideError(InputError):
    """The table has more columns than the limit."""


@dataclass(frozen=True)
class Table:
    """A table in a UTF-8 text file or in Parquet (which has a `schema`), with its first rows."""

    part: Part
    sheet: str
    path: Path
    layout: Layout
    head: tuple[Row, ...] = ()
    schema: pa.Schema | None = None
    notes: tuple[Note, ...] = ()

    @property
    def headers(self) -> tuple[str, ...]:
        """The names of the columns."""
        return self.layout.headers

    @property
    def inside(self) -> str:
        """Where the table is within the user's file. Empty if it is the whole file."""
        return ", ".join(filter(None, (self.part.member, self.sheet and f"sheet '{self.sheet}'")))

    def error(self, cause: str, remedy: str, place: str = "") -> InputError:
        """A refusal that says where this table is."""
        place = ", ".join(filter(None, (self.inside, place)))
        return InputError(self.part.file, cause, remedy, place)

    def records(self) -> Iterator[tuple[int, Row]]:
        """The line number and cells of each row of a text table. Empty lines are not rows."""
        skip, separator = self.layout.data_line, self.layout.separator
        with self.path.open(encoding="utf-8-sig", errors="replace") as file:
            lines = (line.replace("\0", "") for line in islice(file, skip, None))
            if separator == SPACES:
                yield from filter(lambda r: r[1], enumerate(split_rows(lines, SPACES), skip + 1))
                return
            reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
            line = skip + 1
            try:
                for row in reader:
                    if row:
                        yield line, row
                    line = skip + reader.line_num + 1
            except csv.Error as error:
                raise self.error(
                    f"a cell does not end ({error})",
                    "Look for a quotation mark that is not closed.",
                    f"line {line}",
                ) from error

    def parquet_rows(self, columns: Sequence[int]) -> Iterator[tuple[str | None, ...]]:
        """These columns of a Parquet table as text, for a table too wide for a query."""
        with pq.ParquetFile(self.path) as file:
            names = [self.headers[n] for n in columns]
            for batch in file.iter_batches(HEAD_ROWS * 4, columns=names):
                yield from zip(*(_texts(batch.column(name)) for name in names), strict=True)

    def locate(self, row: int, columns: Sequence[int]) -> tuple[str, str]:
        """A row's place as the user would look for it, and its text in these columns."""
        if self.schema is not None:
            with pq.ParquetFile(self.path) as file:
                cells = [file.read([self.headers[n]]).column(0)[row] for n in columns]
            return f"row {row + 1}", " ".join(_shown(cell) for cell in cells)
        line, texts = next(islice(self.records(), row, None), (0, []))
        text = " ".join(texts[n].strip() for n in columns if n < len(texts))
        return f"{'row' if self.sheet else 'line'} {line}", text[:80]


def open_tables(
    path: Path, scratch: Path, source: Source | None = None
) -> Iterator[Table | InputError]:
    """Each table in a file, or why a member or sheet is none. A table lasts until the next."""
    for part in unpack(path, scratch, source.members if source else None):
        try:
            if part.kind == "parquet":
                yield _parquet_table(part)
            elif part.kind == "workbook":
                for sheet, copy in sheets_as_csv(part, scratch, source.sheets if source else None):
                    yield _text_table(part, sheet, copy, source, ())
            else:
                yield _decoded_table(part, scratch, source)
        except InputError as error:
            yield error


def _texts(values: pa.Array) -> list[str | None]:
    try:
        return list(values.cast(pa.string()).to_pylist())
    except (pa.ArrowException, ValueError):
        return [None] * len(values)


def _shown(cell: pa.Scalar) -> str:
    return str(cell.cast(pa.string()))


def _fixed_headers(source: Source | None, only_required: bool) -> list[str]:
    if source is None:
        return []
    headers = source.columns.headers
    keys = [key for key in headers if key in source.required or not only_required]
    return [headers[key] for key in keys if TURBINE_MARK not in headers[key]]


def _decoded_table(part: Part, scratch: Path, source: Source | None) -> Table | InputError:
    encoding = source.encoding if source else None
    path, guessed = as_utf8(part, scratch, encoding, _fixed_headers(source, only_required=False))
    message = f"The text is not UTF-8 and was read as {guessed}. Set encoding if names look wrong."
    notes = (
        (Note("encoding", "info" if guessed == WESTERN else "warning", message),) if guessed else ()
    )
    return _text_table(part, "", path, source, notes)


def _text_table(
    part: Part, sheet: str, path: Path, source: Source | None, notes: tuple[Note, ...]
) -> Table | InputError:
    with path.open(encoding="utf-8-sig", errors="replace") as file:
        lines = join_wrapped(list(islice(file, limits.MAX_PREAMBLE_LINES + HEAD_ROWS)))
    separator = "," if sheet else source.separator if source else None
    place = f"sheet '{sheet}'" if sheet else ""
    if any(_width(line) > limits.MAX_COLUMNS for line in lines):
        return _too_wide(part, place)
    layout = find_layout(lines, separator, _fixed_headers(source, only_required=True))
    if layout is None or len(layout.preamble) >= limits.MAX_PREAMBLE_LINES:
        return part.error(
            f"no row of column names was found in the first {limits.MAX_PREAMBLE_LINES} lines",
            "Export a table with a header, separated by commas, semicolons or tabs.",
            place,
        )
    if len(layout.headers) > limits.MAX_COLUMNS:
        return _too_wide(part, place)
    head = split_rows(lines[layout.data_line :][:HEAD_ROWS], layout.separator)
    return Table(part, sheet, path, layout, tuple(head), notes=notes)


def _width(line: str) -> int:
    """A line's width. Beside another separator, commas are taken for decimal marks."""
    if len(line) < limits.MAX_COLUMNS:
        return 1
    counts = {mark: line.count(mark) for mark in SEPARATORS}
    others = max(count for mark, count in counts.items() if mark != ",")
    if 3 * others >= counts[","]:
        return others + 1
    return counts[","] + 1 if '"' not in line else len(next(split_rows([line], ",")))


def _too_wide(part: Part, place: str = "") -> InputError:
    cause = f"it has more than the limit of {limits.MAX_COLUMNS:,} columns"
    return TooWideError(*part.error(cause, "Export fewer.", place).args)


def _parquet_table(part: Part) -> Table:
    try:
        with part.local.open("rb") as file:
            schema = pq.read_schema(file)
    except (pa.ArrowException, OSError, ValueError) as error:
        raise part.error(
            "the Parquet file is damaged or cut off", "Copy or export it again."
        ) from error
    if len(schema) > limits.MAX_COLUMNS:
        raise _too_wide(part)
    layout = Layout("", (), tuple(schema.names), ("",) * len(schema), 0)
    return Table(part, "", part.local, layout, schema=schema)
