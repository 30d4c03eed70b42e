"""`init` writes a site.toml with which the files read back right."""

from datetime import datetime, timedelta

import pytest

from tests.readers.samples import HEADERS, RECORDS, read_with, records, saved, text_of, workbook
from tests.readers.test_saved_forms import FORMS, zipped
from windvitals.cli.init import init
from windvitals.config.errors import ConfigError, InputError
from windvitals.config.loading import load_site
from windvitals.readers.formats.files import find_files


def set_up(site, *files, timezone="UTC", rated_power_kw=2000, **options):
    init(site, list(files), timezone, rated_power_kw, **options)
    return load_site(site)


def rows_of(site, sources):
    found = [(path, source) for source in sources for path in find_files(source, site)]
    return [row for path, source in found for row in read_with(path, source).rows]


def nameless(rows):
    return "".join(line.split(",", 1)[1] for line in text_of(rows).splitlines(keepends=True))


# Those that change what init itself has to recognise: the header, the stamps or the numbers.
HARD_FORMS = ["utf-16", "spaces", "thousands points", "padded title", "unit rows"]
HARD_FORMS += ["repeated header", "zip", "short year", "compact", "excel serial", "epoch in ms"]


@pytest.mark.parametrize("form", HARD_FORMS)
def test_saved_forms_read_back(tmp_path, form):
    config = set_up(tmp_path, saved(tmp_path, FORMS[form]))
    assert rows_of(tmp_path, config.scada) == RECORDS


def test_an_unknown_elevation_is_marked_and_not_stated(tmp_path, capsys):
    config = set_up(tmp_path, saved(tmp_path, text_of()))
    assert (config.site.elevation_m, config.site.has_elevation) == (0, False)
    lines = (tmp_path / "site.toml").read_text(encoding="utf-8").splitlines()
    assert any(line.startswith("# elevation_m") and "CHECK" in line for line in lines)
    assert "Set elevation_m" in capsys.readouterr().out


def test_guesses_are_printed_and_nothing_is_overwritten(tmp_path, capsys):
    path = saved(tmp_path, text_of(headers=[*HEADERS[:2], "P [/kW]", *HEADERS[3:]]))
    set_up(tmp_path, path)
    assert "<- P [/kW]" in capsys.readouterr().out
    written = (tmp_path / "site.toml").read_bytes()
    with pytest.raises(ConfigError, match="never overwrites"):
        set_up(tmp_path, path, rated_power_kw=2100)
    assert (tmp_path / "site.toml").read_bytes() == written


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"timezone": None}, "no time zone.*--timezone"),
        ({"timezone": "Paris"}, "Did you mean 'Europe/Paris'"),
        ({"rated_power_kw": 2.0}, "write 2050"),
        ({"date_order": "iso"}, "Use dmy"),
    ],
)
def test_what_the_user_must_say_is_asked_for(tmp_path, options, message):
    with pytest.raises(ConfigError, match=message):
        set_up(tmp_path / "site", saved(tmp_path, text_of()), **options)
    assert not (tmp_path / "site").exists()


def test_offsets_need_no_zone_and_strong_wind_shows_the_rating(tmp_path):
    path = saved(tmp_path, text_of(records(slots=60), stamp="%Y-%m-%dT%H:%MZ"))
    config = set_up(tmp_path, path, timezone=None, rated_power_kw=None)
    assert config.scada[0].timezone is None
    assert config.turbine_types["default"].rated_power_kw == 2000


def test_ambiguous_dates_are_asked_about_unless_another_file_settles_them(tmp_path):
    early, late = records(datetime(2024, 3, 4, 8)), records(datetime(2024, 3, 20, 8))
    files = [
        saved(tmp_path, text_of(r, stamp="%m/%d/%Y %H:%M"), n)
        for r, n in ((early, "a"), (late, "b"))
    ]
    with pytest.raises(InputError, match="--date-order"):
        set_up(tmp_path / "one", files[0])
    told = set_up(tmp_path / "one", files[0], date_order="mdy")
    assert rows_of(tmp_path / "one", told.scada) == early
    assert rows_of(tmp_path / "two", set_up(tmp_path / "two", *files).scada) == early + late


@pytest.mark.parametrize(("unit", "scale"), [("W", 1000), ("MW", 0.001), ("kWh", 1 / 6)])
def test_the_unit_of_power_is_found_from_its_size(tmp_path, unit, scale):
    rows = [(name, time, power * scale, *rest) for name, time, power, *rest in RECORDS]
    config = set_up(tmp_path, saved(tmp_path, text_of(rows)))
    assert config.scada[0].units == {"power_kw": unit}
    assert rows_of(tmp_path, config.scada) == RECORDS


def test_coarse_data_is_refused_with_the_reason(tmp_path):
    with pytest.raises(InputError, match="60 minutes apart"):
        set_up(tmp_path, saved(tmp_path, text_of(records(step_s=3600))))


@pytest.mark.parametrize(
    ("path", "names"),
    [
        ("data/{name}_2024-{month:02d}.csv", ("WTG01", "WTG02")),
        ("data [x]/scada {name} 2024{month:02d}.csv", ("North", "South")),
        ("data/{name}/2024-{month:02d}.csv", ("R80711", "R80721")),
        ("data/2024-{month:02d}/{name}.csv", ("2001", "2002")),
        ("data/farm_{name}_2024_{month:02d}_01.csv", ("T7",)),
    ],
)
def test_turbines_come_from_paths_and_next_month_is_picked_up(tmp_path, path, names):
    def export(name, month):
        rows = records(datetime(2024, month, 1), 6, turbines=[name])
        return saved(tmp_path, nameless(rows), path.format(name=name, month=month)), rows

    given = [export(name, month) for name in names for month in (1, 2)]
    config = set_up(tmp_path, *(file for file, _ in given))
    given += [export(name, 3) for name in names]
    assert sorted(rows_of(tmp_path, config.scada)) == sorted(r for _, rows in given for r in rows)


def test_a_pattern_never_takes_in_a_file_that_was_not_given(tmp_path):
    path = saved(tmp_path, text_of(), "it's [1] 2024-03.csv")
    saved(tmp_path, text_of(), "it's [1] 2023 test.csv")
    assert find_files(set_up(tmp_path, path).scada[0], tmp_path) == [path]


def test_a_broken_month_stays_in_the_pattern(tmp_path):
    files = [saved(tmp_path, text_of(), "x_2024-03.csv"), saved(tmp_path, "", "x_2024-04.csv")]
    assert set_up(tmp_path, *files).scada[0].files == "x_*.csv"


def test_files_that_overlap_in_time_are_different_turbines(tmp_path):
    old = records(datetime(2024, 3, 1), 200, turbines=["North"])
    new = records(datetime(2024, 3, 2), 50, turbines=["South"])
    files = [saved(tmp_path, nameless(rows), f"{rows[0][0]}.csv") for rows in (old, new)]
    assert rows_of(tmp_path, set_up(tmp_path, *files).scada) == old + new


def test_a_stamp_column_needs_no_header(tmp_path):
    path = saved(tmp_path, text_of(headers=["Name", "", *HEADERS[2:]]))
    assert rows_of(tmp_path, set_up(tmp_path, path).scada) == RECORDS


@pytest.mark.parametrize(
    ("encoding", "headers"),
    [
        ("gb18030", ["风机编号", "时间", "有功功率", "风速", "环境温度"]),
        ("cp1251", ["Турбина", "Время", "Мощность", "Скорость ветра", "Температура наружная"]),
    ],
)
def test_headers_in_other_scripts(tmp_path, encoding, headers):
    rows = records(turbines=["A1", "A2"])
    config = set_up(tmp_path, saved(tmp_path, text_of(rows, headers=headers).encode(encoding)))
    assert config.scada[0].columns.power_kw == headers[2]
    assert rows_of(tmp_path, config.scada) == rows


def test_parts_that_follow_each_other_are_one_turbine(tmp_path):
    parts = [records(datetime(2024, 3, day), 6, turbines=["T1"]) for day in (1, 2)]
    files = [saved(tmp_path, nameless(rows), f"part{n}.csv") for n, rows in enumerate(parts)]
    assert rows_of(tmp_path, set_up(tmp_path, *files).scada) == parts[0] + parts[1]


def test_a_sheet_for_each_turbine(tmp_path):
    sheets = {n: [HEADERS[1:], *(r[1:] for r in RECORDS if r[0] == n)] for n in ("T1", "Ü2")}
    config = set_up(tmp_path, workbook(tmp_path, sheets | {"Notes": [["a", "b"], ["c", "d"]]}))
    assert rows_of(tmp_path, config.scada) == sorted(RECORDS)


def test_a_zip_of_many_kinds(tmp_path, capsys):
    rows = records(datetime(2024, 3, 4, 8), turbines=("T21", "T22"))
    members = {
        "scada.csv": text_of(rows),
        "met.csv": "Time,Wind speed\n" + "".join(f"{r[1]},7.5\n" for r in rows[::2]),
        "log.csv": "WTG,From,To,Code\n21,04/03/2024 08:11:05,04/03/2024 09:00:00,7\n",
        "curve.csv": "ws,1.225,1.1\n3,0,0\n6,250,220\n9,840,760\n12,2000,1800\n15,2000,2000\n",
        "farm.csv": "Name,Lat,Lon,Elevation,Model,Rated power\nT21,50,4,1000,X 2.0,2000\n",
        "logo.bin": bytes(range(256)),
    }
    broken = saved(tmp_path, "", "broken.csv")
    config = set_up(
        tmp_path, saved(tmp_path, zipped(members), "all.zip"), broken, rated_power_kw=None
    )
    assert rows_of(tmp_path, config.scada) == rows
    assert {row[1] for row in rows_of(tmp_path, config.mast)} == {7.5}
    log = read_with(tmp_path / "all.zip", config.alarms[0])
    assert (log["turbine"], log["start_time"]) == (["T21"], [datetime(2024, 3, 4, 8, 11, 5)])
    kind = config.turbine_types["X 2.0"]
    assert (kind.warranted_curve, kind.warranted_density_kgm3) == ("all.zip", 1.1)
    assert (config.site.elevation_m, config.site.asset_table) == (1000, "all.zip")
    assert "broken.csv: the file is empty" in capsys.readouterr().out


def test_an_asset_table_gives_types_zone_and_stamp(tmp_path):
    assets = "Turbine,Model,Rated power,TimeZone,TimeFormat\nT1,A,2000,UTC,End\nÜ2,B,2100,UTC,End\n"
    late = text_of(stamp=lambda time: str(time + timedelta(minutes=10)))
    files = saved(tmp_path, late), saved(tmp_path, assets, "assets.csv")
    config = set_up(tmp_path, *files, timezone=None, rated_power_kw=None)
    assert config.turbine_types[config.type_of("Ü2")].rated_power_kw == 2100
    assert rows_of(tmp_path, config.scada) == RECORDS


def test_fast_data_also_becomes_a_high_frequency_source(tmp_path):
    rows = records(slots=600, step_s=1, turbines=["T1"])
    config = set_up(tmp_path, saved(tmp_path, text_of(rows)))
    assert rows_of(tmp_path, config.high_frequency) == rows
    assert len(rows_of(tmp_path, config.scada)) == 1


def test_odd_text_stays_text(tmp_path, capsys):
    headers = [*HEADERS[:2], 'Power "a" \\ # {0}\x1b[2J', *HEADERS[3:]]
    path = saved(tmp_path, text_of(headers=headers, separator=";"), "it's #1 [a].csv")
    config = set_up(tmp_path / "a = b", path)
    assert rows_of(tmp_path / "a = b", config.scada) == RECORDS
    assert "\x1b" not in capsys.readouterr().out
