"""The comparison's conclusions, on simulated and on real farms."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from benchmarks.curves import cases_of, gain_pct, la_haute_borne, simulated
from windvitals.config.curves import METHODS
from windvitals.config.states import JUDGED, State
from windvitals.methods.curves.comparison import expected_power, mast_power
from windvitals.methods.records.readings import Readings
from windvitals.methods.records.turbine import Turbine
from windvitals.simulator.farm import simulate
from windvitals.simulator.spec import FarmSpec

pytestmark = pytest.mark.filterwarnings("error")

SPEC = FarmSpec(turbines=3, months=16)


@pytest.fixture(scope="module")
def case():
    return simulated(SPEC)[1]


@pytest.fixture(scope="module")
def models(case):
    return case.fit()


@pytest.mark.parametrize("evaluation", ["in_sample", "cross_validated", "after_baseline"])
def test_sectors_beat_no_sectors_and_the_nacelle_beats_the_mast(case, models, evaluation):
    rmse_kw = case.rmse_kw(models).xs(evaluation, level="evaluation")
    mast, nacelle = rmse_kw["mast"], rmse_kw["nacelle"]
    assert mast["normalised_bins_by_sector"] < mast["normalised_bins"]
    assert mast["polynomial_by_sector"] < mast["polynomial"]
    assert mast["polynomial_by_range_and_sector"] < mast["polynomial_by_range"]
    assert nacelle.max() < mast.min()


def test_expected_power_gives_the_energy_that_stops_really_cost(case, models):
    healthy_kw = simulate(SPEC).truth(case.turbine.name).healthy_kw
    expected_kw = expected_power(models, case.readings, case.neighbours, case.turbine)
    down = np.isin(case.state, [State.ALARM, State.STOPPED]) & np.isfinite(expected_kw)
    assert expected_kw[down].sum() == pytest.approx(healthy_kw[down].sum(), rel=0.02)


def test_la_haute_borne_is_predicted_well_beyond_the_bins(real_data, prefect_server):
    rmse_kw = pd.concat([case.rmse_kw(case.fit()) for case in la_haute_borne(real_data)], axis=1)
    gain = gain_pct(rmse_kw.loc["nacelle", "after_baseline"])
    assert set(rmse_kw.loc["nacelle", "cross_validated"].idxmin()) == {"boosted_neighbours"}
    assert gain["boosted_neighbours"] >= 25
    assert gain["boosted_ambient"] >= 8


def test_the_pcwg_mast_predicts_its_turbine(real_data):
    [file] = real_data.glob("pcwg/*.dat")
    table = pd.read_csv(file, sep="\t", na_values=[-99.99])
    table.index = pd.to_datetime(table["TimeStamp"], dayfirst=True)
    table = table[~table.index.duplicated()].asfreq("10min")
    turbine = Turbine("PCWG", 2000)
    readings = Readings.of(
        turbine,
        table.index.to_numpy(),
        wind_speed_ms=table["Turbine Wind Speed Mean"],
        power_kw=table["Turbine Power"],
        air_density_kgm3=table["Turbine Density"],
        mast_wind_speed_ms=table["Mast - 96.0m Wind Speed Mean"],
        mast_direction_deg=table["Mast - 92.1m Wind Direction Mean"],
    )
    [case] = cases_of([turbine], [readings])
    case = replace(case, in_baseline=np.arange(len(readings)) < len(readings) // 2)
    models = case.fit()
    scored = case.rmse_kw(models).loc["mast", "after_baseline"].dropna()
    assert set(scored.index) == set(METHODS) - {"boosted_neighbours", "turbulence_bins"}
    later = readings[~case.in_baseline & np.isin(case.state, JUDGED)]
    energy_ratio = mast_power(models, later, turbine).sum() / later.power_kw.sum()
    assert energy_ratio == pytest.approx(1, abs=0.02)
