"""Energy lost by cause and by alarm code, and availability."""

from dataclasses import dataclass

import numpy as np

from windvitals.config.notes import Note
from windvitals.config.site import AvailabilitySettings
from windvitals.methods.fitting.bins import PointCurve
from windvitals.methods.losses import energy
from windvitals.methods.records.alarms import overlap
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


def count_losses(run: Run, plan: Plan) -> None:
    """From the stored estimates, so that nothing is fitted again."""
    more = {"estimates": ESTIMATES}
    each_turbine(
        run, plan, "Counting losses", turbine_losses, events=True, models=[HEALTH], more=more
    )


def turbine_losses(job: RecordsJob[LossSettings]) -> Tables:
    """Each month's losses and availability."""
    tables, curve = Tables(), job.model(HEALTH.name)
    for part in job.months():
        _add_month(tables, job, part, curve)
    return tables


def _add_month(
    tables: Tables, job: RecordsJob[LossSettings], part: Month, curve: PointCurve
) -> None:
    readings, state = part.readings, part.state
    expected_kw, borrowed_kw = (job.signal(job.signals, name)[part.rows] for name in ESTIMATES)
    lost = energy.record_losses(readings, state, expected_kw, borrowed_kw, job.turbine)
    logged = overlap(job.events, readings.time)
    excused = job.settings.availability.available_categories
    # A model that sees the neighbours would explain away a loss of efficiency that they share.
    curve_kw = curve.power_at(readings.normalised_wind_ms) * readings.density_gain
    totals = energy.availability(readings, state, curve_kw, lost, logged, excused)

    caused = lost.cause != energy.NO_CAUSE
    columns = {"time": readings.time, "cause": lost.cause, "lost_kw": lost.lost_kw}
    columns = {name: values[caused] for name, values in columns.items()}
    tables.add("record_losses", columns, turbine_id=job.turbine_id, month=part.month)
    price, key = job.settings.price_per_mwh, job.key | {"month": part.month}
    by_cause = [priced(row, price) for row in energy.losses_by_cause(lost)]
    by_code = enumerate(energy.losses_by_code(lost, logged), start=1)
    tables.add_rows("results.availability", [priced(totals, price)], **key)
    tables.add_rows("results.energy_loss", by_cause, **key)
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
    settings=lambda config: LossSettings(config.availability, config.site.price_per_mwh),
    signals=(*ON_CURVE, "wind_speed_ms", "alarm_s"),
    needs=(HEALTH, CURVES),
    schema=statement("losses/tables"),
    tables={
        "record_losses": per_record,
        "results.availability": per_month,
        "results.energy_loss": per_month,
        "results.alarm_losses": per_month,
    },
)
