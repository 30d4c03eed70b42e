"""The farm's yield in the long term, from a line through its months and the reanalysis wind."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from windvitals.methods.budget.gross import electrical_share, loss_share
from windvitals.methods.budget.reanalysis import (
    MAX_YEARS,
    MIN_YEARS,
    Product,
    last_years,
    whole_years,
)
from windvitals.methods.records.arrays import FloatArray

MIN_MONTHS = 12
# Below this, the line says more of the months that happened to be measured than of the wind.
MIN_R2 = 0.7
DRAWS = 4000
# A month's miss resembles the next one's, so months are drawn in runs of a season.
BLOCK_MONTHS = 3
DAYS = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
HOURS_OF_30_DAYS = 720


@dataclass(frozen=True)
class Line:
    """One product's fit. `months` are the farm's, with `wind_ms` and `gross_30_days_kwh`."""

    product: Product
    months: pd.DataFrame
    slope_kwh_per_ms: float
    intercept_kwh: float
    r2: float

    @property
    def years(self) -> int:
        return min(whole_years(self.product.months), MAX_YEARS)

    @property
    def lack(self) -> str | None:
        """Why it gives no yield."""
        if len(self.months) < MIN_MONTHS:
            return f"it shares only {len(self.months)} months of good data with the farm, of 12"
        if self.years < MIN_YEARS:
            return f"it has only {self.years} whole years, of {MIN_YEARS}"
        if self.r2 < MIN_R2 or self.slope_kwh_per_ms <= 0:
            return f"its wind explains too little of the monthly energy (R² {self.r2:.2f})"
        return None

    def wind_by_year(self) -> FloatArray:
        """A row for each year, the latest first, and a column for each calendar month."""
        wind = last_years(self.product.months, self.years)
        return np.array([own[::-1] for _, own in wind.groupby(wind.index.month)]).T

    @property
    def annual_gross_kwh(self) -> FloatArray:
        """What each of those years would give."""
        return _annual_kwh(self.wind_by_year(), self.slope_kwh_per_ms, self.intercept_kwh)


@dataclass(frozen=True)
class Yield:
    """A row of `long_term_yield`."""

    p50_kwh: float
    p90_kwh: float
    p10_kwh: float
    p90_one_year_kwh: float
    year_to_year: float
    gross_kwh: float
    usual_loss: float
    electrical_loss: float
    measured_at: str
    months: int
    products: str


def fit_line(product: Product, months: pd.DataFrame) -> Line:
    """Least squares of gross energy in 30 days on the month's mean wind, at the latest size."""
    own = months[months.is_fitted].join(product.months.rename("wind_ms"), how="inner")
    if len(own) < MIN_MONTHS or np.ptp(own.wind_ms) == 0 or np.ptp(own.load) == 0:
        return Line(product, own, np.nan, np.nan, 0.0)
    own["gross_30_days_kwh"] = own.load * own.rated_kw.iloc[-1] * HOURS_OF_30_DAYS
    slope, intercept = np.polyfit(own.wind_ms, own.gross_30_days_kwh, 1)
    return Line(product, own, slope, intercept, own.wind_ms.corr(own.gross_30_days_kwh) ** 2)


def long_term_yield(lines: Sequence[Line], months: pd.DataFrame) -> Yield:
    """Each draw takes a product, its months anew, and a window of its last 10 to 20 years.

    The line and the share lost are those of the drawn months. The spread is that of the long-term
    mean. Only `p90_one_year_kwh` also holds the wind's change from year to year.
    """
    random, electrical = np.random.default_rng(0), electrical_share(months)
    drawn = [_draws(line, random, DRAWS // len(lines)) for line in lines]
    net_kwh, one_year_kwh = np.concatenate(drawn, axis=1) * (1 - np.nan_to_num(electrical))
    p90_kwh, p50_kwh, p10_kwh = np.quantile(net_kwh, [0.1, 0.5, 0.9])
    annual_kwh = [line.annual_gross_kwh for line in lines]
    return Yield(
        p50_kwh=p50_kwh,
        p90_kwh=p90_kwh,
        p10_kwh=p10_kwh,
        p90_one_year_kwh=float(np.quantile(one_year_kwh, 0.1)),
        year_to_year=float(np.mean([kwh.std(ddof=1) / kwh.mean() for kwh in annual_kwh])),
        gross_kwh=float(np.mean([kwh.mean() for kwh in annual_kwh])),
        usual_loss=float(np.mean([loss_share(line.months) for line in lines])),
        electrical_loss=electrical,
        measured_at="turbines" if np.isnan(electrical) else "meter",
        months=max(len(line.months) for line in lines),
        products=", ".join(line.product.name for line in lines),
    )


def _annual_kwh(
    wind_ms: FloatArray, slope: FloatArray | float, intercept: FloatArray | float
) -> FloatArray:
    return np.asarray(np.maximum(wind_ms * slope + intercept, 0) @ DAYS / 30)


def _draws(line: Line, random: np.random.Generator, draws: int) -> FloatArray:
    """Net energy at the turbines: a row of long-term means, and a row of single years."""
    months, count = line.months, len(line.months)
    starts = random.integers(count, size=(draws, -(-count // BLOCK_MONTHS), 1))
    rows = ((starts + np.arange(BLOCK_MONTHS)) % count).reshape(draws, -1)[:, :count]
    x, y = months.wind_ms.to_numpy()[rows], months.gross_30_days_kwh.to_numpy()[rows]
    across = x - x.mean(axis=1, keepdims=True)
    slope = (across * y).sum(axis=1) / np.maximum((across**2).sum(axis=1), 1e-12)
    intercept = y.mean(axis=1) - slope * x.mean(axis=1)
    years = _annual_kwh(line.wind_by_year(), slope[:, None, None], intercept[:, None, None])
    window = random.integers(MIN_YEARS, line.years + 1, size=draws)
    mean_kwh = (years.cumsum(axis=1)[np.arange(draws), window - 1]) / window
    gross_kwh = (months.gross_kwh + months.weak_kwh).to_numpy()[rows].sum(axis=1)
    kept = 1 - months.lost_kwh.to_numpy()[rows].sum(axis=1) / gross_kwh
    return np.array([mean_kwh, years[np.arange(draws), random.integers(window)]]) * kept
