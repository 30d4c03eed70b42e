"""Labelled readings of a whole farm, simulated or real, as the farm stage gets them."""

import numpy as np
import pandas as pd

from windvitals.config.farm import FarmSettings
from windvitals.config.filters import FilterSettings
from windvitals.config.states import State
from windvitals.methods.farm.monitoring import FarmReadings, monitor_month
from windvitals.methods.filters.labelling import fit_screen, label
from windvitals.methods.fitting.bins import bin_curve
from windvitals.methods.records.density import (
    ASSUMED_HUMIDITY_PCT,
    air_density,
    standard_pressure_hpa,
)
from windvitals.methods.records.readings import Readings
from windvitals.methods.records.turbine import Turbine


def labelled(turbines, readings_of, baseline_end):
    """Screens and curves are fitted on the records before `baseline_end`."""
    settings, columns = FilterSettings(), []
    for turbine in turbines:
        readings = readings_of(turbine.name)
        early = readings.time < np.datetime64(baseline_end)
        screen = fit_screen(readings[early], turbine, turbines, settings)
        state = label(readings, np.zeros(len(readings), bool), screen, turbine, settings)
        wind_ms, normal = readings.normalised_wind_ms, early & (state == State.NORMAL)
        curve_kw = bin_curve(wind_ms[normal], readings.power_kw[normal]).power_at(wind_ms)
        curve_kw[(state == State.LOW_WIND) | (state == State.HIGH_WIND)] = 0
        columns.append([*np.float32([wind_ms, readings.power_kw, curve_kw]), np.int8(state)])
    return FarmReadings(readings.time, turbines, *map(np.column_stack, zip(*columns, strict=True)))


def simulated(farm, baseline_months=12):
    return labelled(
        farm.turbines, farm.readings, np.datetime64(farm.spec.first_month) + baseline_months
    )


def la_haute_borne(real_data):
    """2014 and 2015, with 2014 as the baseline."""
    table = pd.concat(map(pd.read_csv, sorted(real_data.glob("la-haute-borne/*2014*.csv.gz"))))
    table.index = pd.to_datetime(table["Date_time"], utc=True).dt.tz_localize(None)
    time = np.arange("2014-01", "2016-01", np.timedelta64(600, "s"), dtype="M8[s]")
    turbines = {name: Turbine(name, 2050) for name in sorted(table["Wind_turbine_name"].unique())}

    def readings_of(name):
        rows = table[table["Wind_turbine_name"] == name]
        rows = rows[~rows.index.duplicated()].reindex(time)
        celsius = rows["Ot_avg"].where(rows["Ot_avg"] > -40).to_numpy()
        return Readings.of(
            turbines[name],
            time,
            wind_speed_ms=rows["Ws_avg"],
            power_kw=rows["P_avg"],
            pitch_deg=rows["Ba_avg"],
            temperature_c=celsius,
            air_density_kgm3=air_density(celsius, standard_pressure_hpa(491), ASSUMED_HUMIDITY_PCT),
        )

    return labelled(tuple(turbines.values()), readings_of, "2015-01")


def before(readings, month):
    return readings[readings.time < np.datetime64(month)]


def monitored(model, readings, settings=None):
    """The chart and the runs of all months, each month monitored by itself."""
    months, charts, runs = readings.time.astype("M8[M]"), [], []
    for month in np.unique(months):
        result = monitor_month(model, readings[months == month], settings or FarmSettings())
        charts.append(result.chart.assign(month=pd.Timestamp(month)))
        runs.append(result.runs.assign(month=pd.Timestamp(month)))
    return pd.concat(charts, ignore_index=True), pd.concat(runs, ignore_index=True)
