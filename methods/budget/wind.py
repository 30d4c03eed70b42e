"""What the farm should make in each month's wind, learned from the reanalysis on the baseline.

The farm's own anemometers play no part, and the relation stays as the baseline left it. So a
turbine that weakens, or an anemometer that drifts, cannot pass for weak wind.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd
from sklearn.isotonic import IsotonicRegression

from windvitals.methods.budget.reanalysis import (
    MAX_YEARS,
    MIN_YEARS,
    Product,
    last_years,
    months_of,
    whole_years,
)

# Six weeks have calm and windy days enough for a curve; a line through months needs half a year.
MIN_DAYS, MIN_MONTHS = 42, 6
# A reanalysis that explains less of the farm's energy is of another place, or on another clock.
MIN_R2 = 0.5


@dataclass(frozen=True)
class WindFit:
    """Loads are gross energy as shares of full load.

    Attributes:
        load: What each month of the reanalysis should give.
        usual_load: Its long-term mean by calendar month, 1 to 12. None with under ten years.
        r2: The share of the variance of the fitted days, or months, that the wind explains.
        miss: The root mean square by which it misses the fitted months' loads.
    """

    product: str
    load: pd.Series
    usual_load: pd.Series | None
    r2: float
    miss: float


def fit_wind(
    product: Product, day_load: pd.Series, month_load: pd.Series, last: date
) -> WindFit | None:
    """From the baseline's gross load by day and by month. None if too little of it has wind.

    A rising curve is fitted through the days, and a month is the mean of its days. Unlike a line
    through months, it does not take the seasons' other effects for wind: in simulated calm years
    such a line overstates the loss by up to 40 %. A monthly reanalysis allows only the line.
    """
    days = pd.concat([product.days, day_load], axis=1, keys=["wind", "load"], join="inner")
    months = pd.concat([product.months, month_load], axis=1, keys=["wind", "load"], join="inner")
    if len(days) >= MIN_DAYS:
        curve = IsotonicRegression(out_of_bounds="clip").fit(days.wind, days.load)
        by_day = pd.Series(curve.predict(product.days), product.days.index)
        load = by_day.groupby(months_of(by_day.index)).mean().reindex(product.months.index).dropna()
        seen, fitted = days.load, by_day[days.index]
    elif len(months) >= MIN_MONTHS and np.ptp(months.wind) > 0:
        slope, intercept = np.polyfit(months.wind, months.load, 1)
        load = (intercept + max(slope, 0) * product.months).clip(0, 1)
        seen, fitted = months.load, load[months.index]
    else:
        return None
    misses = (seen - fitted).groupby(months_of(seen.index)).mean()
    r2 = 1 - ((seen - fitted) ** 2).mean() / seen.var(ddof=0) if np.ptp(seen) > 0 else 0
    return WindFit(product.name, load, _usual(load, last), float(r2), np.sqrt((misses**2).mean()))


def best_first(fits: Sequence[WindFit]) -> list[WindFit]:
    """Those that explain enough: first those with a long term, and of them the closest."""
    usable = (fit for fit in fits if fit.r2 >= MIN_R2)
    return sorted(usable, key=lambda fit: (fit.usual_load is None, fit.miss))


def _usual(load: pd.Series, last: date) -> pd.Series | None:
    """The twenty years up to the baseline's end, or else the first ten: later ones change none."""
    years = last_years(load[load.index <= pd.Timestamp(last)], MAX_YEARS)
    if whole_years(years) < MIN_YEARS:
        years = load.groupby(load.index.month).head(MIN_YEARS)
    return years.groupby(years.index.month).mean() if whole_years(years) >= MIN_YEARS else None
