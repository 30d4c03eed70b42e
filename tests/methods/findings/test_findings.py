"""The findings' logic, on monthly tables that are written down and not computed."""

import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.assessment import outcome_by
from windvitals.methods.findings.history import History
from windvitals.methods.fleet.comparison import MONTH_COLUMNS
from windvitals.methods.records.turbine import Turbine

MONTHS = pd.date_range("2020-01", periods=36, freq="MS")
PLACE = np.arange(MONTHS.size)
ENERGY_KWH = 400_000
# Calm summers: a per cent of wind is worth 1.7 % of energy in January and 3.1 % in July.
ELASTICITY = 2.4 - 0.7 * np.cos(2 * np.pi * PLACE / 12)


def step(place, pct, until=99):
    return np.log1p(pct / 100) * ((place <= PLACE) & (until > PLACE))


def history(rotor=0.0, sensor=0.0, blades=0.0, wakes=0.0, seed=0, **columns):
    """One turbine among sound neighbours. Faults are logarithms; `blades` acts as less wind."""
    jitter = np.random.default_rng(seed).standard_normal((3, MONTHS.size))
    as_wind, wind = blades - sensor, sensor + wakes + 0.002 * jitter[1]
    level = rotor + ELASTICITY * as_wind + 0.003 * jitter[0]
    table = pd.DataFrame(np.nan, PLACE, list(MONTH_COLUMNS)).assign(turbine="T", month=MONTHS)
    usual = {
        "fleet_ratio": np.exp(level),
        "pair_ratio": np.exp(level),
        "strong_ratio": np.exp(level - 0.4 * ELASTICITY * as_wind),
        "neighbour_wind_ratio": np.exp(wind),
        "neighbour_power_ratio": np.exp(level + ELASTICITY * wind),
        "own_ratio": np.exp(level + 0.04 * np.cos(2 * np.pi * PLACE / 12) + 0.01 * jitter[2]),
        "own_energy_kwh": ENERGY_KWH * np.exp(rotor + ELASTICITY * blades),
        "own_hours": 600.0,
        "elasticity": ELASTICITY,
        "strong_elasticity": 0.6 * ELASTICITY,
        "neighbours": 3.0,
        **{f"{name}_error": 0.003 for name in ("fleet", "strong", "power", "wind", "own")},
    }
    warranted_ratio = columns.pop("warranted_ratio", np.nan)
    health = table[["turbine", "month"]].assign(
        in_baseline=PLACE < 12,
        reference="warranted" if warranted_ratio > 0 else "baseline",
        energy_kwh=ENERGY_KWH * warranted_ratio,
        reference_kwh=ENERGY_KWH,
    )
    fleet = table.assign(**usual | columns)
    return History([Turbine("T", 2000)], fleet, health, pd.DataFrame(), pd.DataFrame())


def findings(**faults):
    return outcome_by(history(**faults)).findings


def summary(**faults):
    """Kind, first place, last place or None while ongoing, and size to the nearest per cent."""
    place = {month.date(): number for number, month in enumerate(MONTHS)}
    return [
        (
            f.kind,
            place[f.first_month],
            None if f.ongoing else place[f.last_month],
            round(f.size_pct),
        )
        for f in findings(**faults)
    ]


def peers(curve, power, full_load):
    ratios = {"curve": curve, "power": power, "full_load": full_load}
    return {"peers": 3.0} | {f"peer_{name}_ratio": ratio for name, ratio in ratios.items()}


def test_a_step_has_its_onset_interval_and_lost_energy():
    (loss,) = findings(rotor=step(20, -5))
    assert (loss.kind, loss.first_month, loss.ongoing) == ("underperformance", MONTHS[20].date(), 1)
    assert loss.low_pct < -5 < loss.high_pct < -3
    assert loss.lost_kwh == pytest.approx(16 * 0.05 * ENERGY_KWH, rel=0.1)
    assert "since Sep 2021" in loss.evidence
    assert "the rotor, not the anemometer" in loss.evidence
    assert loss.certainty == "confirmed"


def test_a_step_in_the_middle_of_a_month_is_one_finding_at_its_full_size():
    rotor = (step(20, -12) + step(21, -12)) / 2
    assert summary(rotor=rotor) == [("underperformance", 20, None, -12)]


def test_recovery_ends_the_episode_and_a_relapse_begins_another():
    assert summary(rotor=step(15, -6, until=21) + step(30, -8)) == [
        ("underperformance", 15, 20, -6),
        ("underperformance", 30, None, -8),
    ]


def test_partial_recovery_keeps_the_episode_open():
    (loss,) = findings(rotor=step(15, -12, until=24) + step(24, -5))
    assert loss.ongoing
    left_pct = re.search(r"partly reversed in Jan 2022 to (\S+) %", loss.evidence)[1]
    assert float(left_pct) == pytest.approx(5, abs=1)
    assert loss.lost_kwh == pytest.approx((9 * 0.12 + 12 * 0.05) * ENERGY_KWH, rel=0.1)


def test_a_second_step_is_a_second_finding_and_no_energy_is_counted_twice():
    rotor = step(15, -5) + step(22, -7)
    assert summary(rotor=rotor) == [
        ("underperformance", 15, None, -5),
        ("underperformance", 22, None, -7),
    ]
    lost_kwh = ENERGY_KWH * (1 - np.exp(rotor)).sum()
    assert sum(f.lost_kwh for f in findings(rotor=rotor)) == pytest.approx(lost_kwh, rel=0.05)


def test_one_repair_ends_both_of_two_steps():
    both = summary(rotor=step(15, -5, until=30) + step(22, -7, until=30))
    assert [(kind, last) for kind, _, last, _ in both] == [("underperformance", 29)] * 2


@pytest.mark.parametrize("seed", range(5))
def test_a_slow_drift_is_one_finding(seed):
    (drift,) = findings(rotor=-0.004 * np.maximum(PLACE - 13, 0), seed=seed)
    assert drift.size_pct == pytest.approx(100 * np.expm1(-0.004 * 22), abs=1.5)
    assert "gradually" in drift.evidence


def test_a_fault_inside_the_baseline_is_sized_against_the_months_before_it():
    rotor = step(6, -6) - step(6, -6)[:12].mean()
    assert summary(rotor=rotor) == [("underperformance", 6, None, -6)]


def test_losing_a_settled_gain_is_a_loss():
    assert summary(rotor=step(14, 5, until=26)) == [
        ("improvement", 14, 25, 5),
        ("underperformance", 26, None, -5),
    ]


@pytest.mark.parametrize("shift_pct", [6, -6])
def test_an_anemometer_is_one_finding_through_the_seasons_until_it_is_put_right(shift_pct):
    sensor = step(13, shift_pct, until=32)
    assert summary(sensor=sensor) == [("anemometer_shift", 13, 31, shift_pct)]
    assert findings(sensor=sensor)[0].lost_kwh == 0


def test_blades_that_fade_in_strong_wind_are_still_the_rotor():
    (loss,) = findings(blades=step(16, -3))
    assert loss.kind == "underperformance"
    assert "points to the rotor" in loss.evidence


def test_a_loss_that_fades_in_strong_wind_is_confirmed_only_after_a_season():
    table = history(blades=step(16, -3))
    (early,), (late,) = (outcome_by(table, MONTHS[place]).findings for place in (17, 19))
    assert (early.certainty, late.certainty) == ("unconfirmed", "confirmed")


def test_the_evidence_says_so_where_the_neighbours_wind_is_too_unsteady_to_tell():
    (loss,) = findings(blades=step(16, -2), wakes=0.05 * (-1) ** PLACE)
    assert loss.kind == "underperformance"
    assert "cannot tell" in loss.evidence
    assert loss.certainty == "unconfirmed"
    assert loss.evidence.startswith("Unconfirmed.") and ": up to " in loss.evidence


def test_with_one_neighbour_only_a_loss_that_its_own_baseline_shows_is_confirmed():
    (large,) = findings(rotor=step(20, -12), neighbours=1.0)
    # Half of the fall against the neighbour shows against its own baseline.
    (small,) = findings(rotor=step(20, -4), neighbours=1.0, own_ratio=np.exp(step(20, -2)))
    assert (small.certainty, large.certainty) == ("unconfirmed", "confirmed")
    assert "its only neighbour that changed" in small.evidence


def test_a_ratio_that_swings_every_year_raises_nothing():
    assert not findings(rotor=0.035 * np.sin(2 * np.pi * PLACE / 12))


def test_a_finding_that_later_months_undo_is_withdrawn_with_a_note():
    """The return is too small to count as a recovery, and what remains too small for a finding."""
    table = history(rotor=step(14, -2.1, until=16) + step(16, -0.7))
    (raised,) = outcome_by(table, MONTHS[15]).findings
    later = outcome_by(table)
    assert not later.findings
    (withdrawal,) = [note for *_, note in later.notes if note.check == "finding_withdrawn"]
    assert raised.finding_id in withdrawal.message


def test_a_short_loss_that_is_recovered_is_closed_and_not_withdrawn():
    table = history(rotor=step(14, -2.6, until=16) + step(16, -1, until=18))
    (raised,) = outcome_by(table, MONTHS[15]).findings
    later = outcome_by(table)
    assert [(f.finding_id, f.ongoing) for f in later.findings] == [(raised.finding_id, False)]
    assert not [note for *_, note in later.notes if note.check == "finding_withdrawn"]


def test_alone_the_season_is_no_finding_but_a_large_loss_is():
    alone = dict.fromkeys(("fleet_ratio", "pair_ratio", "neighbours"), np.nan)
    assert not findings(**alone)
    assert not findings(rotor=step(20, -2), **alone)
    (loss,) = findings(rotor=step(20, -12), **alone)
    assert loss.low_pct < -12 < loss.high_pct
    assert "its own earlier months" in loss.evidence
    assert loss.certainty == "unconfirmed"


@given(st.integers(13, 30), st.floats(5, 40), st.integers(0, 100))
def test_a_run_in_the_month_of_detection_is_the_first_to_report_the_same_finding(at, pct, seed):
    table = history(rotor=step(at, -pct), seed=seed)
    (final,) = outcome_by(table).findings
    month = pd.Timestamp(final.detected_month)
    assert [f.finding_id for f in outcome_by(table, month).findings] == [final.finding_id]
    assert not outcome_by(table, month - pd.Timedelta(days=1)).findings


@pytest.mark.parametrize(
    ("standing", "sizes"),
    [
        pytest.param(peers(0.93, 0.93, 0.93), [-7], id="weak at every load"),
        pytest.param(peers(0.90, 0.88, 1.0), [-10], id="weak blades"),
        pytest.param(peers(1.0, 0.85, 1.0), [], id="in wakes"),
        pytest.param(peers(0.90, 1.0, 1.0), [], id="anemometer high"),
        pytest.param(peers(0.96, 0.85, 1.0), [], id="in wakes with the anemometer a little high"),
        pytest.param({"warranted_ratio": 0.9}, [-10], id="below the warranty"),
        pytest.param({"warranted_ratio": 0.97}, [], id="within the warranty"),
        pytest.param({"warranted_ratio": 0.9} | peers(0.9, 1, 1), [], id="anemometer and warranty"),
        pytest.param({"warranted_ratio": 0.9} | peers(1, 1, 1), [-10], id="all below the warranty"),
    ],
)
def test_from_the_first_day_only_a_weak_turbine_is_blamed(standing, sizes):
    assert summary(**standing) == [("underperformance", 0, None, size) for size in sizes]


def test_a_repair_ends_a_weakness_from_the_first_day_and_is_no_improvement():
    found = summary(rotor=step(20, 7.5), **peers(0.93, 0.93, 0.93))
    assert found == [("underperformance", 0, 19, -7)]


def test_an_empty_history_has_no_findings():
    nothing = pd.DataFrame(columns=["turbine", "month"])
    assert not outcome_by(History([], nothing, nothing, nothing, nothing)).findings


def test_a_loss_that_comes_with_a_shifted_anemometer_is_not_called_none():
    found = findings(blades=step(16, -3), sensor=step(16, 7))
    assert [(f.kind, f.certainty) for f in found] == [
        ("anemometer_shift", "confirmed"),
        ("underperformance", "unconfirmed"),
    ]
    true_kwh = ENERGY_KWH * (1 - np.exp(ELASTICITY * step(16, -3))).sum()
    assert found[1].lost_kwh == pytest.approx(true_kwh, rel=0.25)
    assert "no energy" not in found[0].evidence


def test_an_anemometer_that_starts_to_read_low_is_no_repair():
    found = summary(rotor=step(14, -8), sensor=step(24, -4))
    assert [row[:3] for row in found] == [
        ("underperformance", 14, None),
        ("anemometer_shift", 24, None),
    ]
