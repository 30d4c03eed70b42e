"""After a sensor event, ties the turbine's wind speed anew to its neighbours'."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from functools import lru_cache, partial

import numpy as np

from windvitals.methods.records.calendar import Span, add_months, month_start, months_between
from windvitals.methods.records.readings import best_direction
from windvitals.methods.sensors.faults import DIRECTION, NACELLE, POWER, TEMPERATURE, WIND, possible
from windvitals.methods.ties.course import MAX_MONTHS, MONTHS_BEFORE, Course, Place
from windvitals.methods.ties.factors import Tie
from windvitals.methods.ties.measures import Station
from windvitals.methods.ties.stretches import Stretch, stretches_of
from windvitals.sql import statement
from windvitals.tasks.analyses.sensors import MAST, MAST_ID, SENSORS, with_repairs
from windvitals.tasks.engine.analysis import Analysis, Key
from windvitals.tasks.engine.plan import Plan, TurbinePlan, signature
from windvitals.tasks.engine.records import READS_KEPT
from windvitals.tasks.engine.run import Run
from windvitals.tasks.engine.step import step
from windvitals.tasks.engine.tables import Tables
from windvitals.tasks.inputs.check import Checked, as_read

WIND_TIES = "results.wind_ties"


@step
def tie_winds(run: Run, plan: Plan) -> None:
    """Goes on from the ties of the months that are not due. Only an open tie reads records."""
    first = plan.due_months[0]
    places = {name: _place(run, part) for name, part in plan.turbines.items()}
    kept = latest_ties(run)
    # A baseline's ties were made in its last month, and cannot serve before it.
    kept = {key: tie for key, tie in kept.items() if places[key[0]].baseline.last < first}
    course = Course(places, lru_cache(READS_KEPT)(partial(_station, run, plan)), kept)
    tables = Tables()
    for month in _months_from_first_due(plan):
        applied = [entry for entry in course.advance(month) if entry[1] >= first]
        tables.add_rows(WIND_TIES, [row for entry in applied for row in _row(course, *entry)])
    run.write(tables)


def with_tied_wind(run: Run, turbine: str, span: Span, checked: Checked) -> Checked:
    """A turbine's signals, with the wind speed and its deviation on the baseline's scale."""
    ties = run.warehouse.rows(
        "ties/queries/factors", turbine=turbine, start=span.start, end=span.end
    )
    if not ties:
        return checked
    factors, time = np.ones(len(span.time)), span.time
    for start, end, factor in ties:
        factors[(time >= start) & (time < end)] = factor
    names = checked.signals.keys() & {WIND, "wind_speed_std_ms"}
    return replace(
        checked, signals=checked.signals | {n: checked.signals[n] * factors for n in names}
    )


def latest_ties(run: Run) -> dict[tuple[str, int], Tie]:
    """Each stretch's tie as it last stood, by its turbine and number."""
    rows = run.warehouse.rows("ties/queries/latest")
    return {
        (turbine, number): replace(
            Tie(*figures), stations=(stations,) if stations else (), is_final=is_final
        )
        for turbine, number, *figures, stations, is_final in rows
    }


def _place(run: Run, part: TurbinePlan) -> Place:
    stretches = stretches_of(part.turbine.name, run.config.events, part.baseline)
    stations = (*part.neighbours, *[MAST] * bool(run.config.mast))
    return Place(stretches, part.months, part.baseline_span, stations)


def _station(run: Run, plan: Plan, name: str, span: Span) -> Station:
    part = plan.turbines.get(name)
    kind, number = ("scada", part.id) if part else ("mast", MAST_ID)
    rated_kw = part.turbine.rated_power_kw if part else 0
    signals = possible(as_read(run, kind, range(number, number + 1), span)[number], rated_kw)
    signals = with_repairs(run, number, span, Checked(signals, {})).signals
    wind_ms, power_kw, celsius, *directions = (
        signals.get(signal, np.full(len(span.time), np.nan))
        for signal in (WIND, POWER, TEMPERATURE, DIRECTION, NACELLE)
    )
    load = power_kw / rated_kw if part else None
    return Station(span.time, wind_ms, load, best_direction(*directions), celsius)


def _row(course: Course, stretch: Stretch, month: date, tie: Tie) -> Iterator[dict[str, object]]:
    """The month's row, unless the next anemometer has all of the month."""
    place = course.places[stretch.turbine]
    following = course.ties.get((stretch.turbine, stretch.number + 1), Tie(stretch.end))
    first = max(month, tie.start or month)
    end = min(add_months(month, 1), following.start or date.max)
    if first < end:
        yield {
            "turbine": stretch.turbine,
            "month": month,
            "sensor_changes": stretch.number,
            "from_date": tie.start,
            "start_time": month_start(first, place.baseline.zone),
            "end_time": month_start(end, place.baseline.zone),
            "wind_factor": tie.factor,
            "error": tie.error,
            "hours": tie.hours,
            "tied_to": tie.basis,
            "stations": ", ".join(name.strip() for name in tie.stations) or None,
            "is_final": tie.is_final,
        }


def _signed_with_events(run: Run, site: Plan) -> Sequence[TurbinePlan]:
    """The turbines, each month signed with the sensor events that bear on it and their input.

    So a new event leaves the months before it alone, and refits nothing unless it lies in or before
    a baseline. The analyses that need this one follow in just those months.
    """
    parts = list(site.turbines.values())
    changes = []
    for part in parts:
        for stretch in _place(run, part).stretches:
            if stretch.first_day and stretch.last_day:
                month = stretch.first_day.replace(day=1)
                last = add_months(stretch.last_day, MAX_MONTHS)
                read = months_between(add_months(month, -MONTHS_BEFORE), last)
                since = month if month > part.baseline.last else date.min
                inputs = {m: part.signatures.get(m) for m in read}
                changes.append((since, month, part.baseline.last, stretch, inputs))
    bearing = {
        month: signature(
            *(
                (s.turbine, s.first_day, s.last_day, [inputs[m] for m in inputs if m <= seen])
                for since, began, baseline_end, s, inputs in changes
                if since <= month and (seen := max(month, baseline_end)) >= began
            )
        )
        for month in site.months
    }
    return [
        replace(part, signatures={m: signature(s, bearing[m]) for m, s in part.signatures.items()})
        for part in parts
    ]


def _months_from_first_due(plan: Plan) -> list[date]:
    return [month for month in plan.months if month >= plan.due_months[0]]


def _from_first_due(plan: Plan) -> list[Key]:
    return [{"month": month} for month in _months_from_first_due(plan)]


TIES = Analysis(
    module=__name__,
    description="Ties a turbine's wind speed anew to its neighbours' after a sensor event.",
    compute=tie_winds,
    needs=(SENSORS,),
    schema=statement("ties/tables"),
    tables={WIND_TIES: _from_first_due},
    own_turbines=_signed_with_events,
)
