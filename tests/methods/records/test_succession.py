from datetime import datetime, timedelta

import numpy as np
import pytest

from windvitals.methods.records.succession import Presence, successions


def name(text, first, last, **facts):
    start = datetime(2023, 1, 1)
    return Presence(text, start + timedelta(first), start + timedelta(last), **facts)


def pairs(*names, same=False, traits=None):
    found = successions([name("Z", 0, 400), *names], lambda *_: same, lambda _: traits or {})
    return {(pair.old.name, pair.new.name, pair.guessed) for pair in found}


@pytest.mark.parametrize(
    ("begins", "same", "joined"),
    [(100, 0, 1), (110, 0, 1), (99.5, 0, 1), (70, 1, 1), (70, 0, 0), (130, 0, 0), (0, 1, 0)],
)
def test_a_short_gap_or_an_overlap_of_the_same_rows_joins_two_names(begins, same, joined):
    found = pairs(name("A", 0, 100), name("B", begins, 400), same=same)
    assert found == ({("A", "B", False)} if joined else set())


def test_a_turbine_that_only_joins_or_retires_has_no_partner():
    assert not pairs(name("A", 0, 100))
    assert not pairs(name("B", 395, 400))
    assert not pairs(name("A", 0, 5))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ({"position": (50, 5)}, {"position": (50.004, 5)}),
        ({"rated_power_kw": 800}, {"rated_power_kw": 3000}),
    ],
)
def test_another_place_or_size_is_another_turbine(old, new):
    assert not pairs(name("A", 0, 100, **old), name("B", 100, 400, **new))


def test_several_at_once_are_paired_by_their_numbers_or_else_by_their_traits():
    old = name("T1", 0, 100), name("T2", 0, 100)
    numbered = pairs(*old, name("WTG02", 100, 400), name("WTG01", 100, 400))
    assert numbered == {("T1", "WTG01", False), ("T2", "WTG02", False)}
    traits = {n: np.array([v, np.nan]) for n, v in {"T1": 1, "T2": -1, "E": -0.8, "W": 0.9}.items()}
    named = pairs(*old, name("E", 100, 400), name("W", 100, 400), traits=traits)
    assert named == {("T1", "W", True), ("T2", "E", True)}
