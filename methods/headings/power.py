"""A turbine's power against its neighbours' before and after a known day.

All sizes are differences of logarithms, so -0.04 is a loss of about 4 %.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
import pandas as pd

from windvitals.methods.changes.sizes import Estimate
from windvitals.methods.findings.change_charts import CALM_SHARE
from windvitals.methods.fitting.bootstrap import BLOCK_DAYS

# Days of production on each side, without which nothing is said.
MIN_DAYS = 2 * BLOCK_DAYS
# Sound neighbours drift apart by this much within a season, however many days are averaged.
DRIFT = 0.004
MONTH_DAYS = 30
# The power in the wind grows with the cube of its speed. So does a turbine's, below rated power.
FULL_ELASTICITY = 3.0


@dataclass(frozen=True)
class PowerChange:
    """What changed on a day.

    Attributes:
        performance: The power in the same wind, as `fleet_ratio` measures it.
        at_once: The same within MONTH_DAYS on either side.
        power: The power beside the neighbours' power, which needs no anemometer.
        wind: The wind speed beside the neighbours'.
        elasticity: Per cent more energy for one per cent more wind, on the days after.
        daily: `performance` on each day that is not calm, less its level before.
    """

    performance: Estimate
    at_once: Estimate
    power: float
    wind: float
    elasticity: float
    daily: pd.Series


@dataclass(frozen=True)
class Periods:
    """The days after `start` and before `change` are compared with those from `resume` to `end`.

    The four days themselves may hold both states, and are left out.
    """

    start: date
    change: date
    resume: date
    end: date


def yaw_cost(angle_deg: float, elasticity: float) -> float:
    """What standing askew costs: ln(1 - share × sin² angle).

    Below rated power a rotor makes cos² of the angle, and at rated power it loses nothing. The
    share of the energy that is made below rated is taken as elasticity / FULL_ELASTICITY.
    """
    share = min(elasticity / FULL_ELASTICITY, 1.0)
    return math.log(max(1 - share * math.sin(math.radians(min(abs(angle_deg), 90))) ** 2, 1e-9))


def power_change(
    days: pd.DataFrame, turbine: str, periods: Periods, changed: Mapping[str, Sequence[date]]
) -> PowerChange | None:
    """The change from the first period to the second. None without MIN_DAYS in each.

    Each pair's daily ratio is taken less its mean before, and a day's value is the median over the
    neighbours. The change is the mean of those after less that before, weighted by expected energy.

    Args:
        days: The turbine's rows of `fleet_days`, one per day and neighbour.
        changed: The days on which each neighbour's own performance changed. A neighbour serves
            only between those that enclose the change.
    """
    day = days["day"].dt.date
    is_before = (day > periods.start) & (day < periods.change)
    used = is_before | ((day > periods.resume) & (day < periods.end))
    own = days[used & (days["neighbour"] == turbine)].set_index("day")
    used &= days["neighbour"] != turbine
    steady = used.copy()
    for name, dates in changed.items():
        first = max((d for d in dates if d <= periods.change), default=date.min)
        last = min((d for d in dates if d > periods.change), default=date.max)
        steady &= (days["neighbour"] != name) | ((day > first) & (day < last))
    daily = _daily(days[steady], is_before[steady]).join(own["expected_kwh"], how="inner")
    daily = daily[daily["expected_kwh"] > 0].dropna()
    after = daily.index > pd.Timestamp(periods.change)
    if min(after.sum(), (~after).sum()) < MIN_DAYS:
        return None
    scatter = float(np.nan_to_num(own["monthly_scatter"].astype(float).max()))
    month = timedelta(MONTH_DAYS)
    near = np.where(
        after,
        daily.index < daily.index[after][0] + month,
        daily.index > daily.index[~after][-1] - month,
    )

    def change(name: str, rows: np.ndarray | slice = slice(None)) -> Estimate:
        return _difference(daily[name][rows], daily["expected_kwh"][rows], after[rows], scatter)

    since, kwh = own[own.index > pd.Timestamp(periods.change)], daily["expected_kwh"]
    return PowerChange(
        performance=change("performance"),
        at_once=change("performance", near),
        power=change("power").size,
        wind=change("wind").size,
        elasticity=float(since["slope_kwh"].sum() / since["expected_kwh"].sum()),
        daily=daily["performance"][kwh >= CALM_SHARE * kwh.median()],
    )


def _daily(pairs: pd.DataFrame, is_before: pd.Series) -> pd.DataFrame:
    """By day, the median over the neighbours of each ratio's logarithm less its mean before."""
    season = pairs["other_kwh"] / pairs["other_expected_kwh"]
    ratios = pd.DataFrame(
        {
            "performance": pairs["energy_kwh"] / pairs["expected_kwh"] / season,
            "power": pairs["energy_kwh"] / pairs["from_power_kwh"],
            "wind": pairs["run_km"] / pairs["from_wind_km"],
        },
        dtype=float,
    )
    levels = np.log(ratios[((ratios > 0) & np.isfinite(ratios)).all(axis=1)])
    pairs = pairs.loc[levels.index]
    weight, neighbour = pairs["expected_kwh"].where(is_before, 0.0), pairs["neighbour"]
    total = levels.mul(weight, axis=0).groupby(neighbour).transform("sum")
    levels -= total.div(weight.groupby(neighbour).transform("sum"), axis=0)
    return levels.groupby(pairs["day"]).median()


def _difference(level: pd.Series, kwh: pd.Series, after: np.ndarray, scatter: float) -> Estimate:
    """The weighted mean after less that before, with its error.

    A side's variance is the larger of two: that of its weighted mean, counting BLOCK_DAYS as one
    day; and the baseline's monthly `scatter`², over its months. DRIFT² is added to their sum.
    """
    means, variance = [], DRIFT**2
    for side in (~after, after):
        share = kwh[side] / kwh[side].sum()
        means.append(float(share @ level[side]))
        sampling = BLOCK_DAYS * float(((share * (level[side] - means[-1])) ** 2).sum())
        variance += max(sampling, scatter**2 * MONTH_DAYS / side.sum())
    return Estimate(means[1] - means[0], math.sqrt(variance))
