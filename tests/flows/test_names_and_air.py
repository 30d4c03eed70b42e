"""A farm in thin air without its elevation, two of whose turbines change their names mid-month."""

import shutil

import pytest

from tests.sites import add_settings, backfill, query, value
from windvitals.cli.summary import print_summary
from windvitals.simulator.data_faults import Renamed
from windvitals.simulator.exports import write_site
from windvitals.simulator.farm import simulate
from windvitals.simulator.spec import FarmSpec

NAMES = Renamed("T02", "2023-03-14", to="West"), Renamed("T03", "2023-03-14", to="East")
SPEC = FarmSpec(turbines=3, first_month="2023-01", months=4, elevation_m=1800, faults=NAMES)
LINE = 'rename = { "West" = "T02", "East" = "T03" }'
HOURS = "SELECT turbine, sum(covered_hours) AS hours FROM availability GROUP BY ALL ORDER BY ALL"


@pytest.fixture(scope="module")
def farm(made_once):
    def build(folder):
        write_site(simulate(SPEC), folder, warranted=True, elevation=False, mast=False)
        add_settings(folder, '[baseline]\nto = "2023-02"')
        backfill(folder)

    return made_once("names_and_air", build)


def edit(site, old, new):
    text = (site / "site.toml").read_text(encoding="utf-8")
    assert old in text
    (site / "site.toml").write_text(text.replace(old, new), encoding="utf-8")


def test_nothing_fails_on_an_assumed_sea_level(farm):
    rows = query(farm, "FROM verification WHERE turbine = 'T01'")
    assert rows.aep_ratio_high[0] < 0.95
    assert (rows.verdict[0], rows.assumed[0]) == ("inconclusive", "elevation")
    assert query(farm, "FROM findings WHERE evidence LIKE '%warrant%'").empty


def test_the_mean_wind_is_that_of_all_records(farm):
    measured = "SELECT avg(normalised_wind_ms) FROM records WHERE turbine = 'T01'"
    used = "SELECT mean_wind_ms FROM verification WHERE turbine = 'T01'"
    assert value(farm, used) == pytest.approx(value(farm, measured), rel=1e-3)


def test_the_terminal_asks_for_the_elevation_and_gives_the_rename_line(farm, capsys):
    print_summary(farm / "out" / "results.duckdb")
    printed = capsys.readouterr().out
    assert printed.count("Set elevation_m under [site]") == 1
    assert printed.splitlines().count(LINE) == 1
    assert query(farm, "FROM findings WHERE kind = 'data_gap'").empty


def test_the_line_joins_archived_exports_too_and_can_be_taken_back(farm, tmp_path):
    site = shutil.copytree(farm, tmp_path / "site")
    for export in sorted(site.glob("data/scada*"))[:-1]:
        export.unlink()
    edit(site, "[[scada]]\n", f"[[scada]]\n{LINE}\n")
    edit(site, "[[alarms]]\n", f"[[alarms]]\n{LINE}\n")
    edit(site, "[site]\n", "[site]\nelevation_m = 0\n")
    backfill(site)
    joined = query(site, HOURS)
    assert list(joined.turbine) == ["T01", "T02", "T03"]
    assert joined.hours.sum() == pytest.approx(query(farm, HOURS).hours.sum(), abs=2)
    assert not {"renamed_turbine", "elevation"} & set(query(site, "FROM data_quality").check_name)
    # Sea level is now the user's own statement.
    assert set(query(site, "FROM verification").verdict) == {"fail"}
    edit(site, f"{LINE}\n", "")
    backfill(site)
    assert query(site, HOURS).equals(query(farm, HOURS))
