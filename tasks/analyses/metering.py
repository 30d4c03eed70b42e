"""The whole farm's energy, at the turbines and at the meter."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pyarrow as pa

from windvitals.config.notes import Note
from windvitals.config.plant_sources import MeterSource
from windvitals.config.states import State
from windvitals.methods.metering.balance import FarmMonth, farm_months
from windvitals.methods.metering.intervals import Intervals, net_intervals
from windvitals.methods.metering.records import FarmRecords
from windvitals.methods.metering.slots import Metered, added_up, on_slots
from windvitals.methods.records.calendar import Span
from windvitals.sql import statement
from windvitals.tasks.analyses.losses import LOSSES
from windvitals.tasks.engine.analysis import Analysis, Key, per_site
from windvitals.tasks.engine.plan import Plan, TurbinePlan, signature
from windvitals.tasks.engine.run import Run
from windvitals.tasks.engine.step import step
from windvitals.tasks.engine.tables import Tables
from windvitals.tasks.inputs.plant import due_with, fingerprint_of, plant_series
from windvitals.tasks.inputs.renamed import last_months
from windvitals.warehouse.database import Arrays

STAGE = "metering"
# A meter that ends an hour early, as one in another zone does, is not worth a warning.
UNTOLD_SHARE = 0.01


@step
def balance_energy(run: Run, plan: Plan) -> None:
    """Sums the due months' records, then holds all months against the meter."""
    ended, usual = last_months(run, plan), _usual_shares(run, plan)
    for month in plan.due_months:
        _add_records(run, plan, month, ended, usual)
    span, tables = Span(plan.months[0], plan.months[-1], run.zone), Tables()
    farm = farm_records(run, span)
    for row, notes in farm_months(farm, _metered(run, farm), span):
        tables.add_rows("results.farm_energy", [row])
        tables.note(STAGE, notes or _gap_notes(run, row), month=row.month)
    run.write(tables)


def farm_records(run: Run, span: Span) -> FarmRecords:
    """The stored sums on the span's grid. A slot in which every turbine failed has no data."""
    rows = run.warehouse.frame("metering/queries/records", start=span.start, end=span.end)
    grid = rows.set_index("time").reindex(pd.DatetimeIndex(span.time))
    grid["rated_kw"] = grid["rated_kw"].ffill().bfill()
    grid = grid.fillna(dict.fromkeys(("made_kw", "lost_kw", "measured_share", "known_share"), 0))
    return FarmRecords(span.time, **{name: grid[name].to_numpy(float) for name in grid})


def _usual_shares(run: Run, plan: Plan) -> dict[str, float]:
    baselines = [
        {"turbine": name, "rated_kw": float(part.turbine.rated_power_kw)}
        | {"first": part.baseline.first, "last": part.baseline.last}
        for name, part in plan.turbines.items()
    ]
    turbines = pa.Table.from_pylist(baselines)
    return dict(run.warehouse.rows("metering/queries/usual_shares", turbines=turbines))


def _add_records(
    run: Run, plan: Plan, month: date, ended: dict[str, date], usual: dict[str, float]
) -> None:
    turbines = [
        {
            "turbine_id": part.id,
            "rated_kw": float(part.turbine.rated_power_kw),
            "usual_kw": part.turbine.rated_power_kw * usual.get(name, 1.0),
            "failed": name in run.failed,
        }
        for name, part in plan.turbines.items()
        if month <= ended.get(name, date.max)
    ]
    run.warehouse.execute(
        "metering/queries/add_records",
        month=month,
        turbines=pa.Table.from_pylist(turbines),
        excluded=int(State.EXCLUDED),
        frozen=int(State.FROZEN),
    )


def _metered(run: Run, farm: FarmRecords) -> Metered:
    series, meters = plant_series(run, "meter", STAGE), []
    for name, rows in series.items():
        ends = (s.rollover_kwh and abs(s.factor) * s.rollover_kwh for s in _sources(run, name))
        own = _intervals(rows, float(farm.rated_kw.max()), next(filter(None, ends), None))
        meters.append(on_slots(own, farm, is_only=len(series) == 1))
    return added_up(meters) if meters else Metered.none(len(farm.time))


def _sources(run: Run, name: str) -> list[MeterSource]:
    return [source for source in run.config.meter if source.name == name]


def _intervals(rows: Arrays, rated_kw: float, rollover_kwh: float | None) -> list[Intervals]:
    """The rows that give energy, and the steps between those that are a counter's readings."""
    is_reading = np.isnat(rows["end_time"])
    net_kwh = rows["energy_kwh"] - np.nan_to_num(rows["import_kwh"])
    time, delivered, drawn = (rows[n][is_reading] for n in ("time", "energy_kwh", "import_kwh"))
    return [
        Intervals(rows["time"], rows["end_time"], net_kwh)[~is_reading],
        net_intervals(time, delivered, drawn, rated_kw, rollover_kwh),
    ]


def _gap_notes(run: Run, row: FarmMonth) -> list[Note]:
    if not run.config.meter or row.meter_coverage >= 1 - row.blank_share - UNTOLD_SHARE:
        return []
    message = (
        f"The meter covers {row.meter_coverage:.0%} of the month, and the turbines' energy stands "
        "in for the rest. Add the missing export if there is one."
    )
    if len({source.name for source in run.config.meter}) > 1:
        message += " All named meters need data at once: one that replaces another keeps its name."
    return [Note("meter_coverage", "warning", message)]


def _with_meters(run: Run, site: Plan) -> list[TurbinePlan]:
    """A name that another carries on is no longer installed, which changes the later months."""
    ended = last_months(run, site)

    def signed(part: TurbinePlan) -> TurbinePlan:
        last = ended.get(part.turbine.name, date.max)
        signatures = {m: signature(s, m > last) for m, s in part.signatures.items()}
        return replace(part, signatures=signatures)

    return due_with(map(signed, site.turbines.values()), fingerprint_of(run, "meter"))


def _due_months(plan: Plan) -> list[Key]:
    return [{"month": month} for month in plan.due_months]


METERING = Analysis(
    module=__name__,
    description="Sums the farm's energy, and holds it against the meter.",
    compute=balance_energy,
    settings=lambda config: [(s.name, s.rollover_kwh, s.factor) for s in config.meter],
    needs=(LOSSES,),
    schema=statement("metering/tables"),
    tables={"farm_records": _due_months, "results.farm_energy": per_site},
    notes=per_site,
    own_turbines=_with_meters,
)
