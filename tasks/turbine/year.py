"""One turbine's yearly curves, health indices and verification."""

from dataclasses import dataclass

from windvitals.config.findings import FindingSettings
from windvitals.methods.arrays import FloatArray, IntArray
from windvitals.methods.baseline import Baseline
from windvitals.methods.bins import PointCurve
from windvitals.methods.health.verification import verify
from windvitals.tasks.tables import Tables
from windvitals.tasks.turbine.job import Job
from windvitals.tasks.turbine.period import add_curves, health_row


@dataclass(frozen=True)
class YearJob(Job):
    """A calendar year's records of operation without a known cause."""

    baseline: Baseline
    baseline_curve: PointCurve
    day: IntArray
    normalised_wind_ms: FloatArray
    power_kw: FloatArray
    density_gain: FloatArray
    knn_k: int
    settings: FindingSettings


def summarise_year(job: YearJob) -> Tables:
    """The year so far."""
    tables, turbine, year = Tables(), job.turbine, job.span.first.year
    wind_ms, normalised_kw = job.normalised_wind_ms, job.power_kw / job.density_gain
    add_curves(tables, turbine, wind_ms, normalised_kw, job.knn_k, str(year))
    row = health_row(turbine, job.baseline_curve, wind_ms, job.power_kw, job.density_gain)
    in_baseline = job.baseline.first.year <= year <= job.baseline.last.year
    tables.add_rows("results.health_index_yearly", [row], year=year, in_baseline=in_baseline)
    if turbine.warranted:
        verification = verify(wind_ms, normalised_kw, job.day, turbine, job.settings)
        tables.add_rows("results.verification", [verification], year=year, **job.key)
    return tables
