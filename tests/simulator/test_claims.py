"""The claims benchmark judges made-up results, whose right verdict is known."""

import pandas as pd
import pytest

from benchmarks.claims_farms import SITUATIONS, TRUE_FAULTS, Trial, draw_trial
from benchmarks.claims_score import Published, score
from windvitals.simulator.data_faults import Renamed
from windvitals.simulator.farm import FarmSpec, simulate
from windvitals.simulator.faults import Derating, PerformanceLoss
from windvitals.simulator.orders import OrderedStops

JANUARY, FEBRUARY = pd.Timestamp("2022-01"), pd.Timestamp("2022-02")
PLANTED = (
    ("performance loss", PerformanceLoss("T01", "2022-02", loss_pct=10)),
    ("derating", Derating(None, "2022-02")),
    ("renamed", Renamed("T01", "2022-02", to="WTG01")),
    ("set point of zero", OrderedStops("T02", "2022-01", "2022-02")),
)
SPEC = FarmSpec(turbines=3, months=2, faults=tuple(fault for _, fault in PLANTED))
TRIAL = Trial(1, SPEC, (), mast=False, alarms=True, elevation=True, planted=PLANTED)
TRUE_MWH = {name: simulate(SPEC).truth(name).monthly() / 1000 for name in SPEC.names}


def judged(turbine, kind, monthly_mwh, certainty="confirmed", booked=()):
    finding = {
        "finding_id": "id",
        "turbine": turbine,
        "kind": kind,
        "first_month": min(monthly_mwh),
        "last_month": max(monthly_mwh),
        "lost_kwh": 1000 * sum(monthly_mwh.values()),
        "certainty": certainty,
        "evidence": "",
    }
    months = [("id", month, 1000 * mwh) for month, mwh in monthly_mwh.items()]
    published = Published(
        pd.DataFrame([finding]),
        pd.DataFrame(booked, columns=["turbine", "month", "cause", "lost_kwh"]),
        pd.DataFrame(months, columns=["finding_id", "month", "lost_kwh"]),
    )
    return score(TRIAL, published)


def outcomes(result, fault):
    return list(result.losses.outcome[result.losses.fault == fault])


@pytest.mark.parametrize("name", ["T01", "WTG01"])
def test_a_month_before_the_fault_is_never_lost_and_too_much_after_it_is_over_sizing(name):
    result = judged(name, "underperformance", {JANUARY: 7, FEBRUARY: 100})
    assert result.claims.never_mwh.sum() == pytest.approx(7)
    true_mwh = TRUE_MWH["T01"].underperformance_kwh[FEBRUARY]
    assert result.claims.error_mwh.sum() == pytest.approx(100 - true_mwh)
    assert outcomes(result, "performance loss") == ["confirmed"]


def test_routine_stops_excuse_only_their_own_energy():
    booked = [("T02", JANUARY, "stopped", 50_000), ("T02", JANUARY, "curtailed", 9_000)]
    result = judged("T02", "downtime", {JANUARY: 50}, booked=booked)
    routine_mwh = TRUE_MWH["T02"].alarm_kwh[JANUARY]
    assert routine_mwh > 0
    assert result.claims.never_mwh.sum() == pytest.approx(50 - routine_mwh)
    assert result.energy_loss.never_mwh.sum() == pytest.approx(50 - routine_mwh)
    assert result.claims.active[0] == ["set point of zero"]


def test_one_weak_turbine_does_not_make_a_claim_on_the_whole_farm_true():
    result = judged(None, "underperformance", {FEBRUARY: 900})
    true_mwh = TRUE_MWH["T01"].underperformance_kwh[FEBRUARY]
    assert result.claims.never_mwh.sum() == pytest.approx(900 - true_mwh)
    assert outcomes(result, "performance loss") == ["missed"]


def test_a_finding_of_the_farm_finds_a_loss_that_its_turbines_share():
    result = judged(None, "derating", {FEBRUARY: 30}, certainty="unconfirmed")
    assert result.claims.never_mwh.sum() == 0
    assert not result.claims.confirmed.any()
    assert outcomes(result, "derating") == ["unconfirmed"] * 3


def test_a_farm_without_results_has_missed_all_its_losses():
    result = score(TRIAL, None)
    causes = ["alarm_kwh", "derated_kwh", "underperformance_kwh"]
    assert result.lost_mwh == pytest.approx(sum(t[causes].sum().sum() for t in TRUE_MWH.values()))
    assert list(result.losses.outcome) == ["missed"] * 4


def test_the_farms_are_seeded_and_have_every_situation():
    trials = [draw_trial(number) for number in range(1, 25)]
    assert trials[4] == draw_trial(5) != draw_trial(5, seed=1)
    assert sum(trial.spec.turbines * trial.spec.months / 12 for trial in trials) >= 200
    assert {name for trial in trials for name, _ in trial.planted} == {*SITUATIONS, *TRUE_FAULTS}
