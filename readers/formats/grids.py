"""Small tables, such as curves and asset lists, as rows of text."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from unicodedata import normalize

import pyarrow as pa
import pyarrow.parquet as pq

from windvitals.config.errors import InputError
from windvitals.readers.formats import limits
from windvitals.readers.formats.archives import Part, unpack
from windvitals.readers.formats.decoding import as_utf8
from windvitals.readers.formats.layout import (
    COMMENT,
    SEPARATORS,
    SPACES,
    Row,
    join_wrapped,
    split_rows,
)
from windvitals.readers.formats.workbooks import sheets_as_csv
from windvitals.readers.values.numbers import parse_number


def open_grids(path: Path) -> Iterator[tuple[Part, list[Row]]]:
    """Each small table of a file, with a row for every line."""
    with TemporaryDirectory() as folder:
        for part in unpack(path, Path(folder), None):
            try:
                grids = list(_grids_of(part, Path(folder)))
            except InputError:
                if not part.member:
                    raise
                continue
            for grid in grids:
                yield part, grid


def _grids_of(part: Part, scratch: Path) -> Iterator[list[Row]]:
    """The sheets of a workbook, or the one table of another file. Long ones are passed over."""
    if part.kind == "parquet":
        yield from _parquet_grid(part)
        return
    if part.kind == "workbook":
        paths = [copy for _, copy in sheets_as_csv(part, scratch, None)]
    else:
        paths = [as_utf8(part, scratch, None)[0]]
    for path in paths:
        if path.stat().st_size <= limits.MAX_SMALL_TABLE_BYTES:
            text = path.read_text(encoding="utf-8-sig", errors="replace").rstrip("\x1a")
            lines = [
                COMMENT.sub("", line) for line in join_wrapped(text.replace("\0", "").split("\n"))
            ]
            separator = "," if part.kind == "workbook" else _separator(lines[:200])
            yield [
                [normalize("NFKC", cell).strip() for cell in row]
                for row in split_rows(lines, separator)
            ]


def _separator(lines: list[str]) -> str:
    """The one that sets most numbers apart. Commas come last: they may be decimal marks."""

    def rows_with_numbers(separator: str) -> int:
        return sum(
            len(row) > 1 and any(parse_number(c, mark) is not None for c in row for mark in ".,")
            for row in split_rows(lines, separator)
        )

    return max((*SEPARATORS[1:], ",", SPACES), key=rows_with_numbers)


def _parquet_grid(part: Part) -> Iterator[list[Row]]:
    try:
        with pq.ParquetFile(part.local) as file:
            if (
                file.metadata.num_rows * file.metadata.num_columns * 8
                > limits.MAX_SMALL_TABLE_BYTES
            ):
                return
            table = file.read()
        columns = [column.cast(pa.string()).fill_null("").to_pylist() for column in table.columns]
    except (pa.ArrowException, OSError) as error:
        raise part.error("the Parquet file cannot be read", "Export it as CSV.") from error
    yield [table.column_names, *map(list, zip(*columns, strict=True))]
