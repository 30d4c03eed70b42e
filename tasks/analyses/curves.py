"""Fits every power-curve method on the baseline, and gives each record its expected power."""

from typing import NamedTuple

import numpy as np

from windvitals.config.curves import MEASURED_METHODS, METHODS, CurveSettings
from windvitals.config.states import JUDGED, State
from windvitals.methods.curves.comparison import (
    FittedModels,
    expected_power,
    fit_and_expect,
    mast_power,
    score_period,
)
from windvitals.methods.fitting.bins import BIN_WIDTH_MS, PointCurve, bin_curve, bin_index
from windvitals.methods.losses.borrowing import first_known, neighbours_load, neighbours_wind
from windvitals.methods.records.arrays import FloatArray
from windvitals.methods.records.turbine import Turbine
from windvitals.tasks.analyses.filters import FILTERS
from windvitals.tasks.analyses.north import NORTH
from windvitals.tasks.engine.analysis import (
    Analysis,
    Key,
    per_baseline,
    per_month_or_baseline,
    per_record,
    per_site,
)
from windvitals.tasks.engine.plan import Plan
from windvitals.tasks.engine.records import READINGS, Month, RecordsJob, each_turbine
from windvitals.tasks.engine.run import Run
from windvitals.tasks.engine.tables import Tables

CurvesJob = RecordsJob[CurveSettings]


class Fitted(NamedTuple):
    """What is frozen on the baseline."""

    models: FittedModels
    by_neighbours_wind: PointCurve
    has_run: bool


def estimate_power(run: Run, plan: Plan) -> None:
    """The baselines first, since their models judge the other months."""
    for title, work in (("Fitting baselines", fit_baseline), ("Assessing months", estimate_months)):
        pieces = plan.pieces(work is fit_baseline, without=run.failed)
        each_turbine(run, plan, title, work, pieces, neighbours=True, models=(NORTH,))
    run.warehouse.execute("curves/queries/model_comparison")


def fit_baseline(job: CurvesJob) -> Tables:
    """The models, their errors on the baseline, and its estimates."""
    tables, baseline, is_normal = Tables(), job.readings, job.state == State.NORMAL
    north = job.model(NORTH.name)
    north_deg = north.latest_deg if north and job.settings.row_direction_deg is None else 0.0
    models, expected_kw = fit_and_expect(
        baseline, job.state, job.neighbours, job.turbine, job.fleet, job.settings, north_deg
    )
    # Calm belongs in this curve, or the neighbours' light winds would all promise power.
    unhindered = is_normal | (job.state == State.LOW_WIND)
    around_ms, power_kw = neighbours_wind(job.neighbours), baseline.normalised_power_kw
    own_curve = bin_curve(baseline.normalised_wind_ms[is_normal], power_kw[is_normal])
    by_neighbours = bin_curve(around_ms[unhindered], power_kw[unhindered])
    fitted = Fitted(models, by_neighbours, has_run=bool(own_curve.power_kw.size))
    job.keep(tables, fitted, models.chosen or None)
    tables.add("model_errors", models.baseline_errors(), **job.key)
    tables.note("turbine", models.notes, **job.key)
    for method, curve in models.nacelle.curves.items() if models.nacelle else ():
        if method not in MEASURED_METHODS:
            points = curve.columns() | {"bin_ms": bin_index(curve.wind_speed_ms) * BIN_WIDTH_MS}
            tables.add("results.power_curves", points, period="baseline", method=method, **job.key)
    for part in job.months():
        _add_estimates(tables, job, fitted, part, expected_kw[part.rows])
    return tables


def estimate_months(job: CurvesJob) -> Tables:
    """The estimates of months outside the baseline, and every model's errors after it."""
    tables, fitted = Tables(), Fitted(*job.model())
    for part in job.months():
        expected_kw = expected_power(fitted.models, part.readings, part.neighbours, job.turbine)
        _add_estimates(tables, job, fitted, part, expected_kw)
        if part.month > job.baseline.last:
            errors = score_period(
                fitted.models, part.readings, part.state, part.neighbours, job.turbine
            )
            tables.add("model_errors", errors, month=part.month, **job.key)
    return tables


def _add_estimates(
    tables: Tables, job: CurvesJob, fitted: Fitted, part: Month, expected_kw: FloatArray
) -> None:
    # Sound operation has no loss to estimate, and is most of the records.
    sound = np.isin(part.state, JUDGED) & np.isfinite(expected_kw)
    columns = {
        "time": part.readings.time,
        "expected_power_kw": expected_kw,
        "borrowed_kw": np.where(sound, np.nan, _borrowed_power(job.turbine, fitted, part)),
    }
    tables.add("estimates", columns, turbine_id=job.turbine_id, month=part.month)


def _borrowed_power(turbine: Turbine, fitted: Fitted, part: Month) -> FloatArray:
    """What the turbine could make by other evidence than its own model, the best first."""
    readings, neighbours = part.readings, part.neighbours
    estimates = [
        fitted.by_neighbours_wind.power_at(neighbours_wind(neighbours)),
        neighbours_load(neighbours) * turbine.rated_power_kw,
    ]
    if not fitted.has_run:
        # Nothing that was fitted on such a baseline tells what it can do.
        own = [turbine.warranted.power_at(readings.normalised_wind_ms)] if turbine.warranted else []
        estimates = [estimates[1], *own]
    by_mast_kw = mast_power(fitted.models, readings, turbine)
    return first_known(by_mast_kw, *(kw * readings.density_gain for kw in estimates))


def _modelled_curves(plan: Plan) -> list[Key]:
    methods = [method for method in METHODS if method not in MEASURED_METHODS]
    return [key | {"method": method} for key in per_baseline(plan) for method in methods]


CURVES = Analysis(
    module=__name__,
    description="Compares the power-curve methods, and gives each record its expected power.",
    compute=estimate_power,
    settings=lambda config: config.curves,
    signals=READINGS,
    needs=(NORTH, FILTERS),
    tables={
        "estimates": per_record,
        "model_errors": per_month_or_baseline,
        "results.model_comparison": per_site,
        "results.power_curves": _modelled_curves,
    },
    model=per_baseline,
)
