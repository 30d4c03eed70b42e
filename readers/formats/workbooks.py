"""Spreadsheets as CSV, so that one reader serves both."""

import csv
import re
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime, time, timedelta
from pathlib import Path

from windvitals.readers.formats import limits
from windvitals.readers.formats.archives import Part, matches, scratch_file

# A time or duration of a day or more comes as a date just after the workbook's day zero, which
# is in 1899 or, from a Mac, in 1904. No length of time and no turbine's stamp is near these ends.
MAC_DAY_ZERO, LAST_DURATION = datetime(1904, 1, 1), datetime(1908, 1, 1)
# Excel counts a 29 February 1900, so its days before March have a later zero.
DAY_ZERO, MARCH_1900 = datetime(1899, 12, 30), datetime(1900, 3, 1)
# A row with a date or a time is a record, and no part of a header.
STAMP = re.compile(r"\d:\d\d|\d[-./]\w+[-./]\d")

Cell = tuple[int, int]


def sheets_as_csv(
    part: Part, scratch: Path, wanted: str | tuple[str, ...] | None
) -> Iterator[tuple[str, Path]]:
    """Each wanted sheet that is not empty, with a line for each of its rows."""
    from python_calamine import CalamineError, CalamineWorkbook

    _check_size(part)
    try:
        with part.local.open("rb") as file:
            workbook = CalamineWorkbook.from_filelike(file)
        for name in workbook.sheet_names:
            if not matches(name, wanted) or not (sheet := workbook.get_sheet_by_name(name)).height:
                continue
            copy = scratch_file(scratch)
            with copy.open("w", encoding="utf-8", newline="") as text:
                writer = csv.writer(text, lineterminator="\n")
                rows = ([_text(cell) for cell in row] for row in sheet.iter_rows())
                merged = sheet.merged_cell_ranges or ()
                writer.writerows(_filled_down(rows, merged, (sheet.end or (0, 0))[1]))
            yield name, copy
    except CalamineError as error:
        raise part.error(
            f"the workbook cannot be opened ({error})",
            "Save it again without a password, or as CSV.",
        ) from error


def _filled_down(
    rows: Iterable[list[str]], merged: Iterable[tuple[Cell, Cell]], last_column: int
) -> Iterator[list[str]]:
    """A cell that is merged over several records holds for each. Only the first one stores it."""
    starting: dict[int, list[tuple[int, int]]] = {}
    for (top, left), (bottom, _) in merged:
        if bottom > top:
            starting.setdefault(top, []).append((left, bottom))
    held: dict[int, tuple[int, str]] = {}
    for number, row in enumerate(rows):
        held = {place: cell for place, cell in held.items() if cell[0] >= number}
        if (held and any(row)) or (number in starting and _is_record(row)):
            for place, (_, text) in held.items():
                row[place] = row[place] or text
            for left, bottom in starting.get(number, ()):
                # Rows come without the sheet's empty first columns.
                if 0 <= (place := left - (last_column + 1 - len(row))) < len(row):
                    held[place] = bottom, row[place]
        yield row


def _is_record(row: Sequence[str]) -> bool:
    return any(map(STAMP.search, row))


def _check_size(part: Part) -> None:
    if zipfile.is_zipfile(part.local):
        with zipfile.ZipFile(part.local) as archive:
            size_bytes = sum(info.file_size for info in archive.infolist())
        if size_bytes > limits.MAX_WORKBOOK_BYTES:
            raise part.error(
                f"the workbook unpacks to more than {limits.MAX_WORKBOOK_BYTES // 10**9} GB",
                "Save its sheets as CSV.",
            )


def _since_day_zero(moment: datetime) -> timedelta:
    if moment >= MAC_DAY_ZERO:
        return moment - MAC_DAY_ZERO
    return moment - DAY_ZERO - timedelta(days=moment < MARCH_1900)


def _text(cell: object) -> str:
    if isinstance(cell, float):
        text = str(int(cell)) if cell.is_integer() else repr(cell)
        # A fourth decimal keeps a true number from being taken for one with a thousands mark.
        return text + "0" if text[-4:-3] == "." and "e" not in text else text
    if isinstance(cell, date):
        moment = cell if isinstance(cell, datetime) else datetime.combine(cell, time())
        if moment >= LAST_DURATION:
            return str(cell)
        cell = _since_day_zero(moment)
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60:02d}:{minutes % 60:02d}:{seconds:02d}"
    return " ".join(str(cell).splitlines())
