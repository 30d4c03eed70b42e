"""The example site on ENGIE's open data."""

import shutil
from pathlib import Path

import pytest

from tests.sites import add_settings, assert_priced_at, backfill, monthly, query, set_price, value

EXAMPLE = Path(__file__).parents[2] / "examples/la-haute-borne"
# The budget is 12.3 GWh, OpenOA's long-term estimate, with more of it in winter.
OWNER = """
[budget]
monthly_mwh = [1324, 1230, 1135, 946, 851, 757, 757, 757, 851, 1040, 1230, 1419]
[[meter]]
files = '{0}/plant_data.csv.gz'
columns = {{ time = "time_utc", energy_kwh = "net_energy_kwh" }}
[[reanalysis]]
files = '{0}/merra2.csv.gz'
columns = {{ time = "datetime", wind_speed_ms = "ws_50m", air_density_kgm3 = "dens_50m" }}
"""


@pytest.fixture(scope="module")
def site(real_data, made_once):
    def build(folder):
        (folder / "data").mkdir(parents=True)
        shutil.copy(EXAMPLE / "site.toml", folder)
        shutil.copy(next((real_data / "la-haute-borne").glob("*.csv.gz")), folder / "data")
        add_settings(folder, OWNER.format((real_data / "la-haute-borne-plant").as_posix()))
        assert backfill(folder).set_aside == ()

    return made_once("la-haute-borne", build)


def test_every_turbine_month_has_an_index_and_the_energy_is_all_there(site):
    assert value(site, "SELECT count(energy_ratio) FROM health_index") == 96
    mwh = value(site, "SELECT sum(energy_kwh) / 1000 FROM availability")
    assert mwh == pytest.approx(24_625, abs=15)


def test_duplicates_and_impossible_temperatures_are_reported(site):
    counts = query(site, "SELECT check_name, sum(rows_affected) AS n FROM data_quality GROUP BY 1")
    counts = counts.set_index("check_name").n
    assert (counts["duplicate_stamps"], counts["range_temperature_c"]) == (48, 34)
    assert value(site, "SELECT count(*) FROM records WHERE state = 'bad_value'") == 0


def test_lost_energy_is_near_the_estimate_of_openoa(site):
    assert 250 < value(site, "SELECT sum(lost_kwh) / 1000 FROM availability") < 400


def test_the_steps_add_up_to_the_meter_and_leave_little_unexplained(site):
    steps = query(site, "FROM budget_variance").pivot(index="month", columns="step").energy_kwh
    assert steps.drop(columns="actual").sum().sum() / 1e6 == pytest.approx(24.133, abs=5e-4)
    assert (steps.unexplained.abs() / steps.budget).mean() < 0.1
    turbines = "SELECT sum(turbines_kwh) FROM farm_energy"
    assert value(site, turbines) == pytest.approx(
        value(site, "SELECT sum(energy_kwh) FROM availability")
    )


def test_the_long_term_yield_and_its_losses_are_near_those_of_openoa(site):
    [found] = query(site, "FROM long_term_yield").itertuples()
    assert 11.9e6 < found.p50_kwh < 12.8e6
    assert found.p90_one_year_kwh < found.p90_kwh < found.p50_kwh
    assert (found.electrical_loss, found.usual_loss) == pytest.approx((0.02, 0.0117), abs=1e-3)


def test_the_report_can_be_sent_by_mail(site):
    assert (site / "out/report.html").stat().st_size < 10e6


def test_few_turbines_are_accused(site):
    assert value(site, "SELECT count(*) FROM findings WHERE kind = 'underperformance'") <= 2
    claims = "kind = 'underperformance' AND certainty = 'confirmed' OR turbine IS NULL"
    assert query(site, f"FROM findings WHERE {claims}").empty


def test_power_against_the_neighbours_is_steady_in_the_year_after_the_baseline(site):
    noise = query(
        site,
        """SELECT count(neighbour_power_ratio) AS months, stddev(neighbour_power_ratio) AS deviation
        FROM health_index WHERE year(month) = 2015 GROUP BY turbine""",
    )
    assert noise.months.tolist() == [12] * 4
    assert noise.deviation.max() <= 0.027


def test_the_best_model_beats_the_bins_after_the_baseline(site):
    gain = """
        SELECT avg(1 - best / bins) FROM (
            SELECT min(rmse_kw) AS best, min(rmse_kw) FILTER (method = 'iec_bins') AS bins
            FROM model_comparison WHERE evaluation = 'after_baseline' GROUP BY turbine)"""
    assert value(site, gain) >= 0.22


def test_a_new_price_fits_no_model_and_reaches_every_lost_value(site, tmp_path, work):
    copy = shutil.copytree(site, tmp_path / "site")
    set_price(copy, 72.5)
    monthly(copy)
    assert "losses" in work.analyses
    assert work.fitted_nothing
    assert_priced_at(copy, 72.5)
    lost = "SELECT sum(lost_kwh) FROM availability"
    assert value(copy, lost) == pytest.approx(value(site, lost))
