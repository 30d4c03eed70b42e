"""What a model sees of the records before and after."""

from dataclasses import replace

import numpy as np
import pytest

from tests.methods.curves.samples import TURBINE, alone, records, true_kw
from windvitals.methods.curves.conditions import Sensors
from windvitals.methods.curves.surroundings import with_surroundings

NEAR_WIND = 2


def around(readings):
    conditions = Sensors.of(readings, "nacelle").conditions(readings, alone(readings), TURBINE)
    return with_surroundings(conditions, readings.time, None).own_around


def test_a_record_is_held_against_the_half_hour_to_either_side():
    wind_ms = np.full(21, 8.0)
    wind_ms[10] = 15
    found = around(records(wind_ms, true_kw(wind_ms)))[NEAR_WIND]
    assert found[6:15] == pytest.approx([0, 1, 1, 1, -6, 1, 1, 1, 0])


def test_records_beyond_a_gap_do_not_count():
    wind_ms = np.repeat([6.0, 9, 12], 40)
    readings = records(wind_ms, true_kw(wind_ms))[wind_ms != 9]
    assert around(readings)[NEAR_WIND] == pytest.approx(0)


def test_the_turbines_own_power_is_not_seen():
    wind_ms = np.random.default_rng(0).uniform(4, 14, 100)
    readings = records(wind_ms, true_kw(wind_ms))
    weak = replace(readings, power_kw=readings.power_kw / 2)
    np.testing.assert_array_equal(around(weak), around(readings))
