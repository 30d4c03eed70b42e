"""Dynamic power curves from high-frequency data."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date

import numpy as np

from windvitals.config.dynamics import DynamicsSettings
from windvitals.methods.dynamics.analysis import analyse
from windvitals.methods.fitting.bins import PointCurve
from windvitals.methods.fitting.storage import to_bytes
from windvitals.methods.health.indices import CurveGap, curve_gap
from windvitals.methods.records.arrays import FloatArray, TimeArray
from windvitals.methods.records.baseline import Baseline
from windvitals.methods.records.calendar import Span
from windvitals.tasks.engine.analysis import Analysis, per_month
from windvitals.tasks.engine.jobs import Job
from windvitals.tasks.engine.plan import Plan, TurbinePlan, due_input, signature
from windvitals.tasks.engine.run import Run
from windvitals.tasks.engine.tables import Tables
from windvitals.tasks.inputs.check import impossible_values, repeats_note
from windvitals.warehouse.ledger import read_ledger
from windvitals.warehouse.series import offered_rows

KIND = "high_frequency"


@dataclass(frozen=True)
class DynamicsJob(Job):
    """Checked samples. `first_curve` is the turbine's earliest Langevin curve, if it has one."""

    time: TimeArray
    wind_speed_ms: FloatArray
    power_kw: FloatArray
    first_curve: PointCurve | None
    settings: DynamicsSettings


def analyse_high_frequency(run: Run, plan: Plan) -> None:
    """Month by month, because a turbine's first curve may be the reference of its later ones."""
    for month in plan.due_months:
        due = [part for part in plan.turbines.values() if month in part.due]
        jobs = (_job(run, plan, part.id, month) for part in due)
        # A month at 1 Hz is large, so none waits in memory for a free worker.
        run.on_workers(f"Dynamics of {month:%Y-%m}", analyse_dynamics, jobs, len(due), waiting=0)


def _sampled_turbines(run: Run, site: Plan) -> list[TurbinePlan]:
    """Each month's signature covers the turbine's earlier ones, for the sake of the reference."""
    ledger = read_ledger(run.warehouse, DYNAMICS.name)
    so_far = {number: signature(to_bytes(turbine)) for number, turbine in site.known.items()}
    signed: dict[int, dict[date, str]] = defaultdict(dict)
    for f in due_input(run, site.fingerprints, KIND, site.known, site.period.last, ledger)[0]:
        so_far[f.turbine_id] = signature(so_far[f.turbine_id], f.fingerprint)
        signed[f.turbine_id][f.month] = so_far[f.turbine_id]
    parts = []
    for number, months in signed.items():
        first, turbine = min(months), site.known[number]
        baseline, span = Baseline(first, first, provisional=False), Span(first, first, run.zone)
        parts.append(TurbinePlan(number, turbine, baseline, span, tuple(months), (), (), months))
    return parts


def _job(run: Run, plan: Plan, number: int, month: date) -> DynamicsJob:
    turbine, span = plan.known[number], Span(month, month, run.zone)
    offered = offered_rows(run.warehouse, KIND, [number], span)
    samples = {
        n: offered.columns[n][~offered.repeats] for n in ("time", "wind_speed_ms", "power_kw")
    }
    notes = [repeats_note(int(offered.repeats.sum()))] if offered.repeats.any() else []
    for values in impossible_values(run, offered, turbine.rated_power_kw):
        samples[values.signal][values.rows[~offered.repeats]] = np.nan
        notes.append(values.note(int(values.rows.sum())))
    run.note(notes, "dynamics", turbine=turbine.name, month=month)
    first = run.warehouse.arrays(
        "dynamics/queries/first_langevin_curve", turbine=turbine.name, month=month
    )
    return DynamicsJob(
        turbine,
        number,
        span,
        first_curve=PointCurve(**first) if first["power_kw"].size else None,
        settings=run.config.dynamics,
        **samples,
    )


def analyse_dynamics(job: DynamicsJob) -> Tables:
    """The month's curves and fields, and its health against the warranted or the first curve."""
    tables, turbine = Tables(), job.turbine
    found = analyse(job.time, job.wind_speed_ms, job.power_kw, turbine, job.settings)
    reference = turbine.warranted or job.first_curve or found.langevin
    gap = curve_gap(found.langevin, reference) if found.status == "ok" else CurveGap(found.status)
    health = vars(gap) | {
        "reference": "warranted" if turbine.warranted else "baseline",
        "relaxation_per_s": found.relaxation_per_s,
        "hours": found.hours,
    }
    key = job.key | {"month": job.span.first}
    tables.add("results.dynamic_power_curves", found.curves, **key)
    tables.add("results.dynamic_fields", found.fields, **key)
    tables.add_rows("results.dynamic_health_index", [health], **key)
    tables.note("dynamics", found.notes, **key)
    return tables


DYNAMICS = Analysis(
    module=__name__,
    description="Finds the Langevin power curve in high-frequency data.",
    compute=analyse_high_frequency,
    settings=lambda config: config.dynamics,
    tables={
        "results.dynamic_power_curves": per_month,
        "results.dynamic_fields": per_month,
        "results.dynamic_health_index": per_month,
    },
    own_turbines=_sampled_turbines,
)
