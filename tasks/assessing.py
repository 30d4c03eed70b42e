"""Fits the baselines and assesses the due months and years, turbine by turbine."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import lru_cache

import numpy as np

from windvitals.config.signals import SLOTS_PER_DAY
from windvitals.config.states import JUDGED, RUNNING, State
from windvitals.methods.records.alarms import Events
from windvitals.methods.records.arrays import FloatArray
from windvitals.methods.records.calendar import Span
from windvitals.methods.records.readings import Neighbours, best_direction
from windvitals.tasks.engine.plan import Plan, TurbinePlan
from windvitals.tasks.engine.run import Run
from windvitals.tasks.turbine.assess import AssessJob, assess_turbine
from windvitals.tasks.turbine.label import READINGS
from windvitals.tasks.turbine.year import Year
from windvitals.warehouse.database import Arrays
from windvitals.warehouse.series import labelled, logged_events, stored_models

ON_CURVE = ("normalised_wind_ms", "power_kw", "density_gain")
DIRECTIONS = ("wind_direction_deg", "nacelle_direction_deg", "mast_direction_deg")
# A query has a fixed cost, so short spans are read for several turbines at once.
TURBINE_MONTHS_PER_READ = 12
# Turbines next in order share most of their neighbours, so these reads are kept for a while.
READS_KEPT = 32


def assess_months(run: Run, plan: Plan) -> None:
    """The baselines first, since their models judge the other months."""
    for title, fitting in (("Fitting baselines", True), ("Assessing months", False)):
        pieces = sorted(plan.pieces(fitting, without=run.failed), key=lambda piece: piece[1].first)
        run.on_workers(title, assess_turbine, _jobs(run, plan, pieces, fitting), len(pieces))


def _jobs(
    run: Run, plan: Plan, pieces: Sequence[tuple[TurbinePlan, Span]], fitting: bool
) -> Iterator[AssessJob]:
    fitted = {} if fitting or not pieces else stored_models(run.warehouse, "assess")

    @lru_cache(1)
    def own(ids: range, span: Span) -> dict[int, Arrays]:
        return labelled(run.warehouse, ids, span, READINGS)

    @lru_cache(READS_KEPT)
    def seen(ids: range, span: Span) -> dict[int, Arrays]:
        read = labelled(run.warehouse, ids, span, (*ON_CURVE, *DIRECTIONS))
        return {number: _as_neighbour(rows, span) for number, rows in read.items()}

    for part, span in pieces:
        rows = own(_read_with(part.id, span), span)[part.id]
        others = [plan.turbines[name] for name in part.neighbours]
        around = [seen(_read_with(other.id, span), span)[other.id] for other in others]
        events = logged_events(run.warehouse, part.id, span) if run.config.alarms else Events.none()
        yield AssessJob(
            part.turbine,
            part.id,
            span,
            fleet=part.fleet if fitting else (),
            baseline=part.baseline,
            signals={name: rows[name] for name in READINGS if not np.isnan(rows[name]).all()},
            state=rows["state"],
            neighbours=_neighbours(part, others, around, span),
            events=events,
            years=tuple(_years(run, part, span)),
            curves=run.config.curves,
            findings=run.config.findings,
            availability=run.config.availability,
            price_per_mwh=run.config.site.price_per_mwh,
            fitted=fitted.get(part.turbine.name),
        )


def _read_with(turbine_id: int, span: Span) -> range:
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


def _years(run: Run, part: TurbinePlan, span: Span) -> Iterator[Year]:
    """Each year goes with the first of the turbine's jobs that touches it."""
    spans = [*part.due_spans(fitting=True), *part.due_spans(fitting=False)]
    earlier = {month.year for other in spans[: spans.index(span)] for month in other.months}
    for year in sorted({month.year for month in span.months} - earlier):
        whole = Span(date(year, 1, 1), date(year, 12, 1), run.zone)
        rows = labelled(run.warehouse, range(part.id, part.id + 1), whole, ON_CURVE)[part.id]
        judged = np.flatnonzero(np.isin(rows.pop("state"), JUDGED))
        yield Year(
            year,
            in_baseline=part.baseline.first.year <= year <= part.baseline.last.year,
            day=judged // SLOTS_PER_DAY,
            **{name: values[judged] for name, values in rows.items()},
        )
