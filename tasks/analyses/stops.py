"""Every stop and gap, with its category and where that came from."""

from datetime import date
from functools import partial, update_wrapper

import numpy as np
import pandas as pd

from windvitals.config.signals import SLOT_H
from windvitals.methods.losses.energy import NO_CAUSE, Losses
from windvitals.methods.records.calendar import local_days
from windvitals.methods.stops.timeline import timeline_of
from windvitals.sql import statement
from windvitals.tasks.analyses.losses import LOSSES, LossSettings, months_ending_in_ice, reasons_of
from windvitals.tasks.engine.analysis import Analysis, per_month, per_site
from windvitals.tasks.engine.plan import Plan
from windvitals.tasks.engine.records import RecordsJob, each_turbine
from windvitals.tasks.engine.run import Run
from windvitals.tasks.engine.tables import Tables


def list_stops(run: Run, plan: Plan) -> None:
    """The due months on the workers, and then each stop's months together."""
    work = partial(turbine_stops, ends_in_ice=months_ending_in_ice(run, plan))
    more = {"record_losses": ("cause", "lost_kw")}
    update_wrapper(work, turbine_stops)
    each_turbine(run, plan, "Listing stops", work, events=True, more=more)
    run.warehouse.execute("stops/queries/identify")
    run.warehouse.execute("stops/queries/publish")


def turbine_stops(
    job: RecordsJob[LossSettings], ends_in_ice: frozenset[tuple[int, date]] = frozenset()
) -> Tables:
    """Each month's stops, their pieces, and the energy of its days."""
    tables, settings = Tables(), job.settings
    events = job.events if settings.filters.alarms else job.events[~job.events.stops]
    for part in job.months():
        cause, lost_kw = (job.signal(job.signals, n)[part.rows] for n in ("cause", "lost_kw"))
        losses = Losses(
            np.nan_to_num(cause, nan=NO_CAUSE).astype(np.int8),
            np.where(np.isnan(cause), 0, lost_kw),
        )
        readings, key = part.readings, job.key | {"month": part.month}
        reason, rated_kw = reasons_of(job, part, ends_in_ice), job.turbine.rated_power_kw
        found = timeline_of(
            readings, part.state, losses, reason, events, rated_kw, settings.rule_names
        )
        tables.add("stop_months", found.stops.dropna(axis=1, how="all"), **key)
        tables.add("stop_pieces", found.pieces, **key)
        slots = pd.DataFrame(
            {"start_time": readings.time, "energy_kwh": readings.power_kw * SLOT_H}
        )
        days = slots.groupby(local_days(readings.time, job.span.zone))
        tables.add("turbine_days", days.agg({"start_time": "min", "energy_kwh": "sum"}), **key)
    return tables


STOPS = Analysis(
    module=__name__,
    description="Lists every stop and gap, with its category and where that came from.",
    compute=list_stops,
    settings=LOSSES.settings,
    signals=("power_kw", "wind_speed_ms", "alarm_s", "temperature_c", "reason"),
    needs=(LOSSES,),
    schema=statement("stops/tables"),
    tables={
        "stop_months": per_month,
        "stop_pieces": per_month,
        "turbine_days": per_month,
        "stop_ids": per_site,
        "results.stops": per_site,
    },
)
