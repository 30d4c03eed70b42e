"""Rotor or anemometer, on monthly tables that are written down and not computed."""

import numpy as np
import pytest

from tests.methods.findings.test_findings import ENERGY_KWH, PLACE, findings, step, summary
from windvitals.methods.changes.indices import SENSOR, Indices
from windvitals.methods.changes.noise import Spread
from windvitals.methods.fleet.comparison import MONTH_COLUMNS


def in_part(place, pct, share):
    """A step that its first month shows only a share of."""
    return share * step(place, pct) + (1 - share) * step(place + 1, pct)


def indices(farm=None, **columns):
    given = {name: np.full(PLACE.size, np.nan) for name in MONTH_COLUMNS}
    usual = {"neighbours": 3, "elasticity": 2, "wind_error": 0.001, "power_error": 0.002}
    given |= {name: np.full(PLACE.size, v, dtype=float) for name, v in (usual | columns).items()}
    return Indices("T", np.datetime64("2020-01") + PLACE, given, 12, sensor_farm=farm or Spread())


@pytest.mark.parametrize("share", [0.2, 0.3, 0.7, 0.8])
def test_an_anemometer_that_shifts_inside_a_month_is_one_shift_and_no_loss(share):
    assert summary(sensor=in_part(18, 5, share)) == [("anemometer_shift", 18, None, 5)]


@pytest.mark.parametrize("share", [0.2, 0.8])
def test_a_loss_that_begins_inside_a_month_costs_its_share_of_that_month(share):
    (loss,) = findings(rotor=in_part(18, -20, share))
    assert loss.size_pct == pytest.approx(-20, abs=0.5)
    assert loss.months[0].lost_kwh == pytest.approx(ENERGY_KWH * (1 - 0.8**share), rel=0.1)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    ("lost", "loss_pct", "shifted", "shift_pct"), [(13, 8, 22, 6), (14, 12, 24, 4)]
)
def test_the_summers_of_a_high_anemometer_are_no_further_loss(
    lost, loss_pct, shifted, shift_pct, seed
):
    found = summary(rotor=step(lost, -loss_pct), sensor=step(shifted, shift_pct), seed=seed)
    assert [row[:2] for row in found] == [("underperformance", lost), ("anemometer_shift", shifted)]


def test_a_true_loss_after_an_anemometers_shift_is_still_the_rotor():
    found = findings(sensor=step(13, 5), rotor=step(27, -10))
    assert [(f.kind, f.cause) for f in found] == [
        ("anemometer_shift", "anemometer"),
        ("underperformance", "rotor"),
    ]


def test_the_reading_is_the_mean_of_its_two_estimates_or_the_one_at_hand():
    """Power 1.04² above fleet_ratio is, at an elasticity of 2, a reading 4 % high."""
    ratios = {"fleet_ratio": 0.9, "neighbour_power_ratio": 0.9 * 1.04**2}
    both = indices(**ratios, neighbour_wind_ratio=1.02).sensor.value
    assert np.exp(both) == pytest.approx(np.sqrt(1.04 * 1.02))
    assert np.exp(indices(**ratios).sensor.value) == pytest.approx(1.04)


def test_a_quiet_baseline_on_a_noisy_farm_is_not_taken_at_its_word():
    alone = indices(neighbour_wind_ratio=1).sensor
    among = indices(Spread(0.02, 0.02, 0.02), neighbour_wind_ratio=1).sensor
    assert alone.scale[-1] == pytest.approx(SENSOR.scatter)
    assert among.scale[-1] == pytest.approx(0.02 / np.sqrt(2))


@pytest.mark.parametrize(
    ("faults", "words"),
    [
        ({"rotor": step(16, -6)}, ["blades"]),
        ({"rotor": step(16, 6)}, ["other turbines"]),
        (
            {"blades": step(16, -3), "sensor": step(16, 7)},
            ["anemometer", "anemometer checked first"],
        ),
        ({"blades": step(16, -2), "wakes": 0.05 * (-1) ** PLACE}, ["before any claim"]),
    ],
)
def test_each_finding_says_what_to_look_at(faults, words):
    for finding, expected in zip(findings(**faults), words, strict=True):
        assert expected in finding.advice
