"""Exports of every layout give the same records after `init` with a zone and a rating."""

import re

import numpy as np
import pandas as pd
import pytest

from tests.readers.samples import RATED_KW, read_with
from windvitals.cli.init import init
from windvitals.config.errors import InputError
from windvitals.config.loading import load_site
from windvitals.readers.formats.files import find_files

NAMES = ("WT01", "WT02", "WT03")
BOTH = ["power_kw", "wind_speed_ms"]


def farm(names=NAMES, start="2023-03-13", days=2, step="10min"):
    time = pd.date_range(start, pd.Timestamp(start) + pd.Timedelta(days=days), freq=step)[:-1]
    frames = []
    for n, name in enumerate(names):
        wind = np.random.default_rng(n).weibull(2, len(time)) * 9 + 0.5
        power = RATED_KW * np.minimum(wind / 12, 1) ** 3
        values = {"power_kw": power.round(1), "wind_speed_ms": wind.round(2)}
        frames.append(pd.DataFrame({"turbine": name, "time": time} | values))
    return pd.concat(frames, ignore_index=True)


FARM = farm()
ONE = FARM[FARM.turbine == "WT01"]
PLAIN = {"turbine": "Turbine", "time": "Time", "power_kw": "Power", "wind_speed_ms": "Wind speed"}


def wide(rows=FARM, **templates):
    table = pd.DataFrame({"Time": rows.time.unique()})
    columns = {}
    for signal, template in templates.items():
        for name, own in rows.groupby("turbine"):
            columns[template.format(name, n=len(columns) + 1)] = own[signal].to_numpy()
    return pd.concat([table, pd.DataFrame(columns)], axis=1)


def tagged(rows=FARM, headers=("Tag", "Time", "Value"), **templates):
    frames = [
        pd.DataFrame(
            dict(zip(headers, (rows.turbine.map(tag.format), rows.time, rows[s]), strict=True))
        )
        for s, tag in templates.items()
    ]
    return pd.concat(frames, ignore_index=True)


def long(signal, header="Value", rows=FARM):
    return rows[["turbine", "time", signal]].set_axis(["Turbine", "Time", header], axis=1)


def dated(rows=FARM, **formats):
    parts = {header: rows.time.dt.strftime(form) for header, form in formats.items()}
    parts = {
        header: texts.str.replace(r"^#0*(?=\d)", "", regex=True) for header, texts in parts.items()
    }
    return rows.rename(columns=PLAIN).drop(columns="Time").assign(**parts)


def write(folder, files):
    for name, table in files.items():
        path = folder / "data" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if isinstance(table, dict):
            with pd.ExcelWriter(path) as book:
                for sheet, rows in table.items():
                    rows.to_excel(book, sheet_name=sheet, index=False)
        elif path.suffix == ".parquet":
            table.to_parquet(path, index=False)
        else:
            table.to_csv(path, index=False)


def read_back(folder, files, timezone="UTC"):
    """The records of the site that `init` makes, with each signal's first value."""
    write(folder, files)
    init(folder, [folder / "data"], timezone, RATED_KW)
    found = [(path, s) for s in load_site(folder).scada for path in find_files(s, folder)]
    rows = pd.concat(read_with(path, source).table.to_pandas() for path, source in found)
    return rows.groupby(["turbine", "time"], as_index=False).first()


def assert_records(rows, expected):
    keys = ["turbine", "time"]
    expected = expected.sort_values(keys)
    assert rows[keys].to_numpy().tolist() == expected[keys].to_numpy().tolist()
    np.testing.assert_allclose(rows[BOTH], expected[BOTH], atol=1e-6)


TAGS = {"power_kw": "Hill.{}.ActivePower", "wind_speed_ms": "Hill.{}.WindSpeed"}
DECOYS = tagged(
    FARM.assign(power_kw=FARM.power_kw / 3, wind_speed_ms=FARM.wind_speed_ms + 2),
    power_kw="Hill.{}.ReactivePower",
    wind_speed_ms="Hill.{}.WindSpeedMax",
)
IN_MW = FARM.assign(power_kw=FARM.power_kw / 1000)
LATE = FARM.assign(time=FARM.time + pd.to_timedelta(FARM.index % 7 - 3, "s"))
LAYOUTS = {
    "running numbers": {
        "a.csv": wide(wind_speed_ms="{}_WindSpeed Avg. ({n})", power_kw="{}_Power Avg. ({n})")
    },
    "leading numbers": {
        "a.csv": wide(power_kw="{n}: {} Power 10min", wind_speed_ms="{n}: {} Wind speed 10min")
    },
    "channel ids": {
        "a.csv": wide(power_kw="Power {} [Ch{n:03}] (kW)", wind_speed_ms="Wind {} [Ch{n:03}] (m/s)")
    },
    "ids in the middle": {
        "a.csv": wide(power_kw="{}.A{n}F.Power_10m", wind_speed_ms="{}.B{n}.WindSpeed_10m")
    },
    "tags": {"a.csv": pd.concat([tagged(**TAGS), DECOYS]).sort_values("Time")},
    "tags in Parquet": {"a.parquet": tagged(**TAGS)},
    "tags under other headers": {
        "a.csv": tagged(
            headers=("Name", "Zeit", "Messung"),
            power_kw="P/{}/Leistung",
            wind_speed_ms="P/{}/Windgeschwindigkeit",
        )
    },
    "tags with their own stamps": {
        "a.csv": pd.concat(
            [tagged(power_kw="{} Power"), tagged(LATE, wind_speed_ms="{} Wind speed")]
        )
    },
    "tags with a unit column": {
        "a.csv": tagged(IN_MW, **TAGS).assign(Unit=np.repeat(["MW", "m/s"], len(FARM)))
    },
    "tags in MW": {"a.csv": tagged(IN_MW, **TAGS)},
    "tags beside a turbine column": {
        "a.csv": FARM.rename(columns=PLAIN).melt(["Turbine", "Time"], var_name="Signal")
    },
    "a file per tag": {
        f"{n}.csv": rows
        for n, (_, rows) in enumerate(pd.concat([tagged(**TAGS), DECOYS]).groupby("Tag"))
    },
    "a wide file per signal": {
        "active_power.csv": wide(power_kw="{}").assign(Total=1.0),
        "wind_speed.csv": wide(wind_speed_ms="{}"),
        "reactive_power.csv": wide(IN_MW, power_kw="{}"),
        "energy.csv": wide(IN_MW, power_kw="{}"),
    },
    "units in the names": {
        "Leistung_MW.csv": wide(IN_MW, power_kw="{}"),
        "Wind.csv": wide(wind_speed_ms="{} [m/s]"),
    },
    "a unit that nothing states": {
        "power.csv": wide(FARM.assign(power_kw=FARM.power_kw / 6), power_kw="{}"),
        "wind.csv": wide(wind_speed_ms="{}"),
    },
    "signals in the headers": {
        "a.csv": wide(power_kw="{} Active Power"),
        "b.csv": wide(wind_speed_ms="Nacelle wind speed {}"),
    },
    "a long file per signal": {
        "a.csv": long("power_kw", "Power (kW)"),
        "b.parquet": long("wind_speed_ms", "Wind speed"),
    },
    "long files named for signals": {
        "ActivePower 2023-03.csv": long("power_kw"),
        "WindSpeed 2023-03.csv": long("wind_speed_ms"),
    },
    "a sheet per signal": {
        "a.xlsx": {"Power": wide(power_kw="{}"), "Wind speed": wide(wind_speed_ms="{}")}
    },
    "a folder per signal": {
        "power/2023-03.csv": wide(power_kw="{}"),
        "windspeed/2023-03.csv": wide(wind_speed_ms="{}"),
    },
    "a file per turbine and signal": {
        f"{name}_{signal}.csv": long(signal, rows=rows).drop(columns="Turbine")
        for name, rows in FARM.groupby("turbine")
        for signal in BOTH
    },
    "signal files with other columns": {
        "power.csv": wide(power_kw="{}").assign(Notes="checked by the operator", Windfarm=1.0),
        "wind.csv": wide(wind_speed_ms="{}").assign(MetMast=7.0),
    },
    "long signal files with statistics": {
        f"{s}.csv": long(s, "Avg").assign(Min=0.5, Max=3.5, Status="Good data") for s in BOTH
    },
    "tags with attributes and texts": {
        "a.csv": pd.concat(
            [tagged(**TAGS), tagged(FARM.assign(s="Running"), s="Hill.{}.State")]
        ).assign(Site="Hill", Quality=192, Description=lambda rows: rows.Tag.str[10:] + " of it")
    },
    "tags and their turbine": {
        "a.csv": tagged(power_kw="{}_P_avg", wind_speed_ms="{}_Ws_avg").assign(
            Asset=lambda rows: rows.Tag.str[:4]
        )
    },
    "tags of the standard": {
        "a.csv": tagged(
            headers=("PointName", "DateTime", "Val"),
            power_kw="{}.WTUR.W",
            wind_speed_ms="{}.WMET.HorWdSpd",
        )
    },
    "a file of tags per turbine": {
        f"{name}.csv": tagged(rows, power_kw="ActivePower", wind_speed_ms="WindSpeed")
        for name, rows in FARM.groupby("turbine")
    },
    "tags and parts": {
        "a.csv": dated(Year="%Y", Month="%m", Day="%d", Hour="%H", Minute="%M")
        .melt(["Turbine", "Year", "Month", "Day", "Hour", "Minute"], var_name="Tag")
        .iloc[:, ::-1]
    },
    "signal files by month": {
        f"{s}_2023-03-{day}.csv": wide(FARM[FARM.time.dt.day == day], **{s: "{}"})
        for s in BOTH
        for day in (13, 14)
    },
    "five parts": {"a.csv": dated(Year="%Y", Month="#%m", Day="#%d", Hour="#%H", Minute="#%M")},
    "six parts, short": {"a.csv": dated(YY="%y", MM="%m", DD="%d", hh="%H", mm="%M", ss="%S")},
    "German parts": {
        "a.csv": dated(Tag="#%d.0", Monat="#%m.0", Jahr="%Y.0", Stunde="#%H.0", Minute="#%M.0")
    },
    "Spanish parts": {"a.parquet": dated(Año="%Y", Mes="#%m", Día="#%d", Hora="#%H", Minuto="#%M")},
    "parts and a time": {"a.csv": dated(year="%Y", month="%b", day="#%d", time="%H:%M")},
    "parts and hhmm": {"a.csv": dated(year="%Y", month="#%m", day="#%d", hour="#%H%M")},
    "a date and parts": {"a.csv": dated(Date="%d/%m/%Y", Hour="#%H", Min="#%M")},
    "parts beside a stamp": {
        "a.csv": dated(Stamp="%Y-%m-%d %H:%M", Year="%Y", Month="%m", Day="%d", Hour="%H")
    },
    "placeholders": {
        "a.csv": FARM.rename(
            columns={"turbine": "Title", "power_kw": "P", "wind_speed_ms": "Wind"}
        ).assign(
            **{"Turbine": "<unset>", "Active power (kW)": 0, "Wind speed avg (m/s)": -999},
            **{"Time (UTC)": "2023-04-01 08:15:00"},
        )
    },
    "names under any header": {
        f"{n}.csv": rows.rename(columns=PLAIN | {"turbine": "Park object"})
        for n, (_, rows) in enumerate(FARM.groupby("turbine"))
    },
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_layout_reads_back(tmp_path, layout):
    assert_records(read_back(tmp_path, LAYOUTS[layout]), FARM)


def test_turbines_that_are_bare_numbers(tmp_path):
    rows = farm(("1", "2", "10"))
    files = {"power.csv": wide(rows, power_kw="{}"), "wind.csv": wide(rows, wind_speed_ms="{}")}
    assert_records(read_back(tmp_path, files), rows)


def test_signal_files_that_spell_the_turbines_differently(tmp_path):
    other = farm(("WTG 1", "WTG 2", "WTG 3"))
    files = {"power.csv": wide(power_kw="{}"), "wind.csv": wide(other, wind_speed_ms="{}")}
    assert_records(read_back(tmp_path, files), FARM)


def test_a_signal_file_alone_is_refused(tmp_path):
    with pytest.raises(InputError, match="measured wind speed"):
        read_back(tmp_path, {"power.csv": wide(power_kw="{}")})


def test_one_turbine_in_two_files_or_in_tags(tmp_path):
    files = {
        f"{n}.csv": ONE[["time", s]].rename(columns=PLAIN) for n, s in zip("ab", BOTH, strict=True)
    }
    assert_records(read_back(tmp_path / "files", files), ONE.assign(turbine="T1"))
    assert_records(read_back(tmp_path / "tags", {"a.csv": tagged(ONE, **TAGS)}), ONE)


def test_tags_of_bad_quality_other_rates_and_the_whole_site(tmp_path):
    table = tagged(**TAGS).assign(Quality="Good")
    table.loc[5, ["Value", "Quality"]] = 0, "Bad"
    shared = tagged(ONE.assign(t=7.5), t="Hill.AmbientTemperature")
    hourly = tagged(FARM[::6].assign(pitch=1.0), pitch="Hill.{}.PitchAngle")
    rows = read_back(tmp_path, {"a.csv": pd.concat([table, shared, hourly])})
    assert_records(rows, FARM.assign(power_kw=FARM.power_kw.mask(FARM.index == 5)))
    assert (rows.temperature_c == 7.5).all()
    assert "pitch_deg were left out" in (tmp_path / "site.toml").read_text(encoding="utf-8")


def test_tags_through_the_repeated_hour(tmp_path):
    rows = farm(start="2023-10-28")
    local = rows.time.dt.tz_localize("UTC").dt.tz_convert("Europe/Paris").dt.tz_localize(None)
    files = {"a.csv": tagged(rows.assign(time=local), **TAGS)}
    assert_records(read_back(tmp_path, files, "Europe/Paris"), rows)


@pytest.mark.parametrize(
    ("table", "named"),
    [
        (
            wide(power_kw="{} Power", wind_speed_ms="{} Wind").rename(
                columns={"WT03 Power": "WT03 Leistung"}
            ),
            "WT03 Leistung",
        ),
        (
            wide(power_kw="{} Power", wind_speed_ms="{} Wind").assign(**{"WT010 Power": 5.0}),
            "WT010 Power",
        ),
        (wide(power_kw="{} Power").assign(Wind=ONE.wind_speed_ms), "WT0[23] Power"),
        (wide(power_kw="S{n}", wind_speed_ms="S{n}"), "S[123]"),
    ],
)
def test_another_turbines_column_is_never_dropped_silently(tmp_path, capsys, table, named):
    read_back(tmp_path, {"a.csv": table})
    assert re.search(f"CHECK: not read.*'{named}'", capsys.readouterr().out)


@pytest.mark.parametrize("factor", [1, 1000, 0.001])
def test_the_rating_tells_power_from_torque(tmp_path, factor):
    noise = np.random.default_rng(1).normal(1, 0.02, len(ONE))
    rows = ONE.assign(turbine="T1", power_kw=(ONE.power_kw * noise).round(1))
    columns = {
        "Time": ONE.time,
        "A": 100 * (ONE.power_kw / RATED_KW) ** 0.8,
        "B": ONE.wind_speed_ms,
    }
    table = pd.DataFrame(columns | {"C": rows.power_kw * factor, "D": ONE.power_kw * 0.6})
    assert_records(read_back(tmp_path, {"a.csv": table}), rows)


@pytest.mark.parametrize(
    ("mean", "other"),
    [
        ("WindSpeed_5min_avg", "WindSpeed_5min_min"),
        ("Wind speed 5-min", "Wind speed 2 min"),
        ("Wind speed (10 min mean)", "Wind speed (m/s)"),
        ("WindSpeed_5_Min_Avg", "WindSpeed"),
        ("Nacelle wind speed", "Wind speed inst. (m/s)"),
        ("WindSpeed2Min", "WindSpeedSample"),
    ],
)
def test_a_mean_beats_a_snapshot_and_an_extreme(tmp_path, mean, other):
    table = ONE.rename(columns=PLAIN | {"wind_speed_ms": mean})
    assert_records(
        read_back(tmp_path, {"a.csv": table.assign(**{other: ONE.wind_speed_ms * 0.9})}), ONE
    )


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (dated(Date="%Y-%m-%d", Time="%I:%M:%S"), "lost its AM and PM"),
        (dated(farm(step="1min", days=1), Time="%Y-%m-%d %I:%M"), "lost its AM and PM"),
        (FARM.rename(columns=PLAIN).drop(columns="Turbine"), "several turbines"),
        (FARM.assign(turbine=FARM.turbine.replace("WT02", "WT01"))[: 2 * len(ONE)], "several"),
    ],
)
def test_a_file_in_which_most_stamps_conflict_is_refused(tmp_path, table, cause):
    with pytest.raises(InputError, match=f"(99|100)% of its stamps stand more than once.*{cause}"):
        read_back(tmp_path, {"a.csv": table})


def test_rows_that_repeat_unchanged_are_no_conflict(tmp_path):
    assert_records(read_back(tmp_path, {"a.csv": pd.concat([FARM, FARM])}), FARM)


@pytest.mark.parametrize("name", ["a.csv", "a.parquet"])
def test_more_columns_than_a_query_takes(tmp_path, name):
    rows = farm([f"WT{n:03}" for n in range(510)], days=0.25)
    table = wide(rows, power_kw="{} Power", wind_speed_ms="{} Wind speed")
    assert_records(read_back(tmp_path, {name: table}), rows)


def test_a_file_adds_a_signal_to_whole_exports(tmp_path):
    files = {"a.csv": FARM, "pitch_angle.csv": wide(FARM.assign(pitch=2.5), pitch="{}")}
    rows = read_back(tmp_path, files)
    assert_records(rows, FARM)
    assert (rows.pitch_deg == 2.5).all()


@pytest.mark.parametrize("names", [("KA01", "KA02"), ("WTG 1", "WTG 2"), ("North", "South")])
@pytest.mark.parametrize("layout", ["numbered", "tags", "files"])
def test_other_turbine_names(tmp_path, names, layout):
    rows = farm(names)
    files = {
        "numbered": {"a.csv": wide(rows, power_kw="{} Power #{n}", wind_speed_ms="{} Wind #{n}")},
        "tags": {"a.csv": tagged(rows, **TAGS)},
        "files": {
            f"{name}-{s}.csv": own[["time", s]]
            for name, own in rows.groupby("turbine")
            for s in BOTH
        },
    }
    assert_records(read_back(tmp_path, files[layout]), rows)


def test_fast_rows_that_lost_their_seconds_are_averaged(tmp_path):
    rows = farm(["WT01"], days=0.25, step="10s")
    means = rows.groupby(["turbine", rows.time.dt.floor("10min")])[BOTH].mean().reset_index()
    assert_records(read_back(tmp_path, {"a.csv": dated(rows, Time="%Y-%m-%d %H:%M")}), means)
