"""Fits one turbine's models on its baseline, and judges its months against them."""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

import numpy as np

from windvitals.config.curves import CurveSettings
from windvitals.config.findings import FindingSettings
from windvitals.config.notes import Note
from windvitals.config.site import AvailabilitySettings
from windvitals.config.states import JUDGED, State
from windvitals.methods.curves.comparison import (
    FittedModels,
    expected_power,
    fit_and_expect,
    mast_power,
    score_period,
)
from windvitals.methods.fitting.bins import PointCurve, bin_curve
from windvitals.methods.fitting.storage import from_bytes, to_bytes
from windvitals.methods.fleet.pairs import Calibration, calibrate, day_columns
from windvitals.methods.losses import energy as losses
from windvitals.methods.records.alarms import Events, overlap
from windvitals.methods.records.arrays import FloatArray, IntArray
from windvitals.methods.records.baseline import Baseline
from windvitals.methods.records.readings import Neighbours, Readings
from windvitals.methods.records.turbine import Turbine
from windvitals.tasks.engine.jobs import Job
from windvitals.tasks.engine.tables import Tables, priced
from windvitals.tasks.turbine.period import CURVES, add_curves, health_row
from windvitals.tasks.turbine.year import Year, add_year


@dataclass(frozen=True)
class AssessJob(Job):
    """Labelled records on the span's grid. Without `fitted`, the span is the baseline."""

    fleet: tuple[Turbine, ...]
    baseline: Baseline
    signals: dict[str, FloatArray]
    state: IntArray
    neighbours: Neighbours
    events: Events
    years: tuple[Year, ...]
    curves: CurveSettings
    findings: FindingSettings
    availability: AvailabilitySettings
    price_per_mwh: float | None
    fitted: bytes | None


class Fitted(NamedTuple):
    """What is frozen on the baseline."""

    models: FittedModels
    calibration: Calibration
    curve: PointCurve
    by_neighbours_wind: PointCurve


class Month(NamedTuple):
    """One month of a job."""

    month: date
    readings: Readings
    state: IntArray
    neighbours: Neighbours


def assess_turbine(job: AssessJob) -> Tables:
    """Assesses month by month, so that no month sees a later one."""
    tables = Tables()
    readings = Readings.of(job.turbine, job.span.time, **job.signals)
    if job.fitted:
        fitted, baseline_kw = Fitted(*from_bytes(job.fitted)), None
    else:
        fitted, baseline_kw = _fit(tables, job, readings)
    for month, rows in job.span.by_month():
        part = Month(month, readings[rows], job.state[rows], job.neighbours[rows])
        _add_health(tables, job, fitted, part)
        if baseline_kw is None:
            expected_kw = expected_power(fitted.models, part.readings, part.neighbours, job.turbine)
        else:
            expected_kw = baseline_kw[rows]
        _add_losses(tables, job, fitted, part, expected_kw)
        days = day_columns(*part[1:], job.turbine, fitted.calibration)
        tables.add("fleet_days", days, month=month, **job.key)
        if month > job.baseline.last:
            errors = score_period(fitted.models, *part[1:], job.turbine)
            tables.add("model_errors", errors, month=month, **job.key)
    for year in job.years:
        add_year(tables, year, job.turbine, fitted.curve, job.curves.knn_k, job.findings)
    return tables


def _fit(tables: Tables, job: AssessJob, baseline: Readings) -> tuple[Fitted, FloatArray]:
    """What is frozen on the baseline, and the baseline's expected power."""
    turbine, is_normal = job.turbine, job.state == State.NORMAL
    normal = baseline[is_normal]
    # Calm belongs in this curve, or the neighbours' light winds would all promise power.
    unhindered = is_normal | (job.state == State.LOW_WIND)
    around_ms = losses.neighbours_wind(job.neighbours)
    models, expected_kw = fit_and_expect(
        baseline, job.state, job.neighbours, turbine, job.fleet, job.curves
    )
    fitted = Fitted(
        models,
        calibrate(baseline, job.state, job.neighbours, turbine),
        bin_curve(normal.normalised_wind_ms, normal.normalised_power_kw),
        bin_curve(around_ms[unhindered], baseline.normalised_power_kw[unhindered]),
    )
    stored = {"model": [to_bytes(fitted)], "chosen": [fitted.models.chosen or None]}
    tables.add("models", stored, stage="assess", **job.key)
    tables.add("model_errors", fitted.models.baseline_errors(), **job.key)
    tables.note("turbine", fitted.models.notes, **job.key)
    wind_ms, power_kw = normal.normalised_wind_ms, normal.normalised_power_kw
    add_curves(tables, turbine, wind_ms, power_kw, job.curves.knn_k, "baseline")
    if turbine.warranted:
        points = turbine.warranted.columns() | {"bin_ms": turbine.warranted.wind_speed_ms}
        tables.add(CURVES, points, period="warranted", method="warranted", **job.key)
    return fitted, expected_kw


def _add_health(tables: Tables, job: AssessJob, fitted: Fitted, part: Month) -> None:
    month, judged = part.month, part.readings[np.isin(part.state, JUDGED)]
    wind_ms, power_kw = judged.normalised_wind_ms, judged.normalised_power_kw
    add_curves(tables, job.turbine, wind_ms, power_kw, job.curves.knn_k, f"{month:%Y-%m}", month)
    row = health_row(job.turbine, fitted.curve, wind_ms, judged.power_kw, judged.density_gain)
    in_baseline = job.baseline.first <= month <= job.baseline.last
    tables.add_rows("results.health_index", [row], month=month, in_baseline=in_baseline)


def _borrowed_power(turbine: Turbine, fitted: Fitted, part: Month) -> FloatArray:
    """What the turbine could make by other evidence than its own model, the best first."""
    readings, neighbours = part.readings, part.neighbours
    estimates = [
        fitted.by_neighbours_wind.power_at(losses.neighbours_wind(neighbours)),
        losses.neighbours_load(neighbours) * turbine.rated_power_kw,
    ]
    if not fitted.curve.power_kw.size:
        # It never ran on its baseline, so nothing that was fitted there tells what it can do.
        own = [turbine.warranted.power_at(readings.normalised_wind_ms)] if turbine.warranted else []
        estimates = [estimates[1], *own]
    by_mast_kw = mast_power(fitted.models, readings, turbine)
    return losses.first_known(by_mast_kw, *(kw * readings.density_gain for kw in estimates))


def _add_losses(
    tables: Tables, job: AssessJob, fitted: Fitted, part: Month, expected_kw: FloatArray
) -> None:
    month, readings, state, _ = part
    borrowed_kw = _borrowed_power(job.turbine, fitted, part)
    lost = losses.record_losses(readings, state, expected_kw, borrowed_kw, job.turbine)
    logged = overlap(job.events, readings.time)
    excused = job.availability.available_categories
    # A model that sees the neighbours would explain away a loss of efficiency that they share.
    curve_kw = fitted.curve.power_at(readings.normalised_wind_ms) * readings.density_gain
    totals = losses.availability(readings, state, curve_kw, lost, logged, excused)

    estimates = {"time": readings.time, "expected_power_kw": expected_kw} | vars(lost)
    tables.add("estimates", estimates, turbine_id=job.turbine_id, month=month)
    price, key = job.price_per_mwh, job.key | {"month": month}
    by_cause = [priced(row, price) for row in losses.losses_by_cause(lost)]
    by_code = enumerate(losses.losses_by_code(lost, logged), start=1)
    tables.add_rows("results.availability", [priced(totals, price)], **key)
    tables.add_rows("results.energy_loss", by_cause, **key)
    ranked = [priced(row, price) | {"rank": rank} for rank, row in by_code]
    tables.add_rows("results.alarm_losses", ranked, **key)
    if unknown := int(np.isnan(lost.lost_kw).sum()):
        message = (
            f"The loss of {unknown} records is unknown: neither the turbine, a mast nor a "
            "neighbour tells what it could have made."
        )
        tables.note("turbine", [Note("unknown_loss", "warning", message, unknown)], **key)
