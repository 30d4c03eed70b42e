import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from windvitals.methods.fleet import vanes

DAYS = 20
DAY = np.repeat(np.arange(DAYS), 48)
jumps = st.floats(25, 335)


def voted(*jumps_deg):
    """Each vane has its own north, and jumps after twelve days."""
    random = np.random.default_rng(0)
    true_deg = random.uniform(0, 360, DAY.size)
    directions = np.array(
        [
            (true_deg + 170 * row + jump * (DAY >= 12) + random.normal(0, 3, DAY.size)) % 360
            for row, jump in enumerate(jumps_deg)
        ]
    )
    differences = vanes.daily_differences_deg(directions, DAY, DAYS)
    return vanes.vote(differences, vanes.usual_differences_deg(differences))


@given(jumps)
def test_the_neighbours_measure_a_jump_of_the_own_vane(jump_deg):
    vote = voted(jump_deg, 0, 0)
    assert not vote.tied.any()
    assert not vote.first_deg[:12].any()
    assert vanes.wrap_deg(vote.first_deg[12:] - jump_deg) == pytest.approx(0, abs=2)


@given(jumps)
def test_a_neighbours_jump_leaves_the_own_vane_alone(jump_deg):
    assert not voted(0, jump_deg, 0).first_deg.any()


def test_two_vanes_that_disagree_are_a_tie():
    assert voted(40, 0).tied.tolist() == [False] * 12 + [True] * 8


def test_gaps_in_the_own_vane_are_filled_on_its_own_north():
    directions = np.array([[10, np.nan, np.nan], [40, 50, np.nan], [0, 0, 100.0]])
    filled = vanes.fill_from_neighbours(directions, np.array([0, -30, 5.0]))
    assert filled[0].tolist() == [10, 20, 105]
