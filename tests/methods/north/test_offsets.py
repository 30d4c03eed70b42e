from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from windvitals.methods.north.offsets import NO_MATCH, TOO_FAR, TOO_LITTLE, find_offsets
from windvitals.methods.records.turbine import Turbine

METRES_PER_DEGREE = 111_195
PLACES_M = {"A": (0, 0), "B": (400, 100), "C": (150, 550)}
TURBINE = Turbine("", rated_power_kw=2000, rotor_diameter_m=100)
FLEET = [
    replace(TURBINE, name=name, longitude=x / METRES_PER_DEGREE, latitude=y / METRES_PER_DEGREE)
    for name, (x, y) in PLACES_M.items()
]
DAY = np.repeat(np.arange(120), 72)
RANDOM = np.random.default_rng(0)
TRUE_DEG = RANDOM.uniform(0, 360, DAY.size)


def measured_ms(name, depth=0.2):
    """Not the model's wake: a fifth less wind within 10° of the bearing of any other turbine."""
    wind_ms = 8 * (1 + RANDOM.normal(0, 0.05, DAY.size))
    for other in set(PLACES_M) - {name}:
        bearing_deg = np.degrees(np.arctan2(*np.subtract(PLACES_M[other], PLACES_M[name])))
        wind_ms[np.abs((TRUE_DEG - bearing_deg + 180) % 360 - 180) < 10] *= 1 - depth
    return wind_ms


WIND_MS = {name: measured_ms(name) for name in PLACES_M}
NO_WAKES_MS = {name: measured_ms(name, depth=0) for name in PLACES_M}


def offsets(read_deg, wind_ms=WIND_MS, fleet=FLEET):
    return find_offsets(read_deg % 360, DAY, wind_ms, fleet, fleet)


@settings(max_examples=10)
@given(st.floats(-180, 180))
def test_any_offset_is_found(offset_deg):
    [found] = offsets(TRUE_DEG - offset_deg)
    assert abs((found.offset_deg - offset_deg + 180) % 360 - 180) <= 1.5


def test_a_north_that_changes_inside_the_baseline_has_two_offsets():
    first, second = offsets(TRUE_DEG - np.where(DAY < 70, 40, -15))
    assert (first.offset_deg, second.offset_deg) == pytest.approx((40, -15), abs=1.5)
    assert second.first_day == pytest.approx(70, abs=1)


def test_what_cannot_fix_north_says_why():
    far = [replace(t, latitude=10 * t.latitude, longitude=10 * t.longitude) for t in FLEET]
    assert offsets(TRUE_DEG, fleet=far) == TOO_FAR
    assert offsets(np.where(DAY < 20, TRUE_DEG, np.nan)) == TOO_LITTLE
    assert offsets(TRUE_DEG, NO_WAKES_MS) == NO_MATCH


def test_swapped_latitudes_and_longitudes_give_no_offset():
    swapped = [replace(t, latitude=t.longitude, longitude=t.latitude) for t in FLEET]
    assert offsets(TRUE_DEG, fleet=swapped) == NO_MATCH
