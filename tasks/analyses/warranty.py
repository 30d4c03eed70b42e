"""Each year's measured power curve against the warranted one, and the sums for other periods."""

from dataclasses import dataclass

import numpy as np

from windvitals.config.findings import FindingSettings
from windvitals.config.signals import SLOTS_PER_DAY
from windvitals.config.states import JUDGED
from windvitals.methods.fitting.storage import from_bytes, to_bytes
from windvitals.methods.records.calendar import add_months
from windvitals.methods.turbulence import intensity_of
from windvitals.methods.warranty.assumed_air import assumed_air
from windvitals.methods.warranty.sums import sum_by_day, valid_wind
from windvitals.methods.warranty.turbulence import in_warranted_turbulence
from windvitals.methods.warranty.verification import verify
from windvitals.methods.warranty.windows import WarrantyMonths
from windvitals.sql import statement
from windvitals.tasks.analyses.filters import FILTERS
from windvitals.tasks.engine.analysis import Analysis, per_month, per_year
from windvitals.tasks.engine.plan import Plan
from windvitals.tasks.engine.records import ON_CURVE, RecordsJob, due_years, each_turbine
from windvitals.tasks.engine.run import Run
from windvitals.tasks.engine.tables import Tables


@dataclass(frozen=True)
class WarrantySettings:
    """What it reads of site.toml."""

    findings: FindingSettings
    has_elevation: bool


def verify_warranty(run: Run, plan: Plan) -> None:
    """For the turbines that have a warranted curve."""
    years = [piece for piece in due_years(run, plan) if piece[0].turbine.warranted]
    each_turbine(run, plan, "Verifying warranties", verify_year, years, models=[FILTERS])


def verify_year(job: RecordsJob[WarrantySettings]) -> Tables:
    """The verdict on a calendar year, as far as it has come, and the sums of its due months."""
    tables, turbine, year = Tables(), job.turbine, job.span.first.year
    climate, *_ = job.model(FILTERS.name)
    air = assumed_air(climate, job.settings.has_elevation, turbine.reference_density_kgm3)
    wind_ms = job.readings.normalised_wind_ms.copy()
    power_kw = np.where(np.isin(job.state, JUDGED), job.readings.normalised_power_kw, np.nan)
    intensity = intensity_of(job.readings.wind_speed_ms, job.readings.wind_speed_std_ms)
    power_kw, used = in_warranted_turbulence(wind_ms, power_kw, intensity, turbine)
    day = np.zeros(wind_ms.size, int)
    for month, rows in job.span.by_month():
        wind_ms[rows] = valid_wind(wind_ms[rows], job.state[rows])
        day[rows] = month.toordinal() + np.arange(day[rows].size) // SLOTS_PER_DAY
        # The hour that the end of summer time adds belongs to the month's last day.
        day[rows] = np.minimum(day[rows], add_months(month, 1).toordinal() - 1)
        if month in job.due and turbine.warranted:
            sums = sum_by_day(wind_ms[rows], power_kw[rows], day[rows], turbine, turbine.warranted)
            stored = {"sums": [to_bytes(sums)], "air": [to_bytes(air)]}
            tables.add("warranty_sums", stored, month=month, **job.key)
    found = verify(wind_ms, power_kw, day, turbine, job.settings.findings, air)
    tables.add_rows("results.verification", [vars(found) | vars(used)], year=year, **job.key)
    if job.baseline.first in job.due and job.baseline.first.year == year:
        tables.note("turbine", [*air.notes(), *used.notes()], **job.key)
    return tables


def warranty_months(run: Run, turbine: str) -> WarrantyMonths | None:
    """A turbine's stored sums. None if it has no warranted curve."""
    rows = run.warehouse.rows("warranty/queries/sums", turbine=turbine)
    by_month = {month: from_bytes(sums) for month, sums, _ in rows}
    return WarrantyMonths(by_month, from_bytes(rows[0][2])) if rows else None


WARRANTY = Analysis(
    module=__name__,
    description="Verifies each year's measured power curve against the warranted one.",
    compute=verify_warranty,
    settings=lambda config: WarrantySettings(config.findings, config.site.has_elevation),
    signals=(*ON_CURVE, "wind_speed_ms", "wind_speed_std_ms"),
    needs=(FILTERS,),
    schema=statement("warranty/tables"),
    tables={"results.verification": per_year, "warranty_sums": per_month},
)
