"""The part that a tie's error has in the published intervals."""

import numpy as np
import pandas as pd

# The 97.5 % point of the normal distribution.
COVERAGE_FACTOR = 1.96


def month_shares(ties: pd.DataFrame) -> pd.Series:
    """The share of its month that each row of `wind_ties` covers."""
    days = (ties["end_time"] - ties["start_time"]) / pd.Timedelta(days=1)
    return days / ties["month"].dt.days_in_month


def with_tie_errors(compared: pd.DataFrame, ties: pd.DataFrame) -> pd.DataFrame:
    """A month's rows of `fleet_months`, with intervals that allow for its rows of `wind_ties`.

    A tie's error in wind speed is elasticity × error in energy. All later months share it, so it
    joins `baseline_error`, in quadrature.
    """
    if ties.empty or compared.empty:
        return compared
    by_turbine = (ties["error"] * month_shares(ties)).groupby(ties["turbine"]).sum()
    error = (compared["turbine"].map(by_turbine).astype(float) * compared["elasticity"]).fillna(0)
    ratio, tied = compared["fleet_ratio"], error > 0
    margin = np.hypot(np.log(compared["fleet_ratio_high"] / ratio), COVERAGE_FACTOR * error)
    return compared.assign(
        baseline_error=np.hypot(compared["baseline_error"], error),
        fleet_ratio_low=compared["fleet_ratio_low"].mask(tied, ratio * np.exp(-margin)),
        fleet_ratio_high=compared["fleet_ratio_high"].mask(tied, ratio * np.exp(margin)),
    )
