"""Units, sentinels and numbers."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.readers.samples import COLUMNS, HEADERS, RATED_KW, RECORDS, read, saved, text_of
from windvitals.config.errors import InputError
from windvitals.readers.values.numbers import parse_number

SCALES = {"W": 1000, "MW": 0.001, "kWh": 1 / 6, "MWh": 1 / 6000}


def with_power(change):
    return [(name, time, change(power), *rest) for name, time, power, *rest in RECORDS]


@pytest.mark.parametrize("unit", SCALES)
def test_a_wrong_power_unit_is_noticed_and_the_remedy_works(tmp_path, unit):
    path = saved(tmp_path, text_of(with_power(lambda kw: kw * SCALES[unit])))
    with pytest.raises(InputError, match=f'units.power_kw = "{unit}"'):
        read(path)
    assert read(path, units={"power_kw": unit}).rows == RECORDS


def test_a_unit_in_the_header_or_under_it_is_used(tmp_path):
    rows = [(n, t, kw / 1000, ms * 3.6, c * 1.8 + 32) for n, t, kw, ms, c in RECORDS]
    text = text_of(rows, headers=[*HEADERS[:2], "P [MW]", *HEADERS[3:]])
    path = saved(tmp_path, text.replace("\n", "\n,,,km/h,°F\n", 1))
    assert read(path, columns=COLUMNS | {"power_kw": "P [MW]"}).rows == RECORDS


def test_a_set_unit_that_is_a_thousand_times_off_is_refused(tmp_path):
    with pytest.raises(InputError, match="look like kW"):
        read(saved(tmp_path, text_of()), units={"power_kw": "MW"})


@pytest.mark.parametrize(
    "fault",
    [lambda kw: kw / 4, lambda kw: min(kw, RATED_KW / 6), lambda kw: 1.5, lambda kw: 0.0],
    ids=["three quarters lost", "limited to a sixth", "idling", "stopped"],
)
def test_a_sick_turbine_is_not_taken_for_another_unit(tmp_path, fault):
    assert read(saved(tmp_path, text_of(with_power(fault)))).rows == with_power(fault)


@pytest.mark.parametrize(
    ("signal", "written", "expected"),
    [
        ("temperature_c", 283.15, 10),
        ("temperature_c", -273.2, -273.2),
        ("pressure_hpa", 99_900, 999),
        ("pressure_hpa", 999, 999),
        ("pressure_hpa", 82.1, 821),
        ("humidity_pct", 0.75, 75),
    ],
)
def test_evident_units_are_converted(tmp_path, signal, written, expected):
    path = saved(tmp_path, text_of([(*row[:4], written) for row in RECORDS]))
    columns = {k: h for k, h in COLUMNS.items() if k != "temperature_c"} | {signal: "Temperature"}
    assert set(read(path, columns=columns)[signal]) == {expected}


@pytest.mark.parametrize("mark", ["-99.99", "9999", "999", "-999.0", "NaN", "-", "#N/A", "3.4e38"])
def test_marks_for_no_value(tmp_path, mark):
    name, time, *_ = RECORDS[0]
    result = read(saved(tmp_path, text_of([(name, time, mark, mark, mark), *RECORDS[1:]])))
    assert result.rows == [(name, time, None, None, None), *RECORDS[1:]]
    assert all(note.severity == "info" for note in result.notes)


def test_999_and_9999_can_be_real_power(tmp_path):
    rows = with_power(lambda kw: kw * 5)
    rows[:2] = [(*rows[0][:2], 999, 5.5, 1), (*rows[1][:2], 9999, 12, 1)]
    assert read(saved(tmp_path, text_of(rows)), ratings=[10_000]).rows == rows


def test_own_marks_and_unreadable_cells(tmp_path):
    rows = [
        (*row[:2], text, *row[3:]) for row, text in zip(RECORDS, ["-1", "Bad", "1O0"], strict=False)
    ]
    result = read(saved(tmp_path, text_of(rows + RECORDS[3:])), missing_values=[-1, "bad"])
    assert result["power_kw"][:4] == [None, None, None, RECORDS[3][2]]
    note = result.note("unreadable_values")
    assert note.rows_affected == 1
    assert "'1O0' (line 4)" in note.message


def test_the_decimal_mark_is_found_far_down(tmp_path):
    rows = [(*row[:2], "0", "0", "0") for row in RECORDS[:-1]]
    text = text_of([*rows, (*RECORDS[-1][:2], "1.250", "10,5", "3")], separator=";")
    assert read(saved(tmp_path, text)).rows[-1][2:] == (1250, 10.5, 3)


@given(st.integers(-(10**9), 10**9), st.sampled_from([",.", ".,", " ,", "'."]))
def test_a_written_number_reads_back(hundredths, marks):
    text = f"{hundredths / 100:,.2f}".translate(str.maketrans(",.", marks))
    assert parse_number(text, marks[1]) == hundredths / 100


@pytest.mark.parametrize("text", ["-2.5", "−2.5", "2.5-", "(2.5)", "－２．５", "'-2.5"])
def test_ways_to_write_a_negative_number(text):
    assert parse_number(text) == -2.5


@pytest.mark.parametrize("text", ["1,23", "0,123", "1.2.3", "12 34", "2024-01", "1e"])
def test_what_is_no_number_with_a_decimal_point(text):
    assert parse_number(text) is None


def test_wind_in_an_unstated_unit_is_reported(tmp_path):
    rows = [(name, time, kw, ms * 3.6, c) for name, time, kw, ms, c in RECORDS]
    assert "km/h" in read(saved(tmp_path, text_of(rows))).note("units").message
