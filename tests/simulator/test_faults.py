import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from windvitals.config.states import State
from windvitals.simulator.farm import FarmSpec, simulate
from windvitals.simulator.faults import (
    AnemometerShift,
    Curtailment,
    DataGap,
    Derating,
    FrozenSensor,
    Icing,
    PerformanceLoss,
    Stop,
    VaneOffset,
)

KINDS = [
    *(AnemometerShift, Curtailment, DataGap, Derating, FrozenSensor),
    *(Icing, PerformanceLoss, Stop, VaneOffset),
]
WHEN = ("T01", "2022-01-05", "2022-01-25")


def farm_with(*faults):
    climate = {"mean_wind_ms": 9, "mean_temperature_c": 8, "routine_stops_per_month": 0}
    return simulate(FarmSpec(turbines=2, months=1, faults=faults, **climate))


def during(fault):
    """Healthy and faulty readings, and the true states, while the fault lasts."""
    readings, truth = farm_with(fault).run("T01")
    rows = fault.active(readings.time)
    return farm_with().readings("T01")[rows], readings[rows], truth.state[rows]


@given(st.lists(st.tuples(st.sampled_from(KINDS), st.integers(1, 15), st.integers(16, 31))))
def test_the_losses_of_any_faults_are_positive_and_add_up_to_the_power_that_is_gone(plan):
    farm = farm_with(*(kind(None, f"2022-01-{a:02d}", f"2022-01-{b}T03:04") for kind, a, b in plan))
    readings, truth = farm.run("T02")
    seen = np.isfinite(readings.power_kw)
    gone_kw = farm_with().readings("T02").power_kw - readings.power_kw
    np.testing.assert_allclose(sum(truth.lost_kw.values())[seen], gone_kw[seen], atol=0.011)
    assert min(lost_kw.min() for lost_kw in truth.lost_kw.values()) >= 0


def test_a_step_takes_its_share_at_every_wind_speed():
    healthy, faulty, _ = during(PerformanceLoss(*WHEN, loss_pct=30))
    producing = healthy.power_kw > 0
    np.testing.assert_allclose(
        faulty.power_kw[producing], 0.7 * healthy.power_kw[producing], atol=0.01
    )


def test_an_aerodynamic_loss_still_reaches_rated_power():
    healthy, faulty, _ = during(PerformanceLoss(*WHEN, loss_pct=10, reaches_rated=True))
    slope, strong = np.abs(healthy.power_kw - 500) < 200, np.abs(healthy.wind_speed_ms - 19) < 3
    assert faulty.power_kw[slope] == pytest.approx(0.9 * healthy.power_kw[slope], rel=0.005)
    assert faulty.power_kw[strong].mean() > 0.99 * 2050


def test_a_drift_grows_evenly_and_ends_with_the_fault():
    truth = farm_with(PerformanceLoss(*WHEN, loss_pct=8, ramp_days=10)).truth("T01")
    at_midnight = truth.performance_ratio[::144]
    assert at_midnight[[4, 9, 14, 23, 24]] == pytest.approx([1, 0.96, 0.92, 0.92, 1])


def test_sensor_faults_change_the_reading_and_not_the_power():
    healthy, shifted, _ = during(AnemometerShift(*WHEN, shift_pct=4))
    _, turned, _ = during(VaneOffset(*WHEN, offset_deg=30))
    _, frozen, states = during(FrozenSensor(*WHEN))
    assert shifted.wind_speed_ms == pytest.approx(1.04 * healthy.wind_speed_ms, abs=0.011)
    assert (turned.direction_deg - healthy.direction_deg) % 360 == pytest.approx(30, abs=0.011)
    assert set(frozen.wind_speed_ms) == {healthy.wind_speed_ms[0]}
    assert set(states) == {State.FROZEN}
    for faulty in (shifted, turned, frozen):
        np.testing.assert_array_equal(faulty.power_kw, healthy.power_kw)


@pytest.mark.parametrize(("logged", "cause"), [(True, "alarm"), (False, "stopped")])
def test_a_stop_takes_parts_of_its_first_and_last_slot(logged, cause):
    slot = int(np.abs(farm_with().weather.wind_speed_ms - 12).argmin())
    start = farm_with().time[slot] + np.timedelta64(4, "m")
    farm = farm_with(Stop("T01", str(start), str(start + np.timedelta64(19, "m")), logged=logged))
    (readings, truth), rows = farm.run("T01"), slice(slot, slot + 4)
    lost = truth.lost_kw[cause][rows] / truth.healthy_kw[rows]
    assert lost == pytest.approx([0.6, 1, 0.3, 0], abs=0.01)
    assert readings.alarm_s.sum() == 19 * 60 * logged
    assert ("5100" in set(farm.alarms()["code"])) == logged


def test_derating_is_a_plateau_that_no_set_point_shows():
    healthy, faulty, states = during(Derating(*WHEN, share_of_rated=0.6))
    assert faulty.power_kw == pytest.approx(np.minimum(healthy.power_kw, 1230), rel=0.01)
    assert set(states[healthy.power_kw > 1250]) == {State.DERATED}
    assert set(faulty.power_setpoint_kw) == {2050}


def test_curtailment_follows_the_available_power_and_shows_where_asked():
    healthy, faulty, states = during(Curtailment(*WHEN, share_of_available=0.8, logged=True))
    on = healthy.power_kw > 200
    assert faulty.power_kw[on] == pytest.approx(0.8 * healthy.power_kw[on], abs=0.01)
    assert faulty.power_setpoint_kw[on] == pytest.approx(faulty.power_kw[on], rel=0.01)
    assert set(states[on]) == {State.CURTAILED}
    assert set(faulty.curtailment_s) == {600}
    _, hidden, _ = during(Curtailment(*WHEN, setpoint=False))
    assert set(hidden.power_setpoint_kw) == {2050}


def test_ice_forms_only_in_frost():
    healthy, faulty, states = during(Icing(*WHEN, loss_pct=40))
    iced, mild = states == State.ICING, healthy.temperature_c > 1.5
    assert iced.sum() > 100 and mild.sum() > 100
    assert faulty.power_kw[iced].sum() == pytest.approx(0.6 * healthy.power_kw[iced].sum(), 1e-3)
    np.testing.assert_array_equal(faulty.power_kw[mild], healthy.power_kw[mild])


def test_a_gap_has_no_readings():
    _, faulty, states = during(DataGap(*WHEN))
    assert np.isnan([faulty.power_kw, faulty.wind_speed_ms, faulty.temperature_c]).all()
    assert set(states) == {State.MISSING}


def test_a_fault_describes_itself():
    assert PerformanceLoss("T03", "2024-04").describe() == (
        "T03 loses 5 % of its power from 2024-04."
    )
    assert Stop(None, "2024-04-01T06:00", "2024-04-02").describe() == (
        "The whole farm stands still from 2024-04-01 06:00 until 2024-04-02."
    )


def test_a_fault_that_ends_before_it_starts_is_refused():
    with pytest.raises(ValueError, match="end after it starts"):
        Stop("T01", "2022-02", "2022-01")
