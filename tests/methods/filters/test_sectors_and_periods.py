import tomllib
from dataclasses import replace

import numpy as np
import pytest
from pydantic import ValidationError

from tests.methods.filters.cases import TURBINE, records, states_of
from windvitals.config.filters import FilterSettings
from windvitals.config.states import State
from windvitals.methods.filters.sectors import wake_sectors

DIRECTIONS_DEG = np.array([0, 20, 65, 90, 180, 350, np.nan])
HERE = replace(TURBINE, latitude=0.0, longitude=0.0, rotor_diameter_m=100)
FIVE_DIAMETERS_EAST = replace(HERE, name="T02", longitude=500 / 111_195)


def directions_kept(turbine=TURBINE, **options):
    readings = records(np.linspace(8, 9, 7), 800, wind_direction_deg=DIRECTIONS_DEG)
    kept = states_of(readings, turbine, **options) != State.OUT_OF_SECTOR
    assert kept[-1], "an unknown direction stays"
    return DIRECTIONS_DEG[:-1][kept[:-1]].tolist()


def test_sectors_run_clockwise_through_north_and_add_up():
    sectors = [{"from_deg": 340, "to_deg": 30}, {"from_deg": 170, "to_deg": 190}]
    assert directions_kept(sectors=sectors) == [0, 20, 180, 350]


def test_the_full_circle_and_another_turbines_sector_reject_nothing():
    for sector in ({"from_deg": 0, "to_deg": 360}, {"from_deg": 1, "to_deg": 2, "turbines": "T02"}):
        assert len(directions_kept(sectors=[sector])) == 6


def test_a_wake_has_the_width_of_the_iec_formula():
    # 1.3 arctan(2.5 / 5 + 0.15) + 10 = 1.3 × 33.02° + 10
    sectors = wake_sectors(HERE, [HERE, FIVE_DIAMETERS_EAST])
    assert sectors.ravel() == pytest.approx([90 - 52.93 / 2, 52.93], abs=0.01)


def test_wakes_count_only_on_request_and_from_near_turbines():
    fleet = [HERE, FIVE_DIAMETERS_EAST, replace(HERE, name="far", latitude=0.02), TURBINE]
    assert directions_kept(HERE, fleet=fleet, wake_free=True) == [0, 20, 180, 350]
    assert len(directions_kept(HERE, fleet=fleet)) == 6


@pytest.mark.parametrize(
    ("period", "zone", "first", "last"),
    [
        ("from = 2024-03-30\nto = 2024-03-31", "Europe/Paris", "03-29T23:00", "03-31T21:50"),
        ("from = '2024-04'\nto = '2024-04'", "-03:30", "04-01T03:30", "05-01T03:20"),
        ("from = '2024-04-02 08:05'\nto = '2024-04-02 09:00'", "UTC", "04-02T08:00", "04-02T08:50"),
        (
            "from = 2024-04-02T08:00:00Z\nto = 2024-04-02T09:00:00Z",
            "+05:00",
            "04-02T08",
            "04-02T08:50",
        ),
    ],
)
def test_an_excluded_period_is_read_in_the_sites_zone(period, zone, first, last):
    readings = records(np.linspace(4, 9, 10_000), np.linspace(50, 900, 10_000), start="2024-03-01")
    states = states_of(readings, zone=zone, exclude=[tomllib.loads(period)])
    first, last = np.datetime64(f"2024-{first}"), np.datetime64(f"2024-{last}")
    inside = (readings.time >= first) & (readings.time <= last)
    np.testing.assert_array_equal(states == State.EXCLUDED, inside)


@pytest.mark.parametrize(("name", "excluded"), [(" t01", True), ("T02", False)])
def test_a_period_holds_for_the_turbines_that_it_names(name, excluded):
    period = {"from": "2024-01", "to": "2024-01", "turbines": [name]}
    assert (State.EXCLUDED in states_of(records(8, 700), exclude=[period])) == excluded


def test_settings_survive_being_written_out():
    settings = FilterSettings(exclude=[{"from": "2024-01", "to": "2024-02-03"}])
    assert FilterSettings.model_validate_json(settings.model_dump_json()) == settings


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"exclude": [{"from": "2024-03-02", "to": "2024-03-01"}]}, "not earlier"),
        ({"exclude": [{"from": "02/03/2024", "to": "2024-04"}]}, "is not a time"),
        ({"exclude": [{"from": "2024-03-02T08:00Z", "to": "2024-04"}]}, "both or neither"),
        ({"sectors": [{"from_deg": 10, "to_deg": 10}]}, "no width"),
        ({"outlier_methd": "none"}, "Did you mean 'outlier_method'"),
    ],
)
def test_a_mistake_is_explained(given, message):
    with pytest.raises(ValidationError, match=message):
        FilterSettings(**given)
