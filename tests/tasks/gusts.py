"""Each turbine's strongest 10-minute wind of the month."""

import numpy as np

from windvitals.tasks.analyses.filters import FILTERS
from windvitals.tasks.engine.analysis import Analysis, per_month
from windvitals.tasks.engine.plan import Plan
from windvitals.tasks.engine.records import RecordsJob, each_turbine
from windvitals.tasks.engine.run import Run
from windvitals.tasks.engine.tables import Tables

SCHEMA = """
-- The strongest wind of each month. Key: site, turbine, month.
CREATE OR REPLACE TABLE results.gusts (
    turbine VARCHAR NOT NULL, -- The turbine's name.
    month DATE NOT NULL, -- First day of the month.
    strongest_ms DOUBLE -- The highest 10-minute mean; NULL without data.
);
"""


def find_gusts(run: Run, plan: Plan) -> None:
    """One job for each turbine and stretch of due months."""
    each_turbine(run, plan, "Finding gusts", strongest_winds)


def strongest_winds(job: RecordsJob[None]) -> Tables:
    """Runs on a worker: rows in, rows out."""
    tables = Tables()
    for part in job.months():
        row = {"strongest_ms": np.fmax.reduce(part.readings.wind_speed_ms)}
        tables.add_rows("results.gusts", [row], month=part.month, **job.key)
    return tables


GUSTS = Analysis(
    module=__name__,
    description="Finds each month's strongest wind.",
    compute=find_gusts,
    signals=("wind_speed_ms",),
    needs=(FILTERS,),
    schema=SCHEMA,
    tables={"results.gusts": per_month},
)
