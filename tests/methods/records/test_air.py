import numpy as np
import pytest

from windvitals.methods.records.air import AIR_SIGNALS, fit_climate, month_density

JANUARY_AND_JULY = np.array([1, 1, 7, 7])


def weather(**given):
    absent = {name: np.full(4, np.nan) for name in AIR_SIGNALS}
    return (
        absent | {"wind_speed_ms": np.ones(4)} | {n: np.array(v, float) for n, v in given.items()}
    )


def test_a_failed_thermometer_takes_that_month_of_the_baseline():
    climate = fit_climate(weather(temperature_c=[0, 0, 15, 15]), JANUARY_AND_JULY, height_m=0)
    assert month_density(weather(), 7, climate) == pytest.approx(1.2212, abs=1e-4)


def test_a_gap_is_bridged_by_the_records_around_it():
    climate = fit_climate(weather(air_density_kgm3=[1.2] * 4), JANUARY_AND_JULY, height_m=0)
    density = month_density(weather(air_density_kgm3=[1.0, np.nan, np.nan, 1.3]), 1, climate)
    assert density == pytest.approx([1.0, 1.1, 1.2, 1.3])


def test_a_sensor_added_after_the_baseline_causes_no_step():
    climate = fit_climate(weather(temperature_c=[15] * 4), JANUARY_AND_JULY, height_m=0)
    later = weather(temperature_c=[15] * 4, pressure_hpa=[820] * 4)
    assert month_density(later, 1, climate) == pytest.approx(1.2212, abs=1e-4)


def test_without_temperature_on_the_baseline_there_is_no_density():
    climate = fit_climate(weather(), JANUARY_AND_JULY, height_m=0)
    assert np.isnan(month_density(weather(temperature_c=[15] * 4), 1, climate)).all()
