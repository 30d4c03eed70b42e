"""The controller's analysis on arrays, without a warehouse, for many quick trials."""

from collections.abc import Mapping, Sequence
from datetime import date

import numpy as np
import pandas as pd

from windvitals.config.filters import FilterSettings
from windvitals.methods.controller.episodes import (
    Episode,
    episodes_of,
    farm_changes,
    shared_changes,
)
from windvitals.methods.controller.figures import Controlled, daily_figures, fit_curves
from windvitals.methods.controller.series import farm_series
from windvitals.methods.controller.settings import watched
from windvitals.methods.filters.labelling import fit_screen, label
from windvitals.methods.records.baseline import BASELINE_MONTHS
from windvitals.methods.records.density import ASSUMED_HUMIDITY_PCT, air_density
from windvitals.methods.records.readings import Readings
from windvitals.methods.records.turbine import Turbine
from windvitals.simulator.farm import FarmSpec, simulate

# La Haute Borne has temperatures of -273 °C, and about this pressure at its hubs.
COLDEST_C, PRESSURE_HPA = -40.0, 955.0


def readings_of(rows: pd.DataFrame, turbine: Turbine) -> Readings:
    """The turbine's share of real rows, by canonical names and in UTC, on the grid of them all."""
    grid = pd.date_range(rows["time"].min().floor("D"), rows["time"].max(), freq="10min")
    own = rows[rows["turbine"] == turbine.name].drop_duplicates("time").set_index("time")
    own = own.reindex(
        index=grid, columns=["wind_speed_ms", "power_kw", "pitch_deg", "temperature_c"]
    )
    own["temperature_c"] = own["temperature_c"].where(own["temperature_c"] > COLDEST_C)
    density = air_density(own["temperature_c"].to_numpy(), PRESSURE_HPA, ASSUMED_HUMIDITY_PCT)
    return Readings.of(turbine, grid.to_numpy("M8[s]"), air_density_kgm3=density, **own)


def turbine_days(turbine: Turbine, readings: Readings, others: Sequence[Readings]) -> pd.DataFrame:
    """Its rows of `control_days`, after the filters. The first year is the baseline."""
    month, settings = readings.time.astype("M8[M]"), FilterSettings()
    early = month < month[0] + BASELINE_MONTHS
    screen = fit_screen(readings[early], turbine, [turbine], settings)
    parts = (readings[month == one] for one in np.unique(month))
    state = np.concatenate(
        [label(part, np.zeros(len(part), bool), screen, turbine, settings) for part in parts]
    )
    others_ms = np.reshape([one.normalised_wind_ms for one in others], (-1, len(readings)))
    baseline = Controlled(turbine, readings[early], state[early], screen, others_ms[:, early])
    records = Controlled(turbine, readings, state, screen, others_ms)
    return pd.DataFrame(daily_figures(records, fit_curves(baseline))).assign(turbine=turbine.name)


def farm_days(turbines: Sequence[Turbine], readings: Mapping[str, Readings]) -> pd.DataFrame:
    """The rows of all turbines, each with all others as its neighbours."""
    return pd.concat(
        turbine_days(t, readings[t.name], [r for name, r in readings.items() if name != t.name])
        for t in turbines
    )


def simulated_days(spec: FarmSpec) -> tuple[Sequence[Turbine], pd.DataFrame]:
    """A simulated farm's turbines and rows."""
    farm = simulate(spec)
    return farm.turbines, farm_days(farm.turbines, {n: farm.readings(n) for n in spec.names})


def episodes_by(
    turbines: Sequence[Turbine], days: pd.DataFrame, before: date | str = "2200"
) -> list[Episode]:
    """What a run finds in the days before this one."""
    days, parts = days[days["day"] < pd.Timestamp(before)], []
    for setting in watched():
        farm = farm_series(days[days["setting"] == setting.name], setting, turbines)
        parts += shared_changes(farm_changes(farm), farm)
    return episodes_of(parts)
