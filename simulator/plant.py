"""A simulated farm's revenue meter, and a reanalysis of its wind with years of history."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from windvitals.config.signals import SLOT_H
from windvitals.simulator.farm import SimulatedFarm
from windvitals.simulator.noise import Noise
from windvitals.simulator.spec import FarmSpec
from windvitals.simulator.weather import Weather, simulate_weather

METER_FILE, REANALYSIS_FILE = "data/meter.csv", "data/reanalysis.csv"
# A model's grid cell is not the site: its wind is lower, and off by this much for hours on end.
REANALYSIS_SHARE, REANALYSIS_MISS_MS, MISS_MEMORY_H = 0.9, 0.8, 6
# The years before the farm have weather of their own.
HISTORY_SEED = 1_000_003


def meter_kwh(farm: SimulatedFarm, loss_pct: float = 2.0) -> pd.Series:
    """What reaches the grid in each slot, whatever the turbines' loggers recorded."""
    made_kw = np.sum([farm.truth(name).power_kw for name in farm.spec.names], axis=0)
    return pd.Series(made_kw * SLOT_H * (1 - loss_pct / 100), pd.DatetimeIndex(farm.time))


def reanalysis(farm: SimulatedFarm, years_before: int = 15, step: str = "h") -> pd.DataFrame:
    """The mean `wind_speed_ms` and `air_density_kgm3` of each step, such as "h" or "D"."""
    parts = [_modelled(farm.spec, farm.weather)]
    if years_before:
        first = str(np.datetime64(farm.spec.first_month, "M") - 12 * years_before)
        seed, months = farm.spec.seed + HISTORY_SEED, 12 * years_before
        earlier = replace(farm.spec, first_month=first, months=months, seed=seed, faults=())
        parts.insert(0, _modelled(earlier, simulate_weather(earlier)))
    return pd.concat(parts).resample(step).mean()


def write_plant(
    farm: SimulatedFarm, folder: Path, years_before: int = 15
) -> dict[str, list[dict[str, object]]]:
    """Writes an hourly meter and a daily reanalysis, and returns their tables for site.toml."""
    meter = meter_kwh(farm).resample("h").sum().round(1).rename("Export (kWh)")
    meter.to_csv(folder / METER_FILE, index_label="Timestamp", encoding="utf-8")
    wind = reanalysis(farm, years_before, "D").round(3)
    wind.to_csv(folder / REANALYSIS_FILE, index_label="time", encoding="utf-8")
    metered = {"time": "Timestamp", "energy_kwh": meter.name}
    modelled = {name: name for name in ("time", *wind.columns)}
    return {
        "meter": [{"files": METER_FILE, "timezone": "UTC", "columns": metered}],
        "reanalysis": [{"files": REANALYSIS_FILE, "columns": modelled}],
    }


def _modelled(spec: FarmSpec, weather: Weather) -> pd.DataFrame:
    miss = Noise(spec.seed, "reanalysis", len(weather.time)).red("miss", MISS_MEMORY_H)
    wind_ms = np.abs(REANALYSIS_SHARE * weather.wind_speed_ms + REANALYSIS_MISS_MS * miss)
    columns = {"wind_speed_ms": wind_ms, "air_density_kgm3": weather.air_density_kgm3}
    return pd.DataFrame(columns, pd.DatetimeIndex(weather.time))
