"""Alarm logs become events with a category and an effect."""

from datetime import datetime

import pytest

from tests.readers.samples import read_log
from windvitals.config.errors import InputError
from windvitals.readers.values.categories import category_by_words, stated_category
from windvitals.readers.values.durations import clock_duration_s

SPANS = {"turbine": "wt", "start": "from", "end": "to", "code": "code"}
STATUS_LOG = """\
# This file was exported by Greenbyte at 2024-02-01 10:00:00.
# Turbine: Hill 01
# Time zone: UTC+01:00
#
from,to,Status,code,Message,IEC category
2024-01-20 08:00:00,2024-01-20 09:00:00,Stop,1,"Grid loss, phase 2",Out of Electrical Specification
2024-01-20 08:00:00,2024-01-20 09:00:00,Stop,1,"Grid loss, phase 2",Out of Electrical Specification
2024-01-20 08:30:00,2024-01-21 08:30:00,Warning,2,Fan fault,Forced outage
2024-01-20 08:40:00,-,Informational,3,Brake program,Technical Standby
2024-01-20 10:00:00,2024-01-20 11:00:00,Curtailment,4,Limit,Partial Performance
2024-01-20 12:00:00,-,Stop,5,Tower oscillation,
"""
STATUS = {"start": "from", "end": "to", "code": "code", "message": "Message"}
STATUS |= {"severity": "Status", "category": "IEC category"}


def test_only_stops_stop(tmp_path):
    log = read_log(tmp_path, STATUS_LOG, STATUS, timezone=None)
    assert log["effect"] == ["stop", "stop", "none", "none", "curtail", "stop"]
    assert log["category"][0] == "out_of_electrical_specification"
    assert set(log["turbine"]) == {"Hill 01"}
    assert (log["start_time"][0], log["end_time"][0]) == tuple(
        datetime(2024, 1, 20, h) for h in (7, 8)
    )
    assert log["end_time"][5] is None
    assert not any(log["until_next"])
    assert "forced_outage by default: code '5'" in log.note("alarm_categories").message


def test_the_users_maps_come_first(tmp_path):
    codes, categories = {"2": "suspended", "5": "Full performance"}, {"out of *": "force_majeure"}
    log = read_log(tmp_path, STATUS_LOG, STATUS, codes=codes, categories=categories)
    assert [log["category"][n] for n in (0, 2)] == ["force_majeure", "suspended"]
    assert [log["effect"][n] for n in (2, 5)] == ["stop", "none"]


def test_a_state_change_log_keeps_its_running_rows(tmp_path):
    text = "at,state\n24/04/2014 12:00:05,Maintenance\n24/04/2014 13:00:00,Turbine in operation\n"
    log = read_log(tmp_path, text, {"start": "at", "message": "state"}, turbine=21)
    assert log["effect"] == ["stop", "none"]
    assert log["code"] == ["Maintenance", "Turbine in operation"]
    assert (log["until_next"], log["end_time"]) == ([True, True], [None, None])


def test_a_list_of_trips_is_no_state_change_log(tmp_path):
    text = "at,code\n2024-01-01 10:00,17\n2024-01-20 10:00,18\n"
    log = read_log(tmp_path, text, {"start": "at", "code": "code"})
    assert (log["until_next"], log["turbine"]) == ([False, False], [None, None])
    assert log.note("site_wide_alarms").rows_affected == 2


def test_open_backward_and_momentary_events(tmp_path):
    rows = ["9999-12-31 00:00,a", "1900-01-01 00:00,a", "2024-01-01 09:00,a", "2024-01-01 11:00,a"]
    rows += [",b"] * 3
    text = "wt,from,to,code\n" + "".join(f"21,2024-01-01 10:00,{row}\n" for row in rows)
    log = read_log(tmp_path, text, SPANS, rename={"21": "T21"})
    assert log["end_time"] == [None, None, None, datetime(2024, 1, 1, 11), None, None, None]
    assert log["effect"] == ["stop"] * 4 + ["none"] * 3
    assert set(log["turbine"]) == {"T21"}
    assert log.note("alarm_ends").rows_affected == 1


def test_an_event_may_end_in_the_repeated_hour(tmp_path):
    text = "wt,from,to,code\nT1,2014-10-26 02:50,2014-10-26 02:10,7\n"
    log = read_log(tmp_path, text, SPANS, timezone="Europe/Paris")
    assert log["start_time"] == [datetime(2014, 10, 26, 0, 50)]
    assert log["end_time"] == [datetime(2014, 10, 26, 1, 10)]


def test_an_end_may_settle_the_date_order(tmp_path):
    log = read_log(tmp_path, "wt,from,to,code\nT1,03/04/2024 10:00,03/14/2024 10:00,7\n", SPANS)
    assert log["start_time"] == [datetime(2024, 3, 4, 10)]


def test_a_bare_duration_needs_a_unit(tmp_path):
    text = "at;for;code\n2024-01-01 10:00;1,5;7\n"
    columns = {"start": "at", "duration": "for", "code": "code"}
    with pytest.raises(InputError, match=r"line 2.*has no unit"):
        read_log(tmp_path, text, columns)
    log = read_log(tmp_path, text, columns, units={"duration": "h"})
    assert log["end_time"] == [datetime(2024, 1, 1, 11, 30)]


def test_a_month_without_alarms_is_no_fault(tmp_path):
    assert read_log(tmp_path, "wt,from,to,code\n", SPANS).table.num_rows == 0


@pytest.mark.parametrize(
    ("text", "seconds"),
    [
        ("761:18:23", 761 * 3600 + 18 * 60 + 23),
        ("5 days 04:46:56.000000000", 5 * 86_400 + 4 * 3600 + 46 * 60 + 56),
        ("1.02:00:00", 26 * 3600),
        ("1:02:00:00", 26 * 3600),
        ("2h 5min", 7500),
        ("PT2H5M", 7500),
        ("1900-01-02 12:00:00", 60 * 3600),
        ("long", None),
    ],
)
def test_durations(text, seconds):
    assert clock_duration_s(text) == seconds


@pytest.mark.parametrize(
    ("text", "category"),
    [
        ("Turbine in operation during maintenance", "full_performance"),
        ("Turbine not in operation", "forced_outage"),
        ("Grid curtailment", "curtailment"),
        ("Netzausfall", "out_of_electrical_specification"),
        ("Lack of wind", "out_of_environmental_specification"),
        ("Ice sensor fault", "forced_outage"),
        ("Ice sensor defective", "forced_outage"),
        ("Converter ready signal missing", "forced_outage"),
        ("Weather station communication lost", "forced_outage"),
        ("Eissensor defekt", "forced_outage"),
        ("Ice sensor: ice detected", "out_of_environmental_specification"),
        ("Unscheduled maintenance", "forced_outage"),
        ("Non-scheduled service", "forced_outage"),
        ("Ungeplante Wartung", "forced_outage"),
        ("Unplanned grid outage", "out_of_electrical_specification"),
        ("Out of service", "forced_outage"),
        ("Wartung", "scheduled_maintenance"),
        ("Cable untwisting", "technical_standby"),
    ],
)
def test_default_categories(text, category):
    assert category_by_words(text) == category


@pytest.mark.parametrize("text", ["ForcedOutage", "IEC 11 - forced outage", "Forced outage (FO)"])
def test_a_stated_category_in_any_spelling(text):
    assert stated_category(text) == "forced_outage"


def test_an_unknown_word_for_raising_is_asked_for(tmp_path):
    text = "at,code,edge\n2024-01-01 10:00,7,Tuli\n2024-01-01 11:00,7,Poistui\n"
    columns = {"start": "at", "code": "code", "transition": "edge"}
    with pytest.raises(InputError, match=r"line 2.*'Tuli'.*raised = "):
        read_log(tmp_path, text, columns)
    log = read_log(tmp_path, text, columns, raised="tuli", cleared=["Poistui"])
    assert log["transition"] == ["raise", "clear"]
