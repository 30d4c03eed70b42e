"""Where a text file's table begins: its separator, preamble, header and unit rows."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from unicodedata import normalize

from windvitals.readers.values.stamps import is_stamp

SEPARATORS = (",", ";", "\t", "|")
SPACES = " "
# Rows under a header that are looked at to confirm it.
SUPPORT_ROWS = 20
MAX_UNIT_ROWS = 4
MAX_WRAPPED_LINES = 30
OPEN_QUOTE = re.compile(r'(?:^|[,;\t|])"[^"]*$')
NUMBER = re.compile(r"[-+−]?[\d.,' ]*\d[.,]?(?:e[-+]?\d+)?", re.I)
STARTS_AS_NUMBER = re.compile(r"(?!1/[a-z]|1$|\d\d?.?min)[-+−]?[.,]?\d", re.I)
COMMENT = re.compile(r"^\s*(?:#+|//)\s*(?=[^\s,;|])")
# Between spaces: a quoted text, a date with its time, or a word.
SPACED_CELL = re.compile(r'"([^"]*)"|(\S+[-/.]\d+ \d\d?:\S+(?: [AP]M)?|\S+)')

Row = list[str]


@dataclass(frozen=True)
class Layout:
    """`data_line` lines stand before the data. `units` is the text under each header, if any."""

    separator: str
    preamble: tuple[str, ...]
    headers: tuple[str, ...]
    units: tuple[str, ...]
    data_line: int


def plain(text: str) -> str:
    """Text without the differences of letter case and spacing."""
    return " ".join(normalize("NFKC", text).replace("\ufeff", "").split()).casefold()


def unaccented(text: str) -> str:
    """Text without the accents on its Latin letters."""
    return normalize("NFC", re.sub("[\u0300-\u036f]", "", normalize("NFD", text)))


def split_rows(lines: Iterable[str], separator: str) -> Iterator[Row]:
    """The cells of each line, read on its own so that a stray quote costs only that line."""
    for line in lines:
        line = line.rstrip("\r\n")
        if separator == SPACES:
            yield [quoted or bare for quoted, bare in SPACED_CELL.findall(line)]
        elif '"' not in line:
            yield line.split(separator)
        else:
            try:
                yield next(csv.reader([line], delimiter=separator, skipinitialspace=True))
            except csv.Error:
                yield line.split(separator)


def join_wrapped(lines: list[str]) -> list[str]:
    """Quoted cells with line breaks on one line. Blank lines keep the numbering."""
    lines = lines.copy()
    for first, line in enumerate(lines):
        if line.count('"') % 2 and OPEN_QUOTE.search(line):
            for last in range(first + 1, min(first + MAX_WRAPPED_LINES, len(lines))):
                joined = " ".join(part.rstrip("\r\n") for part in lines[first : last + 1])
                if joined.count('"') % 2 == 0:
                    lines[first : last + 1] = [joined] + [""] * (last - first)
                    break
    return lines


def find_layout(
    lines: Sequence[str], separator: str | None = None, wanted: Sequence[str] = ()
) -> Layout | None:
    """The first row with all the wanted headers; failing that, the row most like a header."""
    bare = [COMMENT.sub("", line) for line in lines]
    separators = (separator,) if separator else SEPARATORS
    if found := _named_header(bare, separators, wanted):
        return _layout(lines, bare, *found)
    for choices in (separators, () if separator else (SPACES,)):
        scored = [
            (score, -index, choice)
            for choice in choices
            for index, score in _header_scores(list(split_rows(bare, choice)))
        ]
        if scored and (choices != (SPACES,) or max(scored)[0] > 1):
            _, index, choice = max(scored)
            return _layout(lines, bare, choice, -index)
    if found := _numbered_header(bare, separators):
        return _layout(lines, bare, *found)
    return None


def _numbered_header(lines: Sequence[str], separators: Sequence[str]) -> tuple[str, int] | None:
    """A header such as `Time,1,2,3`, whose turbines are bare numbers, right above a stamp."""
    for separator in separators:
        for index, (row, below) in enumerate(pairwise(split_rows(lines, separator))):
            if len(row) == len(below) > 1 and is_stamp(below[0]):
                names = _filled(row[1:])
                is_header = not _is_data(row[:1]) and len(set(names)) == len(row) - 1
                if is_header and all(map(str.isdigit, names)):
                    return separator, index
                break
    return None


def _named_header(
    lines: Sequence[str], separators: Sequence[str], wanted: Sequence[str]
) -> tuple[str, int] | None:
    names = {plain(name) for name in wanted}
    for index, line in enumerate(lines if len(names) > 1 else ()):
        for separator in separators:
            if separator in line and names <= set(map(plain, next(split_rows([line], separator)))):
                return separator, index
    return None


def _filled(row: Row) -> Row:
    return [cell.strip() for cell in row if cell.strip()]


def _is_data(row: Row) -> bool:
    return any(STARTS_AS_NUMBER.match(cell) or is_stamp(cell) for cell in map(str.strip, row))


def _header_scores(rows: Sequence[Row]) -> Iterator[tuple[int, float]]:
    """A header has many different words, and rows of its own width below it."""
    stamped = 0
    for index, row in enumerate(rows):
        cells = _filled(row)
        if len(cells) < 2:
            continue
        if any(is_stamp(cell) for cell in dict.fromkeys(cells)):
            if (stamped := stamped + 1) > SUPPORT_ROWS:
                return
            continue
        words = {cell for cell in cells if not NUMBER.fullmatch(cell)}
        if len(words) < 2 or sum(cell in words for cell in cells) <= len(cells) / 2:
            continue
        below = [other for other in rows[index + 1 : index + 1 + SUPPORT_ROWS] if any(other)]
        fitting = [other for other in below if len(other) - len(row) in (0, 1)]
        if below and not any(len(other) > 1 for other in below):
            continue
        support = sum(map(_is_data, fitting)) / max(len(below), 1)
        # A row of units or a second header row is never better than the names above it.
        yield index, len(words) * (0.1 + min(2 * support, 1)) * 0.99**index


def _layout(lines: Sequence[str], bare: Sequence[str], separator: str, index: int) -> Layout:
    rows = [[cell.strip() for cell in row] for row in split_rows(bare[: index + 30], separator)]
    headers, data_line = rows[index], index + 1
    under: list[Row] = []
    for line, row in enumerate(rows[index + 1 :], index + 1):
        if _is_data(row) or len(under) == MAX_UNIT_ROWS:
            break
        if len(_filled(row)) > 0 and len(row) > 1:
            under.append(row + [""] * len(headers))
        data_line = line + 1
    above = [rows[index - 1] + [""] * len(headers)] if index else []
    if len(set(_filled(headers))) < len(_filled(headers)) - 1 or headers.count("") > 1:
        pairs = [(row, headers) for row in above] + [(headers, row) for row in under[:1]]
        for upper, lower in pairs:
            if joined := _two_rows(upper[: len(headers)], lower[: len(headers)]):
                headers, under = joined, [row for row in under if row is not lower]
                break
    units = tuple(" | ".join(filter(None, (r[n] for r in under))) for n in range(len(headers)))
    preamble = tuple(line.rstrip("\r\n") for line in lines[:index])
    return Layout(separator, preamble, tuple(headers), units, data_line)


def _two_rows(upper: Row, lower: Row) -> Row | None:
    """Headers from a row of turbines, perhaps in merged cells, over a row of repeating signals."""
    named = _filled(lower)
    if len(set(named)) > len(named) / 2 + 1 or len(set(_filled(upper))) < 2:
        return None
    joined, group = [], ""
    for top, bottom in zip(upper, lower, strict=True):
        group = top or (group if bottom else "")
        joined.append(f"{group} {bottom}".strip())
    return joined if len(set(_filled(joined))) == len(_filled(joined)) else None
