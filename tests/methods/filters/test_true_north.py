import numpy as np
import pytest
from scipy.ndimage import binary_dilation

from tests.methods.filters.cases import TURBINE, records
from windvitals.config.filters import FilterSettings
from windvitals.config.operating_rules import OperatingRule
from windvitals.config.states import State
from windvitals.methods.filters.comparison import label_by_month
from windvitals.methods.filters.labelling import fit_screen
from windvitals.methods.filters.north_notes import rule_north_notes, sector_north_notes
from windvitals.methods.records.north import North, true_direction_deg

RANDOM = np.random.default_rng(0)
WIND_MS, READ_DEG = RANDOM.uniform(6, 10, 4000), RANDOM.uniform(0, 360, 4000)
POWER_KW = 1.6 * WIND_MS**3 * RANDOM.normal(1, 0.03, 4000)
START = np.array(["2024-01-01"], "M8[s]")
NORTH = North("wind_direction_deg", START, np.array([20.0]))
SECTOR = {"from_deg": 200, "to_deg": 240}
# The readings that SECTOR covers as read, and from true north.
AS_READ, TRUE = ((start <= READ_DEG) & (start + 40 > READ_DEG) for start in (200, 180))


def labelled(stopped=False, rules=(), **settings):
    readings = records(WIND_MS, np.where(stopped, 0, POWER_KW), wind_direction_deg=READ_DEG)
    chosen = FilterSettings(**settings)
    screen = fit_screen(readings, TURBINE, [TURBINE], chosen, "UTC", rules, NORTH)
    states = label_by_month(readings, np.zeros(len(readings), bool), screen, TURBINE, chosen)
    notes = [*sector_north_notes(screen, chosen, NORTH, rules, TURBINE)]
    return states, [note.check for note in (*notes, *rule_north_notes(readings, screen, TURBINE))]


def test_each_stretch_has_its_offset_and_a_signal_that_stands_in_has_none():
    north = North("wind_direction_deg", START + np.array([0, 1200]), np.array([20.0, -5.0]))
    vane = records(WIND_MS[:3], 800, wind_direction_deg=[350, 10, 10])
    nacelle = records(WIND_MS[:3], 800, nacelle_direction_deg=100)
    assert true_direction_deg(vane, north) == pytest.approx([10, 30, 5])
    assert true_direction_deg(nacelle, north) == pytest.approx([100] * 3)


@pytest.mark.parametrize(("true_north", "kept"), [(True, TRUE), (False, AS_READ)])
def test_a_measurement_sector_is_from_true_north_unless_switched_off(true_north, kept):
    states, notes = labelled(sectors=[SECTOR], true_north=true_north)
    assert np.array_equal(states != State.OUT_OF_SECTOR, kept)
    assert notes == ["sector_north"] * true_north


@pytest.mark.parametrize(("stopped", "noted"), [(AS_READ, []), (TRUE, ["rule_north"])])
def test_a_rule_takes_the_north_by_which_the_turbine_stops(stopped, noted):
    states, notes = labelled(stopped, [OperatingRule(name="loads", **SECTOR)])
    assert (states[stopped] == State.CURTAILED).all()
    assert notes == noted


def test_a_rule_that_names_its_north_keeps_it():
    states, _ = labelled(TRUE, [OperatingRule(name="loads", true_north=False, **SECTOR)])
    assert (states[TRUE & AS_READ] == State.CURTAILED).all()
    # A stop beside one that the rule excuses is excused with it.
    beside = binary_dilation(TRUE & (READ_DEG >= 190), iterations=3)
    assert set(states[TRUE & ~beside]) == {State.STOPPED}
