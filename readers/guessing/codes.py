"""A log's codes with their hours and categories, judged against the turbine data as a run will."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import duckdb
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from windvitals.config.errors import InputError
from windvitals.config.filters import FilterSettings
from windvitals.config.site import turbine_key
from windvitals.config.states import Category
from windvitals.methods.filters.conduct import Activity, activity_of, judge_codes, overruled
from windvitals.methods.records.alarms import Events
from windvitals.methods.records.calendar import SLOT
from windvitals.methods.records.turbine import Turbine
from windvitals.readers.formats.scanning import connect
from windvitals.readers.guessing.drafts import Draft, Setting
from windvitals.readers.sources.exports import read_tables
from windvitals.sql import statement

# Some seconds of reading for each source. A run judges the codes on all the data.
READ_BYTES, READ_FILES = 100_000_000, 60
RECORD_COLUMNS = ["turbine", "time", "wind_speed_ms", "power_kw"]
HOUR = np.timedelta64(1, "h")
BASES = {"stated": "as the log states", "words": "by its wording", "default": "CHECK: by default"}
OVERRULED = {
    "producing": (Category.FULL_PERFORMANCE, "the turbine keeps producing"),
    "calm": (Category.OUT_OF_ENVIRONMENTAL_SPECIFICATION, "the turbine stands only in calm"),
}


@dataclass
class _Code:
    """`outcomes` counts its events by what became of them: producing, calm, or as read."""

    message: str
    hours: float = 0
    readings: Counter[tuple[str, str, str]] = field(default_factory=Counter)
    outcomes: Counter[str] = field(default_factory=Counter)
    verdicts: set[str] = field(default_factory=set)


def list_codes(drafts: Sequence[Draft], ratings_kw: Sequence[float], scratch: Path) -> None:
    """Gives each log's draft its codes, and settles whether a log without ends lists states."""
    if not (logs := [draft for draft in drafts if draft.kind == "alarms"]):
        return
    ids: dict[str, int] = {"": 0}
    turbine = Turbine("", min(ratings_kw))
    scada = [draft for draft in drafts if draft.kind == "scada"]
    records = [rows for draft in scada for rows in _rows(draft, ratings_kw, scratch, ids)]

    def survey(draft: Draft, **changes: object) -> dict[str, _Code]:
        parts = list(_rows(draft, ratings_kw, scratch, ids, **changes))
        return _survey(pa.concat_tables(parts), records, turbine) if parts else {}

    for draft in logs:
        if (states := draft.settings.get("state_changes")) and not states.value and records:
            # Read as states, a list of trips has the turbine producing under every code.
            verdicts = [code.verdicts for code in survey(draft, state_changes=True).values()]
            if {"producing"} in verdicts and any(v and "producing" not in v for v in verdicts):
                why = "the turbine runs under one code and stands under another"
                draft.settings["state_changes"] = Setting(True, why)
        codes = sorted(survey(draft).items(), key=lambda item: (-item[1].hours, item[0]))
        for name, code in codes:
            draft.codes[name], is_overruled = _setting(name, code)
            if is_overruled:
                draft.overruled_codes.add(name)


def _rows(
    draft: Draft, ratings_kw: Sequence[float], scratch: Path, ids: dict[str, int], **changes: object
) -> Iterator[pa.Table]:
    """The rows of the draft's first files, with a number for each turbine."""
    source, target, read_bytes = draft.source(rename=draft.rename, **changes), scratch / "codes", 0
    for path in draft.files[:READ_FILES]:
        read_bytes += path.stat().st_size
        if read_bytes > READ_BYTES and path != draft.files[0]:
            return
        with suppress(InputError):
            read_tables(path, source, ratings_kw, target)
            held = pq.read_schema(target).names
            rows = pq.read_table(
                target, columns=[n for n in held if draft.kind != "scada" or n in RECORD_COLUMNS]
            )
            names = rows["turbine"].fill_null("").combine_chunks().dictionary_encode()
            keys = map(turbine_key, names.dictionary.to_pylist())
            numbers = pa.array([ids.setdefault(key, len(ids)) for key in keys], pa.int32())
            yield rows.drop_columns("turbine").append_column(
                "turbine_id", numbers.take(names.indices)
            )


def _survey(log: pa.Table, records: Sequence[pa.Table], turbine: Turbine) -> dict[str, _Code]:
    codes: dict[str, _Code] = {}
    names = ("code", "message", "category", "basis", "effect", "transition")
    for name, message, *reading, transition in zip(
        *(log[n].to_pylist() for n in names), strict=True
    ):
        if transition != "clear":
            codes.setdefault(name, _Code(message)).readings[tuple(reading)] += 1
    if not codes:
        return codes
    no_records = {
        "time": pa.array([], pa.timestamp("us")),
        "wind_speed_ms": pa.array([], pa.float64()),
        "power_kw": pa.array([], pa.float64()),
        "turbine_id": pa.array([], pa.int32()),
    }
    with connect() as connection:
        connection.register("log", log)
        scada = pa.concat_tables([pa.table(no_records), *records], promote_options="permissive")
        connection.register("scada", scada)
        connection.execute(statement("readers/codes/tables"))
        connection.execute(statement("inputs/events"))
        for number in log["turbine_id"].unique().to_pylist():
            events = Events(**_arrays(connection, "readers/codes/events", number))
            own = _arrays(connection, "readers/codes/records", number)
            _count(codes, events, _activity(own, turbine) if len(own["time"]) else None)
    return codes


def _arrays(connection: duckdb.DuckDBPyConnection, name: str, number: int) -> dict[str, np.ndarray]:
    rows = connection.sql(statement(name), params={"turbine_id": number}).to_arrow_table()
    return {column: rows[column].to_numpy() for column in rows.column_names}


def _activity(records: dict[str, np.ndarray], turbine: Turbine) -> Activity:
    slot = (records["time"] - records["time"][0]) // SLOT
    wind_ms, power_kw = np.full((2, slot[-1] + 1), np.nan)
    wind_ms[slot], power_kw[slot] = records["wind_speed_ms"], records["power_kw"]
    time = records["time"][0] + np.arange(len(wind_ms)) * SLOT
    return activity_of(time, wind_ms, power_kw, turbine, FilterSettings().start_margin_ms)


def _count(codes: dict[str, _Code], events: Events, activity: Activity | None) -> None:
    """An event that nothing has ended yet counts no hours."""
    has_ended = events.end_time < np.datetime64("2200")
    hours = np.where(has_ended, (events.end_time - events.start_time) / HOUR, 0)
    for name, length_h in zip(events.code, hours.tolist(), strict=True):
        codes[name].hours += length_h
    if activity is None:
        return
    events = events.during(activity.time)
    verdicts = judge_codes(events, activity)
    outcomes = np.select(overruled(events, activity, verdicts), list(OVERRULED), "as read")
    for name, outcome in zip(events.code, outcomes.tolist(), strict=True):
        if name in verdicts:
            codes[name].outcomes[outcome] += 1
            codes[name].verdicts.add(verdicts[name])


def _setting(name: str, code: _Code) -> tuple[Setting, bool]:
    """The code's line, and whether the records overrule its words in every event."""
    (category, basis, effect), _ = code.readings.most_common(1)[0]
    why, events = BASES.get(basis, ""), code.readings.total()
    if effect == "none" and Category(category).stops:
        category, why = Category.FULL_PERFORMANCE.value, "a warning or a message"
    if len({reading[0] for reading in code.readings}) > 1:
        why = "the commonest of several"
    outcome = max(code.outcomes, key=code.outcomes.__getitem__, default="")
    is_overruled = outcome in OVERRULED and len(code.outcomes) == len(code.readings) == 1
    if outcome in OVERRULED:
        category = OVERRULED[outcome][0].value
        why = OVERRULED[outcome][1] + ", as a rule" * (not is_overruled)
    facts = f"{code.hours:.1f} h in {events} event{'s' * (events > 1)}"
    parts = [facts, why, code.message[:50] * (code.message != name)]
    return Setting(category, "; ".join(filter(None, parts))), is_overruled
