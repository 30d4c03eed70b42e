"""Stamps land on the right UTC slot."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.readers.samples import COLUMNS, RECORDS, read, records, saved, text_of
from windvitals.config.errors import InputError
from windvitals.config.sources import HighFrequencySource, MastSource
from windvitals.readers.values.clocks import clock_of
from windvitals.readers.values.dates import day_number
from windvitals.readers.values.stamps import parse_stamps

SLOT = timedelta(minutes=10)
EPOCH = datetime(1970, 1, 1)
SPRING, AUTUMN = records(datetime(2014, 3, 29, 23), 24), records(datetime(2014, 10, 25, 23), 24)


def local(time, zone="Europe/Paris"):
    return time.replace(tzinfo=UTC).astimezone(ZoneInfo(zone)).replace(tzinfo=None)


def read_paris(folder, rows, clock=local, **settings):
    text = text_of(rows, stamp=lambda time: str(clock(time)))
    return read(saved(folder, text), timezone="Europe/Paris", **settings)


ORDERS = {
    "by time": SPRING + AUTUMN,
    "by turbine": sorted(SPRING + AUTUMN),
    "newest first": (SPRING + AUTUMN)[::-1],
    "by local time": sorted(SPRING + AUTUMN, key=lambda row: local(row[1])),
    "gap in the first pass": [r for r in AUTUMN if r[1] != datetime(2014, 10, 26, 0, 20)],
}


@pytest.mark.parametrize("order", ORDERS)
def test_paris_clock_changes(tmp_path, order):
    result = read_paris(tmp_path, ORDERS[order])
    assert result.rows == ORDERS[order]
    assert result.notes == ()


@pytest.mark.parametrize(
    "closing",
    [lambda t: local(t + SLOT), lambda t: local(t) + SLOT],
    ids=["new clock", "old clock"],
)
@pytest.mark.parametrize("order", ["by time", "by local time"])
def test_end_stamps_across_clock_changes(tmp_path, closing, order):
    rows = sorted(SPRING + AUTUMN, key=lambda r: r[1] if order == "by time" else closing(r[1]))
    assert read_paris(tmp_path, rows, closing, stamp="end").rows == rows


def test_a_repeated_hour_that_stands_once_is_reported(tmp_path):
    rows = [row for row in AUTUMN if row[1].hour != 1]
    result = read_paris(tmp_path, rows)
    assert result.rows == rows
    assert result.note("repeated_hour").rows_affected == 12


def test_a_clock_without_summer_time_is_noticed(tmp_path):
    with pytest.raises(InputError, match="does not follow summer time"):
        read_paris(tmp_path, SPRING, lambda time: time + timedelta(hours=1))


def test_a_fixed_offset(tmp_path):
    path = saved(tmp_path, text_of(stamp=lambda time: str(time - timedelta(hours=3.5))))
    assert read(path, timezone="UTC-03:30").rows == RECORDS


def test_end_stamps_with_24_00(tmp_path):
    def closing(time):
        return f"{time:%Y-%m-%d} {time + SLOT:%H:%M}".replace(" 00:00", " 24:00")

    assert read(saved(tmp_path, text_of(stamp=closing)), stamp="end").rows == RECORDS


@pytest.mark.parametrize("stamp", ["%d/%m/%Y %H:%M", "%m/%d/%Y %H:%M", "%y-%m-%d %H:%M"])
def test_running_on_past_midnight_settles_the_date_order(tmp_path, stamp):
    rows = records(datetime(2011, 3, 4, 22))
    assert read(saved(tmp_path, text_of(rows, stamp=stamp))).rows == rows


def test_the_last_row_may_settle_the_date_order(tmp_path):
    rows = records(datetime(2024, 3, 4, 1), 100) + records(datetime(2024, 3, 20), 1)
    assert read(saved(tmp_path, text_of(rows, stamp="%m/%d/%Y %H:%M"))).rows == rows


def test_an_extra_record_between_slots_does_not_replace_the_regular_one(tmp_path):
    extra = ("T1", datetime(2024, 3, 13, 22, 12, 30), 1.0, 2.0, 3.0)
    result = read(saved(tmp_path, text_of([*RECORDS, extra])))
    assert result.rows == RECORDS
    assert result.note("off_grid").rows_affected == 1


@pytest.mark.parametrize("stamp", ["start", "end"])
def test_minutes_are_averaged_and_directions_as_vectors(tmp_path, stamp):
    lines = ["t,e,w,sd,dir,down"]
    for minute in range(23):
        time = datetime(2024, 1, 1) + timedelta(minutes=minute + (stamp == "end"))
        wind, energy, direction = (9, 15, 350) if minute % 2 else (7, 5, 30)
        lines.append(f"{time},{energy},{wind},1,{direction},{60 * (minute < 3)}")
    keys = ["time", "power_kw", "wind_speed_ms", "wind_speed_std_ms", "wind_direction_deg"]
    columns = dict(zip([*keys, "downtime_s"], lines[0].split(","), strict=True))
    path = saved(tmp_path, "\n".join(lines))
    result = read(path, columns=columns, turbine="T1", stamp=stamp, units={"power_kw": "kWh"})
    assert result.rows == [("T1", datetime(2024, 1, 1, 0, m), 600, 8) for m in (0, 10)]
    assert result["wind_direction_deg"] == pytest.approx([10, 10])
    assert result["wind_speed_std_ms"] == pytest.approx([2**0.5] * 2)
    assert result["downtime_s"] == [180, 0]
    assert result.note("thin_slots").rows_affected == 3


@pytest.mark.parametrize("step_s", [0.25, 3600])
def test_high_frequency_rows_stay_as_sampled(tmp_path, step_s):
    rows = records(step_s=step_s)
    assert read(saved(tmp_path, text_of(rows, stamp=str)), HighFrequencySource).rows == rows


def test_a_toa5_mast_is_stamped_at_the_end(tmp_path):
    lines = [f'"{time + SLOT}",{wind},"NAN"' for _, time, _, wind, _ in RECORDS[::2]]
    head = [
        '"TOA5","m","CR1000"',
        '"Time","Wind speed","Temperature"',
        '"TS","m/s","C"',
        '"","Avg",""',
    ]
    columns = {key: COLUMNS[key] for key in ("time", "wind_speed_ms", "temperature_c")}
    result = read(saved(tmp_path, "\n".join(head + lines)), MastSource, columns=columns)
    assert result.rows == [(time, wind, None) for _, time, _, wind, _ in RECORDS[::2]]


def parsed(text):
    stamps = parse_stamps(pa.array([text]))
    day = day_number(int(stamps.day[0]), "dmy")
    return None if day is None else EPOCH + timedelta(day, 0, int(stamps.clock_us[0]))


TIMES = st.datetimes(datetime(1990, 1, 1), datetime(2036, 1, 1))
SPELLINGS = [
    "%d %m %Y %H:%M:%S",
    "%Y%m%dT%H%M%SZ",
    "%a, %d %b %Y %H:%M:%S GMT",
    "%H:%M:%S %d.%m.%Y",
]
SPELLINGS += [
    "%B %d, %Y %I:%M:%S %p",
    "%Y年%m月%d日 %H:%M:%S",
    "%Y-%m-%d_%H-%M-%S",
    "%d.%m.%y %H.%M.%S",
]


@given(TIMES, st.sampled_from(SPELLINGS))
def test_a_written_stamp_reads_back(time, spelling):
    assert parsed(time.strftime(spelling)) == time.replace(microsecond=0)


@pytest.mark.parametrize(
    "text",
    ["2024-02-30 10:00", "2024-01-01 25:00", "2024-01-01 13:00 AM x", "2024-01-01 10:0", "12.5"],
)
def test_nonsense_is_no_stamp(text):
    assert parsed(text) is None


@given(TIMES, st.sampled_from(["Europe/Dublin", "America/Santiago", "Australia/Lord_Howe"]))
def test_clocks_agree_with_zoneinfo(time, zone):
    aware = time.replace(tzinfo=UTC).astimezone(ZoneInfo(zone))
    local_us = np.array([(aware.replace(tzinfo=None) - EPOCH) // timedelta(microseconds=1)])
    utc_us = clock_of(zone, time.year - 1, time.year + 1).to_utc(local_us, bool(aware.fold))
    assert EPOCH + timedelta(microseconds=int(utc_us[0])) == time
