"""Faults of the data, through the whole pipeline: each is one finding, and no energy is lost."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from tests.sites import (
    QUICK,
    add_settings,
    assert_same_results,
    backfill,
    monthly,
    query,
    small_site,
    value,
)
from windvitals.simulator.data_faults import ClockOffset, FilledGap, Rescaled, SensorOffset
from windvitals.simulator.exports import write_site
from windvitals.simulator.farm import FarmSpec, simulate
from windvitals.simulator.faults import FrozenSensor, PerformanceLoss, VaneOffset
from windvitals.simulator.orders import ShadowStops

FARM = FarmSpec(
    turbines=6,
    first_month="2023-03",
    months=7,
    routine_stops_per_month=0,
    faults=(
        FrozenSensor("T01", "2023-04-10", signals=("temperature_c",), at=0),
        SensorOffset("T02", "2023-07", by=15),
        PerformanceLoss("T02", "2023-07", loss_pct=7),
        Rescaled("T03", "2023-07-20", "2023-08-12", factor=0.001),
        FilledGap("T04", "2023-05-03", "2023-05-08", fill="zeros"),
        FilledGap("T04", "2023-08-03", "2023-08-11", fill="line"),
        FilledGap("T05", "2023-07-25", "2023-08-04", fill="last"),
        FilledGap("T05", "2023-09-15T06:00", "2023-09-15T09:00", fill="zeros"),
        VaneOffset("T05", "2023-08-22", "2023-09-06", offset_deg=50),
        ClockOffset("T06", "2023-08-10", minutes=120),
        ShadowStops("T06", "2023-03", declared=True, sunny_share=1),
    ),
)


def written(folder, farm=FARM):
    write_site(simulate(farm), folder)
    add_settings(folder, f'{QUICK}\n[baseline]\nto = "2023-06"')
    return folder


@pytest.fixture(scope="module")
def site(made_once):
    return made_once("sensor-faults", lambda folder: backfill(written(folder)))


def test_each_episode_is_one_finding_with_its_signal_day_and_remedy(site):
    found = query(site, "FROM findings WHERE kind = 'sensor_fault' ORDER BY turbine, onset_date")
    planted = [
        ("T01", "temperature_c", "2023-04-10", True, "stuck at 0 °C"),
        ("T02", "temperature_c", "2023-07-01", True, "15 °C above"),
        ("T03", "power_kw", "2023-07-20", False, "0.001 times"),
        ("T04", "power_kw", "2023-05-03", False, "zeros"),
        ("T04", "power_kw", "2023-08-03", False, "straight line"),
        ("T05", "power_kw", "2023-07-25", False, "repeated its last record"),
        ("T05", "wind_direction_deg", "2023-08-22", False, "came back on 6 Sep"),
        ("T06", "time", "2023-08-10", True, "120 minutes ahead"),
    ]
    assert len(found) == len(planted)
    for row, (turbine, signal, day, ongoing, words) in zip(
        found.itertuples(), planted, strict=True
    ):
        assert (row.turbine, row.signal, row.ongoing) == (turbine, signal, ongoing)
        assert abs(row.onset_date - pd.Timestamp(day)) <= pd.Timedelta(days=1)
        assert words in row.evidence
        assert (row.certainty, row.lost_kwh) == ("confirmed", 0)
        assert row.advice


def test_only_the_true_loss_is_claimed(site, tmp_path):
    """The simulated rotors wander too, so a twin with sound sensors says how large it reads."""
    losses = tuple(fault for fault in FARM.faults if isinstance(fault, PerformanceLoss))
    backfill(written(tmp_path, replace(FARM, faults=losses)))
    [twin] = query(tmp_path, "FROM findings").itertuples()
    [loss] = query(site, "FROM findings WHERE kind <> 'sensor_fault'").itertuples()
    true_kwh = simulate(FARM).truth("T02").lost_kw["underperformance"].sum() / 6
    assert (loss.turbine, loss.kind) == ("T02", "underperformance")
    assert twin.low_pct < -7 < twin.high_pct
    assert loss.size_pct == pytest.approx(twin.size_pct, abs=1)
    assert loss.lost_kwh == pytest.approx(true_kwh * loss.size_pct / -7, rel=0.05)
    assert (
        value(site, "SELECT coalesce(sum(lost_kwh), 0) FROM energy_loss WHERE cause <> 'curtailed'")
        < 0.02 * true_kwh
    )


@pytest.mark.parametrize("turbine", ["T03", "T04", "T05"])
def test_what_was_not_measured_is_neither_energy_nor_data(site, turbine):
    truth = simulate(FARM).truth(turbine)
    totals = "sum(energy_kwh), sum(period_hours - covered_hours), sum(unavailable_hours)"
    found = query(site, f"SELECT {totals} FROM availability WHERE turbine = '{turbine}'").iloc[0]
    assert found.iloc[0] == pytest.approx(truth.power_kw[~truth.unmeasured].sum() / 6, rel=0.002)
    assert found.iloc[1] == pytest.approx(truth.unmeasured.sum() / 6, rel=0.05)
    assert found.iloc[2] < 1


def test_a_record_says_what_was_replaced_and_keeps_what_was_read(site):
    farm, august = simulate(FARM), "FROM records WHERE time::DATE = '2023-08-05' AND turbine"
    stuck, rescaled = (query(site, f"{august} = '{name}' ORDER BY time") for name in ("T01", "T03"))
    day = farm.time.astype("M8[D]") == np.datetime64("2023-08-05")
    assert set(stuck.replaced_signals) == {"temperature_c"}
    assert stuck.temperature_c.to_numpy() == pytest.approx(farm.weather.temperature_c[day], abs=1.5)
    assert (set(rescaled.state), set(rescaled.distrusted_signals)) == ({"bad_value"}, {"power_kw"})
    assert rescaled.power_kw.to_numpy() == pytest.approx(farm.readings("T03").power_kw[day])


def test_a_short_fault_is_only_noted(site):
    [note] = query(site, "FROM data_quality WHERE check_name = 'sensor_glitch'").itertuples()
    assert note.turbine == "T05"
    assert "zeros on 15 Sep 2023, for 3.0 hours" in note.message


@pytest.mark.thorough
def test_monthly_runs_equal_one_backfill(site, tmp_path):
    backfill(written(tmp_path / "site"), to_month="2023-07")
    for month in ("2023-08", "2023-09"):
        monthly(tmp_path / "site", month=month)
    assert_same_results(tmp_path / "site", site)


def test_a_fault_of_the_whole_farm_or_the_mast_is_one_finding(prefect_server, tmp_path):
    small_site(
        tmp_path, faults=(FilledGap(None, "2022-01-10", "2022-01-20"),), routine_stops_per_month=0
    )
    mast = pd.read_csv(tmp_path / "data/mast-2022-02.csv")
    mast.loc[1440:2159, "Wind speed (m/s)"] = 6.25
    mast.to_csv(tmp_path / "data/mast-2022-02.csv", index=False)
    backfill(tmp_path)
    found = query(tmp_path, "FROM findings ORDER BY onset_date")
    assert found.turbine.isna().all()
    assert found.signal.tolist() == ["power_kw", "mast_wind_speed_ms"]
    assert found.onset_date.astype(str).tolist() == ["2022-01-10", "2022-02-11"]
    assert "On 3 turbines" in found.evidence[0]
    assert "240 hours each" in found.evidence[0]
    assert (
        value(tmp_path, "SELECT count(*) FROM records WHERE mast_wind_speed_ms IS NULL") == 3 * 720
    )
