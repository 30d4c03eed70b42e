"""Finds turbines that go on under another name, and says how to join their history."""

import json
from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from functools import cache

import numpy as np

from windvitals.config.notes import Note
from windvitals.config.site import turbine_key
from windvitals.config.sources import ScadaSource
from windvitals.methods.records.arrays import FloatArray
from windvitals.methods.records.calendar import Span, month_of
from windvitals.methods.records.succession import Presence, Succession, successions
from windvitals.readers.formats.files import source_of
from windvitals.tasks.engine.plan import Plan
from windvitals.tasks.engine.run import Run

# Two anemometers hardly ever agree to the last digit; two exports of one nearly always do.
SAME_WIND_SHARE = 0.9
# Long enough for most wind directions, on either side of the change.
TRAIT_PERIOD = timedelta(days=60)
GENERAL_REMEDY = (
    "No [[scada]] of site.toml names the new name's exports any more. To join them, add those to "
    "its `files` again: the next run gives the rename line."
)


def last_months(run: Run, plan: Plan) -> dict[str, date]:
    """The month in which each name ends that another seems to carry on."""
    return {pair.old.name: month_of(pair.old.last, run.zone) for pair in _found(run, plan)[0]}


def rename_notes(run: Run, plan: Plan) -> Iterator[tuple[str, date, Note]]:
    """A warning for each name that ends where another begins, with that name and its last month."""
    pairs, ids = _found(run, plan)
    first_names: dict[str, str] = {}
    by_source: dict[int, dict[str, str]] = defaultdict(dict)
    for pair in sorted(pairs, key=lambda pair: pair.new.first):
        first_names[pair.new.name] = first_names.get(pair.old.name, pair.old.name)
        for place in _sources_of(run, ids[pair.new.name]):
            by_source[place][pair.new.name] = first_names[pair.new.name]
    by_remedy: dict[str, list[Succession]] = defaultdict(list)
    for pair in pairs:
        sources = [(place, names) for place, names in by_source.items() if pair.new.name in names]
        remedy = "\n".join(_remedy(run.config.scada[place], names) for place, names in sources)
        by_remedy[remedy or GENERAL_REMEDY].append(pair)
    logs = "An [[alarms]] log that uses a new name needs the same rename. " * bool(
        run.config.alarms
    )
    for remedy, together in by_remedy.items():
        note = Note("renamed_turbine", "warning", f"{_observation(together)} {logs}{remedy}")
        for pair in together:
            yield pair.old.name, month_of(pair.old.last, run.zone), note


def _observation(pairs: list[Succession]) -> str:
    changes = "; ".join(
        f"{p.old.name} ends on {p.old.last:%Y-%m-%d} and {p.new.name} begins on "
        f"{p.new.first:%Y-%m-%d}"
        for p in pairs
    )
    guess = " Several names changed together, so CHECK the pairs: they are a guess."
    return (
        f"{changes}, so {'they' if len(pairs) == 1 else 'each pair'} may be one turbine. A new "
        "name gets a new baseline, which hides any loss that the turbine already has."
        f"{guess * any(pair.guessed for pair in pairs)}"
    )


def _found(run: Run, plan: Plan) -> tuple[list[Succession], dict[str, int]]:
    """The successions within the plan's months, and the number of every name."""
    if not plan.months:
        return [], {}
    warehouse, whole = run.warehouse, Span(plan.months[0], plan.months[-1], run.zone)
    names, ids = [], {}
    rows = warehouse.rows("names/presence", start=whole.start, end=whole.end)
    for number, _, spelling, first, last in rows:
        presence = Presence(spelling, first, last)
        if turbine := plan.known.get(number):
            north, east = turbine.latitude, turbine.longitude
            position = None if north is None or east is None else (north, east)
            presence = Presence(turbine.name, first, last, turbine.rated_power_kw, position)
        names.append(presence)
        ids[presence.name] = number

    def same_rows(one: str, other: str) -> bool:
        [(share,)] = warehouse.rows(
            "names/same_wind", one=ids[one], other=ids[other], end=whole.end
        )
        return share is not None and share >= SAME_WIND_SHARE

    @cache
    def traits(time: datetime) -> dict[str, FloatArray]:
        start, end = time - TRAIT_PERIOD, min(np.datetime64(time + TRAIT_PERIOD), whole.end)
        rows = warehouse.frame("names/traits", start=start, end=end)
        table = rows.pivot_table("difference", "turbine_id", "trait")
        return {name: table.loc[n].to_numpy(float) for name, n in ids.items() if n in table.index}

    return successions(names, same_rows, traits), ids


def _sources_of(run: Run, turbine_id: int) -> list[int]:
    files = run.warehouse.rows("names/files_of", turbine_id=turbine_id)
    places = (source_of(path, reading, run.config.scada, run.folder) for path, reading in files)
    return sorted({place for place in places if place is not None})


def _remedy(source: ScadaSource, first_names: dict[str, str]) -> str:
    """The line is the source's whole `rename`, since a table can have only one."""
    by_key = {turbine_key(new): old for new, old in first_names.items()}
    rename = {raw: by_key.get(turbine_key(name), name) for raw, name in source.rename.items()}
    entries = ", ".join(f"{_quoted(a)} = {_quoted(b)}" for a, b in (rename | first_names).items())
    instead = ", in place of its present rename" if source.rename else ""
    return (
        "To join the history, archived exports included, put this line into site.toml right "
        f"below the [[scada]] that reads {', '.join(source.patterns)}{instead}:\n"
        f"rename = {{ {entries} }}"
    )


def _quoted(name: str) -> str:
    return json.dumps(name, ensure_ascii=False)
