"""The steps from readings to performance findings, in memory, for trials by the hundred."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from windvitals.config.filters import FilterSettings
from windvitals.config.findings import FindingSettings
from windvitals.config.states import JUDGED
from windvitals.methods.filters.labelling import fit_screen, label
from windvitals.methods.filters.screen import Screen
from windvitals.methods.findings.history import History, Outcome, find
from windvitals.methods.fleet.comparison import compare_month
from windvitals.methods.fleet.pairs import Calibration, calibrate, compare_days
from windvitals.methods.health.indices import health
from windvitals.methods.records.arrays import IntArray
from windvitals.methods.records.baseline import BASELINE_MONTHS
from windvitals.methods.records.density import (
    ASSUMED_HUMIDITY_PCT,
    air_density,
    standard_pressure_hpa,
)
from windvitals.methods.records.positions import nearest
from windvitals.methods.records.readings import Neighbours, Readings
from windvitals.methods.records.turbine import Turbine
from windvitals.simulator.farm import FarmSpec, simulate

NEIGHBOURS = 6
FILTERS = FilterSettings()
SETTINGS = FindingSettings()


@dataclass(frozen=True)
class Farm:
    """Turbines whose readings share one grid of time stamps."""

    turbines: tuple[Turbine, ...]
    readings: Mapping[str, Readings]

    @property
    def months(self) -> dict[pd.Timestamp, slice]:
        time = self.readings[self.turbines[0].name].time
        first, last = time[[0, -1]].astype("datetime64[M]")
        starts = np.arange(first, last + 2)
        edges = np.searchsorted(time, starts.astype(time.dtype))
        return dict(zip(map(pd.Timestamp, starts), map(slice, edges, edges[1:]), strict=False))

    def baseline(self, name: str) -> slice:
        """The turbine's first twelve months with data."""
        power_kw = self.readings[name].power_kw
        months = [rows for rows in self.months.values() if np.isfinite(power_kw[rows]).any()]
        return slice(months[0].start, months[:BASELINE_MONTHS][-1].stop)

    def altered(self, name: str, onset: str, power: float = 1.0, wind: float = 1.0) -> "Farm":
        """The farm with one turbine's power and wind speed multiplied from the onset on."""
        old = self.readings[name]
        after = old.time >= np.datetime64(onset)
        new = replace(
            old,
            power_kw=old.power_kw * np.where(after, power, 1),
            wind_speed_ms=old.wind_speed_ms * np.where(after, wind, 1),
            normalised_wind_ms=old.normalised_wind_ms * np.where(after, wind, 1),
        )
        return Farm(self.turbines, {**self.readings, name: new})


@dataclass(frozen=True)
class Assessment:
    """A farm's fitted baseline, its states and its monthly tables."""

    farm: Farm
    screens: Mapping[str, Screen]
    states: Mapping[str, IntArray]
    calibrations: Mapping[str, Calibration]
    history: History

    def with_fault(self, name: str, onset: str, power: float = 1.0, wind: float = 1.0) -> History:
        """The tables with a fault added after the baseline. Earlier months are kept as they are."""
        farm, fleet = self.farm.altered(name, onset, power, wind), self.history.fleet
        states = {**self.states, name: _label(farm, name, self.screens[name])}
        earlier = fleet[fleet["month"] < pd.Timestamp(onset).replace(day=1)]
        return _history(farm, states, self.calibrations, earlier)


def assess(farm: Farm) -> Assessment:
    """Label, calibrate and compare, as a backfill does."""
    screens = {
        t.name: fit_screen(farm.readings[t.name][farm.baseline(t.name)], t, farm.turbines, FILTERS)
        for t in farm.turbines
    }
    states = {name: _label(farm, name, screen) for name, screen in screens.items()}
    calibrations = {}
    for turbine in farm.turbines:
        name, rows = turbine.name, farm.baseline(turbine.name)
        neighbours = neighbours_of(turbine, farm, states)[rows]
        calibrations[name] = calibrate(
            farm.readings[name][rows], states[name][rows], neighbours, turbine
        )
    history = _history(farm, states, calibrations, pd.DataFrame())
    return Assessment(farm, screens, states, calibrations, history)


def outcome_by(history: History, month: str | pd.Timestamp = "2200") -> Outcome:
    """What a run reports at the end of this month."""
    fleet, indices = (t[t["month"] <= month] for t in (history.fleet, history.health))
    return find(replace(history, fleet=fleet, health=indices), SETTINGS)


def simulated(spec: FarmSpec) -> Farm:
    """The readings of a simulated farm."""
    farm = simulate(spec)
    return Farm(farm.turbines, {name: farm.readings(name) for name in spec.names})


def la_haute_borne(folder: Path) -> Farm:
    """ENGIE's four Senvion MM82 in 2014 and 2015 (Open Licence 2.0)."""
    rows = pd.read_csv(folder / "la-haute-borne" / "la-haute-borne-data-2014-2015.csv.gz")
    rows["time"] = pd.to_datetime(rows["Date_time"], utc=True).dt.tz_localize(None)
    grid = pd.date_range("2014", "2016", freq="10min", inclusive="left")
    turbines, readings = [], {}
    for name, own in rows.groupby("Wind_turbine_name"):
        own = own.drop_duplicates("time").set_index("time").reindex(grid)
        temperature_c = own["Ot_avg"].where(own["Ot_avg"] > -40)
        turbines.append(Turbine(name, rated_power_kw=2050))
        readings[name] = Readings.of(
            turbines[-1],
            grid.to_numpy(),
            wind_speed_ms=own["Ws_avg"],
            power_kw=own["P_avg"],
            wind_direction_deg=own["Wa_avg"],
            pitch_deg=own["Ba_avg"],
            temperature_c=temperature_c,
            air_density_kgm3=air_density(
                temperature_c.interpolate().to_numpy(),
                np.array(standard_pressure_hpa(411 + 80)),
                np.array(ASSUMED_HUMIDITY_PCT),
            ),
        )
    return Farm(tuple(turbines), readings)


def neighbours_of(turbine: Turbine, farm: Farm, states: Mapping[str, IntArray]) -> Neighbours:
    """The nearest turbines' records over the whole grid."""
    others = nearest(turbine, farm.turbines, NEIGHBOURS)
    if not others:
        return Neighbours.none(len(farm.readings[turbine.name]))
    readings = [farm.readings[other.name] for other in others]
    return Neighbours(
        tuple(others),
        np.array([r.normalised_wind_ms for r in readings]),
        np.array([r.normalised_power_kw for r in readings]),
        np.array([r.direction_deg for r in readings]),
        np.array([np.isin(states[other.name], JUDGED) for other in others]),
    )


def _label(farm: Farm, name: str, screen: Screen) -> IntArray:
    turbine = next(t for t in farm.turbines if t.name == name)
    months = (farm.readings[name][rows] for rows in farm.months.values())
    return np.concatenate(
        [label(month, np.zeros(len(month), bool), screen, turbine, FILTERS) for month in months]
    )


def _history(
    farm: Farm,
    states: Mapping[str, IntArray],
    calibrations: Mapping[str, Calibration],
    fleet: pd.DataFrame,
) -> History:
    neighbours = {t.name: neighbours_of(t, farm, states) for t in farm.turbines}
    done = set(fleet.get("month", ()))
    for month, rows in farm.months.items():
        if month in done:
            continue
        days = [
            compare_days(
                farm.readings[t.name][rows],
                states[t.name][rows],
                neighbours[t.name][rows],
                t,
                calibrations[t.name],
            ).assign(turbine=t.name, month=month)
            for t in farm.turbines
        ]
        if len(added := compare_month(pd.concat(days), fleet, farm.turbines)):
            fleet = pd.concat([fleet, added], ignore_index=True)
    indices = pd.DataFrame(row for t in farm.turbines for row in _indices(t, farm, states[t.name]))
    return History(farm.turbines, fleet, indices, pd.DataFrame(), pd.DataFrame())


def _indices(turbine: Turbine, farm: Farm, state: IntArray) -> Sequence[dict[str, object]]:
    """The part of `health_index` that the findings read."""
    baseline, table = farm.baseline(turbine.name), []
    for month, rows in farm.months.items():
        row = {"reference": "baseline", "energy_kwh": np.nan, "reference_kwh": np.nan}
        if curve := turbine.warranted:
            run = farm.readings[turbine.name][rows][np.isin(state[rows], JUDGED)]
            row = asdict(health(run.normalised_wind_ms, run.power_kw, run.density_gain, curve))
            row["reference"] = "warranted"
        inside = baseline.start <= rows.start < baseline.stop
        table.append({"turbine": turbine.name, "month": month, "in_baseline": inside, **row})
    return table
