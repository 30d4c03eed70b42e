"""What `init` makes of alarm logs, beside the turbine data that they belong to."""

import re
import tomllib
from datetime import datetime

import numpy as np
import pandas as pd
import pytest
from openpyxl import Workbook
from openpyxl.utils.datetime import CALENDAR_MAC_1904, CALENDAR_WINDOWS_1900

from tests.readers.samples import read
from windvitals.config.site import SiteConfig
from windvitals.config.sources import AlarmSource
from windvitals.readers.guessing.plan import Options, plan_site
from windvitals.readers.guessing.writing import site_toml
from windvitals.readers.values.categories import Event, meaning_of

STARTS = pd.to_datetime(["2023-03-13 05:03:10", "2023-03-15 11:01:20", "2023-03-17 02:07:30"])
ENDS = STARTS + pd.Timedelta(hours=4)


def initialised(folder, log, names=("K1",)):
    """site.toml's text and its log, for turbines that stand from STARTS to ENDS in good wind."""
    time = pd.date_range("2023-03-12", "2023-03-20", freq="10min")
    wind_ms = 8 + 2 * np.sin(np.arange(len(time)) / 9)
    power_kw = wind_ms**3
    for start, end in zip(STARTS, ENDS, strict=True):
        power_kw[(time >= start) & (time < end)] = 0
    rows = pd.DataFrame({"Time": time, "Wind speed": wind_ms, "Power (kW)": power_kw})
    pd.concat(rows.assign(Turbine=n) for n in names).to_csv(folder / "scada.csv", index=False)
    log.to_csv(folder / "log.csv", index=False)
    text = site_toml(plan_site(folder, sorted(folder.glob("*.csv")), Options("UTC", 2000)))
    (source,) = SiteConfig.model_validate(tomllib.loads(text)).alarms
    return text, source


def spans(**columns):
    return pd.DataFrame({"Start": STARTS, "End": ENDS} | columns)


@pytest.mark.parametrize("newest_first", [False, True])
@pytest.mark.parametrize(
    ("header", "words"),
    [
        ("State", ("Raised", "Cleared", "Acknowledged")),
        ("Status", ("ON", "OFF")),
        ("Active", (1, 0)),
        ("Event type", ("Alarm", "Normal")),
        ("Zustand", ("kommt", "geht", "quittiert")),
        ("Status", ("Stop", "Reset")),
        ("Status", ("Stop", "Start")),
        ("Edge", ("+", "-")),
        ("Tila", ("Tuli", "Poistui")),
    ],
)
def test_raising_and_clearing_rows_are_paired(tmp_path, header, words, newest_first):
    times = STARTS, ENDS, STARTS + pd.Timedelta(minutes=9)
    log = pd.concat(
        pd.DataFrame({"Turbine": "K1", "Time": t, "Code": 41, "Text": "Pitch fault", header: word})
        for t, word in zip(times, words, strict=False)
    )
    text, source = initialised(tmp_path, log.sort_values("Time", ascending=not newest_first))
    assert source.columns.transition == header
    assert re.search(r'41 = "forced_outage" +# 12.0 h in 3 events', text)


def test_a_stray_word_costs_only_its_row(tmp_path):
    log = pd.DataFrame({"Turbine": "K1", "Time": [*STARTS, *ENDS, ENDS[0]], "Code": 41})
    text, _ = initialised(tmp_path, log.assign(State=["Raised."] * 3 + ["Cleared"] * 3 + ["Held"]))
    assert "12.0 h in 3 events" in text
    assert "'Held'" in text


def test_a_log_of_states_in_an_unknown_language(tmp_path):
    rows = [(time, "Vika") for time in STARTS] + [(time, "Käynnissä") for time in ENDS]
    log = pd.DataFrame(sorted(rows), columns=["Aika", "Tila"]).assign(Voimala="K1")
    text, source = initialised(tmp_path, log)
    assert (source.state_changes, source.columns.turbine) == (True, "Voimala")
    assert source.codes == {"Käynnissä": "full_performance"}
    assert re.search(r'# Vika = "forced_outage" +# 12.0 h', text)


def test_a_list_of_trips_stays_one(tmp_path):
    log = pd.DataFrame({"Turbine": "K1", "Time": STARTS, "Code": [1, 2, 1], "Message": "Trip"})
    _, source = initialised(tmp_path, log)
    assert (source.state_changes, source.codes) == (False, {})


@pytest.mark.parametrize(
    ("names", "columns"),
    [
        (("NB_01", "NB_02"), {"who": ["NB_02", "NB_02", "NB_01"]}),
        (("NB_01", "NB_02"), {"Station": "North Bank", "who": "nb-2"}),
        (("NB_01", "NB_02"), {"Turbine serial": 80412, "who": ["NB_02", "NB_07", "NB_08"]}),
        (("1", "2"), {"Priority": [1, 2, 1], "who": [2, 2, 1]}),
    ],
)
def test_the_turbine_column_holds_the_turbines_names(tmp_path, names, columns):
    _, source = initialised(tmp_path, spans(Code=[1, 2, 2], **columns), names)
    assert (source.columns.turbine, source.columns.code) == ("who", "Code")


@pytest.mark.parametrize("blank", ["<unset>", "", "N/A", "(not set)", "ei asetettu", 0])
def test_placeholders_lose_to_a_filled_column(tmp_path, blank):
    groups = ["Unscheduled repair", "Annual service", "Grid outage"]
    log = spans(Turbine="K1", Code=[5, 6, 7], iecCategory=blank, contractGroup=groups)
    assert initialised(tmp_path, log)[1].columns.category == "contractGroup"


def test_a_code_is_written_as_the_text_that_it_is(tmp_path):
    code, message = 'a*"\\[x]', "Öl\n[site] \x1b[2J \u2028 # '''"
    log = spans(Turbine="K1", Code=code, Message=message)
    log[["Start", "End"]] += pd.Timedelta(hours=9)
    _, source = initialised(tmp_path, log)
    assert meaning_of(Event(code), source).category == "full_performance"
    assert meaning_of(Event('ab"\\x'), source).category == "forced_outage"


@pytest.mark.parametrize("epoch", [CALENDAR_WINDOWS_1900, CALENDAR_MAC_1904])
@pytest.mark.parametrize("shown", ["h:mm", "[h]:mm:ss"])
def test_excel_times_of_a_day_or_more(tmp_path, epoch, shown):
    book = Workbook()
    book.epoch = epoch
    book.active.append(["day", "at", "for", "code"])
    for days in (0.25, 1, 2.5, 70):
        book.active.append(["2024-03-01", 1, days, 7])
        for cell in book.active[book.active.max_row][1:3]:
            cell.number_format = shown
    book.save(tmp_path / "log.xlsx")
    columns = {"start_date": "day", "start": "at", "duration": "for", "code": "code"}
    log = read(tmp_path / "log.xlsx", AlarmSource, columns=columns)
    assert log["start_time"] == [datetime(2024, 3, 2)] * 4
    hours = [(end - datetime(2024, 3, 2)).total_seconds() / 3600 for end in log["end_time"]]
    assert hours == [6, 24, 60, 1680]
