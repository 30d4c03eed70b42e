"""One turbine-month of high-frequency data."""

from dataclasses import dataclass

from windvitals.config.dynamics import DynamicsSettings
from windvitals.methods.dynamics.analysis import analyse
from windvitals.methods.fitting.bins import PointCurve
from windvitals.methods.health.indices import CurveGap, curve_gap
from windvitals.methods.records.arrays import FloatArray, TimeArray
from windvitals.tasks.engine.jobs import Job
from windvitals.tasks.engine.tables import Tables


@dataclass(frozen=True)
class DynamicsJob(Job):
    """Checked samples. `first_curve` is the turbine's earliest Langevin curve, if it has one."""

    time: TimeArray
    wind_speed_ms: FloatArray
    power_kw: FloatArray
    first_curve: PointCurve | None
    settings: DynamicsSettings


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
