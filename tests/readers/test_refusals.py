"""What cannot be read without guessing is refused, with the place and the cause."""

import gzip
from datetime import datetime

import pytest

from tests.readers.samples import COLUMNS, HEADERS, RECORDS, read, records, saved, text_of
from windvitals.config.errors import InputError
from windvitals.readers.formats import limits

PLAIN = text_of()


def with_row(line):
    return text_of(RECORDS[:3]) + line + "\n" + text_of(RECORDS[3:]).split("\n", 1)[1]


CASES = {
    "empty": ("", "is empty"),
    "header only": (text_of([]), "no records"),
    "binary": (bytes(range(256)) * 4, "not a text"),
    "prose": ("Sorry\nNo data\n", "no row of column names"),
    "cut-off gzip": (gzip.compress(PLAIN.encode())[:-30], "damaged or cut off"),
    "cut-off zip": (b"PK\x03\x04" + b"x" * 50, "damaged or cut off"),
    "cut-off parquet": (b"PAR1" + b"x" * 50, "damaged or cut off"),
    "renamed column": (PLAIN.replace("Power", "Powers"), "no column 'Power'.*nearest is 'Powers'"),
    "doubled column": (PLAIN.replace("Temperature", "Power"), "columns 3 and 5"),
    "bare decimal commas": (
        text_of(number=lambda v: str(v).replace(".", ",")),
        "line 2.*more cells",
    ),
    "open quote": (with_row('T1,"2024-03-13 22:20:00,1,2,3'), "line 5.*quotation mark"),
    "swapped columns midway": (
        with_row("Turbine,Time,Wind speed,Power,Temperature"),
        "line 5.*second header",
    ),
    "words for numbers": (text_of(number=lambda v: f"{v} kW"), "line 2.*is not a number"),
    "no stamps": (text_of(stamp="week %W"), "line 2.*'week 11' is not a date"),
    "unknown zone name": (text_of(stamp="%Y-%m-%d %H:%M IST"), "is not a date"),
    "year 9999": (with_row("T1,9999-12-31 23:50:00,1,2,3"), "line 5.*9999-12-31"),
    "reset clock": (with_row("T1,1970-01-01 00:00:00,1,2,3"), "line 5.*before 1980"),
    "long span": (with_row("T1,1981-01-01 00:00:00,1,2,3"), "line 5.*40 years"),
    "one ambiguous day": (
        text_of(records(datetime(2024, 3, 4, 8)), stamp="%d/%m/%Y %H:%M"),
        "2024-03-04 or 2024-04-03.*date_order",
    ),
    "mixed date orders": (
        text_of(stamp=lambda t: f"{t:%d/%m/%Y %H:%M}" if t.day == 13 else f"{t:%m/%d/%Y %H:%M}"),
        "another order",
    ),
    "hourly": (text_of(records(step_s=3600)), "60 minutes apart"),
    "quarter-hourly": (text_of(records(step_s=900)), "15 minutes apart"),
    "hourly later on": (
        text_of(RECORDS + records(datetime(2024, 3, 15), step_s=3600)),
        "from 2024-03-15T00:00 UTC.*60 minutes",
    ),
    "merged turbine cells": (PLAIN.replace("\nT1", "\n"), "name no turbine"),
    "thousands or decimals": (
        text_of([("T1", t, "1,250", 10, 5) for _, t, *_ in RECORDS[::2]], separator=";"),
        "'1,250' may have",
    ),
    "long line": (PLAIN + "x" * (limits.MAX_LINE_BYTES + 1), "line is longer"),
    "many columns": (",".join(HEADERS * 5000) + "\n", "20,000 columns"),
}


@pytest.mark.parametrize("case", CASES)
def test_refused_with_its_cause(tmp_path, case):
    content, cause = CASES[case]
    path = saved(tmp_path, content)
    with pytest.raises(InputError, match=cause) as refusal:
        read(path)
    assert str(path) in str(refusal.value)
    assert refusal.value.remedy
    assert not list((tmp_path / "scratch").iterdir())


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"timezone": None}, "carries no time zone"),
        ({"date_order": "mdy"}, "no date with date_order"),
        ({"encoding": "ascii"}, "not valid ascii"),
        ({"columns": {k: h for k, h in COLUMNS.items() if k != "turbine"}}, "which turbine"),
    ],
)
def test_settings_that_do_not_fit_the_file(tmp_path, settings, cause):
    with pytest.raises(InputError, match=cause):
        read(saved(tmp_path, text_of(stamp="%d/%m/%Y %H:%M").encode("cp1252")), **settings)


def test_an_archive_that_swells_is_not_unpacked(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "PACKING_RATIO_FROM_BYTES", 10**6)
    with pytest.raises(InputError, match="unpacks to more"):
        read(saved(tmp_path, gzip.compress(b"\n" * 5 * 10**6)))


def test_one_damaged_row_costs_only_itself(tmp_path):
    result = read(saved(tmp_path, with_row("T1,2024-03-13 2T1,2024-03-13 22:20:00,1,2,3")))
    assert result.rows == RECORDS
    assert "line 5" in result.note("long_rows").message


def test_a_missing_optional_column_costs_only_its_signal(tmp_path):
    result = read(saved(tmp_path, PLAIN.replace("Temperature", "Other")))
    assert result.rows == [(*row[:4], None) for row in RECORDS]
    assert result.note("missing_column").severity == "warning"
