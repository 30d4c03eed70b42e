"""Meters and reanalyses, as utilities and weather services write them."""

import tomllib
from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest

from tests.readers.samples import records, text_of
from windvitals.config.errors import InputError
from windvitals.config.plant_sources import MeterSource, ReanalysisSource
from windvitals.config.site import SiteConfig
from windvitals.readers.guessing.plan import Options, plan_site
from windvitals.readers.guessing.writing import site_toml
from windvitals.readers.sources.exports import read_export
from windvitals.readers.sources.meter import looks_like_counter

METER = {"time": "Time", "energy_kwh": "Export"}


def read(folder, text, kind=MeterSource, **settings):
    file, target = folder / "export.csv", folder / "rows.parquet"
    file.write_text(text, encoding="utf-8")
    source = kind.model_validate(
        {"files": file.name, "timezone": "UTC", "columns": METER} | settings
    )
    notes = read_export(file, source, [2000], target)
    return pd.read_parquet(target), {note.check for note in notes}


def spans(rows):
    return [
        f"{a:%m-%d %H:%M}/{b:%m-%d %H:%M}" for a, b in zip(rows.time, rows.end_time, strict=True)
    ]


def table(stamps, values=(300, 100, 200), header="Time,Export"):
    return "\n".join([header, *(f"{s},{v}" for s, v in zip(stamps, values, strict=True))]) + "\n"


@pytest.mark.parametrize(
    ("stamps", "settings"),
    [
        (("2024-01", "2024-02", "2024-04"), {}),
        (("01/2024", "02/2024", "04/2024"), {"stamp": "end"}),
        (("Jan 2024", "February 2024", "Apr-24"), {}),
        (("202401", "202402", "202404"), {}),
        (("2024-01-01", "2024-02-01", "2024-04-01"), {}),
        (("31.01.2024", "29.02.2024", "30.04.2024"), {}),
        (("2024-02-01", "2024-03-01", "2024-05-01"), {"stamp": "end"}),
        (("01/01/2024", "01/02/2024", "01/04/2024"), {"step": "month"}),
    ],
)
def test_a_month_lasts_its_own_days_however_it_is_written(tmp_path, stamps, settings):
    rows, _ = read(tmp_path, table(stamps), **settings)
    assert spans(rows) == [f"0{m}-01 00:00/0{m + 1}-01 00:00" for m in (1, 2, 4)]
    assert rows.energy_kwh.tolist() == [300, 100, 200]


def test_a_month_may_come_as_year_and_month_in_the_sites_zone(tmp_path):
    columns = {"year": "Year", "month": "Month", "energy_kwh": "Export"}
    text = table(("2024,2", "2024,3"), (1, 2), "Year,Month,Export")
    rows, _ = read(tmp_path, text, columns=columns, timezone="Europe/Paris")
    assert spans(rows) == ["01-31 23:00/02-29 23:00", "02-29 23:00/03-31 22:00"]


def test_a_year_of_firsts_is_months_and_fewer_name_the_doubt(tmp_path):
    stamps = [f"01/{month:02d}/2024" for month in range(1, 13)]
    rows, _ = read(tmp_path, table(stamps, [5, 1] * 6))
    assert rows.time.dt.month.tolist() == list(range(1, 13))
    with pytest.raises(InputError, match="months, or the first days of January"):
        read(tmp_path, table(stamps[:3]))


def test_a_missing_row_is_a_gap_and_the_step_may_change(tmp_path):
    hours = pd.date_range("2024-01-01", periods=10, freq="h").delete(4)
    quarters = pd.date_range("2024-01-01 10:00", periods=10, freq="15min")
    rows, _ = read(tmp_path, table(hours.append(quarters), [5, 1] * 9 + [5]))
    minutes = (rows.end_time - rows.time).dt.total_seconds() / 60
    assert minutes.tolist() == [60] * 9 + [15] * 10


def test_local_days_have_23_and_25_hours(tmp_path):
    days = pd.date_range("2024-03-25", "2024-10-27").strftime("%Y-%m-%d")
    rows, _ = read(tmp_path, table(days, np.arange(len(days)) % 3), timezone="Europe/Paris")
    hours = (rows.end_time - rows.time).dt.total_seconds() / 3600
    assert hours[hours != 24].tolist() == [23, 25]


@pytest.mark.parametrize(
    ("header", "values", "settings"),
    [
        ("Export (MWh)", (0.3, 0.1, 0.2), {"decimal": "."}),
        ("Export [kW]", (1200, 400, 800), {}),
        ("Export", (3e5, 1e5, 2e5), {"units": {"energy_kwh": "Wh"}}),
        ("Export", (-30, -10, -20), {"factor": -10}),
    ],
)
def test_values_become_kwh(tmp_path, header, values, settings):
    stamps = [f"2024-01-01 00:{minute}" for minute in (15, 30, 45)]
    text, columns = table(stamps, values, f"Time,{header}"), METER | {"energy_kwh": header}
    rows, _ = read(tmp_path, text, columns=columns, stamp="end", **settings)
    assert rows.energy_kwh.tolist() == [300, 100, 200]
    assert spans(rows)[0] == "01-01 00:00/01-01 00:15"


def test_a_counter_is_told_by_its_values_and_keeps_marks_that_are_readings(tmp_path):
    readings = [*range(99_989, 100_000), 3, 10, -9999]
    stamps = pd.date_range("2024-01-01", periods=len(readings), freq="h")
    rows, checks = read(tmp_path, table(stamps, readings))
    assert rows.energy_kwh.tolist() == readings[:-1]
    assert rows.end_time.isna().all()
    assert "meter_counter" in checks


@pytest.mark.parametrize(
    ("values", "is_counter"),
    [
        ([8, 8.1, 8.2, 9, 11, 13, 15, 16, 13, 12, 10, 9], False),
        ([10, 20, 30], False),
        ([0] * 50, False),
        (np.cumsum([50] * 30 + [-1] * 40 + [80] * 30) + 1e6, True),
        (np.cumsum([50] * 100) % 1000, True),
    ],
)
def test_seasons_and_calms_do_not_confuse_energy_with_a_counter(values, is_counter):
    assert looks_like_counter(np.array(values, float)) == is_counter


@pytest.mark.parametrize(
    ("text", "settings", "cause"),
    [
        (table(["2024-01-01"], [5]), {}, "single row"),
        (table(["2024-01-15", "2024-04-15", "2024-07-15"]), {}, "91 days apart"),
        (table(["2024-01-01 00:00", "2024-01-01 00:15"] * 2, [1, 2, 3, 4]), {}, "several meters"),
        (table(["2024-01", "2024-02", "2024-03"]), {"counter": True}, 'Set stamp = "end"'),
        (table(["2024-01-01", "2024-01-02", "2024-01-03"]), {"step": "month"}, "less than its"),
        (table(["2024-01", "2024-02", "2024-02"]), {}, "credit or supplement"),
        (table(["2024-01", "2024-02"], ["", ""]), {}, "has no values"),
    ],
)
def test_what_cannot_be_told_is_refused_with_its_remedy(tmp_path, text, settings, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, text, **settings)


ERA5 = """valid_time,u100,v100,t2m,sp,latitude,longitude
1941-01-01 00:00:00,3.0,-4.0,283.15,99900,48.5,5.5
1941-01-01 01:00:00,-6.0,8.0,273.15,100100,48.5,5.5
1941-01-01 02:00:00,0.0,2.0,273.15,100100,48.5,5.5
2024-01-01 00:00:00,0.0,1.0,273.15,100100,48.5,5.5
"""


def test_a_reanalysis_may_be_old_and_in_components_kelvin_and_pascal(tmp_path):
    keys = ("time", "wind_u_ms", "wind_v_ms", "temperature_c", "pressure_hpa")
    columns = dict(zip(keys, ERA5.split(",")[:5], strict=True))
    rows, _ = read(tmp_path, ERA5, ReanalysisSource, columns=columns)
    assert rows.wind_speed_ms.tolist() == [5, 10, 2, 1]
    assert (rows.temperature_c[0], rows.pressure_hpa[0]) == (10, 999)
    assert set(rows.end_time - rows.time) == {timedelta(hours=1)}


def test_a_component_mapped_as_the_speed_is_refused(tmp_path):
    with pytest.raises(InputError, match="wind_u_ms"):
        read(
            tmp_path,
            ERA5,
            ReanalysisSource,
            columns={"time": "valid_time", "wind_speed_ms": "v100"},
        )


def initialised(folder, files):
    scada = text_of(records(datetime(2024, 3, 1), slots=200))
    for name, text in (files | {"scada.csv": scada}).items():
        (folder / name).write_text(text, encoding="utf-8")
    plan = plan_site(folder, sorted(folder.iterdir()), Options("Europe/Paris", 2000))
    return SiteConfig.model_validate(tomllib.loads(site_toml(plan)))


HOURS = pd.date_range("2024-03-01", periods=40, freq="h")
WAVE = [100 + 70 * (n % 5) for n in range(40)]


@pytest.mark.parametrize(
    ("name", "text", "columns", "counter"),
    [
        ("meter.csv", table(HOURS, WAVE), METER, None),
        ("a.csv", table(HOURS, np.cumsum(WAVE), "Zeit,Zählerstand"), {"time": "Zeit"}, True),
        (
            "grid.csv",
            table(HOURS, [f"{v},1,{v}" for v in WAVE], "Time,Export kWh,Import kWh,Export kvarh"),
            {"energy_kwh": "Export kWh", "import_kwh": "Import kWh"},
            None,
        ),
        (
            "invoices.csv",
            table(
                [f"2024-0{m + 1}-05,2024-0{m}-01" for m in (1, 2, 3)],
                header="Invoice date,Period from,MWh",
            ),
            {"time": "Period from"},
            None,
        ),
        ("b.csv", table(["2024-01", "2024-02", "2024-03"], header="Month,MWh sold"), {}, None),
        ("c.csv", table(["2024,1", "2024,2", "2024,3"], header="Year,Month,Net kWh"), {}, None),
    ],
)
def test_init_recognises_a_meter(tmp_path, name, text, columns, counter):
    config = initialised(tmp_path, {name: text})
    [meter], [_] = config.meter, config.scada
    assert meter.columns.mapped.items() >= columns.items()
    assert meter.counter is counter


@pytest.mark.parametrize(
    ("name", "header"), [("T1_energy.csv", "Time,Energy kWh"), ("plan.csv", "Time,Budget MWh")]
)
def test_init_takes_neither_a_turbine_nor_a_budget_for_a_meter(tmp_path, name, header):
    assert initialised(tmp_path, {name: table(HOURS, WAVE, header)}).meter == ()


def test_init_keeps_two_reanalyses_apart_in_utc_and_a_mast_a_mast(tmp_path):
    stamps = pd.date_range("2024-03-01", periods=40, freq="10min")
    wind = table(stamps, [v / 40 for v in WAVE], "Time,Wind speed")
    files = dict.fromkeys(("ERA5_site.csv", "merra2.csv", "mast.csv"), wind) | {"cds.csv": ERA5}
    config = initialised(tmp_path, files)
    assert sorted(s.name for s in config.reanalysis) == ["ERA5", "MERRA-2", "reanalysis"]
    assert {source.timezone for source in config.reanalysis} == {"UTC"}
    assert [source.files for source in config.mast] == ["mast.csv"]
