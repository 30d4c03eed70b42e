"""Power from the neighbours' power, on a farm whose wakes are written down."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal import lfilter

from windvitals.methods.fitting.storage import from_bytes, to_bytes
from windvitals.methods.fleet.vanes import wrap_deg
from windvitals.methods.neighbours.direction import without_jumps_deg
from windvitals.methods.neighbours.faults import fault_factors
from windvitals.methods.neighbours.features import Windows, column_means
from windvitals.methods.neighbours.model import fit_power
from windvitals.methods.neighbours.surroundings import Surroundings

pytestmark = pytest.mark.filterwarnings("error")

DAY = 144
TIME = np.datetime64("2022-01-01", "us") + np.arange(210 * DAY) * np.timedelta64(10, "m")
BEFORE, AFTER = np.s_[: 180 * DAY], np.s_[180 * DAY :]
RATED_KW = np.array([2000.0, 2000.0, 3000.0])
NORTH_DEG = np.array([[0], [40], [-100]])


def wandering(random, memory):
    kept = np.exp(-1 / memory)
    return lfilter([np.sqrt(1 - kept**2)], [1, -kept], random.standard_normal(TIME.size))


def written_farm():
    """Stable air deepens the turbine's wake in the west, and sets neighbours A and B apart."""
    random = np.random.default_rng(1)
    load = np.clip(0.4 + 0.12 * wandering(random, 50), 0.1, 0.8)
    direction_deg = 270 + 70 * wandering(random, 40)
    stable = np.tanh(wandering(random, 200))
    wake = np.exp(-((wrap_deg(direction_deg - 270) / 40) ** 2))
    true_kw = 2000 * load * (1 - 0.25 * wake) * (1 - 0.08 * stable)
    sound = load * (1 + np.array([[0.1], [-0.1], [0]]) * stable)
    power_kw = RATED_KW[:, None] * sound * (1 + 0.02 * random.standard_normal(sound.shape))
    vanes_deg = (direction_deg + NORTH_DEG + 2 * random.standard_normal(sound.shape)) % 360
    return true_kw, power_kw, vanes_deg


TRUE_KW, POWER_KW, VANES_DEG = written_farm()


def around(rows, power_kw=POWER_KW, vanes_deg=VANES_DEG):
    return Surroundings(
        TIME[rows],
        tuple("ABC"),
        RATED_KW,
        power_kw[:, rows],
        vanes_deg[:, rows],
        curve_kw=POWER_KW[:, rows],
    )


def mean_kw(model, surroundings):
    return column_means(model.estimates_kw(surroundings))


def error(predicted_kw, rows=AFTER):
    return np.sqrt(np.mean((predicted_kw / TRUE_KW[rows] - 1) ** 2))


@pytest.fixture(scope="module")
def model():
    return fit_power(TRUE_KW[BEFORE], 2000, around(BEFORE))


def test_the_state_of_the_air_is_learnt_beside_the_wake(model):
    """Stability, with a deviation of 0.63, would leave 0.08 × 0.63 = 5 % to any table."""
    assert error(mean_kw(model, around(AFTER))) < 0.025


def test_a_stored_model_predicts_the_same(model):
    stored = from_bytes(to_bytes(model))
    assert np.array_equal(mean_kw(stored, around(AFTER)), mean_kw(model, around(AFTER)))


def test_a_second_fit_is_the_same_to_the_bit(model):
    again = fit_power(TRUE_KW[BEFORE], 2000, around(BEFORE))
    assert np.array_equal(again.estimates_kw(around(AFTER)), model.estimates_kw(around(AFTER)))


def test_one_neighbour_is_enough_to_learn_the_wake():
    """C does not feel the air's state, so 5 % remains. With the wake unlearnt it would be 11 %."""

    def only_c(rows):
        return Surroundings(
            TIME[rows], ("C",), RATED_KW[2:], POWER_KW[2:, rows], VANES_DEG[2:, rows]
        )

    model = fit_power(TRUE_KW[BEFORE], 2000, only_c(BEFORE))
    assert error(mean_kw(model, only_c(AFTER))) < 0.07


def test_a_month_of_the_fitted_period_is_predicted_without_its_own_power(model):
    month = np.s_[61 * DAY : 89 * DAY]
    halved_kw = TRUE_KW.copy()
    halved_kw[month] /= 2
    misled = fit_power(halved_kw[BEFORE], 2000, around(BEFORE))
    moved = mean_kw(misled, around(month)).sum() / mean_kw(model, around(month)).sum()
    assert moved == pytest.approx(1, abs=0.005)
    assert mean_kw(misled, around(AFTER)).sum() < 0.95 * TRUE_KW[AFTER].sum()


@pytest.mark.parametrize("factor", [0.95, 0.7])
def test_a_neighbours_loss_stays_out_of_the_others_estimates(model, factor):
    sound = model.estimates_kw(around(AFTER)).sum(axis=1)
    faulty = model.estimates_kw(around(AFTER, POWER_KW * [[1], [factor], [1]])).sum(axis=1)
    assert (faulty / sound)[[0, 2]] == pytest.approx([1, 1], abs=0.01)
    assert (faulty / sound)[1] == pytest.approx(factor, abs=0.02)


def test_a_jumped_vane_changes_nothing(model):
    jumped = mean_kw(model, around(AFTER, vanes_deg=(VANES_DEG + np.c_[[75, 0, 0]]) % 360))
    assert jumped.sum() == pytest.approx(mean_kw(model, around(AFTER)).sum(), rel=0.001)
    assert error(jumped) < 0.025


def test_neighbours_are_matched_by_name_and_may_be_absent(model):
    all_three = around(AFTER)
    changed = Surroundings(
        all_three.time,
        ("C", "new", "A"),
        RATED_KW[[2, 1, 0]],
        all_three.power_kw[[2, 1, 0]],
        all_three.direction_deg[[2, 1, 0]],
    )
    assert np.isnan(model.estimates_kw(changed)[1]).all()
    assert error(mean_kw(model, changed)) < 0.07
    assert np.isnan(mean_kw(model, around(AFTER, POWER_KW * np.nan))).all()


def test_without_a_direction_the_energy_is_still_about_right():
    blind = replace(around(AFTER), direction_deg=None)
    never = fit_power(TRUE_KW[BEFORE], 2000, replace(around(BEFORE), direction_deg=None))
    assert mean_kw(never, blind).sum() == pytest.approx(TRUE_KW[AFTER].sum(), rel=0.05)


def test_trees_that_learnt_from_the_direction_and_the_disagreement_do_not_guess_them(model):
    assert np.isnan(model.estimates_kw(replace(around(AFTER), direction_deg=None))).all()
    only_c = POWER_KW * np.c_[[np.nan, np.nan, 1]]
    assert np.isnan(model.estimates_kw(around(AFTER, only_c))).all()


@pytest.mark.parametrize("records", [0, 1, 400])
def test_too_few_records_give_no_prediction(records):
    model = fit_power(TRUE_KW[:records], 2000, around(np.s_[:records]))
    assert np.isnan(mean_kw(model, around(AFTER))).all()


@pytest.mark.parametrize(
    ("vanes", "expected"),
    [
        pytest.param([50, 0, 0, np.nan], [0, 0, 0], id="two against one"),
        pytest.param([50, 0, np.nan, np.nan], [np.nan] * 3, id="a tie"),
        pytest.param([50, 0, np.nan, 0], [0, 0, np.nan], id="the witness breaks it"),
        pytest.param([0, 0, np.nan, 50], [0, 0, np.nan], id="a knocked witness"),
        pytest.param([50, np.nan, np.nan, 0], [0, np.nan, np.nan], id="one neighbour"),
    ],
)
def test_the_vote_on_a_jump(vanes, expected):
    turned = without_jumps_deg(np.repeat(np.c_[vanes], DAY, axis=1), np.zeros(DAY, int))
    assert turned[:, 0] == pytest.approx(expected, abs=1e-6, nan_ok=True)


def test_only_what_both_power_and_curve_show_is_a_fault():
    """A rotor 10 % down, an anemometer that makes 20 % seem lost, a wake of 15 %, and two sound."""
    power_kw = np.c_[[0.9, 1, 0.85, 1, 1]]
    factors = fault_factors(power_kw, power_kw, np.c_[[1, 1.25, 0.85, 1, 1]])
    assert factors == pytest.approx([0.9, 1, 1, 1, 1])


@settings(max_examples=25, derandomize=True)
@given(st.dictionaries(st.integers(0, 40), st.floats(-1e3, 1e3) | st.just(np.nan), min_size=1))
def test_a_running_mean_is_that_of_the_records_within_reach(by_slot):
    slots, values = (np.array(part) for part in zip(*sorted(by_slot.items()), strict=True))
    near = [values[(abs(slots - slot) <= 6) & np.isfinite(values)] for slot in slots]
    means = Windows(TIME[slots], np.timedelta64(1, "h")).mean(values)
    expected = [part.mean() if part.size else np.nan for part in near]
    assert means == pytest.approx(expected, abs=1e-9, nan_ok=True)
