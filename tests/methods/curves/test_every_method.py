"""What every registered method must do."""

from dataclasses import fields

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.methods.curves.samples import conditions_of, farm, rms, training_of, true_kw, without
from windvitals.methods.curves.conditions import Conditions
from windvitals.methods.curves.registry import FITS
from windvitals.methods.fitting.storage import from_bytes, to_bytes

pytestmark = pytest.mark.filterwarnings("error")

LATER_READINGS, LATER_NEIGHBOURS = farm(600, seed=1, shared_ms=0)
LATER = conditions_of(LATER_READINGS, LATER_NEIGHBOURS)


@pytest.fixture(scope="module", params=FITS)
def name(request):
    return request.param


@pytest.fixture(scope="module")
def model(name):
    return FITS[name](training_of(*farm(shared_ms=0)))


def test_it_recovers_a_known_curve_to_two_per_cent_of_rated_power(model):
    error_kw = model.predict(LATER) - true_kw(LATER.wind_speed_ms)
    assert rms(error_kw) < 40
    assert abs(error_kw.mean()) < 5


def test_it_is_deterministic(name, model):
    assert to_bytes(FITS[name](training_of(*farm(shared_ms=0)))) == to_bytes(model)


def test_it_is_stored_under_registered_names(model):
    assert b"windvitals." not in to_bytes(model)


def test_it_predicts_the_same_after_storage(model):
    assert np.array_equal(from_bytes(to_bytes(model)).predict(LATER), model.predict(LATER))


@given(st.lists(st.integers(0, len(LATER) - 1), max_size=8))
def test_a_record_is_predicted_the_same_in_any_batch(model, rows):
    rows = np.array(rows, dtype=int)
    assert model.predict(LATER[rows]) == pytest.approx(model.predict(LATER)[rows], abs=1e-9)


def test_it_still_follows_the_curve_with_wind_speed_alone(model):
    bare = without(LATER_READINGS, "wind_direction_deg", "temperature_c", "wind_speed_std_ms")
    assert rms(model.predict(conditions_of(bare)) - true_kw(LATER.wind_speed_ms)) < 40


def test_it_gives_a_number_at_any_wind_speed(model):
    conditions = LATER[np.arange(121)]
    conditions.wind_speed_ms[:] = np.arange(121) / 2
    assert np.isfinite(model.predict(conditions)).all()


def test_no_model_can_see_what_the_turbine_itself_did():
    own = [field.name for field in fields(Conditions) if not field.name.startswith("neighbour")]
    assert not [name for name in own if any(word in name for word in ("power", "pitch", "rotor"))]
