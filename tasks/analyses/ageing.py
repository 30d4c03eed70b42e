"""Each turbine's and the farm's last twelve months against the baseline, season for season."""

import numpy as np

from windvitals.config.notes import Note
from windvitals.config.states import JUDGED
from windvitals.methods.ageing.seasons import Operation, fit_seasons
from windvitals.methods.ageing.years import rolling_years
from windvitals.sql import statement
from windvitals.tasks.analyses.filters import FILTERS
from windvitals.tasks.engine.analysis import Analysis, per_baseline, per_month, per_site
from windvitals.tasks.engine.plan import Plan
from windvitals.tasks.engine.records import ON_CURVE, RecordsJob, each_turbine
from windvitals.tasks.engine.run import Run
from windvitals.tasks.engine.tables import Tables
from windvitals.warehouse.series import monthly_rows

LACKS_A_SEASON = Note(
    "ageing",
    "info",
    "The baseline lacks a season, so the table ageing leaves that season's months out. A "
    "[baseline] of twelve months has them all.",
)


def follow_ageing(run: Run, plan: Plan) -> None:
    """The baselines first, then the later months, and then the years that they make."""
    for title, fitting in (("Learning the seasons", True), ("Comparing the seasons", False)):
        each_turbine(run, plan, title, compare_seasons, plan.pieces(fitting, without=run.failed))
    tables, years = Tables(), rolling_years(monthly_rows(run.warehouse, "ageing_months"))
    tables.add("results.ageing", years.dropna(subset="turbine"))
    tables.add("results.farm_ageing", years[years["turbine"].isna()].drop(columns="turbine"))
    run.write(tables)


def compare_seasons(job: RecordsJob[None]) -> Tables:
    """The rows of `ageing_months`. Without a model, the span is the baseline, which gets none."""
    tables = Tables()
    if (model := job.model()) is None:
        model = fit_seasons(_operation(job, slice(None)), job.turbine.rated_power_kw)
        job.keep(tables, model)
        if np.isnan(model.ratios).any() and not job.baseline.provisional:
            tables.note("turbine", [LACKS_A_SEASON], **job.key)
    for part in job.months():
        if part.month > job.baseline.last and (
            sums := model.month_sums(_operation(job, part.rows))
        ):
            tables.add_rows("ageing_months", [sums], month=part.month, **job.key)
    return tables


def _operation(job: RecordsJob[None], rows: slice) -> Operation:
    part = job.readings[rows]
    wind_ms, power_kw = part.normalised_wind_ms, part.normalised_power_kw
    judged = np.isin(job.state[rows], JUDGED) & np.isfinite(wind_ms) & np.isfinite(power_kw)
    month = job.span.month_of_year[rows]
    return Operation(wind_ms[judged], power_kw[judged], part.temperature_c[judged], month[judged])


AGEING = Analysis(
    module=__name__,
    description="Holds the last twelve months against the baseline, season for season.",
    compute=follow_ageing,
    signals=(*ON_CURVE, "temperature_c"),
    needs=(FILTERS,),
    schema=statement("ageing/tables"),
    tables={
        "ageing_months": per_month,
        "results.ageing": per_site,
        "results.farm_ageing": per_site,
    },
    model=per_baseline,
)
