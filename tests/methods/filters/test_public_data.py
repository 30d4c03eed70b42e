import zipfile
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from benchmarks.filter_faults import spoil
from benchmarks.filters import EXPORT, score
from tests.methods.filters.cases import YEAR, records, states_of
from windvitals.config.states import JUDGED, State
from windvitals.methods.fitting.bins import bin_curve
from windvitals.methods.records.density import air_density, standard_pressure_hpa
from windvitals.methods.records.turbine import Turbine

MM82 = Turbine("MM82", 2050)


def on_grid(table, time):
    table = table.set_index(time)
    return table[~table.index.duplicated()].sort_index().asfreq("10min")


@pytest.fixture(scope="module")
def la_haute_borne(real_data):
    export, farm = pd.read_csv(real_data / EXPORT), {}
    for name, rows in export.groupby("Wind_turbine_name"):
        rows = on_grid(rows, pd.to_datetime(rows["Date_time"], utc=True))
        celsius = rows["Ot_avg"].where(rows["Ot_avg"] > -40).to_numpy()
        farm[name] = records(
            rows["Ws_avg"],
            rows["P_avg"],
            MM82,
            start="2014-01-01",
            temperature_c=celsius,
            air_density_kgm3=air_density(celsius, standard_pressure_hpa(491), 50),
            pitch_deg=rows["Ba_avg"],
        )
    return farm


def expected_kw(readings, states):
    normal = readings[YEAR][states[YEAR] == State.NORMAL]
    curve = bin_curve(normal.normalised_wind_ms, normal.power_kw)
    return curve.power_at(readings.normalised_wind_ms)


def on_day(readings, day):
    return readings.time.astype("M8[D]") == np.datetime64(day)


def test_r80721_is_derated_near_1160_kw_on_2_january_2015(la_haute_borne):
    readings = la_haute_borne["R80721"]
    derated = states_of(readings, MM82, YEAR) == State.DERATED
    plateau = (np.abs(readings.power_kw - 1160) < 25) & (readings.wind_speed_ms > 10)
    assert derated[plateau & on_day(readings, "2015-01-02")].tolist() == [True] * 21
    assert not derated[readings.power_kw > 1900].any()


def test_losses_and_iced_anemometers_of_la_haute_borne(la_haute_borne):
    lost_mwh = 0
    for readings in la_haute_borne.values():
        states = states_of(readings, MM82, YEAR)
        lost_kw = np.maximum(expected_kw(readings, states) - readings.power_kw, 0)
        lost_mwh += (
            lost_kw[np.isin(states, [State.STOPPED, State.DERATED, State.ICING])].sum() / 6000
        )
        assert State.ICING in states[on_day(readings, "2015-02-23")]
        assert State.FROZEN not in states
    assert 250 < lost_mwh < 400


@pytest.mark.parametrize("kept", [0.98, 0.95, 0.7])
def test_a_loss_lowers_every_months_energy_ratio_by_as_much(la_haute_borne, kept):
    readings, ratios = la_haute_borne["R80721"], []
    for factor in (1, kept):
        power_kw = np.where(readings.time >= np.datetime64("2015"), factor, 1) * readings.power_kw
        states = states_of(replace(readings, power_kw=power_kw), MM82, YEAR)
        table = pd.DataFrame({"actual": power_kw, "expected": expected_kw(readings, states)})
        sums = table.set_index(readings.time)[np.isin(states, JUDGED)].resample("MS").sum()[12:]
        ratios.append((sums["actual"] / sums["expected"]).to_numpy())
    assert ratios[1] / ratios[0] == pytest.approx(kept, abs=0.005)


@pytest.mark.parametrize("share", [0.1, 0.25, 0.4])
def test_the_default_finds_added_faults_from_wind_and_power_alone(la_haute_borne, share):
    scores = []
    for seed, two_years in enumerate(la_haute_borne.values()):
        year = two_years[YEAR]
        case = spoil(year.wind_speed_ms, year.power_kw, year.pitch_deg, MM82, share, seed + 900)
        states = states_of(records(case.wind_speed_ms, case.power_kw, MM82), MM82)
        scores.append(score(states != State.NORMAL, case))
    f1, good_lost_pct = np.mean(scores, axis=0)
    assert f1 >= 0.95
    assert good_lost_pct <= 1.5


@pytest.mark.parametrize("name", ["WTG01", "WTG02"])
@pytest.mark.parametrize("rated_kw", [3465, 3550])
@pytest.mark.parametrize("with_weather", [False, True])
def test_plateaus_of_the_derated_pair(real_data, name, rated_kw, with_weather):
    export = pd.read_csv(real_data / "derated-pair/windfarm_raw.csv").query("Device == @name")
    rows, turbine = on_grid(export, pd.to_datetime(export["Date"])), Turbine(name, rated_kw, 3)
    wind_ms, power_kw = rows["WindSpeed"], rows["Power"]
    weather = {
        "temperature_c": rows["Temperature"],
        "air_density_kgm3": air_density(rows["Temperature"], rows["Pressure"], rows["Relh"]),
    }
    readings = records(
        wind_ms, power_kw, turbine, "2020-03-01", **(weather if with_weather else {})
    )
    derated = states_of(readings, turbine) == State.DERATED
    # The data sheet gives rated power from 14 to 18 m/s, and ramps down from there.
    steady = power_kw.rolling(5, center=True).std() < 25
    plateau = steady & wind_ms.between(14, 18) & power_kw.between(2700, 3100)
    assert plateau.sum() > 50
    assert derated[plateau].mean() > 0.95
    assert not derated[power_kw > 3420].any()
    assert not derated[wind_ms > 22.5].any()


def test_a_turbine_that_mostly_stood_keeps_a_clean_curve(real_data):
    with zipfile.ZipFile(real_data / "dirty-turbine/example_20180829.zip") as archive:
        export = pd.read_csv(archive.open("example_20180829/scada_10min_4cols.csv"))
    rows, turbine = on_grid(export, pd.to_datetime(export["dttm"])), Turbine("T", 1500)
    states = states_of(records(rows["wind_speed"], rows["kw"], turbine), turbine, YEAR)
    strong = rows["wind_speed"].between(14, 19)
    assert rows["kw"][strong & (states == State.NORMAL)].min() > 1350
    assert np.mean(states[strong & (rows["kw"] > 1450)] == State.NORMAL) > 0.95
    assert np.mean(states[strong & (rows["kw"] <= 0)] == State.STOPPED) > 0.99
