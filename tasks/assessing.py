"""Fits the baselines and assesses the due months and years, turbine by turbine."""

from collections.abc import Iterator
from datetime import date

import numpy as np

from windvitals.config.signals import SLOTS_PER_DAY
from windvitals.config.states import JUDGED, RUNNING, State
from windvitals.methods.arrays import FloatArray
from windvitals.methods.calendar import Span
from windvitals.methods.readings import Neighbours, best_direction
from windvitals.tasks.plan import Plan, TurbinePlan
from windvitals.tasks.run import Run
from windvitals.tasks.turbine.assess import AssessJob, assess_turbine
from windvitals.tasks.turbine.label import READINGS
from windvitals.tasks.turbine.year import Year
from windvitals.warehouse.database import Arrays
from windvitals.warehouse.series import labelled, logged_events, stored_model

ON_CURVE = ("normalised_wind_ms", "power_kw", "density_gain")
DIRECTIONS = ("wind_direction_deg", "nacelle_direction_deg", "mast_direction_deg")
# Turbines next in order share most of their neighbours, so a few are worth keeping at hand.
KEPT_AT_HAND = 32


def assess_months(run: Run, plan: Plan) -> None:
    """The baselines first, since their models judge the other months."""
    for title, fitting in (("Fitting baselines", True), ("Assessing months", False)):
        pieces = sorted(plan.pieces(fitting, without=run.failed), key=lambda piece: piece[1].first)
        at_hand: dict[tuple[int, Span], Arrays] = {}
        jobs = (_job(run, plan, part, span, fitting, at_hand) for part, span in pieces)
        run.on_workers(title, assess_turbine, jobs, len(pieces))


def _job(
    run: Run,
    plan: Plan,
    part: TurbinePlan,
    span: Span,
    fitting: bool,
    at_hand: dict[tuple[int, Span], Arrays],
) -> AssessJob:
    signals = labelled(run.warehouse, part.id, span, READINGS)
    state = signals.pop("state")
    events = logged_events(run.warehouse, part.id, span)
    others = [plan.turbines[name] for name in part.neighbours]
    return AssessJob(
        part.turbine,
        part.id,
        span,
        fleet=part.fleet if fitting else (),
        baseline=part.baseline,
        signals={name: values for name, values in signals.items() if not np.isnan(values).all()},
        state=state,
        neighbours=_neighbours(part, others, [_seen(run, o, span, at_hand) for o in others], span),
        events=events if run.config.alarms else events[:0],
        years=tuple(_years(run, part, span)),
        curves=run.config.curves,
        findings=run.config.findings,
        availability=run.config.availability,
        price_per_mwh=run.config.site.price_per_mwh,
        fitted=None if fitting else stored_model(run.warehouse, part.turbine.name, "assess"),
    )


def _seen(
    run: Run, part: TurbinePlan, span: Span, at_hand: dict[tuple[int, Span], Arrays]
) -> Arrays:
    """A turbine as its neighbours see it."""
    if (seen := at_hand.pop((part.id, span), None)) is None:
        rows = labelled(run.warehouse, part.id, span, (*ON_CURVE, *DIRECTIONS))
        seen = {
            "state": rows["state"],
            "wind": np.where(rows["state"] == State.FROZEN, np.nan, rows["normalised_wind_ms"]),
            "power": rows["power_kw"] / rows["density_gain"],
            "direction": np.concatenate(
                [
                    best_direction(*(rows[n][month] for n in DIRECTIONS))
                    for _, month in span.by_month()
                ]
            ),
        }
    at_hand[part.id, span] = seen
    if len(at_hand) > KEPT_AT_HAND:
        del at_hand[next(iter(at_hand))]
    return seen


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
        rows = labelled(run.warehouse, part.id, whole, ON_CURVE)
        judged = np.flatnonzero(np.isin(rows.pop("state"), JUDGED))
        yield Year(
            year,
            in_baseline=part.baseline.first.year <= year <= part.baseline.last.year,
            day=judged // SLOTS_PER_DAY,
            **{name: values[judged] for name, values in rows.items()},
        )
