"""Each turbine beside each of its neighbours, as sums per day."""

from windvitals.methods.fleet.pairs import calibrate, day_columns
from windvitals.tasks.analyses.filters import FILTERS
from windvitals.tasks.engine.analysis import Analysis, per_baseline, per_month
from windvitals.tasks.engine.plan import Plan
from windvitals.tasks.engine.records import DIRECTIONS, ON_CURVE, RecordsJob, each_turbine
from windvitals.tasks.engine.run import Run
from windvitals.tasks.engine.tables import Tables


def pair_turbines(run: Run, plan: Plan) -> None:
    """The baselines first, since the pairs are calibrated on them."""
    for title, fitting in (("Calibrating neighbours", True), ("Comparing neighbours", False)):
        pieces = plan.pieces(fitting, without=run.failed)
        each_turbine(run, plan, title, compare_neighbours, pieces, neighbours=True)


def compare_neighbours(job: RecordsJob[None]) -> Tables:
    """The rows of `fleet_days`. Without a calibration, the span is the baseline."""
    tables = Tables()
    if (calibration := job.model()) is None:
        calibration = calibrate(job.readings, job.state, job.neighbours, job.turbine)
        job.keep(tables, calibration)
    for part in job.months():
        days = day_columns(part.readings, part.state, part.neighbours, job.turbine, calibration)
        tables.add("fleet_days", days, month=part.month, **job.key)
    return tables


PAIRS = Analysis(
    module=__name__,
    description="Sums each turbine's operation beside each neighbour's, day by day.",
    compute=pair_turbines,
    signals=(*ON_CURVE, *DIRECTIONS, "temperature_c"),
    needs=(FILTERS,),
    tables={"fleet_days": per_month},
    model=per_baseline,
)
