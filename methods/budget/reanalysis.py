"""A reanalysis as the site's days and months see it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from windvitals.methods.records.arrays import FloatArray, TimeArray
from windvitals.methods.records.calendar import local_days
from windvitals.methods.records.density import (
    ASSUMED_HUMIDITY_PCT,
    air_density,
    normalise_wind_speed,
    standard_pressure_hpa,
)

# A day or a month has a mean wind if this share of it is there.
DAY_SHARE, MONTH_SHARE = 0.8, 0.9
# A density that only some years have would put a step into the series.
DENSITY_SHARE = 0.99
LONGEST_DAY_H = 25
# Ten years hold the mean wind to about 2 %. Beyond twenty, the models' own inputs drift.
MIN_YEARS, MAX_YEARS = 10, 20


@dataclass(frozen=True)
class Product:
    """Mean wind speeds in m/s, by their first days. One of monthly values has no `days`."""

    name: str
    days: pd.Series
    months: pd.Series
    is_corrected: bool


def density_of(
    density_kgm3: FloatArray, temperature_c: FloatArray, pressure_hpa: FloatArray
) -> FloatArray:
    """As stated, or else from the temperature. Any steady pressure will do, since it cancels."""
    has_pressure = np.isfinite(pressure_hpa)
    usual_hpa = (
        pressure_hpa[has_pressure].mean() if has_pressure.any() else standard_pressure_hpa(0)
    )
    pressure_hpa = np.where(has_pressure, pressure_hpa, usual_hpa)
    computed = air_density(temperature_c, pressure_hpa, np.array(ASSUMED_HUMIDITY_PCT))
    return np.where(np.isnan(density_kgm3), computed, density_kgm3)


def product_of(
    name: str,
    start: TimeArray,
    end: TimeArray,
    wind_speed_ms: FloatArray,
    density_kgm3: FloatArray,
    zone: str,
) -> Product:
    """Each row counts in the site's day that holds its middle, corrected for density if it can."""
    has_density = np.isfinite(density_kgm3)
    is_corrected = bool(has_density.any() and has_density.mean() >= DENSITY_SHARE)
    if is_corrected:
        density_kgm3 = np.where(has_density, density_kgm3, density_kgm3[has_density].mean())
        wind_speed_ms = normalise_wind_speed(wind_speed_ms, density_kgm3)
    hours = (end - start) / np.timedelta64(1, "h")
    rows = pd.DataFrame({"hours": hours, "run": hours * wind_speed_ms})
    day = local_days(start + (end - start) / 2, zone)
    days = rows[hours <= LONGEST_DAY_H].groupby(day[hours <= LONGEST_DAY_H]).sum()
    months = rows.groupby(months_of(day)).sum()
    days = days[days.hours >= DAY_SHARE * 24]
    months = months[months.hours >= MONTH_SHARE * 24 * months.index.days_in_month]
    return Product(name, days.run / days.hours, months.run / months.hours, is_corrected)


def months_of(days: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """The first day of each one's month."""
    return pd.DatetimeIndex(days.to_numpy().astype("M8[M]").astype("M8[us]"))


def last_years(months: pd.Series, years: int) -> pd.Series:
    """The latest values of each calendar month, that many at most."""
    return months.groupby(months.index.month).tail(years)


def whole_years(months: pd.Series) -> int:
    """How often the rarest calendar month occurs."""
    return int(np.bincount(months.index.month, minlength=13)[1:].min())
