import pytest

from windvitals.methods.records.positions import nearest, offsets_m
from windvitals.methods.records.turbine import Turbine


def at(name, latitude=None, longitude=None):
    return Turbine(name, 2000, latitude=latitude, longitude=longitude)


def test_a_degree_east_is_half_as_long_at_sixty_north_even_across_the_date_line():
    east, north = offsets_m(at("A", 60, 179.995), [at("B", 60.01, -179.995)])
    assert (east[0], north[0]) == pytest.approx((556, 1112), abs=1)


def test_neighbours_are_the_closest_or_else_the_next_in_order():
    placed = [at("A", 50, 0), at("B", 50, 0.3), at("C", 50, 0.2), at("D", 50, 0.1)]
    assert [t.name for t in nearest(placed[0], placed, 2)] == ["D", "C"]
    unplaced = [at(name) for name in "ABCDE"]
    assert [t.name for t in nearest(unplaced[3], unplaced, 2)] == ["C", "E"]
