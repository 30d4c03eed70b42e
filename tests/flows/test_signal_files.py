"""Files that hold one signal each are joined, whenever each of them arrives."""

import os

import duckdb
import pytest

from tests.readers.samples import RATED_KW
from tests.readers.test_layouts import TAGS, farm, tagged, wide, write
from tests.sites import backfill
from windvitals.cli.init import init

MARCH, APRIL = (farm(("WT01", "WT02"), f"2023-0{month}-13") for month in (3, 4))
TAGGED = farm(("WT07",))


def energy_kwh(site):
    with duckdb.connect(site / "out" / "results.duckdb", read_only=True) as results:
        return results.sql("SELECT sum(energy_kwh) FROM availability").fetchall()[0][0]


@pytest.mark.usefixtures("prefect_server")
def test_a_later_month_and_a_correction_of_one_signal(tmp_path):
    write(
        tmp_path,
        {
            "power_2023-03.csv": wide(MARCH, power_kw="{}"),
            "wind_2023-03.csv": wide(MARCH, wind_speed_ms="{}"),
            "historian.csv": tagged(TAGGED, **TAGS),
        },
    )
    init(tmp_path, [tmp_path / "data"], "UTC", RATED_KW)
    write(tmp_path, {"wind_2023-04.csv": wide(APRIL, wind_speed_ms="{}")})
    backfill(tmp_path)
    march_kwh = (MARCH.power_kw.sum() + TAGGED.power_kw.sum()) / 6
    assert energy_kwh(tmp_path) == pytest.approx(march_kwh)

    first_day = MARCH[MARCH.time < "2023-03-14"]
    corrected = wide(first_day.assign(power_kw=first_day.power_kw * 0.9), power_kw="{}")
    os.utime(tmp_path / "data" / "power_2023-03.csv", (1e9, 1e9))
    write(
        tmp_path,
        {"power_2023-03 b.csv": corrected, "power_2023-04.csv": wide(APRIL, power_kw="{}")},
    )
    backfill(tmp_path)
    change_kwh = (APRIL.power_kw.sum() - 0.1 * first_day.power_kw.sum()) / 6
    assert energy_kwh(tmp_path) == pytest.approx(march_kwh + change_kwh)
