from dataclasses import replace

import numpy as np
import pytest

from tests.methods.filters.cases import TURBINE, YEAR, simulated
from windvitals.config.filters import FilterSettings
from windvitals.methods.filters.band import mean_band
from windvitals.methods.filters.celeska import celeska_criteria, modified_z_scores
from windvitals.methods.filters.comparison import compare_filters, scatter_kw
from windvitals.methods.filters.labelling import fit_screen
from windvitals.simulator.faults import Stop

# A fifth of the time, and in no log.
STOPS = tuple(Stop("T01", f"2022-{m:02}-10", f"2022-{m:02}-16", logged=False) for m in range(1, 13))


def compared(readings, turbine, **settings):
    chosen = FilterSettings(**settings)
    screen = fit_screen(readings, turbine, [turbine], chosen)
    table = compare_filters(readings, np.zeros(len(readings), bool), screen, turbine, chosen)
    return table.set_index("strategy")


@pytest.fixture(scope="module")
def table():
    turbine, readings, _ = simulated(*STOPS)
    return compared(readings[YEAR], turbine)


def test_llombarts_conclusions_come_out(table):
    scatter = table["scatter_kw"]
    for robust in ("lmeds_cubics", "lmeds_polygon"):
        assert scatter[robust] < 0.3 * scatter["three_sigma"]
        assert scatter[f"alarms_{robust}"] < 0.3 * scatter["alarms_three_sigma"]
    assert scatter["default"] < 0.3 * scatter["alarms"] < 0.3 * scatter["unfiltered"]


def test_celeskas_shares_add_up_as_in_her_table(table):
    shares = table.loc[table["source"] == "celeska", "rejected_share"]
    assert len(shares) == 5
    assert shares.drop("celeska_total").sum() == pytest.approx(shares["celeska_total"])


def test_strategies_appear_only_with_their_input(table):
    turbine, readings, _ = simulated(*STOPS)
    without_log = replace(readings, alarm_s=np.full(len(readings), np.nan))[YEAR]
    other = compared(
        without_log,
        turbine,
        sectors=[{"from_deg": 0, "to_deg": 180}],
        exclude=[{"from": "2022-03-01", "to": "2022-03-02"}],
    )
    assert len(table.filter(like="alarms", axis=0)) == 4
    assert other.filter(like="alarms", axis=0).empty
    assert set(other.index) - set(table.index) == {"poster_sector", "poster_excluded"}
    assert other.loc["poster_excluded", "rejected"] == 288
    assert other.loc["poster_sector", "rejected"] == np.sum(without_log.direction_deg > 180)


def test_modified_z_score_by_hand():
    # The median is 520 and the MAD 20.
    scores = modified_z_scores(np.full(5, 7.0), np.array([480.0, 500, 520, 540, 900]), 2000)
    assert scores == pytest.approx(0.6745 * np.array([-2, -1, 0, 1, 19]))


def test_celeskas_criteria_by_hand_with_a_mad_of_zero():
    wind_ms = np.array([3.5, 23.5, 8, 15, 15, 15, 15, 15])
    power_kw = np.array([0.0, 2000, 0, 2000, 2000, 2000, 1999, 1500])
    criteria = celeska_criteria(wind_ms, power_kw, TURBINE)
    found = {name: np.flatnonzero(flag).tolist() for name, flag in vars(criteria).items()}
    assert found == {"low_wind": [0], "high_wind": [1], "no_power": [2], "z_score": [7]}


def test_three_sigma_uses_the_bins_own_mean_and_deviation():
    band = mean_band(np.repeat([7.0, 7.5], 3), np.array([400.0, 500, 600, 690, 710, 730]), 2000)
    assert band.sigmas_off(np.array([7.2, 7.25]), np.full(2, 800.0)) == pytest.approx([3, 4.5])


def test_scatter_is_the_root_mean_square_about_the_bins():
    assert scatter_kw(np.full(4, 7.0), np.array([470.0, 530, 460, 540])) == pytest.approx(1250**0.5)


def test_calms_do_not_flatter_the_strategies_that_keep_them():
    turbine, readings, _ = simulated()
    scatter = compared(readings[YEAR], turbine)["scatter_kw"]
    assert scatter["celeska_low_wind"] == pytest.approx(scatter["unfiltered"], rel=0.01)
    assert scatter["default"] == pytest.approx(scatter["alarms_lmeds_polygon"], rel=0.05)
    in_wind = compared(readings[YEAR], turbine)["rejected_in_wind_share"]
    assert in_wind["default"] < 0.03
