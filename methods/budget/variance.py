"""From the budget to the actual energy, in steps that add up."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from windvitals.config.budget import Budget
from windvitals.methods.budget.gross import electrical_share, loss_share
from windvitals.methods.budget.wind import WindFit
from windvitals.methods.losses.energy import CAUSES

STEPS = (
    *("budget", "budget_bias", "wind", "usual_losses"),
    *(cause.label for cause in CAUSES),
    *("underperformance", "electrical", "missing_data", "unexplained", "actual"),
)
REMAINDER = "remainder"


@dataclass(frozen=True)
class Step:
    """A row of `budget_variance`. A step that cannot be told is NaN, and is part of another."""

    step: str
    energy_kwh: float
    basis: str | None = None


def variance(
    months: pd.DataFrame,
    losses: pd.DataFrame,
    budget: Budget,
    fits: Sequence[WindFit],
    baseline: tuple[date, date],
) -> pd.DataFrame:
    """The steps of each month that has a budget, with their sums over the year to date.

    `months` is from `with_gross_load`, and `losses` has `month`, `cause` and `lost_kwh`. A month
    takes its wind from the first of the `fits` that covers it.
    """
    first, last = map(pd.Timestamp, baseline)
    lost_kwh = losses.groupby(["month", "cause"]).lost_kwh.sum().to_dict()
    usual_loss, rows = loss_share(months.loc[first:last]), []
    for row in months.itertuples():
        month = row.Index
        if (budget_kwh := budget.kwh_in(month.date())) is None:
            continue
        shares = (electrical_share(months.loc[first:end]) for end in (last, month))
        electrical = next((share for share in shares if not math.isnan(share)), 0)
        kept = (1 - usual_loss) * (1 - electrical)
        fit = next((fit for fit in fits if month in fit.load.index), None)
        by_cause = {cause.label: lost_kwh.get((month, cause.label), 0.0) for cause in CAUSES}
        for step in month_steps(row, budget_kwh, by_cause, fit, kept):
            year = budget.year_of(month.date())
            rows.append(vars(step) | {"month": month.date(), "year_start": year})
    return _with_year_to_date(pd.DataFrame(rows)) if rows else pd.DataFrame()


def month_steps(
    month: Any, budget_kwh: float, lost_kwh: Mapping[str, float], fit: WindFit | None, kept: float
) -> list[Step]:
    """`month` is a row of `with_gross_load`. Of its gross energy, the farm usually keeps `kept`."""
    expected_kwh = fit.load[month.Index] * month.full_load_kwh if fit else budget_kwh
    made_kwh = float(np.nan_to_num(month.turbines_kwh)) + month.unrecorded_kwh
    possible_kwh = month.gross_kwh + month.blank_share * expected_kwh
    steps = [
        Step("budget", budget_kwh),
        *(_wind_steps(month, budget_kwh, fit, kept) if fit else ()),
        *(Step(cause, -kwh) for cause, kwh in lost_kwh.items()),
        Step("underperformance", -month.weak_kwh),
        Step("electrical", -month.electrical_kwh, _electrical_basis(month)),
        Step("missing_data", round(made_kwh + month.lost_kwh - possible_kwh, 3)),
    ]
    actual_kwh = float(np.nan_to_num(month.actual_kwh))
    rest_kwh = actual_kwh - float(np.nansum([step.energy_kwh for step in steps]))
    if fit:
        steps.append(Step("unexplained", rest_kwh))
    else:
        steps += [Step("wind", rest_kwh, REMAINDER), Step("unexplained", 0.0, "in wind")]
    basis = "no data" if math.isnan(month.actual_kwh) else month.measured_at
    return sorted([*steps, Step("actual", actual_kwh, basis)], key=lambda s: STEPS.index(s.step))


def _wind_steps(month: Any, budget_kwh: float, fit: WindFit, kept: float) -> Iterator[Step]:
    """From the budget, which is net, to the gross energy that this month's wind should give."""
    gross_kwh = fit.load[month.Index] * month.full_load_kwh
    if fit.usual_load is None:
        yield Step("wind", kept * gross_kwh - budget_kwh, f"{fit.product} against the budget")
    else:
        usual_kwh = fit.usual_load[month.Index.month] * month.full_load_kwh
        yield Step("budget_bias", kept * usual_kwh - budget_kwh, fit.product)
        yield Step("wind", kept * (gross_kwh - usual_kwh), fit.product)
    yield Step("usual_losses", (1 - kept) * gross_kwh)


def _electrical_basis(month: Any) -> str:
    if math.isnan(month.electrical_kwh):
        return "not measured" if month.meter_coverage else "no meter"
    return "earlier months" if math.isnan(month.electrical_loss) else "meter"


def _with_year_to_date(rows: pd.DataFrame) -> pd.DataFrame:
    """A step that some months of a year have gets a row in the later ones, to carry its sum."""
    years = []
    for _, year in rows.groupby("year_start"):
        grid = pd.MultiIndex.from_product([year.month.unique(), STEPS], names=["month", "step"])
        whole = year.assign(is_own=True).set_index(["month", "step"]).reindex(grid)
        by_step = whole.fillna({"energy_kwh": 0}).groupby("step")
        has_value = whole.energy_kwh.notna().groupby("step").cummax()
        whole["year_to_date_kwh"] = by_step.energy_kwh.cumsum().where(has_value)
        whole["year_start"] = year.year_start.iloc[0]
        years.append(whole[whole.pop("is_own").notna() | has_value].reset_index())
    steps = pd.concat(years, ignore_index=True)
    return steps.assign(position=[STEPS.index(step) + 1 for step in steps.step])
