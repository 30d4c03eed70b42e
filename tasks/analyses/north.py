"""Finds each turbine's offset from north by the wakes of its baseline, before any is labelled."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from windvitals.config.notes import Note
from windvitals.methods.findings.wording import day_text
from windvitals.methods.fitting.storage import from_bytes, to_bytes
from windvitals.methods.north.offsets import NO_MATCH, Offset, find_offsets, wake_wind_ms
from windvitals.methods.records.arrays import FloatArray
from windvitals.methods.records.calendar import SLOT, Span, day_of
from windvitals.methods.records.north import North
from windvitals.methods.records.turbine import Turbine
from windvitals.methods.sensors.faults import DIRECTION, NACELLE, POWER, WIND, Signals, possible
from windvitals.sql import statement
from windvitals.tasks.analyses.sensors import SENSORS, with_repairs
from windvitals.tasks.engine.analysis import Analysis, per_baseline
from windvitals.tasks.engine.jobs import Job
from windvitals.tasks.engine.plan import Plan
from windvitals.tasks.engine.records import READS_KEPT, Piece
from windvitals.tasks.engine.run import Run
from windvitals.tasks.engine.tables import Tables
from windvitals.tasks.inputs.check import Checked, as_read
from windvitals.warehouse.series import stored_models

DAY = np.timedelta64(1, "D")


@dataclass(frozen=True)
class NorthJob(Job):
    """A turbine's checked directions, and the wind in which it and its neighbours cast wakes."""

    directions: Signals
    wind_ms: dict[str, FloatArray]
    group: tuple[Turbine, ...]
    fleet: tuple[Turbine, ...]


def find_north(run: Run, plan: Plan) -> None:
    """A job for each baseline that is due, unless the turbine has no position or no neighbour."""
    tables, pieces = Tables(), []
    for part, span in plan.pieces(True, run.failed):
        if None in (part.turbine.latitude, part.turbine.longitude):
            _unknown(tables, part.turbine, "it has no latitude and longitude under [turbines]")
        elif not part.neighbours:
            _unknown(tables, part.turbine, "no other turbine ran during its baseline")
        else:
            pieces.append((part, span))
    run.write(tables)
    if pieces:
        run.on_workers("Finding north", north_of, _jobs(run, plan, pieces), len(pieces))


def north_of(job: NorthJob) -> Tables:
    """One turbine's row of `north_offsets`, and the `North` that turns its direction."""
    tables, span = Tables(), job.span
    signal = next((name for name, deg in job.directions.items() if np.isfinite(deg).any()), None)
    if signal is None:
        return _unknown(tables, job.turbine, "its baseline has no wind or nacelle direction")
    day = (span.time - span.start) // DAY
    offsets = find_offsets(job.directions[signal], day, job.wind_ms, job.group, job.fleet)
    if isinstance(offsets, str):
        return _unknown(tables, job.turbine, offsets)
    since = span.start + np.array([offset.first_day for offset in offsets]) * DAY
    north = North(signal, since, np.array([offset.offset_deg for offset in offsets]))
    tables.add("models", {"model": [to_bytes(north)]}, stage=NORTH.name, **job.key)
    tables.add_rows("results.north_offsets", [_row(north, offsets[-1], span)], **job.key)
    return tables


def stored_norths(run: Run) -> dict[str | None, North]:
    """The north of each turbine whose wakes have fixed it."""
    stored = stored_models(run.warehouse, NORTH.name)
    return {name: from_bytes(model) for name, model in stored.items()}


def _jobs(run: Run, plan: Plan, pieces: Sequence[Piece]) -> Iterator[NorthJob]:
    @lru_cache(READS_KEPT)
    def read(name: str, span: Span) -> dict[str, FloatArray]:
        part = plan.turbines[name]
        signals = as_read(run, "scada", range(part.id, part.id + 1), span)[part.id]
        wanted = {n: signals[n] for n in (POWER, WIND, DIRECTION, NACELLE) if n in signals}
        return possible(wanted, part.turbine.rated_power_kw)

    for part, span in pieces:
        group = (part.turbine, *(plan.turbines[name].turbine for name in part.neighbours))
        own = with_repairs(run, part.id, span, Checked(read(part.turbine.name, span), {})).signals
        yield NorthJob(
            part.turbine,
            part.id,
            span,
            directions={name: own[name] for name in (DIRECTION, NACELLE) if name in own},
            wind_ms={t.name: wake_wind_ms(read(t.name, span), t) for t in group},
            group=group,
            fleet=part.fleet,
        )


def _row(north: North, latest: Offset, span: Span) -> dict[str, object]:
    days = [day_of(start, span.zone) for start in north.since]
    earlier = ", ".join(
        f"{offset_deg:+z.0f}° until about {day_text(until)}"
        for offset_deg, until in zip(north.offsets_deg, days[1:], strict=False)
    )
    basis = "The turn that best puts the measured wakes on the bearings between the turbines."
    return {
        "offset_deg": latest.offset_deg,
        "error_deg": latest.error_deg,
        "signal": north.signal,
        "first_day": days[-1],
        "last_day": day_of(span.end - SLOT, span.zone),
        "pairs": latest.pairs,
        "correlation": latest.correlation,
        "basis": f"{basis} Earlier in the baseline it was {earlier}." if earlier else basis,
    }


def _unknown(tables: Tables, turbine: Turbine, reason: str) -> Tables:
    message = f"The offset from north is not known: {reason}. Directions are taken as read."
    message += " Check the positions, and which name has which." * (reason == NO_MATCH)
    tables.add_rows("results.north_offsets", [{"basis": message}], turbine=turbine.name)
    tables.note("turbine", [Note("north_offset", "info", message)], turbine=turbine.name)
    return tables


NORTH = Analysis(
    module=__name__,
    description="Finds each turbine's offset from north by the wakes of its baseline.",
    compute=find_north,
    needs=(SENSORS,),
    schema=statement("north/tables"),
    tables={"results.north_offsets": per_baseline},
    model=per_baseline,
)
