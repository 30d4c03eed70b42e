"""Looks in each month for signs of stops or limits that keep to hours, a sector or heat."""

from collections.abc import Sequence
from functools import partial, update_wrapper

import numpy as np

from windvitals.methods.patterns.recurring import month_signs
from windvitals.methods.patterns.samples import Operation
from windvitals.methods.records.turbine import Turbine
from windvitals.sql import statement
from windvitals.tasks.analyses.health import HEALTH
from windvitals.tasks.engine.analysis import Analysis, per_month
from windvitals.tasks.engine.plan import Plan
from windvitals.tasks.engine.records import DIRECTIONS, ON_CURVE, RecordsJob, each_turbine
from windvitals.tasks.engine.run import Run
from windvitals.tasks.engine.tables import Tables


def find_signs(run: Run, plan: Plan) -> None:
    """One job for each turbine and stretch of due months."""
    work = update_wrapper(partial(turbine_signs, sun_of=first_placed(plan.fleet)), turbine_signs)
    each_turbine(run, plan, "Looking for patterns", work, models=[HEALTH])


def turbine_signs(job: RecordsJob[None], sun_of: Turbine | None = None) -> Tables:
    """Each month is searched by itself."""
    tables, curve = Tables(), job.model(HEALTH.name)
    for part in job.months():
        readings, no_fault = part.readings, np.zeros(len(part.state), dtype=bool)
        curve_kw = curve.power_at(readings.normalised_wind_ms) * readings.density_gain
        month = Operation(
            job.turbine, readings, part.state, curve_kw, no_fault, job.span.zone, sun_of
        )
        tables.add_rows("pattern_signs", month_signs(month), month=part.month, **job.key)
    return tables


def first_placed(fleet: Sequence[Turbine]) -> Turbine | None:
    """A turbine that has a position. The sun sets at the same minute on the whole farm."""
    return next((t for t in fleet if t.latitude is not None and t.longitude is not None), None)


PATTERNS = Analysis(
    module=__name__,
    description="Finds the months in which stops or limits keep to hours, a sector or heat.",
    compute=find_signs,
    signals=(*ON_CURVE, *DIRECTIONS, "wind_speed_ms", "temperature_c"),
    needs=(HEALTH,),
    schema=statement("patterns/tables"),
    tables={"pattern_signs": per_month},
)
