"""The farm against its budget, and its yield in the long term."""

from collections.abc import Iterator, Sequence
from datetime import date

import numpy as np
import pandas as pd

from windvitals.config.budget import Budget
from windvitals.config.notes import Note
from windvitals.methods.budget.gross import daily_load, with_gross_load
from windvitals.methods.budget.long_term import Line, fit_line, long_term_yield
from windvitals.methods.budget.reanalysis import Product, density_of, product_of
from windvitals.methods.budget.variance import REMAINDER, variance
from windvitals.methods.budget.wind import MIN_DAYS, MIN_R2, WindFit, best_first, fit_wind
from windvitals.methods.records.calendar import Span
from windvitals.sql import statement
from windvitals.tasks.analyses.findings import FINDINGS
from windvitals.tasks.analyses.metering import METERING, farm_records
from windvitals.tasks.engine.analysis import Analysis, per_site
from windvitals.tasks.engine.plan import Plan, TurbinePlan
from windvitals.tasks.engine.run import Run
from windvitals.tasks.engine.step import step
from windvitals.tasks.engine.tables import Tables
from windvitals.tasks.inputs.plant import due_with, fingerprint_of, plant_series
from windvitals.warehouse.series import monthly_rows

STAGE = "budget"
# Few farms are outside these over a year, so such a budget is in another unit or of another farm.
CAPACITY_FACTORS = (0.05, 0.75)


@step
def explain_budget(run: Run, plan: Plan) -> None:
    """Made anew from all months, since a later one can confirm or withdraw an underperformance."""
    products, budget, tables = list(_products(run)), run.config.budget, Tables()
    if not (budget or run.config.reanalysis):
        return
    weak = run.warehouse.frame("budget/queries/underperformance").set_index("month")["lost_kwh"]
    energy = monthly_rows(run.warehouse, "results.farm_energy").sort_values("month")
    months = with_gross_load(energy, weak)
    if budget:
        baseline = min((part.baseline_span for part in plan.turbines.values()), key=_ends)
        _add_variance(tables, run, budget, months, products, baseline)
    _add_yield(tables, [fit_line(product, months) for product in products], months, budget)
    run.write(tables)


def _ends(span: Span) -> tuple[date, date]:
    return span.first, span.last


def _products(run: Run) -> Iterator[Product]:
    for name, rows in plant_series(run, "reanalysis", STAGE).items():
        if len(rows["time"]):
            air = (rows[signal] for signal in ("air_density_kgm3", "temperature_c", "pressure_hpa"))
            wind = rows["time"], rows["end_time"], rows["wind_speed_ms"]
            yield product_of(name, *wind, density_of(*air), run.zone)


def _add_variance(
    tables: Tables,
    run: Run,
    budget: Budget,
    months: pd.DataFrame,
    products: Sequence[Product],
    baseline: Span,
) -> None:
    fitted = months.loc[pd.Timestamp(baseline.first) : pd.Timestamp(baseline.last)]
    loads = daily_load(farm_records(run, baseline), months, run.zone), fitted.load[fitted.is_fitted]
    fits = {product.name: fit_wind(product, *loads, baseline.last) for product in products}
    usable = best_first([fit for fit in fits.values() if fit])
    losses = monthly_rows(run.warehouse, "results.energy_loss")
    rows = variance(months, losses, budget, usable, _ends(baseline))
    tables.note(STAGE, [*_fit_notes(fits), *_budget_notes(budget, months)])
    if rows.empty:
        return
    price = (run.config.site.price_per_mwh or np.nan) / 1000
    values = {"value": rows.energy_kwh * price, "year_to_date_value": rows.year_to_date_kwh * price}
    tables.add("results.budget_variance", rows.assign(**values))
    message = (
        "The reanalysis does not cover the month, so its step for wind is the remainder. Add the "
        "newer data once it is published."
    )
    for month in rows.month[rows.basis == REMAINDER] if usable else ():
        tables.note(STAGE, [Note("reanalysis_coverage", "warning", message)], month=month)


def _fit_notes(fits: dict[str, WindFit | None]) -> Iterator[Note]:
    for name, fit in fits.items():
        if fit is None:
            message = (
                f"{name} gives no step for wind: it shares under {MIN_DAYS} days of good data with "
                "the baseline, or as monthly values under six months."
            )
            yield Note("reanalysis_fit", "warning", message)
        elif fit.r2 < MIN_R2:
            message = (
                f"{name} gives no step for wind: it explains too little of the baseline's energy "
                f"(R² {fit.r2:.2f}). Check its place, its column and its dates."
            )
            yield Note("reanalysis_fit", "warning", message)


def _budget_notes(budget: Budget, months: pd.DataFrame) -> Iterator[Note]:
    for year, own in months.groupby(months.index.year):
        if (year_kwh := _year_kwh(budget, year)) is None:
            message = f"There is no budget for {year}. Add it under [budget.years]."
            yield Note("budget", "info", message)
            continue
        factor = year_kwh / (own.rated_kw.max() * 8760)
        if not CAPACITY_FACTORS[0] <= factor <= CAPACITY_FACTORS[1]:
            message = (
                f"The budget of {year_kwh / 1000:,.0f} MWh a year is a capacity factor of "
                f"{factor:.1%}. Check that it is in MWh, and for the turbines of this site."
            )
            yield Note("budget", "warning", message)


def _year_kwh(budget: Budget, year: int) -> float | None:
    months = [budget.kwh_in(date(year, month, 1)) for month in range(1, 13)]
    return None if None in months else sum(filter(None, months))


def _add_yield(
    tables: Tables, lines: Sequence[Line], months: pd.DataFrame, budget: Budget | None
) -> None:
    for line in lines:
        name, is_fitted = line.product.name, not np.isnan(line.slope_kwh_per_ms)
        row = {
            "months": len(line.months),
            "years": line.years,
            "is_density_corrected": line.product.is_corrected,
            "slope_kwh_per_ms": line.slope_kwh_per_ms,
            "intercept_kwh": line.intercept_kwh,
            "r2": line.r2 if is_fitted else np.nan,
            "gross_kwh": line.annual_gross_kwh.mean() if is_fitted and line.years else np.nan,
            "lack": line.lack,
        }
        tables.add_rows("results.yield_fits", [row], product=name)
        if is_fitted:
            points = (
                line.months[["wind_ms", "gross_30_days_kwh"]].rename_axis("month").reset_index()
            )
            fitted_kwh = line.intercept_kwh + line.slope_kwh_per_ms * points.wind_ms
            tables.add("results.yield_months", points.assign(fitted_kwh=fitted_kwh), product=name)
        if line.lack:
            message = f"{name} gives no long-term yield: {line.lack}."
            tables.note(STAGE, [Note("long_term_yield", "info", message)])
    if usable := [line for line in lines if not line.lack]:
        last = max(line.months.index[-1] for line in usable).date()
        more = {"last_month": last, "budget_kwh": budget and _year_kwh(budget, last.year)}
        tables.add_rows("results.long_term_yield", [vars(long_term_yield(usable, months)) | more])


def _with_reanalyses(run: Run, site: Plan) -> list[TurbinePlan]:
    return due_with(site.turbines.values(), fingerprint_of(run, "reanalysis"))


TABLES = ("budget_variance", "long_term_yield", "yield_fits", "yield_months")
BUDGET = Analysis(
    module=__name__,
    description="Explains the distance from the budget, and estimates the long-term yield.",
    compute=explain_budget,
    settings=lambda c: (c.budget, [s.name for s in c.reanalysis], c.site.price_per_mwh),
    needs=(METERING, FINDINGS),
    schema=statement("budget/tables"),
    tables={f"results.{table}": per_site for table in TABLES},
    notes=per_site,
    own_turbines=_with_reanalyses,
)
