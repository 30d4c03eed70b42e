"""Hands the labelled records to an analysis, turbine by turbine."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from datetime import date
from functools import cached_property, lru_cache
from typing import Any, Generic, TypeVar

import numpy as np

from windvitals.config.states import JUDGED, RUNNING, State
from windvitals.methods.fitting.storage import from_bytes, to_bytes
from windvitals.methods.records.alarms import Events
from windvitals.methods.records.arrays import FloatArray, IntArray
from windvitals.methods.records.baseline import Baseline
from windvitals.methods.records.calendar import Span
from windvitals.methods.records.readings import Neighbours, Readings, best_direction
from windvitals.methods.records.turbine import Turbine
from windvitals.tasks.engine.analysis import Analysis
from windvitals.tasks.engine.jobs import Job, Work
from windvitals.tasks.engine.plan import Plan, TurbinePlan
from windvitals.tasks.engine.run import Run
from windvitals.tasks.engine.tables import Tables
from windvitals.warehouse.database import Arrays
from windvitals.warehouse.series import judged_events, labelled, on_grid, stored_models

READINGS = tuple(field.name for field in fields(Readings) if field.name != "time")
ON_CURVE = ("normalised_wind_ms", "power_kw", "density_gain")
DIRECTIONS = ("wind_direction_deg", "nacelle_direction_deg", "mast_direction_deg")
# A query has a fixed cost, so short spans are read for several turbines at once.
TURBINE_MONTHS_PER_READ = 12
# Turbines next in order share most of their neighbours, so these reads are kept for a while.
READS_KEPT = 32

Settings = TypeVar("Settings")
Piece = tuple[TurbinePlan, Span]


@dataclass(frozen=True)
class Month:
    """One month of a job. `rows` is its part of the job's grid."""

    month: date
    rows: slice
    readings: Readings
    state: IntArray
    neighbours: Neighbours


@dataclass(frozen=True)
class RecordsJob(Job, Generic[Settings]):
    """One turbine's labelled records on the span's grid, with what its analysis declared."""

    analysis: str
    settings: Settings
    fleet: tuple[Turbine, ...]
    baseline: Baseline
    due: frozenset[date]
    state: IntArray
    signals: dict[str, FloatArray]
    neighbours: Neighbours
    events: Events
    models: dict[str, bytes]

    @cached_property
    def readings(self) -> Readings:
        """The declared signals as they were stored. All others are NaN."""
        return Readings(self.span.time, **{n: self.signal(self.signals, n) for n in READINGS})

    def months(self) -> Iterator[Month]:
        """The due months one by one, so that none sees a later one."""
        for month, rows in self.span.by_month():
            if month in self.due:
                yield Month(
                    month, rows, self.readings[rows], self.state[rows], self.neighbours[rows]
                )

    def model(self, analysis: str | None = None) -> Any:
        """What this analysis, or one that it needs, fitted. None while that is still to do."""
        stored = self.models.get(analysis or self.analysis)
        return from_bytes(stored) if stored else None

    def keep(self, tables: Tables, model: object, chosen: str | None = None) -> None:
        """Stores what was fitted on the baseline, for the jobs of later months."""
        stored = {"model": [to_bytes(model)], "chosen": [chosen]}
        tables.add("models", stored, stage=self.analysis, **self.key)


def each_turbine(
    run: Run,
    plan: Plan,
    title: str,
    work: Work,
    pieces: Sequence[Piece] | None = None,
    *,
    neighbours: bool = False,
    events: bool = False,
    models: Sequence[Analysis] = (),
    more: Mapping[str, Sequence[str]] | None = None,
) -> None:
    """Does a `RecordsJob` for each piece on the workers, and stores the rows that they return.

    Args:
        title: What the progress bar says.
        pieces: By default, all that is due. An analysis that fits a model makes two passes, with
            `plan.pieces(fitting=True, ...)` first.
        neighbours: Whether the jobs need the neighbours' records.
        events: Whether they need the alarm log.
        models: The needed analyses whose models they get, besides their own.
        more: Columns of other tables of 10-minute rows, which join the job's `signals`.
    """
    if pieces is None:
        pieces = [*plan.pieces(True, run.failed), *plan.pieces(False, run.failed)]
    pieces = sorted(pieces, key=lambda piece: piece[1].first)
    if pieces:
        jobs = _jobs(run, plan, pieces, neighbours, events, models, more or {})
        run.on_workers(title, work, jobs, len(pieces))


def due_years(run: Run, plan: Plan) -> list[Piece]:
    """A piece for each calendar year in which a turbine has a due month."""
    return [
        (part, Span(date(year, 1, 1), date(year, 12, 1), run.zone))
        for name, part in plan.turbines.items()
        if name not in run.failed
        for year in part.due_years
    ]


def _jobs(
    run: Run,
    plan: Plan,
    pieces: Sequence[Piece],
    with_neighbours: bool,
    with_events: bool,
    models_of: Sequence[Analysis],
    more: Mapping[str, Sequence[str]],
) -> Iterator[RecordsJob[Any]]:
    analysis, warehouse = plan.analysis, run.warehouse
    models = {a.name: stored_models(warehouse, a.name) for a in (analysis, *models_of)}

    @lru_cache(1)
    def own(ids: range, span: Span) -> dict[int, Arrays]:
        read = labelled(warehouse, ids, span, analysis.signals)
        for table, columns in more.items():
            for number, rows in on_grid(warehouse, table, ids, span, columns).items():
                read[number] |= rows
        return read

    @lru_cache(READS_KEPT)
    def seen(ids: range, span: Span) -> dict[int, Arrays]:
        read = labelled(warehouse, ids, span, (*ON_CURVE, *DIRECTIONS))
        return {number: _as_neighbour(rows, span) for number, rows in read.items()}

    for part, span in pieces:
        name, rows = part.turbine.name, dict(own(read_together(part.id, span), span)[part.id])
        others = [plan.turbines[other] for other in part.neighbours if with_neighbours]
        around = [seen(read_together(other.id, span), span)[other.id] for other in others]
        logged = with_events and run.config.alarms
        yield RecordsJob(
            part.turbine,
            part.id,
            span,
            analysis=analysis.name,
            settings=analysis.settings(run.config),
            fleet=part.fleet if span == part.baseline_span else (),
            baseline=part.baseline,
            due=part.due,
            state=rows.pop("state"),
            signals={n: values for n, values in rows.items() if not np.isnan(values).all()},
            neighbours=_neighbours(part, others, around, span),
            events=judged_events(warehouse, part.id, span) if logged else Events.none(),
            models={stage: stored[name] for stage, stored in models.items() if name in stored},
        )


def read_together(turbine_id: int, span: Span) -> range:
    """The numbers of the turbines whose span is read in one query with this one's."""
    count = max(1, TURBINE_MONTHS_PER_READ // len(span.months))
    first = turbine_id - (turbine_id - 1) % count
    return range(first, first + count)


def _as_neighbour(rows: Arrays, span: Span) -> Arrays:
    by_month = ([rows[name][month] for name in DIRECTIONS] for _, month in span.by_month())
    return {
        "state": rows["state"],
        "wind": np.where(rows["state"] == State.FROZEN, np.nan, rows["normalised_wind_ms"]),
        "power": rows["power_kw"] / rows["density_gain"],
        "direction": np.concatenate([best_direction(*sources) for sources in by_month]),
    }


def _neighbours(
    part: TurbinePlan, others: list[TurbinePlan], seen: list[Arrays], span: Span
) -> Neighbours:
    if not others:
        return Neighbours.none(len(span.time))

    def stacked(name: str) -> FloatArray:
        return np.stack([rows[name] for rows in seen])

    # A neighbour whose baseline ends later was filtered with data from this turbine's future.
    usable = [
        np.isin(rows["state"], JUDGED if other.baseline.last <= part.baseline.last else RUNNING)
        for other, rows in zip(others, seen, strict=True)
    ]
    turbines = tuple(other.turbine for other in others)
    return Neighbours(
        turbines, stacked("wind"), stacked("power"), stacked("direction"), np.stack(usable)
    )
