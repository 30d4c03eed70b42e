"""Trend exports and hand-kept logs that look like something else."""

import re
from datetime import datetime, time, timedelta

import pandas as pd
import pytest
from openpyxl import Workbook

from tests.readers.samples import read, read_log, records, saved
from tests.readers.test_log_guessing import ENDS, STARTS, initialised
from windvitals.config.errors import InputError
from windvitals.config.sources import AlarmSource
from windvitals.readers.guessing.plan import Options, plan_site
from windvitals.readers.guessing.signals import name_score
from windvitals.readers.guessing.writing import site_toml
from windvitals.readers.values.categories import Event, meaning_of

SERIES = pd.DataFrame(records(turbines=("T1",)), columns=["name", "time", "kw", "ms", "c"])
TWELVE_HOURS = r'41 = "forced_outage" +# 12.0 h in 3 events'


def read_trend(folder, headers, second_times):
    rows = pd.concat([SERIES.time, SERIES.kw, second_times, SERIES.ms], axis=1, keys=headers)
    columns = {"time": headers[0], "power_kw": headers[1], "wind_speed_ms": headers[3]}
    return read(saved(folder, rows.to_csv(index=False)), columns=columns, turbine="T1")


@pytest.mark.parametrize("first_late_row", [0, 9])
@pytest.mark.parametrize(
    "headers",
    [
        ["T1_Power Time", "T1_Power Value", "T1_Wind Time", "T1_Wind Value"],
        ["Time", "Power", "Time 2", "Wind"],
    ],
)
def test_time_columns_of_tags_must_agree(tmp_path, headers, first_late_row):
    assert len(read_trend(tmp_path, headers, SERIES.time + timedelta(seconds=2)).rows) == 18
    late = SERIES.time.where(SERIES.index < first_late_row, SERIES.time + timedelta(days=1))
    with pytest.raises(InputError, match=rf"line {first_late_row + 2}.*time column of its own"):
        read_trend(tmp_path, headers, late)


@pytest.mark.parametrize("other", ["End time", "Time local", "Wind max time"])
def test_other_time_columns_may_differ(tmp_path, other):
    later = SERIES.time + timedelta(hours=1)
    assert read_trend(tmp_path, ["Time", "Power", other, "Wind"], later)["time"] == [*SERIES.time]


@pytest.mark.parametrize("text", ["Umrichter Fehler", "Nachricht", "Messeinrichtung"])
def test_letters_inside_a_word_name_no_direction(text):
    assert not name_score("wind_direction_deg", text)
    assert name_score("wind_direction_deg", "Windrichtung")


def log_of(words, header="State", text="Pitch fault"):
    """Raised, cleared and acknowledged on the hour, as a logger's records are."""
    starts, ends = STARTS.floor("h"), ENDS.floor("h")
    times = starts, ends, starts + timedelta(minutes=10), ends + timedelta(minutes=10)
    return pd.concat(
        pd.DataFrame({"Turbine": "K1", "Time": t, "Nummer": 41, header: word, "Text": text})
        for t, word in zip(times, words, strict=False)
    ).sort_values("Time")


@pytest.mark.parametrize("text", ["Umrichter Fehler", "Pitch Fehler", "Rotor speed fault"])
@pytest.mark.parametrize("words", ["KGQ", "+-"])
def test_messages_that_name_a_signal_are_no_tags(tmp_path, words, text):
    site, source = initialised(tmp_path, log_of(words, "Zustand", text))
    assert source.columns.transition == "Zustand"
    assert re.search(TWELVE_HOURS, site)


@pytest.mark.parametrize(
    "words",
    [
        ("ACTIVE_UNACK", "INACTIVE_UNACK", "ACTIVE_ACK", "INACTIVE_ACK"),
        ("Active, Unacknowledged", "Cleared, Acknowledged", "Active, Acknowledged"),
        ("ActiveAcked", "ClearAcked"),
        ("UNACK_ALM", "ACK_RTN", "ACK_ALM"),
    ],
)
def test_states_that_also_tell_of_acknowledgement(tmp_path, words):
    assert re.search(TWELVE_HOURS, initialised(tmp_path, log_of(words))[0])


def test_unknown_states_are_named(tmp_path):
    site, _ = initialised(tmp_path, log_of(("Tuli", "Poistui", "Kuitattu")))
    assert "CHECK: 'State' (Kuitattu, Poistui, Tuli) is not read" in site


@pytest.mark.parametrize("margin", [0, 2])
def test_a_merged_cell_holds_for_all_its_rows(tmp_path, margin):
    book = Workbook()
    sheet = book.active
    rows = [["WTG", "On", "Code"], *([n, STARTS[0], 41] for n in ("K1", None, None, "K2"))]
    for top, row in enumerate(rows, margin + 1):
        for left, value in enumerate(row, margin + 1):
            sheet.cell(top, left, value)
    sheet.merge_cells(None, margin + 2, margin + 1, margin + 3, margin + 1)
    book.save(tmp_path / "log.xlsx")
    columns = {"turbine": "WTG", "start": "On", "code": "Code"}
    log = read(tmp_path / "log.xlsx", AlarmSource, columns=columns)
    assert log["turbine"] == ["K1", "K1", None, "K2"]
    assert re.search(rf"1 of 4, first \w+ {margin + 4}\. If", log.note("site_wide_alarms").message)


def test_one_date_serves_both_times(tmp_path):
    text = "Day,From,To,Code\n2023-03-24,08:00,14:00,1\n2023-03-25,20:00,06:00,1\n"
    columns = {"start_date": "Day", "start": "From", "end": "To", "code": "Code"}
    log = read_log(tmp_path, text + "2023-03-27,09:00,,1\n", columns, timezone="Europe/Paris")
    assert log["end_time"] == [datetime(2023, 3, 24, 13), datetime(2023, 3, 26, 4), None]
    assert not any("unreadable" in note.message for note in log.notes)


def test_a_downtime_sheet_is_a_log(tmp_path):
    times = {"Start time": time(22), "End time": time(2), "Code": 41, "Description": "Pitch fault"}
    initialised(tmp_path, pd.DataFrame({"Turbine": "K1", "Date": STARTS.date} | times))
    (tmp_path / "log.csv").rename(tmp_path / "downtime.csv")
    site = site_toml(plan_site(tmp_path, sorted(tmp_path.glob("*.csv")), Options("UTC", 2000)))
    assert "12.0 h in 3 events" in site


@pytest.mark.parametrize(
    ("codes", "code"),
    [
        ({"205": "suspended"}, "0205"),
        ({"0205": "suspended", "2*": "curtailment"}, "205"),
        ({"205": "curtailment", "0205": "suspended"}, "0205"),
    ],
)
def test_numeric_codes_match_without_leading_zeros(codes, code):
    source = AlarmSource(files="*", columns={"start": "On", "code": "Code"}, codes=codes)
    assert meaning_of(Event(code, "", "", ""), source).category == "suspended"
    assert meaning_of(Event("1205", "", "", ""), source).basis == "default"


def test_a_farm_average_is_no_other_turbine(tmp_path):
    rows = {"Time": SERIES.time}
    for name in ("WTG01", "WTG02", "Average"):
        rows |= {f"{name} Power (kW)": SERIES.kw, f"{name} Wind speed (m/s)": SERIES.ms}
    path = saved(tmp_path, pd.DataFrame(rows).to_csv(index=False))
    assert "not read" not in site_toml(plan_site(tmp_path, [path], Options("UTC", 2000)))
