"""Energy lost by cause and by alarm code, and availability."""

from dataclasses import dataclass
from datetime import date
from functools import partial, update_wrapper

import numpy as np

from windvitals.config.filters import FilterSettings
from windvitals.config.notes import Note
from windvitals.config.site import AvailabilitySettings
from windvitals.config.states import State
from windvitals.methods.filters.ice_stops import opening_ice_stop
from windvitals.methods.filters.reasons import Reason, ReasonArray
from windvitals.methods.fitting.bins import PointCurve
from windvitals.methods.losses.availability import availability
from windvitals.methods.losses.breakdown import losses_by_cause, losses_by_code, losses_by_order
from windvitals.methods.losses.energy import NO_CAUSE, record_losses
from windvitals.methods.records.alarms import overlap
from windvitals.methods.records.calendar import add_months
from windvitals.sql import statement
from windvitals.tasks.analyses.curves import CURVES
from windvitals.tasks.analyses.health import HEALTH
from windvitals.tasks.engine.analysis import Analysis, per_month, per_record
from windvitals.tasks.engine.plan import Plan
from windvitals.tasks.engine.records import ON_CURVE, Month, RecordsJob, each_turbine
from windvitals.tasks.engine.run import Run
from windvitals.tasks.engine.tables import Tables, priced

ESTIMATES = ("expected_power_kw", "borrowed_kw")


@dataclass(frozen=True)
class LossSettings:
    """What the losses read of site.toml."""

    availability: AvailabilitySettings
    price_per_mwh: float | None
    filters: FilterSettings
    rule_names: tuple[str, ...]


def count_losses(run: Run, plan: Plan) -> None:
    """From the stored estimates, so that nothing is fitted again."""
    more = {"estimates": ESTIMATES}
    iced = months_ending_in_ice(run, plan)
    work = update_wrapper(partial(turbine_losses, ends_in_ice=iced), turbine_losses)
    each_turbine(run, plan, "Counting losses", work, events=True, models=[HEALTH], more=more)


def months_ending_in_ice(run: Run, plan: Plan) -> frozenset[tuple[int, date]]:
    """Turbine ids with their months, from the one before the first that is due."""
    since = add_months(plan.due_months[0], -1) if plan.due_months else date.max
    codes = {"ice": int(Reason.ICE), "icing": int(State.ICING)}
    return frozenset(run.warehouse.rows("losses/queries/ends_in_ice", None, since=since, **codes))


def turbine_losses(
    job: RecordsJob[LossSettings], ends_in_ice: frozenset[tuple[int, date]] = frozenset()
) -> Tables:
    """Each month's losses and availability. `ends_in_ice` holds turbine ids with their months."""
    tables, curve = Tables(), job.model(HEALTH.name)
    for part in job.months():
        _add_month(tables, job, part, curve, reasons_of(job, part, ends_in_ice))
    return tables


def reasons_of(
    job: RecordsJob[LossSettings], part: Month, ends_in_ice: frozenset[tuple[int, date]]
) -> ReasonArray:
    """The stored reasons. A month is labelled alone, so ice from the one before is added here."""
    reason = np.nan_to_num(job.signal(job.signals, "reason")[part.rows]).astype(np.int16)
    if (job.turbine_id, add_months(part.month, -1)) in ends_in_ice:
        cold_c = job.settings.filters.icing_below_c
        iced = opening_ice_stop(part.readings, job.turbine.rated_power_kw, cold_c)
        reason[iced & (reason == Reason.NONE)] = Reason.ICE
    return reason


def _add_month(
    tables: Tables,
    job: RecordsJob[LossSettings],
    part: Month,
    curve: PointCurve,
    reason: ReasonArray,
) -> None:
    readings, state = part.readings, part.state
    expected_kw, borrowed_kw = (job.signal(job.signals, name)[part.rows] for name in ESTIMATES)
    filters, events = job.settings.filters, job.events
    lost = record_losses(readings, state, expected_kw, borrowed_kw, job.turbine, filters, reason)
    logged = overlap(events if filters.alarms else events[~events.stops], readings.time)
    excused = job.settings.availability.available_categories
    # A model that sees the neighbours would explain away a loss of efficiency that they share.
    curve_kw = curve.power_at(readings.normalised_wind_ms) * readings.density_gain
    totals = availability(readings, state, curve_kw, lost, logged, excused, reason)

    caused = lost.cause != NO_CAUSE
    columns = {"time": readings.time, "cause": lost.cause, "lost_kw": lost.lost_kw}
    columns = {name: values[caused] for name, values in columns.items()}
    tables.add("record_losses", columns, turbine_id=job.turbine_id, month=part.month)
    price, key = job.settings.price_per_mwh, job.key | {"month": part.month}
    by_cause = [priced(row, price) for row in losses_by_cause(lost)]
    by_code = enumerate(losses_by_code(lost, logged), start=1)
    tables.add_rows("results.availability", [priced(totals, price)], **key)
    tables.add_rows("results.energy_loss", by_cause, **key)
    by_order = losses_by_order(lost, reason, job.settings.rule_names)
    tables.add_rows("results.curtailment", [priced(row, price) for row in by_order], **key)
    ranked = [priced(row, price) | {"rank": rank} for rank, row in by_code]
    tables.add_rows("results.alarm_losses", ranked, **key)
    if unknown := int(np.isnan(lost.lost_kw).sum()):
        message = (
            f"The loss of {unknown} records is unknown: neither the turbine, a mast nor a "
            "neighbour tells what it could have made."
        )
        tables.note("turbine", [Note("unknown_loss", "warning", message, unknown)], **key)


LOSSES = Analysis(
    module=__name__,
    description="Counts the energy lost to each known cause, and availability.",
    compute=count_losses,
    settings=lambda config: LossSettings(
        config.availability,
        config.site.price_per_mwh,
        config.filters,
        tuple(rule.name for rule in config.operating_rules),
    ),
    signals=(*ON_CURVE, "wind_speed_ms", "alarm_s", "temperature_c", "reason"),
    needs=(HEALTH, CURVES),
    looks_back=True,
    schema=statement("losses/tables"),
    tables={
        "record_losses": per_record,
        "results.availability": per_month,
        "results.energy_loss": per_month,
        "results.curtailment": per_month,
        "results.alarm_losses": per_month,
    },
)
