from dataclasses import replace

import numpy as np
import pytest

from tests.methods.curves.samples import conditions_of, farm, rms, training_of, true_kw, without
from windvitals.methods.curves.registry import FITS
from windvitals.methods.records.readings import Neighbours

READINGS, NEIGHBOURS = farm(3000, seed=1)
# Each is an error of the anemometer in m/s.
EFFECTS = {
    "direction": lambda c: 0.4 * np.sin(np.radians(2 * c.direction_deg)),
    "narrow wake": lambda c: -1.0 * (np.abs(c.direction_deg - 195) < 15),
    "temperature": lambda c: 0.04 * (c.temperature_c - 10),
    "hour": lambda c: 0.3 * np.cos(c.hour_utc * np.pi / 12),
    "turbulence": lambda c: 10 * (c.wind_speed_std_ms / c.wind_speed_ms - 0.12),
}


@pytest.fixture(scope="module")
def training():
    return training_of(*farm(12_000))


def predict(training, neighbours, name="boosted_neighbours"):
    return training.fitted(FITS[name]).predict(conditions_of(READINGS, neighbours))


def with_effect(readings, effect):
    felt_ms = readings.wind_speed_ms + EFFECTS[effect](conditions_of(readings))
    return replace(readings, power_kw=true_kw(felt_ms))


@pytest.mark.parametrize("effect", EFFECTS)
def test_the_ambient_model_removes_most_of_an_ambient_effect(effect):
    model = FITS["boosted_ambient"](training_of(with_effect(farm(12_000)[0], effect)))
    later = with_effect(READINGS, effect)
    error_kw = model.predict(conditions_of(later)) - later.power_kw
    assert rms(error_kw) < 0.4 * rms(later.power_kw - true_kw(later.wind_speed_ms))


def test_a_signal_that_vanishes_leaves_the_pooled_curve():
    training = training_of(with_effect(farm(12_000)[0], "direction"))
    blind = conditions_of(without(READINGS, "wind_direction_deg"))
    pooled_kw = training.bins.power_at(blind.wind_speed_ms)
    assert rms(FITS["boosted_ambient"](training).predict(blind) - pooled_kw) < 5


def test_neighbours_of_any_size_reveal_what_the_anemometer_misses(training):
    unexplained_kw = rms(READINGS.power_kw - true_kw(READINGS.wind_speed_ms))
    assert rms(predict(training, NEIGHBOURS) - READINGS.power_kw) < 0.6 * unexplained_kw


def test_absent_neighbours_leave_the_ambient_model(training):
    ambient_kw = predict(training, None, "boosted_ambient")
    assert predict(training, None) == pytest.approx(ambient_kw)
    usable = NEIGHBOURS.usable & (np.arange(3000) >= 1000)
    predicted_kw = predict(training, replace(NEIGHBOURS, usable=usable))
    assert predicted_kw[:1000] == pytest.approx(ambient_kw[:1000])
    assert predicted_kw[1000:] == pytest.approx(predict(training, NEIGHBOURS)[1000:])


def test_what_an_unusable_neighbour_reads_is_ignored(training):
    power_kw = np.where(NEIGHBOURS.usable, NEIGHBOURS.normalised_power_kw, -1e9)
    spoilt = replace(NEIGHBOURS, normalised_power_kw=power_kw)
    assert np.array_equal(predict(training, spoilt), predict(training, NEIGHBOURS))


def test_neighbours_are_known_by_name_and_a_newcomer_is_ignored(training):
    first, second, third = NEIGHBOURS.turbines
    turbines, *arrays = vars(NEIGHBOURS).values()
    turbines = (third, replace(first, name="new"), first, second)
    shuffled = Neighbours(turbines, *(values[[2, 1, 0, 1]] for values in arrays))
    assert predict(training, shuffled) == pytest.approx(predict(training, NEIGHBOURS))


def test_one_neighbour_at_half_power_moves_the_energy_by_under_three_per_cent(training):
    halved = replace(
        NEIGHBOURS, normalised_power_kw=NEIGHBOURS.normalised_power_kw * [[0.5], [1], [1]]
    )
    assert predict(training, halved).sum() / READINGS.power_kw.sum() == pytest.approx(1, abs=0.03)
