"""The outlier band where gusts skew the scatter, and Celeska's criteria as the filter."""

import numpy as np
import pytest

from benchmarks.knee import TURBULENCES, gusty_turbine
from tests.methods.filters.cases import YEAR, names_of, records, simulated, states_of
from windvitals.config.states import JUDGED, State
from windvitals.methods.filters.celeska import celeska_criteria
from windvitals.methods.filters.outliers import skewed_band
from windvitals.simulator.faults import Stop


@pytest.mark.parametrize("turbulence", TURBULENCES)
def test_sound_records_are_kept_at_every_wind_speed_and_added_faults_are_found(turbulence):
    outliers_pct, f1 = gusty_turbine(turbulence, seed=0)
    assert outliers_pct.loc[4:14].size == 11
    assert outliers_pct.max() < 1
    assert f1 >= 0.97


def test_past_the_knee_the_band_reaches_further_down_than_up():
    turbine, readings, _ = simulated(turbulence=0.2)
    normal = readings[states_of(readings, turbine, YEAR) == State.NORMAL]
    band = skewed_band(normal.normalised_wind_ms, normal.power_kw, turbine.rated_power_kw)
    ratio = band.below.power_at(np.array([7.0, 15])) / band.above.power_at(np.array([7.0, 15]))
    assert ratio[0] == pytest.approx(1, abs=0.25)
    assert ratio[1] > 1.25


def test_celeskas_filter_rejects_what_her_criteria_do():
    turbine, readings, _ = simulated(Stop("T01", "2022-03-01", "2022-03-09", logged=False))
    readings = readings[YEAR]
    states = states_of(readings, turbine, outlier_method="celeska")
    # Cut-in is a measured wind speed, and the bins are of normalised ones.
    rows = np.isin(states, JUDGED) & (readings.wind_speed_ms > 3.7)
    hers = celeska_criteria(readings.normalised_wind_ms[rows], readings.power_kw[rows], turbine)
    hers, ours = hers.total, states[rows] == State.OUTLIER
    assert hers.sum() > 20
    assert (hers & ours).sum() > 0.8 * (hers | ours).sum()


def test_celeskas_filter_rejects_full_power_near_cut_out():
    turbine, readings, _ = simulated()
    wind_ms, power_kw = readings.wind_speed_ms.copy(), readings.power_kw.copy()
    wind_ms[1000:1004] = 22.7, 22.9, 23.2, 24.1
    power_kw[1000:1004] = turbine.rated_power_kw + np.array([1, -2, 3, 0])
    storm = records(wind_ms, power_kw, turbine)
    found = names_of(storm, turbine=turbine, outlier_method="celeska").split()[1000:1004]
    assert found == ["normal", "normal", "outlier", "outlier"]
