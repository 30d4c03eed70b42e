"""Each year's measured power curve against the warranted one."""

import numpy as np

from windvitals.config.findings import FindingSettings
from windvitals.config.signals import SLOTS_PER_DAY
from windvitals.config.states import JUDGED
from windvitals.methods.warranty.verification import verify
from windvitals.tasks.analyses.filters import FILTERS
from windvitals.tasks.engine.analysis import Analysis, per_year
from windvitals.tasks.engine.plan import Plan
from windvitals.tasks.engine.records import ON_CURVE, RecordsJob, due_years, each_turbine
from windvitals.tasks.engine.run import Run
from windvitals.tasks.engine.tables import Tables


def verify_warranty(run: Run, plan: Plan) -> None:
    """For the turbines that have a warranted curve."""
    years = [piece for piece in due_years(run, plan) if piece[0].turbine.warranted]
    each_turbine(run, plan, "Verifying warranties", verify_year, years)


def verify_year(job: RecordsJob[FindingSettings]) -> Tables:
    """The verdict on a calendar year, as far as it has come."""
    tables, rows = Tables(), np.flatnonzero(np.isin(job.state, JUDGED))
    judged, day = job.readings[rows], rows // SLOTS_PER_DAY
    found = verify(
        judged.normalised_wind_ms, judged.normalised_power_kw, day, job.turbine, job.settings
    )
    tables.add_rows("results.verification", [found], year=job.span.first.year, **job.key)
    return tables


WARRANTY = Analysis(
    module=__name__,
    description="Verifies each year's measured power curve against the warranted one.",
    compute=verify_warranty,
    settings=lambda config: config.findings,
    signals=ON_CURVE,
    needs=(FILTERS,),
    tables={"results.verification": per_year},
)
