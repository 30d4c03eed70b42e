from dataclasses import fields, replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from windvitals.config.states import Category, State
from windvitals.methods.fitting.bins import bin_curve
from windvitals.simulator.demo import demo_farm
from windvitals.simulator.design import lay_out, wake_deficit
from windvitals.simulator.events import Event, covered_s
from windvitals.simulator.farm import FarmSpec, simulate
from windvitals.simulator.faults import PerformanceLoss, Stop


def assert_same(readings, other):
    for field in fields(readings):
        np.testing.assert_array_equal(getattr(readings, field.name), getattr(other, field.name))


def test_more_months_only_add_records():
    spec = FarmSpec(months=2, faults=(PerformanceLoss("T02", "2022-02", ramp_days=60),))
    short, long = simulate(spec), simulate(replace(spec, months=5))
    assert len(short.time) == (31 + 28) * 144
    assert_same(short.readings("T02"), long.readings("T02")[: len(short.time)])
    assert short.alarms().equals(long.alarms()[: len(short.alarms())])


def test_another_seed_gives_other_weather():
    first, other = (simulate(FarmSpec(months=1, seed=seed)).readings("T01") for seed in (0, 1))
    assert np.abs(first.wind_speed_ms - other.wind_speed_ms).mean() > 1


def test_a_fault_leaves_other_turbines_and_other_times_alone():
    healthy = simulate(FarmSpec(months=2))
    faulty = simulate(FarmSpec(months=2, faults=(Stop("T01", "2022-01-10", "2022-01-12"),)))
    outside = ~faulty.spec.faults[0].active(healthy.time)
    assert_same(healthy.readings("T02"), faulty.readings("T02"))
    assert_same(healthy.readings("T01")[outside], faulty.readings("T01")[outside])


def test_the_noise_is_like_that_of_la_haute_borne():
    """There: 49-69 kW about the curve; monthly 2.8-3.7 %, 0.5-1.1 %, 2-5 % and 0.4-1.2 %."""
    figures = np.vstack([noise_figures(simulate(FarmSpec(seed=seed))) for seed in range(3)])
    rmse_kw, own, fleet, power, wind = figures.mean(axis=0)
    assert 49 < rmse_kw < 69
    assert 2.8 < own < 3.7
    assert 0.5 < fleet < 1.1
    assert 2 < power < 5
    assert 0.4 < wind < 1.2


def noise_figures(farm):
    readings, truths = zip(*map(farm.run, farm.spec.names), strict=True)
    ok = np.all([truth.state == State.NORMAL for truth in truths], axis=0)
    wind = np.array([r.normalised_wind_ms[ok] for r in readings])
    power = np.array([r.power_kw[ok] for r in readings])
    month = farm.time[ok].astype("M8[M]").astype(int) % 12
    late = farm.time[ok] >= np.datetime64("2023")
    sector = (farm.weather.direction_deg[ok] // 30).astype(int)
    curve = np.array(
        [bin_curve(v[~late], p[~late]).power_at(v) for v, p in zip(wind, power, strict=True)]
    )

    def ratio(groups, rows, top, bottom):
        return np.bincount(groups[rows], top[rows]) / np.bincount(groups[rows], bottom[rows])

    def monthly_pct(top, bottom):
        corrected = bottom * ratio(sector, ~late, top, bottom)[sector]
        return 100 * ratio(month, late, top, corrected).std(ddof=1)

    return [
        (
            (p - c)[late].std(),
            monthly_pct(p, c),
            monthly_pct(p, c * (power.sum(0) - p) / (curve.sum(0) - c)),
            monthly_pct(p, power.sum(0) - p),
            monthly_pct(v, wind.sum(0) - v),
        )
        for v, p, c in zip(wind, power, curve, strict=True)
    ]


def test_the_wind_is_weibull_with_the_mean_asked_for():
    wind_ms = simulate(FarmSpec(months=120, mean_wind_ms=8)).weather.wind_speed_ms
    assert wind_ms.mean() == pytest.approx(8, rel=0.04)
    # Shapes of 2.4 and 2 give these coefficients of variation.
    assert 0.44 < wind_ms.std() / wind_ms.mean() < 0.52


def test_a_wake_comes_from_where_the_neighbour_stands():
    north, south = fleet = lay_out(FarmSpec(turbines=2))
    # The second stands five diameters south and one east: at a bearing of 169°.
    assert wake_deficit(north, fleet).argmax() == 169
    assert wake_deficit(south, fleet).argmax() == 349
    assert not wake_deficit(north, [north]).any()


def test_the_mast_ratio_depends_on_direction():
    readings = simulate(FarmSpec(turbines=1, months=6)).readings("T01")
    sector = (readings.mast_direction_deg % 360 // 30).astype(int)
    turbine, mast = readings.wind_speed_ms, readings.mast_wind_speed_ms
    assert np.ptp(np.bincount(sector, turbine) / np.bincount(sector, mast)) > 0.08


def test_the_log_holds_warnings_and_overlaps_but_downtime_counts_once():
    farm = simulate(FarmSpec(turbines=1, months=12))
    log = farm.alarms()
    stops = log[log["category"] != "full_performance"]
    logged_s = (stops["end"] - stops["start"]).dt.total_seconds().sum()
    assert 0 < len(stops) < len(log)
    assert 0.6 * logged_s < farm.readings("T01").alarm_s.sum() < 0.95 * logged_s


@given(st.lists(st.tuples(st.integers(-900, 7000), st.integers(1, 3000)), max_size=6))
def test_covered_seconds_equal_a_count_second_by_second(spans):
    time = np.datetime64("2022-01-01", "s") + np.arange(10) * np.timedelta64(600, "s")
    second, covered, events = np.arange(6000), np.zeros(6000, bool), []
    for start, length in spans:
        covered |= (second >= start) & (second < start + length)
        edges = time[0] + np.array([start, start + length], "m8[s]")
        events.append(Event(*edges, "1", "", Category.FORCED_OUTAGE))
    assert covered_s(events, time).tolist() == covered.reshape(10, 600).sum(axis=1).tolist()


def test_every_fault_of_the_demo_but_the_sensor_costs_energy_after_the_baseline():
    farm = demo_farm()
    monthly = {name: farm.truth(name).monthly() for name in farm.spec.names}
    causes = ["underperformance_kwh", "derated_kwh", "curtailed_kwh"]
    assert not any(table.loc["2023", causes].to_numpy().any() for table in monthly.values())
    assert monthly["T03"].loc["2024-04":, "performance_ratio"].to_numpy() == pytest.approx(0.95)
    assert monthly["T06"].loc["2024-02":"2024-06", "underperformance_kwh"].sum() > 50_000
    assert not monthly["T06"].loc["2024-07":, "underperformance_kwh"].any()
    assert monthly["T07"].loc["2024-09":, "underperformance_kwh"].sum() > 10_000
    assert monthly["T07"]["derated_kwh"].sum() > 50_000
    assert monthly["T02"].loc["2024-11-01", "alarm_kwh"] > 100_000
    assert sum(table.loc["2024-05-01", "curtailed_kwh"] for table in monthly.values()) > 8 * 5000


def test_the_only_long_stop_of_the_demo_is_the_planted_one():
    stops = demo_farm().alarms().query("category != 'full_performance'")
    long = (stops["end"] - stops["start"]) > np.timedelta64(5, "h")
    assert stops["turbine"][long].tolist() == ["T02"]


def test_a_fault_on_an_unknown_turbine_is_refused():
    with pytest.raises(ValueError, match="T01 to T04"):
        FarmSpec(faults=(Stop("T1", "2022-01"),))
