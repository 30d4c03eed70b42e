"""The tables against the simulator's truth."""

import numpy as np
import pandas as pd
import pytest

from tests.sites import STANDARD, add_settings, backfill, query, small_site, standard_site, value
from windvitals.config.curves import METHODS
from windvitals.config.states import State
from windvitals.simulator.exports import write_site
from windvitals.simulator.farm import simulate
from windvitals.simulator.faults import Curtailment, DataGap, Derating, PerformanceLoss, Stop
from windvitals.simulator.spec import FarmSpec

LOSSES_PCT = {"T01": 2, "T02": 5, "T03": 30}


def test_a_loss_of_any_size_lowers_the_energy_ratio_by_that_much(finished_site, tmp_path):
    faults = [PerformanceLoss(t, "2023-12", loss_pct=pct) for t, pct in LOSSES_PCT.items()]
    backfill(standard_site(tmp_path, faults=(*STANDARD["faults"], *faults)))
    ratios = "SELECT energy_ratio FROM health_index WHERE month = '2023-12-01' ORDER BY turbine"
    change = query(tmp_path, ratios).energy_ratio / query(finished_site, ratios).energy_ratio
    assert (100 * (1 - change)).tolist() == pytest.approx(list(LOSSES_PCT.values()), rel=0.1)


def test_every_slot_has_one_state_and_the_tables_add_up(finished_site):
    slots = """SELECT count(*), count(DISTINCT (turbine, time)),
        sum(power_kw) / 6, sum(potential_power_kw) / 6"""
    records = query(finished_site, f"{slots} FROM records").iloc[0].tolist()
    totals = query(finished_site, "SELECT sum(energy_kwh), sum(potential_kwh) FROM availability")
    assert records == pytest.approx([3 * 122 * 144, 3 * 122 * 144, *totals.iloc[0]])
    by_code = value(finished_site, "SELECT sum(lost_kwh) FROM alarm_losses")
    by_cause = "SELECT sum(lost_kwh), sum(lost_value) FROM energy_loss WHERE cause = 'alarm'"
    assert query(finished_site, by_cause).iloc[0].tolist() == pytest.approx([by_code, by_code / 20])


def test_each_period_has_both_curves_and_the_baseline_every_methods(finished_site):
    curves = query(finished_site, "SELECT DISTINCT period, method FROM power_curves")
    periods = ["baseline", "2023", "2023-09", "2023-10", "2023-11", "2023-12"]
    wanted = {(period, method) for period in periods for method in ("iec_bins", "knn")}
    wanted |= {("baseline", method) for method in METHODS} | {("2023", "representative_points")}
    assert set(map(tuple, curves.to_numpy())) == wanted | {("warranted", "warranted")}


def test_the_knn_curve_gives_nearly_the_binned_curves_indices(finished_site):
    both = query(finished_site, "SELECT * FROM health_index WHERE status = 'ok'")
    assert both.knn_area_ratio.tolist() == pytest.approx(both.area_ratio.tolist(), abs=0.015)
    assert both.knn_distance_kw.tolist() == pytest.approx(both.distance_kw.tolist(), abs=20)
    assert (both.knn_area_ratio != both.area_ratio).all()


def test_the_farms_predictions_give_its_scores_and_outliers(finished_site):
    errors = """SELECT count(*), avg(abs(predicted_kw - power_kw)), max(relative_error_pct)
        FROM farm_predictions"""
    score = "SELECT n, mae_kw, re_max_pct FROM farm_model_comparison WHERE model = 'k-NN-P1'"
    missed = """SELECT count(*), avg(power_kw), stddev_samp(power_kw), max(power_kw)
        FROM farm_predictions WHERE relative_error_pct > 15"""
    outliers = "SELECT n, mean, std, max FROM farm_outliers WHERE quantity = 'power_kw'"
    for worked, published in ((errors, score), (missed, outliers)):
        expected = query(finished_site, worked).iloc[0].tolist()
        assert query(finished_site, published).iloc[0].tolist() == pytest.approx(expected)


def test_losses_are_recovered_by_cause(prefect_server, tmp_path):
    faults = (
        Stop("T01", "2023-01-03T04:17", "2023-01-20T09:02"),
        Stop("T02", "2023-02-01T10:00", "2023-02-18T10:00", logged=False),
        Derating("T03", "2023-01-01", "2023-03-01", share_of_rated=0.5),
        Curtailment("T04", "2023-01-01", "2023-03-01", share_of_rated=0.4),
    )
    farm = small_site(tmp_path, turbines=5, first_month="2022-10", months=5, faults=faults)
    add_settings(tmp_path, '[baseline]\nto = "2022-12"')
    backfill(tmp_path)
    found = query(tmp_path, "SELECT cause, sum(lost_kwh) AS kwh FROM energy_loss GROUP BY cause")
    truths = [farm.truth(name) for name in farm.spec.names]
    for cause in (State.ALARM, State.STOPPED, State.DERATED, State.CURTAILED):
        true_kwh = sum(truth.lost_kw[cause.label].sum() for truth in truths) / 6
        assert found.set_index("cause").kwh[cause.label] == pytest.approx(true_kwh, rel=0.03)


def test_time_wind_and_power_are_enough(prefect_server, tmp_path):
    stop = Stop("T01", "2022-02-10T06:00", "2022-02-10T12:00", logged=False)
    gap = DataGap("T01", "2022-01-05", "2022-01-15")
    farm = simulate(FarmSpec(turbines=1, months=2, faults=(stop, gap), routine_stops_per_month=0))
    write_site(farm, tmp_path, signals=(), mast=False, alarms=False, monthly_files=False)
    rows = pd.read_csv(tmp_path / "data/scada.csv")
    standing = stop.active(pd.to_datetime(rows.Timestamp).to_numpy())
    rows.loc[standing, "Wind speed (m/s)"] = 10 + 0.2 * np.sin(np.arange(36))
    rows.to_csv(tmp_path / "data/scada.csv", index=False)

    assert backfill(tmp_path).set_aside == ()
    assert query(tmp_path, "FROM health_index").status.tolist() == ["ok", "ok"]
    assert query(tmp_path, "FROM availability").coverage.tolist() == pytest.approx([21 / 31, 1])
    at_ten_kw = rows["Active power (kW)"][rows["Wind speed (m/s)"].between(9.8, 10.2) & ~standing]
    lost_kwh = value(tmp_path, "SELECT sum(lost_kwh) FROM energy_loss WHERE cause = 'stopped'")
    assert lost_kwh == pytest.approx(6 * at_ten_kw.mean(), rel=0.03)
    reasons = set(query(tmp_path, "FROM data_quality").check_name)
    assert reasons >= {"air_density", "no_neighbours", "no_alarm_log", "no_mast", "coverage"}


def test_a_turbine_that_never_ran_loses_what_its_neighbours_make(prefect_server, tmp_path):
    farm = small_site(tmp_path, months=1, faults=(Stop("T02", "2021-12", logged=False),))
    backfill(tmp_path)
    [row] = query(tmp_path, "FROM availability WHERE turbine = 'T02'").itertuples()
    assert row.lost_kwh == pytest.approx(farm.truth("T02").healthy_kw.sum() / 6, rel=0.15)
    assert row.production_availability == 0
