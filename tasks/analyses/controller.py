"""How each turbine's controller was set, day by day and month by month."""

from windvitals.methods.controller.figures import Controlled, daily_figures, fit_curves
from windvitals.methods.controller.months import lost_signals, month_row, typical_values, unwatched
from windvitals.sql import statement
from windvitals.tasks.analyses.filters import FILTERS
from windvitals.tasks.engine.analysis import Analysis, per_baseline, per_month
from windvitals.tasks.engine.plan import Plan
from windvitals.tasks.engine.records import DIRECTIONS, ON_CURVE, RecordsJob, each_turbine
from windvitals.tasks.engine.run import Run
from windvitals.tasks.engine.tables import Tables


def watch_controllers(run: Run, plan: Plan) -> None:
    """The baselines first, since the control curves are fitted on them."""
    for title, fitting in (("Fitting control curves", True), ("Watching controllers", False)):
        pieces = plan.pieces(fitting, without=run.failed)
        each_turbine(run, plan, title, watch_controller, pieces, neighbours=True, models=[FILTERS])


def watch_controller(job: RecordsJob[None]) -> Tables:
    """The rows of `control_days` and `controller_months`. Without curves, this is the baseline."""
    tables, (_, screen, *_) = Tables(), job.model(FILTERS.name)

    def records(rows: slice) -> Controlled:
        others_ms = job.neighbours.normalised_wind_ms[:, rows]
        readings, state = job.readings[rows], job.state[rows]
        return Controlled(job.turbine, readings, state, screen, others_ms, job.span.zone)

    curves, typical = job.model() or (fit_curves(records(slice(None))), None)
    months = {part.month: daily_figures(records(part.rows), curves) for part in job.months()}
    if typical is None:
        typical = typical_values(list(months.values()))
        job.keep(tables, (curves, typical))
        tables.note("controller", unwatched(typical, job.turbine), **job.key)
    for part in job.months():
        days, key = months[part.month], {"month": part.month, **job.key}
        tables.note("controller", lost_signals(typical, job.readings[part.rows]), **key)
        tables.add("control_days", days, **key)
        tables.add_rows("results.controller_months", [month_row(days, typical)], **key)
    return tables


CONTROLLER = Analysis(
    module=__name__,
    description="Measures pitch, rotor speed, power limit, cut-in and cut-out, day by day.",
    compute=watch_controllers,
    signals=(
        *ON_CURVE,
        *DIRECTIONS,
        "wind_speed_ms",
        "temperature_c",
        "pitch_deg",
        "rotor_speed_rpm",
        "power_setpoint_kw",
    ),
    needs=(FILTERS,),
    schema=statement("controller/tables"),
    tables={"control_days": per_month, "results.controller_months": per_month},
    model=per_baseline,
)
