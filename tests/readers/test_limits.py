"""Each stated limit, from both sides. Those too large to try are lowered."""

import gzip
import io
import zipfile
from datetime import UTC, datetime

import pytest

from tests.readers.samples import RECORDS, read, records, saved, text_of, workbook
from windvitals.config.errors import InputError
from windvitals.readers.formats import limits
from windvitals.readers.sources.warranted import read_listed_curves

PLAIN = text_of()


def with_columns(count, separator=",", cell="1.5", title=""):
    header, *rows = text_of(separator=separator).splitlines()
    names = separator.join(f"x{n}" for n in range(count - 5))
    lines = [header + separator + names] + [
        row + (separator + cell) * (count - 5) for row in rows[:6]
    ]
    return title + "\n".join(lines) + "\n"


def with_line(size):
    header, first, *rows = PLAIN.splitlines()
    lines = [header + ",Note", f"{first},".ljust(size, "x"), *(f"{row}," for row in rows)]
    return "\n".join(lines) + "\n"


def nested(depth):
    content = PLAIN.encode()
    for _ in range(depth):
        content = gzip.compress(content)
    return content


def in_years(*years):
    return text_of([row for year in years for row in records(datetime(year, 3, 13))])


def spoilt(count, spoil, rows=120):
    header, *lines = text_of(records(slots=rows // 2)).splitlines()
    return "\n".join([header, *lines[:-count], *map(spoil, lines[-count:])]) + "\n"


AHEAD = datetime.now(UTC).year + limits.MAX_YEARS_AHEAD
TITLE = "A title\n"
# How to make a file, the last size that is read, the first that is refused, and the cause.
LIMITS = {
    "columns": (with_columns, 20_000, 20_001, "20,000 columns"),
    "columns with decimal commas": (
        lambda n: with_columns(n, ";", "1,5", TITLE * 5),
        20_000,
        60_000,
        "20,000 columns",
    ),
    "line": (with_line, 2_000_000, 2_000_001, "line is longer"),
    "header": (lambda line: TITLE * (line - 1) + PLAIN, 360, 361, "first 360 lines"),
    "nesting": (nested, 3, 4, "nested"),
    "first year": (in_years, 1980, 1979, "before 1980"),
    "last year": (in_years, AHEAD, AHEAD + 1, "years from now"),
    "span": (lambda years: in_years(1981, 1981 + years), 39, 41, "40 years"),
    "surplus cells": (lambda n: spoilt(n, lambda line: line + ",1"), 6, 7, "more cells"),
    "stamps": (lambda n: spoilt(n, lambda line: line.replace("2024", "x")), 20, 21, "not a date"),
    "values": (
        lambda n: spoilt(n, lambda line: line.replace(":00,", ":00,x")),
        20,
        21,
        "not a number",
    ),
}


@pytest.mark.parametrize("limit", LIMITS)
def test_a_file_at_the_limit_is_read_and_one_beyond_refused(tmp_path, limit):
    make, within, beyond, cause = LIMITS[limit]
    assert read(saved(tmp_path, make(within)))["power_kw"][:6] == [row[2] for row in RECORDS[:6]]
    with pytest.raises(InputError, match=cause):
        read(saved(tmp_path, make(beyond)))


@pytest.mark.parametrize(
    ("limit", "size"), [("MAX_MEMBERS", 2), ("MAX_UNPACKED_BYTES", 2 * len(PLAIN.encode()))]
)
def test_the_limits_of_an_archive(tmp_path, monkeypatch, limit, size):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name in "ab":
            archive.writestr(f"{name}.csv", PLAIN)
    path = saved(tmp_path, content.getvalue())
    monkeypatch.setattr(limits, limit, size)
    assert read(path).rows == RECORDS * 2
    monkeypatch.setattr(limits, limit, size - 1)
    with pytest.raises(InputError, match="more than"):
        read(path)


def test_the_limit_of_a_workbook(tmp_path, monkeypatch):
    path = workbook(tmp_path, {"a": [line.split(",") for line in PLAIN.splitlines()]})
    with zipfile.ZipFile(path) as archive:
        size = sum(info.file_size for info in archive.infolist())
    monkeypatch.setattr(limits, "MAX_WORKBOOK_BYTES", size)
    assert read(path).rows == RECORDS
    monkeypatch.setattr(limits, "MAX_WORKBOOK_BYTES", size - 1)
    with pytest.raises(InputError, match="unpacks to more"):
        read(path)


def test_the_limit_of_packing(tmp_path, monkeypatch):
    content = (PLAIN + "\n" * 20_000).encode()
    path = saved(tmp_path, gzip.compress(content))
    monkeypatch.setattr(limits, "PACKING_RATIO_FROM_BYTES", 0)
    monkeypatch.setattr(limits, "MAX_PACKING_RATIO", len(content) // path.stat().st_size + 1)
    assert read(path).rows == RECORDS
    monkeypatch.setattr(limits, "MAX_PACKING_RATIO", limits.MAX_PACKING_RATIO - 2)
    with pytest.raises(InputError, match="times its size"):
        read(path)


def test_the_limit_of_a_curve(tmp_path):
    curve = "Wind speed,Power\n" + "".join(f"{v},{min(v, 12) ** 3}\n" for v in range(3, 26))
    assert read_listed_curves(saved(tmp_path, curve.ljust(1_000_000)))
    with pytest.raises(InputError, match="1 MB"):
        read_listed_curves(saved(tmp_path, curve.ljust(1_000_001)))
