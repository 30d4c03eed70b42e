"""The farm's gross energy: what it would have made with no known loss and no weak turbine."""

import numpy as np
import pandas as pd

from windvitals.methods.budget.reanalysis import months_of
from windvitals.methods.metering.records import FarmRecords
from windvitals.methods.records.calendar import local_days

# A day or month with more blank time than this may have missed its wind.
MAX_BLANK_SHARE = 0.1
# A month is fitted on only if this share of its turbine data is there.
MIN_COVERAGE = 0.8


def with_gross_load(energy: pd.DataFrame, weak_kwh: pd.Series) -> pd.DataFrame:
    """The rows of `farm_energy` by month, with `weak_kwh`, `load` and whether each `is_fitted`."""
    months = energy.set_index("month")
    months["weak_kwh"] = weak_kwh.reindex(months.index).fillna(0.0)
    seen_kwh = (months.full_load_kwh * (1 - months.blank_share)).replace(0, np.nan)
    months["load"] = (months.gross_kwh + months.weak_kwh) / seen_kwh
    months["is_fitted"] = (months.blank_share <= MAX_BLANK_SHARE) & (
        months.coverage >= MIN_COVERAGE
    )
    return months


def daily_load(farm: FarmRecords, months: pd.DataFrame, zone: str) -> pd.Series:
    """The gross load of each day that has data, with its month's underperformance put back."""
    by_day = pd.Series(farm.gross_kw / farm.rated_kw).groupby(local_days(farm.time, zone))
    load = by_day.mean()[by_day.count() >= (1 - MAX_BLANK_SHARE) * by_day.size()]
    mended = (1 + months.weak_kwh / months.gross_kwh.where(months.gross_kwh > 0)).fillna(1)
    return load * mended.reindex(months_of(load.index)).to_numpy()


def loss_share(months: pd.DataFrame) -> float:
    """The share of these months' gross energy that was lost to known causes."""
    gross_kwh = (months.gross_kwh + months.weak_kwh).sum()
    return float(months.lost_kwh.sum() / gross_kwh) if gross_kwh > 0 else 0.0


def electrical_share(months: pd.DataFrame) -> float:
    """The electrical loss of these months together, or NaN if none has one."""
    compared = months[months.electrical_loss.notna()]
    if compared.empty:
        return np.nan
    return float(1 - compared.compared_meter_kwh.sum() / compared.compared_turbines_kwh.sum())
