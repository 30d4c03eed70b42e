"""Each turbine's power curve by month and year, and its health indices."""

from datetime import date
from typing import Any

import numpy as np

from windvitals.config.curves import MEASURED_METHODS
from windvitals.config.states import JUDGED, State
from windvitals.methods.fitting.bins import PointCurve, bin_curve
from windvitals.methods.fitting.knn import knn_curve
from windvitals.methods.fitting.representative import representative_points
from windvitals.methods.health.indices import References, curve_gap, health, with_empty_bins
from windvitals.methods.records.readings import Readings
from windvitals.tasks.analyses.filters import FILTERS
from windvitals.tasks.engine.analysis import Analysis, Key, per_baseline, per_month, per_year
from windvitals.tasks.engine.plan import Plan
from windvitals.tasks.engine.records import ON_CURVE, RecordsJob, due_years, each_turbine
from windvitals.tasks.engine.run import Run
from windvitals.tasks.engine.tables import Tables

CURVES = "results.power_curves"

# Its one setting is the k of the k-nearest-neighbour curve.
HealthJob = RecordsJob[int]


def judge_health(run: Run, plan: Plan) -> None:
    """The baseline curves first, since they are the reference."""
    each_turbine(
        run, plan, "Measuring baseline power curves", bin_baseline, plan.pieces(True, run.failed)
    )
    each_turbine(run, plan, "Measuring monthly power curves", judge_year, due_years(run, plan))


def bin_baseline(job: HealthJob) -> Tables:
    """The reference curves: of the baseline's normal records, and the warranted one."""
    tables, normal = Tables(), job.readings[job.state == State.NORMAL]
    binned = bin_curve(normal.normalised_wind_ms, normal.normalised_power_kw)
    job.keep(tables, References(**vars(binned), knn=_add_curves(tables, job, normal, "baseline")))
    if warranted := job.turbine.warranted:
        points = warranted.columns() | {"bin_ms": warranted.wind_speed_ms}
        tables.add(CURVES, points, period="warranted", method="warranted", **job.key)
    return tables


def judge_year(job: HealthJob) -> Tables:
    """The curves and indices of a year's due months, and of the year so far."""
    tables, curve, baseline = Tables(), job.model(), job.baseline
    for part in job.months():
        month, judged = part.month, part.readings[np.isin(part.state, JUDGED)]
        knn = _add_curves(tables, job, judged, f"{month:%Y-%m}", month)
        period = {"month": month, "in_baseline": baseline.first <= month <= baseline.last}
        tables.add_rows("results.health_index", [_indices(job, judged, knn, curve) | period])
    year, judged = job.span.first.year, job.readings[np.isin(job.state, JUDGED)]
    knn = _add_curves(tables, job, judged, str(year))
    whole = {"year": year, "in_baseline": baseline.first.year <= year <= baseline.last.year}
    tables.add_rows("results.health_index_yearly", [_indices(job, judged, knn, curve) | whole])
    return tables


def _add_curves(
    tables: Tables, job: HealthJob, records: Readings, period: str, month: date | None = None
) -> PointCurve:
    """Gives back the k-NN curve."""
    wind_ms, power_kw = records.normalised_wind_ms, records.normalised_power_kw
    curves = {
        "iec_bins": with_empty_bins(bin_curve(wind_ms, power_kw)),
        "knn": knn_curve(wind_ms, power_kw, job.settings),
    }
    if month is None:
        curves["representative_points"] = representative_points(wind_ms, power_kw)
    for method, curve in curves.items():
        tables.add(CURVES, curve.columns(), period=period, month=month, method=method, **job.key)
    return PointCurve(curves["knn"].wind_speed_ms, curves["knn"].power_kw)


def _indices(
    job: HealthJob, judged: Readings, knn: PointCurve, baseline_curve: References
) -> dict[str, Any]:
    """Against the warranted curve if there is one, and otherwise the baseline's."""
    warranted = job.turbine.warranted
    found = health(
        judged.normalised_wind_ms, judged.power_kw, judged.density_gain, warranted or baseline_curve
    )
    gap = curve_gap(knn, warranted or baseline_curve.knn)
    by_knn = {"knn_area_ratio": gap.area_ratio, "knn_distance_kw": gap.distance_kw}
    by_knn = by_knn if found.status == "ok" else dict.fromkeys(by_knn, np.nan)
    return vars(found) | by_knn | job.key | {"reference": "warranted" if warranted else "baseline"}


def _per_period(plan: Plan) -> list[Key]:
    years = [{"turbine": key["turbine"], "period": str(key["year"])} for key in per_year(plan)]
    own = [{"period": "baseline", "method": method} for method in MEASURED_METHODS]
    fixed = [key | part for key in per_baseline(plan) for part in (*own, {"period": "warranted"})]
    return [*per_month(plan), *years, *fixed]


HEALTH = Analysis(
    module=__name__,
    description="Holds each month's and year's power curve against the reference curve.",
    compute=judge_health,
    settings=lambda config: config.curves.knn_k,
    signals=ON_CURVE,
    needs=(FILTERS,),
    tables={
        CURVES: _per_period,
        "results.health_index": per_month,
        "results.health_index_yearly": per_year,
    },
    model=per_baseline,
)
