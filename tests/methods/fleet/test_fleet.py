"""From exports to fleet ratios and findings, on simulated farms and La Haute Borne."""

from dataclasses import replace
from datetime import date

import duckdb
import numpy as np
import pandas as pd
import pytest

from benchmarks.assessment import assess, la_haute_borne, outcome_by, simulated
from benchmarks.detection import Fault, onsets, trial
from windvitals.config.states import State
from windvitals.methods.fitting.storage import from_bytes, to_bytes
from windvitals.methods.fleet.comparison import compare_month, compare_year
from windvitals.methods.fleet.pairs import calibrate, compare_days
from windvitals.methods.records.readings import Neighbours
from windvitals.simulator.farm import FarmSpec
from windvitals.simulator.faults import AnemometerShift, DataGap, PerformanceLoss, VaneOffset
from windvitals.sql import statement

pytestmark = pytest.mark.usefixtures("prefect_server")

TROUBLED = FarmSpec(
    turbines=6,
    months=21,
    faults=(
        PerformanceLoss("T01", "2023-03-12", loss_pct=6),
        PerformanceLoss("T02", "2023-03", "2023-07", loss_pct=25),
        AnemometerShift("T04", "2023-04", shift_pct=5),
        VaneOffset("T03", "2022-07-10", offset_deg=-70),
        VaneOffset("T05", "2023-05-10", offset_deg=120),
        DataGap("T06", "2022-01", "2022-05-20"),
    ),
)


@pytest.fixture(scope="module")
def troubled(prefect_server):
    return assess(simulated(TROUBLED))


@pytest.fixture(scope="module")
def real(real_data, prefect_server):
    return assess(la_haute_borne(real_data))


@pytest.fixture(scope="module")
def baseline_jobs(troubled):
    return troubled.jobs(date(2022, 1, 1), date(2022, 12, 1))


@pytest.fixture(scope="module")
def may_jobs(troubled):
    return troubled.jobs(date(2023, 5, 1), date(2023, 5, 1))


def by_month(history, column="fleet_ratio"):
    return history.fleet.pivot(index="month", columns="turbine", values=column)


def found(history):
    return [(f.turbine, f.kind, f"{f.first_month:%Y-%m}") for f in outcome_by(history).findings]


def inputs(job, rows=slice(None)):
    return job.readings[rows], job.state[rows], job.neighbours[rows], job.turbine


def test_half_a_farm_at_fault_leaves_the_other_half_at_one(troubled):
    level = by_month(troubled.history)["2023-04":"2023-06"].mean()
    assert level[["T01", "T02"]].tolist() == pytest.approx([0.94, 0.75], abs=0.015)
    assert level[["T03", "T05", "T06"]].tolist() == pytest.approx([1, 1, 1], abs=0.015)


def test_each_fault_is_found_once_and_no_vane_or_latecomer_is_accused(troubled):
    assert found(troubled.history) == [
        ("T01", "underperformance", "2023-03"),
        ("T02", "underperformance", "2023-03"),
        ("T04", "anemometer_shift", "2023-04"),
    ]


def test_power_and_wind_against_the_neighbours_part_rotor_from_anemometer(troubled):
    """The simulated wind itself wanders between turbines, so a twin without faults is the truth."""
    twin = assess(simulated(replace(TROUBLED, months=18, faults=()))).history
    power, wind = (
        (by_month(troubled.history, column) / by_month(twin, column))["2023-04":"2023-06"].mean()
        for column in ("neighbour_power_ratio", "neighbour_wind_ratio")
    )
    assert power[["T02", "T04"]].tolist() == pytest.approx([0.75, 1], abs=0.04)
    assert wind[["T02", "T04"]].tolist() == pytest.approx([1, 1.05], abs=0.015)


def test_vane_jumps_are_noted_in_their_month_even_inside_the_baseline(troubled):
    notes = [n for n in outcome_by(troubled.history).notes if n[2].check == "vane_jump"]
    assert [(name, f"{month:%Y-%m}") for name, month, _ in notes] == [
        ("T03", "2022-07"),
        ("T05", "2023-05"),
    ]
    assert by_month(troubled.history, "vane_offset_deg")["T05"].iloc[-1] == pytest.approx(
        120, abs=3
    )


def test_a_vane_jump_leaves_the_ratios_as_they_were_even_with_one_neighbour():
    spec = FarmSpec(turbines=2, months=16)
    jumped = replace(spec, faults=(VaneOffset("T02", "2023-02", offset_deg=90),))
    before, after = (assess(simulated(s)).history for s in (spec, jumped))
    for column in ("fleet_ratio", "neighbour_wind_ratio"):
        assert (by_month(after, column) - by_month(before, column)).abs().max(axis=None) < 0.003


@pytest.mark.parametrize(
    ("fault", "kind"),
    [
        (PerformanceLoss("T02", "2023-02", loss_pct=7), "underperformance"),
        (PerformanceLoss("T02", "2022-07", loss_pct=10), "underperformance"),
        (AnemometerShift("T02", "2023-02", shift_pct=-6), "anemometer_shift"),
    ],
)
def test_of_two_turbines_only_the_one_that_changed_is_named(fault, kind):
    history = assess(simulated(FarmSpec(turbines=2, months=18, faults=(fault,)))).history
    assert found(history) == [("T02", kind, fault.start)]


def test_a_loss_while_the_third_turbine_is_silent_does_not_improve_the_second():
    faults = PerformanceLoss("T01", "2023-02-10", loss_pct=6), DataGap("T02", "2023-01", "2023-03")
    history = assess(simulated(FarmSpec(turbines=3, months=16, seed=7, faults=faults))).history
    assert found(history) == [("T01", "underperformance", "2023-02")]


def test_four_months_without_any_direction_show_a_clear_loss():
    signals = ("wind_speed_std_ms", "temperature_c", "pitch_deg", "power_setpoint_kw")
    farm = simulated(FarmSpec(turbines=3, months=4), signals=signals, mast=False)
    farm = farm.altered("T01", "2022-03", power=0.88)
    assert found(assess(farm).history) == [("T01", "underperformance", "2022-03")]


def test_a_weak_turbine_is_told_from_a_high_anemometer_from_the_first_day():
    farm = simulated(FarmSpec(months=6)).altered("T01", "2022", power=0.92)
    history = assess(farm.altered("T03", "2022", wind=1.04)).history
    assert found(history) == [("T01", "underperformance", "2022-01")]
    assert [(name, note.check) for name, _, note in outcome_by(history).notes] == [
        ("T03", "low_curve")
    ]


def test_a_lone_turbine_has_no_fleet_ratio_and_a_large_loss_is_still_found():
    farm = simulated(FarmSpec(turbines=1, months=20)).altered("T01", "2023-04", power=0.85)
    history = assess(farm).history
    assert history.fleet["fleet_ratio"].isna().all()
    assert compare_year(history.fleet).drop(columns="turbine").isna().all(axis=None)
    assert found(history) == [("T01", "underperformance", "2023-04")]


def test_a_years_ratio_is_the_ratio_of_its_sums_with_a_narrower_interval(troubled):
    months = troubled.history.fleet.query("month >= '2023' and turbine == 'T03'")
    (year,) = compare_year(months).itertuples()
    energy_kwh, expected_kwh = months[["fleet_energy_kwh", "fleet_expected_kwh"]].sum()
    assert year.fleet_ratio == pytest.approx(energy_kwh / expected_kwh)
    narrowest = (months["fleet_ratio_high"] - months["fleet_ratio_low"]).min()
    assert 0 < year.fleet_ratio_high - year.fleet_ratio_low < narrowest


def test_a_stored_calibration_gives_the_same_days_and_they_fit_their_table(
    troubled, baseline_jobs, may_jobs
):
    job, fitted = may_jobs["T05"], calibrate(*inputs(baseline_jobs["T05"]))
    days = compare_days(*inputs(job), fitted)
    for stored in (from_bytes(to_bytes(fitted)), job.model()):
        pd.testing.assert_frame_equal(compare_days(*inputs(job), stored), days)
    of_may = days.assign(turbine="T05", month=pd.Timestamp("2023-05"))
    compared = compare_month(of_may, pd.DataFrame(), troubled.history.turbines)
    with duckdb.connect() as database:
        database.execute(statement("migrations/v001/fleet"))
        assert set(database.table("fleet_days").columns) == {"turbine", "month", *days}
        assert set(database.table("fleet_months").columns) == set(compared)


def power_ratios(job, **changes):
    """Energy over what each neighbour's power predicts, with fields of the neighbours changed."""
    readings, state, neighbours, turbine = inputs(job)
    days = compare_days(readings, state, replace(neighbours, **changes), turbine, job.model())
    sums = days[days["neighbour"] != turbine.name].groupby("neighbour").sum(numeric_only=True)
    return sums["energy_kwh"] / sums["from_power_kwh"]


@pytest.mark.parametrize("factor", [0, 0.3, np.nan], ids=["stopped", "curtailed", "silent"])
def test_a_neighbour_that_is_out_of_order_hardly_moves_what_the_others_predict(may_jobs, factor):
    job = may_jobs["T03"]
    usable, power_kw = job.neighbours.usable.copy(), job.neighbours.normalised_power_kw.copy()
    usable[0] = False
    power_kw[0] *= factor
    ratios = power_ratios(job, usable=usable, normalised_power_kw=power_kw)
    expected = power_ratios(job).drop(job.neighbours.turbines[0].name)
    assert ratios.to_dict() == pytest.approx(expected.to_dict(), rel=0.015)


@pytest.mark.parametrize("lost", ["vanes", "all but one"])
def test_where_the_trees_lack_a_vital_input_the_pairs_table_serves(may_jobs, lost):
    readings, state, neighbours, turbine = inputs(may_jobs["T03"])
    if lost == "vanes":
        left = replace(neighbours, direction_deg=neighbours.direction_deg * np.nan)
    else:
        is_kept = [other.name == "T06" for other in neighbours.turbines]
        left = replace(neighbours, usable=neighbours.usable & np.c_[is_kept])
    fitted = may_jobs["T03"].model()
    days, by_table = (
        compare_days(readings, state, left, turbine, calibration).query("neighbour != 'T03'")
        for calibration in (fitted, replace(fitted, power=None))
    )
    pd.testing.assert_frame_equal(days, by_table)
    sound = days[days["neighbour"] == "T06"]
    assert sound["energy_kwh"].sum() / sound["from_power_kwh"].sum() == pytest.approx(1, abs=0.1)


def test_a_neighbour_that_is_new_since_the_baseline_counts_as_absent(may_jobs):
    job = may_jobs["T03"]
    first, *others = job.neighbours.turbines
    ratios = power_ratios(job, turbines=(replace(first, name="new"), *others))
    assert ratios.to_dict() == pytest.approx(
        power_ratios(job).drop(first.name).to_dict(), rel=0.015
    )


def test_a_neighbour_of_another_size_is_a_reference_but_no_peer(baseline_jobs):
    readings, state, neighbours, turbine = inputs(baseline_jobs["T01"])
    larger = replace(
        neighbours,
        turbines=tuple(
            replace(t, rated_power_kw=2 * t.rated_power_kw) for t in neighbours.turbines
        ),
        normalised_power_kw=2 * neighbours.normalised_power_kw,
    )
    same, other = (
        compare_days(readings, state, n, turbine, calibrate(readings, state, n, turbine))
        for n in (neighbours, larger)
    )
    predicted = ["expected_kwh", "from_power_kwh", "from_wind_km"]
    pd.testing.assert_frame_equal(other[predicted], same[predicted])
    assert other["peer_curve_ratio"].isna().all()


@pytest.mark.parametrize("records", [0, 1, 432, 4000])
@pytest.mark.parametrize("power_kw", [0.0, np.nan, None])
@pytest.mark.parametrize("alone", [True, False])
@pytest.mark.filterwarnings("error")
def test_degenerate_input_gives_no_ratio_and_no_error(
    troubled, baseline_jobs, records, power_kw, alone
):
    readings, _, neighbours, turbine = inputs(baseline_jobs["T01"], slice(records))
    if power_kw is not None:
        readings = replace(readings, power_kw=np.full(records, power_kw))
    given = (
        readings,
        np.full(records, State.NORMAL),
        Neighbours.none(records) if alone else neighbours,
    )
    days = compare_days(*given, turbine, calibrate(*given, turbine))
    days = days.assign(turbine="T01", month=pd.Timestamp("2022-01"))
    month = compare_month(days, pd.DataFrame(), [turbine])
    assert month["fleet_ratio"].isna().all()
    assert not outcome_by(replace(troubled.history, fleet=month)).findings


def test_untouched_la_haute_borne_has_at_most_two_losses(real):
    assert sum(kind == "underperformance" for _, kind, _ in found(real.history)) <= 2


@pytest.mark.parametrize(
    ("fault", "every"),
    [
        pytest.param(Fault(2, -5), 3, marks=pytest.mark.thorough),
        (Fault(4, -3), 3),
        (Fault(3, wind_pct=4), 9),
    ],
    ids=str,
)
def test_nine_in_ten_faults_added_to_la_haute_borne_are_named_in_time(real, fault, every):
    """A regular sample of the benchmark's trials."""
    names = [turbine.name for turbine in real.history.turbines]
    cases = [(name, onset) for seed, name in enumerate(names) for onset in onsets(2015, seed)]
    trials = [trial(real, name, onset, fault, follow=False) for name, onset in cases[::every]]
    in_time = [t for t in trials if t.in_time]
    assert len(in_time) >= 0.9 * len(trials)
    assert sum(t.right_size for t in in_time) >= 0.9 * len(in_time)
