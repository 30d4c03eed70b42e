"""Checks every signal before the records are labelled, and says what stands in for a bad one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import lru_cache

import numpy as np

from windvitals.config.filters import FilterSettings
from windvitals.config.site import SiteConfig
from windvitals.methods.fitting.storage import from_bytes, to_bytes
from windvitals.methods.records.arrays import FloatArray, TimeArray
from windvitals.methods.records.calendar import Span, spans_of
from windvitals.methods.sensors.checks import MonthCheck, believable, check_mast, check_turbine
from windvitals.methods.sensors.faults import POWER, WEATHER, WIND, Signals, possible
from windvitals.methods.sensors.spells import spells_of
from windvitals.methods.sensors.usual import Usual, fit_usual
from windvitals.sql import statement
from windvitals.tasks.engine.analysis import Analysis, Key, per_baseline, per_month, per_record
from windvitals.tasks.engine.jobs import Job
from windvitals.tasks.engine.plan import Plan
from windvitals.tasks.engine.records import READS_KEPT, Piece, read_together
from windvitals.tasks.engine.run import Run
from windvitals.tasks.engine.tables import Tables
from windvitals.tasks.inputs.check import Checked, as_read
from windvitals.warehouse.series import stored_models

MAST_ID = 0
# No turbine has this name, since names are trimmed.
MAST = " mast"


@dataclass(frozen=True)
class CheckSettings:
    """What the checks read of site.toml."""

    unchecked: tuple[str, ...]
    frozen: FilterSettings
    has_mast: bool


@dataclass(frozen=True)
class SensorJob(Job):
    """Signals as read, and the other stations' possible ones. Without `usual`, a baseline."""

    signals: Signals
    others: dict[str, Signals]
    settings: CheckSettings
    usual: bytes | None


def check_sensors(run: Run, plan: Plan) -> None:
    """The baselines first, since they show what each sensor usually reads."""
    for span in spans_of(plan.due_months, run.zone) if run.config.mast else ():
        run.write(_check_mast(run, plan, span))
    for title, fitting in (("Learning the sensors", True), ("Checking sensors", False)):
        pieces = sorted(plan.pieces(fitting, run.failed), key=lambda piece: piece[1].first)
        run.on_workers(title, check_signals, _jobs(run, plan, pieces), len(pieces))


def check_signals(job: SensorJob) -> Tables:
    """One turbine's spells and repairs, month by month."""
    tables, time, settings = Tables(), job.span.time, job.settings
    usual = from_bytes(job.usual) if job.usual else _fit(tables, job)
    for month, rows in job.span.by_month():
        own = _cut(job.signals, rows)
        others = {name: _cut(signals, rows) for name, signals in job.others.items()}
        found = check_turbine(
            own, others, usual, month.month, job.turbine, settings.frozen, settings.unchecked
        )
        _add(tables, found, own, time[rows], month, job.turbine_id, job.turbine.name)
    return tables


def with_repairs(run: Run, turbine_id: int, span: Span, checked: Checked) -> Checked:
    """A turbine's or the mast's signals, with the values that are not believed replaced."""
    rows = run.warehouse.arrays(
        "sensors/queries/repairs", turbine_id=turbine_id, start=span.start, end=span.end
    )
    signals, taken_out = dict(checked.signals), dict(checked.impossible)
    for name in np.unique(rows["signal"]):
        own = rows["signal"] == name
        slots = span.slot_of(rows["time"][own])
        signals[name] = signals.get(name, np.full(len(span.time), np.nan)).copy()
        if name in taken_out:
            taken_out[name] = taken_out[name].copy()
            taken_out[name][slots] = np.fmin(taken_out[name][slots], signals[name][slots])
        signals[name][slots] = rows["value"][own]
    return Checked(signals, taken_out)


def true_time(run: Run, turbine: str, span: Span) -> TimeArray:
    """The span's slots by the right clock, wherever the turbine's is known to be off."""
    stamped, time = span.time, span.time
    for start, end, minutes in run.warehouse.rows("sensors/queries/wrong_clock", turbine=turbine):
        time[(stamped >= start) & (stamped < end)] -= np.timedelta64(round(minutes), "m")
    return time


def _jobs(run: Run, plan: Plan, pieces: Sequence[Piece]) -> Iterator[SensorJob]:
    stored, settings = stored_models(run.warehouse, SENSORS.name), _settings(run.config)

    @lru_cache(READS_KEPT)
    def read(kind: str, ids: range, span: Span) -> dict[int, dict[str, FloatArray]]:
        return as_read(run, kind, ids, span)

    def compared(signals: Signals, rated_power_kw: float) -> Signals:
        wanted = {n: values for n, values in signals.items() if n in (POWER, WIND, *WEATHER)}
        return possible(wanted, rated_power_kw)

    for part, span in pieces:
        others = {}
        for other in (plan.turbines[name] for name in part.neighbours):
            signals = read("scada", read_together(other.id, span), span)[other.id]
            others[other.turbine.name] = compared(signals, other.turbine.rated_power_kw)
        if settings.has_mast:
            others[MAST] = compared(read("mast", range(1), span)[MAST_ID], 0)
        own = read("scada", read_together(part.id, span), span)[part.id]
        usual = stored.get(part.turbine.name)
        yield SensorJob(part.turbine, part.id, span, own, others, settings, usual)


def _fit(tables: Tables, job: SensorJob) -> Usual:
    own = believable(possible(job.signals, job.turbine.rated_power_kw), job.turbine)
    usual = fit_usual(own, job.others, job.span.month_of_year, job.turbine)
    tables.add("models", {"model": [to_bytes(usual)]}, stage=SENSORS.name, **job.key)
    return usual


def _check_mast(run: Run, plan: Plan, span: Span) -> Tables:
    tables, signals = Tables(), as_read(run, "mast", range(1), span)[MAST_ID]
    for month, rows in span.by_month():
        own = _cut(signals, rows)
        found = check_mast(own, _settings(run.config).unchecked)
        _add(tables, found, own, span.time[rows], month, MAST_ID, None)
    return tables


def _cut(signals: Signals, rows: slice) -> Signals:
    """A month's part of the signals that it has."""
    return {name: v[rows] for name, v in signals.items() if not np.isnan(v[rows]).all()}


def _add(
    tables: Tables,
    found: MonthCheck,
    signals: Signals,
    time: TimeArray,
    month: date,
    turbine_id: int,
    turbine: str | None,
) -> None:
    if found.faults:
        reported = np.isfinite(list(signals.values())).sum(axis=0) > 0
        spells = list(spells_of(found, time, reported))
        tables.add_rows("sensor_spells", spells, turbine=turbine, month=month)
    for name, repair in found.repairs.items():
        columns = {"time": time[repair.rows], "value": repair.values[repair.rows]}
        tables.add("repairs", columns, signal=name, turbine_id=turbine_id, month=month)


def _settings(config: SiteConfig) -> CheckSettings:
    frozen = config.filters.model_dump(include={"frozen", "frozen_minutes"})
    return CheckSettings(config.sensors.unchecked, FilterSettings(**frozen), bool(config.mast))


def _spells_with_the_masts(plan: Plan) -> list[Key]:
    return [*per_month(plan), *({"turbine": None, "month": m} for m in plan.due_months)]


def _repairs_with_the_masts(plan: Plan) -> list[Key]:
    return [*per_record(plan), *({"turbine_id": MAST_ID, "month": m} for m in plan.due_months)]


SENSORS = Analysis(
    module=__name__,
    description="Checks every signal against itself, the neighbours and the mast.",
    compute=check_sensors,
    settings=_settings,
    schema=statement("sensors/tables"),
    tables={"sensor_spells": _spells_with_the_masts, "repairs": _repairs_with_the_masts},
    model=per_baseline,
)
