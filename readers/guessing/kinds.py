"""What a table with stamps holds: turbine data, a mast, both, or an alarm log."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from windvitals.config.signals import MAST_SIGNALS, REQUIRED_SIGNALS, SIGNALS
from windvitals.config.sources import TURBINE_MARK
from windvitals.readers.formats.layout import plain
from windvitals.readers.formats.preamble import header_zone
from windvitals.readers.guessing import words
from windvitals.readers.guessing.events import (
    clearing_column,
    column_of_names,
    map_events,
    unread_state,
)
from windvitals.readers.guessing.inventory import Family
from windvitals.readers.guessing.leftovers import unread_remarks
from windvitals.readers.guessing.pairs import find_transitions
from windvitals.readers.guessing.profiles import MOSTLY, Column
from windvitals.readers.guessing.signals import Guess, map_signals, pair_by_values
from windvitals.readers.guessing.tags import is_unit, tag_columns, turbine_rows
from windvitals.readers.guessing.wide import stack_one_signal, stack_turbines
from windvitals.readers.guessing.words import TURBINE_NAME, says
from windvitals.readers.values.categories import is_placeholder
from windvitals.readers.values.names import clean_name
from windvitals.readers.values.units import stated_unit

Kind = Literal["scada", "mast", "alarms", "high_frequency", "meter", "reanalysis"]
# The kinds whose rows belong to no turbine.
OF_THE_SITE = ("mast", "meter", "reanalysis")

# Without a hub height, the highest anemometer of a mast is the best.
TOP_M = 200.0
# Stamps stand this often each, on average, in a table of several turbines.
SHARED_STAMPS = 1.3
OF_A_TURBINE = rf"{words.POWER}|rotor|pitch|{words.NACELLE}"
NOT_AN_ID = rf"\btype?\b|model|farm|park|site|{words.POWER}|speed|{words.NOT_A_VALUE}|state|density"
FRACTION = re.compile(r"\d{1,3}\.\d?[1-9]")
# Unlike T1 or E12, these are no tariffs or error codes.
SURE_TURBINE_NAME = re.compile(r"(\w+[ _.-])?(wtg|wt|wea|wec|wka|turbine)[ _-]?\d{1,3}", re.I)


class UnknownTableError(Exception):
    """The table is of no use, for the reason given."""


@dataclass(frozen=True)
class Mapping:
    """One way to read a table. `headers` differ from the columns' own in the wide layout."""

    kind: Kind
    guesses: dict[str, Guess]
    headers: dict[str, str]
    turbines: tuple[str, ...] = ()
    # Of files that lack a signal: the words that name them, and units that no header states.
    partial: bool = field(default=False, kw_only=True)
    label: str = field(default="", kw_only=True)
    units: dict[str, str] = field(default_factory=dict, kw_only=True)
    remarks: list[str] = field(default_factory=list)
    # Of a log: all its columns, and its words for `raised` and `cleared` if they are unknown ones.
    log_columns: Sequence[Column] = ()
    log_words: dict[str, str] = field(default_factory=dict)


def split_columns(
    columns: Sequence[Column], known: Collection[str] = ()
) -> tuple[dict[str, Guess], Column | None, list[Column]]:
    """The stamp's columns, the turbine's, and the others. `known` are turbines of other files."""
    if not (stamp := _stamp_columns(columns)):
        return {}, None, []
    rest = [c for c in columns if not (c.is_stamp or any(c is g.column for g in stamp.values()))]
    turbine = _turbine_column(rest, stamp, known)
    return stamp, turbine, [column for column in rest if column is not turbine]


def map_table(
    family: Family,
    hub_height_m: float | None,
    ratings_kw: Sequence[float] = (),
    known: Collection[str] = (),
) -> list[Mapping]:
    """The sources that a family of tables feeds."""
    columns, height_m = family.columns, hub_height_m or TOP_M
    if tagged := _tagged_data(family, known):
        return [tagged]
    stamp, turbine, rest = split_columns(columns, known)
    if not stamp:
        raise UnknownTableError("no column holds dates with times")
    # A log may list the wind and power at each event, and a SCADA table a status text.
    events = {} if family.is_regular else map_events(columns, turbine)
    if not family.is_regular and ("message" in events or events.keys() & {"end", "duration"}):
        return [_alarm_mapping(columns, events, turbine)]
    if family.hints.subject != "mast" and (
        found := _turbine_data(rest, stamp, turbine, height_m, ratings_kw)
    ):
        # A table that states its turbine holds no other.
        is_stated = any(entry.turbine for entry in family.entries)
        if not (is_stated or "turbine" in found[0].headers):
            headers, names = found[0].headers, found[0].turbines
            found[0].remarks.extend(unread_remarks(rest, headers, names, ratings_kw))
        return found
    events = events or map_events(columns, turbine)
    mast = map_signals(rest, MAST_SIGNALS, height_m)
    has_power, has_wind = bool(map_signals(rest, ["power_kw"])), "wind_speed_ms" in mast
    has_spans = "message" in events and events.keys() & {"end", "duration"}
    if events and (has_spans or not (has_power or has_wind)):
        return [_alarm_mapping(columns, events, turbine)]
    of_turbine = (
        has_power
        or family.hints.subject == "turbine"
        or bool(turbine and (len(turbine.distinct) > 1 or says("turb", turbine.header)))
        or any(says(OF_A_TURBINE, column.header) for column in rest)
    )
    if has_wind and (family.hints.subject == "mast" or not of_turbine):
        return [mapping_of("mast", stamp | mast)]
    lacking = ["power"] * (not has_power) + ["wind speed"] * (not has_wind)
    raise UnknownTableError(
        f"no column holds a turbine's measured {' or '.join(lacking or ['data'])}"
    )


def _tagged_data(family: Family, known: Collection[str]) -> Mapping | None:
    """A source from a row per tag. It is partial if the power or the wind speed is elsewhere."""
    if not (tags := family.tags):
        return None
    own = [c for c in family.columns if c.header not in tags.headers.values() and not is_unit(c)]
    stamp, turbine, _ = split_columns(turbine_rows(tags, own), known)
    by_header = {column.header: column for column in family.columns}
    # If each tag is of one turbine only, the tags themselves name the turbines.
    if turbine and len(turbine.distinct) == 1 < len(by_header[turbine.header].distinct):
        turbine = None
    identity = stamp | ({"turbine": Guess(turbine, "name, values")} if turbine else {})
    columns = tag_columns(tags, [guess.column.header for guess in identity.values()])
    columns = [column for column in columns if not says(words.MAST, column.header)]
    if not (stamp and columns):
        return None
    templates, stacked, names = ({}, columns, []) if turbine else stack_turbines(columns, True)
    if not (turbine or names or _is_complete(map_signals(columns, REQUIRED_SIGNALS))):
        templates, stacked, names = stack_one_signal(columns)
    signals = map_signals(stacked, list(SIGNALS))
    if not signals or not (family.is_regular or _is_complete(signals)):
        return None
    if not (turbine or names) and (name := _only_name(signals)):
        headers = (guess.column.header for guess in signals.values())
        templates, names = {h: h.replace(name, TURBINE_MARK, 1) for h in headers}, [name]
    identity |= {key: Guess(by_header[header], "values") for key, header in tags.headers.items()}
    turbines = tuple(sorted(turbine.distinct) if turbine else names)
    mapping = mapping_of("scada", identity | signals, templates, turbines)
    if not turbine:
        mapping.remarks.extend(unread_remarks(columns, mapping.headers, names, ()))
    units = {key: stated_unit(key, "", guess.column.unit_row) for key, guess in signals.items()}
    stated = {key: unit.name for key, unit in units.items() if unit}
    return replace(mapping, partial=not _is_complete(signals), units=stated)


def _only_name(signals: dict[str, Guess]) -> str | None:
    """The turbine in the tags of a single one."""
    tags = [guess.column.header for key, guess in signals.items() if key in REQUIRED_SIGNALS]
    names = {match[0] if (match := TURBINE_NAME.search(tag)) else None for tag in tags}
    return names.pop() if len(names) == 1 else None


def _turbine_data(
    columns: Sequence[Column],
    stamp: dict[str, Guess],
    turbine: Column | None,
    height_m: float,
    ratings_kw: Sequence[float],
) -> list[Mapping]:
    """A SCADA source if there is power and wind speed, and a mast that stands beside them."""
    templates, stacked, names = ({}, columns, []) if turbine else stack_turbines(columns)
    own = [column for column in stacked if not says(words.MAST, column.header)]
    of_mast = [column for column in stacked if says(words.MAST, column.header)]
    signals, mast = map_signals(own, list(SIGNALS)), map_signals(of_mast, MAST_SIGNALS, height_m)
    remarks = []
    if "power_kw" in signals and "wind_speed_ms" not in signals and "wind_speed_ms" in mast:
        signals, mast = mast | signals, {}
        remarks.append("There is no nacelle wind speed, so the mast's stands in for it.")
    if not _is_complete(signals):
        signals = pair_by_values(own, signals, ratings_kw) | signals
    if not _is_complete(signals):
        return []
    if not (turbine or names):
        labels = (c for c in columns if c.is_text and says(r"^(name|id|nom|nombre)$", c.header))
        turbine = next(labels, None)
    identity = stamp | ({"turbine": Guess(turbine, "name, values")} if turbine else {})
    turbines = tuple(sorted(turbine.distinct) if turbine else names)
    found = [mapping_of("scada", identity | signals, templates, turbines, remarks)]
    if "wind_speed_ms" in mast:
        found.append(mapping_of("mast", stamp | mast))
    return found


def _is_complete(signals: dict[str, Guess]) -> bool:
    return all(name in signals for name in REQUIRED_SIGNALS)


def mapping_of(
    kind: Kind,
    guesses: dict[str, Guess],
    templates: dict[str, str] | None = None,
    turbines: tuple[str, ...] = (),
    remarks: Sequence[str] = (),
) -> Mapping:
    """Each key with its header. A stamp that was joined goes back to its parts."""
    own: dict[str, str] = {}
    for key, guess in list(guesses.items()):
        parts = dict(guess.column.parts) if kind != "alarms" else {}
        own |= parts or {key: guess.column.header}
        guesses = guesses | dict.fromkeys(parts, guess)
    headers = {key: (templates or {}).get(header, header) for key, header in own.items()}
    return Mapping(kind, guesses, headers, turbines, list(remarks))


def with_known_turbines(log: Mapping, names: Collection[str]) -> Mapping:
    """A log's mapping again, if another of its columns holds the turbine data's names."""
    taken = log.guesses["turbine"].column if "turbine" in log.guesses else None
    turbine = column_of_names(log.log_columns, names, taken)
    if turbine is taken or not (events := map_events(log.log_columns, turbine)):
        return log
    return _alarm_mapping(log.log_columns, events, turbine, "the turbine data's names")


def _alarm_mapping(
    columns: Sequence[Column],
    events: dict[str, Guess],
    turbine: Column | None,
    evidence: str = "name, values",
) -> Mapping:
    log_words = {}
    if "end" not in events and (found := find_transitions(columns, events, turbine)):
        events = map_events([c for c in columns if c is not found.column], turbine)
        events = {key: guess for key, guess in events.items() if key != "duration"}
        events["transition"] = Guess(found.column, "values")
        if found.raised and found.cleared:
            log_words = {"raised": found.raised, "cleared": found.cleared}
    elif not events.keys() & {"end", "duration"} and (clearing := clearing_column(columns)):
        raise UnknownTableError(
            f"its column '{clearing.header}' seems to raise and clear alarms, but no code stands "
            "in both kinds of row, by which to pair them"
        )
    guesses = ({"turbine": Guess(turbine, evidence)} if turbine else {}) | events
    mapping = mapping_of(
        "alarms", guesses, turbines=tuple(sorted(turbine.distinct if turbine else ()))
    )
    has_ends = events.keys() & {"end", "duration", "transition"}
    if not has_ends and (state := unread_state(columns, guesses)):
        mapping.remarks.append(
            f"CHECK: '{state.header}' ({', '.join(sorted(state.distinct))}) is not read, so every "
            "row starts an event. If some rows end one, map it as transition, list its words as "
            "raised and cleared, and remove state_changes."
        )
    return replace(mapping, log_columns=columns, log_words=log_words)


def _stamp_columns(columns: Sequence[Column]) -> dict[str, Guess]:
    """Of several stamps: one with a time of day, in UTC, at the interval's start."""

    def merit(column: Column) -> tuple[bool, bool, bool, bool]:
        in_utc = bool(header_zone(column.header)) or bool(column.stamps.is_utc.any())
        # A stamp that never changes is a placeholder, or the time of the export.
        changes = len(column.distinct) > 1 or (column.is_day and bool(clocks))
        return changes, not column.is_day, in_utc, not says(words.END, column.header)

    clocks = [column for column in columns if column.is_time_of_day]
    stamps = [c for c in columns if c.is_stamp and not (c.is_time_of_day and c.is_text)]
    if not stamps:
        return {}
    best = max(stamps, key=merit)
    if best.is_day and clocks:
        return {"date": Guess(best, "values"), "time": Guess(clocks[0], "values")}
    return {"time": Guess(best, "values")}


def _turbine_column(
    columns: Sequence[Column], stamp: dict[str, Guess], known: Collection[str]
) -> Column | None:
    """A column that holds turbines' names, is called so, or tells rows with one stamp apart."""
    spelled = {plain(name) for name in known if not name.isdigit()}
    stamps = list(zip(*(guess.column.texts for guess in stamp.values()), strict=True))
    rows, distinct = len(stamps), len(set(stamps))

    def merit(column: Column) -> float:
        # Most columns show in their first cell that they are measurements.
        if column.filled and FRACTION.fullmatch(column.filled[0]) and not column.is_text:
            return 0
        is_whole = column.is_text or bool((column.values % 1 == 0).all())
        if not (column.header and column.filled and is_whole):
            return 0
        holds_names = column.is_text and MOSTLY * len(column.texts) < sum(
            count
            for text, count in Counter(column.filled).items()
            if plain(clean_name(text)) in spelled or SURE_TURBINE_NAME.fullmatch(text)
        )
        if not holds_names and says(NOT_AN_ID, column.header):
            return 0
        is_named = says(words.TURBINE, column.header)
        told_apart = len(set(zip(stamps, column.texts, strict=True)))
        separates = (
            rows > SHARED_STAMPS * distinct
            and told_apart > 0.9 * rows
            and len(column.distinct) < 2 * rows / distinct + 2
        )
        is_label = column.is_text or len(column.distinct) <= max(rows / 4, 2) or rows < 30
        is_id = says(r"\b(name|id|no|nr|num\w*)\b|^\w+$", column.header)
        is_called_so = is_named and is_label and (is_id or column.is_text)
        if not (separates or holds_names or is_called_so):
            return 0
        # One text for the rows of several turbines names none of them.
        says_nothing = all(map(is_placeholder, column.distinct)) or (
            rows > SHARED_STAMPS * distinct and len(column.distinct) == 1
        )
        score = 2 * separates + 2 * is_named + 0.5 * column.is_text + 0.2 * is_id
        return 0.1 if says_nothing else score + 2 * holds_names

    best = max(columns, key=merit, default=None)
    return best if best is not None and merit(best) > 0 else None
