from dataclasses import replace

import numpy as np
import pytest

from tests.methods.filters.cases import YEAR, share_of_loss_found, simulated, states_of
from windvitals.config.states import State
from windvitals.simulator.faults import Derating, PerformanceLoss, Stop
from windvitals.simulator.ice import ice_storm
from windvitals.simulator.spec import FarmSpec

SPEC = FarmSpec(turbines=2, months=14)


@pytest.mark.parametrize("fade_h", [3, 1 / 3])
@pytest.mark.parametrize("after", ["2023-01-08", "2023-02-03"])
def test_a_standstill_after_ice_carries_its_true_loss(after, fade_h):
    storm = ice_storm(SPEC, "T01", after, fade_h=fade_h)
    assert share_of_loss_found(State.ICING, *storm) == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize("after", ["2023-01-08", "2023-02-03"])
@pytest.mark.parametrize(
    "earlier",
    [
        (),
        (PerformanceLoss("T01", "2022-12", loss_pct=30),),
        (Derating("T01", "2022-12", share_of_rated=0.3),),
    ],
)
def test_a_breakdown_in_frost_stays_a_stop(earlier, after):
    frost, ice = ice_storm(SPEC, "T01", after)
    stop = Stop("T01", str(ice.since + np.timedelta64(64, "m")), ice.end, logged=False)
    turbine, readings, truth = simulated(frost, stop, *earlier)
    assert State.ICING not in states_of(readings, turbine, YEAR)[truth.state == State.STOPPED]


def test_standing_on_after_the_thaw_is_a_stop():
    frost, ice = ice_storm(SPEC, "T01", "2023-01-08")
    turbine, readings, _ = simulated(frost, ice)
    hours = (readings.time - ice.since) / np.timedelta64(1, "h")
    thawed = replace(readings, temperature_c=np.where(hours >= 24, 8, readings.temperature_c))
    states, windy = states_of(thawed, turbine, YEAR), readings.wind_speed_ms > 5
    assert set(states[windy & (hours > 3) & (hours < 30)]) == {State.ICING}
    assert set(states[windy & (hours >= 30) & (hours < 96)]) == {State.STOPPED}
