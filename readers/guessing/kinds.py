"""What a table with stamps holds: turbine data, a mast, both, or an alarm log."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from windvitals.config.signals import MAST_SIGNALS, REQUIRED_SIGNALS, SIGNALS
from windvitals.readers.formats.preamble import header_zone
from windvitals.readers.guessing import words
from windvitals.readers.guessing.events import clearing_column, map_events
from windvitals.readers.guessing.inventory import Family
from windvitals.readers.guessing.profiles import Column
from windvitals.readers.guessing.signals import Guess, map_signals, pair_by_values
from windvitals.readers.guessing.wide import stack_turbines
from windvitals.readers.guessing.words import says

Kind = Literal["scada", "mast", "alarms", "high_frequency"]

# Without a hub height, the highest anemometer of a mast is the best.
TOP_M = 200.0
# Stamps stand this often each, on average, in a table of several turbines.
SHARED_STAMPS = 1.3
OF_A_TURBINE = rf"{words.POWER}|rotor|pitch|{words.NACELLE}"
NOT_AN_ID = rf"\btype?\b|model|farm|park|site|{words.POWER}|speed|{words.NOT_A_VALUE}|state|density"


class UnknownTableError(Exception):
    """The table is of no use, for the reason given."""


@dataclass(frozen=True)
class Mapping:
    """One way to read a table. `headers` differ from the columns' own in the wide layout."""

    kind: Kind
    guesses: dict[str, Guess]
    headers: dict[str, str]
    turbines: tuple[str, ...] = ()
    remarks: list[str] = field(default_factory=list)


def map_table(family: Family, hub_height_m: float | None) -> list[Mapping]:
    """The sources that a family of tables feeds."""
    columns, height_m = family.columns, hub_height_m or TOP_M
    if not (stamp := _stamp_columns(columns)):
        raise UnknownTableError("no column holds dates with times")
    rest = [c for c in columns if not (c.is_stamp or any(c is g.column for g in stamp.values()))]
    turbine = _turbine_column(rest, stamp)
    rest = [column for column in rest if column is not turbine]
    # A log may list the wind and power at each event, and a SCADA table a status text.
    events = map_events(columns, turbine)
    if not family.is_regular and ("message" in events or events.keys() & {"end", "duration"}):
        return [_alarm_mapping(columns, events, turbine)]
    if family.hints.subject != "mast" and (found := _turbine_data(rest, stamp, turbine, height_m)):
        return found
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
        return [_mapping("mast", stamp | mast)]
    lacking = ["power"] * (not has_power) + ["wind speed"] * (not has_wind)
    raise UnknownTableError(
        f"no column holds a turbine's measured {' or '.join(lacking or ['data'])}"
    )


def _turbine_data(
    columns: Sequence[Column], stamp: dict[str, Guess], turbine: Column | None, height_m: float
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
        signals = pair_by_values(own, signals) | signals
    if not _is_complete(signals):
        return []
    if not (turbine or names):
        labels = (c for c in columns if c.is_text and says(r"^(name|id|nom|nombre)$", c.header))
        turbine = next(labels, None)
    identity = stamp | ({"turbine": Guess(turbine, "name, values")} if turbine else {})
    turbines = tuple(sorted(turbine.distinct) if turbine else names)
    found = [_mapping("scada", identity | signals, templates, turbines, remarks)]
    if "wind_speed_ms" in mast:
        found.append(_mapping("mast", stamp | mast))
    return found


def _is_complete(signals: dict[str, Guess]) -> bool:
    return all(name in signals for name in REQUIRED_SIGNALS)


def _mapping(
    kind: Kind,
    guesses: dict[str, Guess],
    templates: dict[str, str] | None = None,
    turbines: tuple[str, ...] = (),
    remarks: Sequence[str] = (),
) -> Mapping:
    own = {key: guess.column.header for key, guess in guesses.items()}
    headers = {key: (templates or {}).get(header, header) for key, header in own.items()}
    return Mapping(kind, guesses, headers, turbines, list(remarks))


def _alarm_mapping(
    columns: Sequence[Column], events: dict[str, Guess], turbine: Column | None
) -> Mapping:
    if not events.keys() & {"end", "duration"} and (clearing := clearing_column(columns)):
        raise UnknownTableError(
            f"its column '{clearing.header}' raises and clears alarms in separate rows, "
            "but a row for each event with its start and end is needed"
        )
    if turbine is None:
        return _mapping("alarms", events)
    guesses = {"turbine": Guess(turbine, "name, values")} | events
    return _mapping("alarms", guesses, turbines=tuple(sorted(turbine.distinct)))


def _stamp_columns(columns: Sequence[Column]) -> dict[str, Guess]:
    """Of several stamps: one with a time of day, in UTC, at the interval's start."""

    def merit(column: Column) -> tuple[bool, bool, bool]:
        in_utc = bool(header_zone(column.header)) or bool(column.stamps.is_utc.any())
        return not column.is_day, in_utc, not says(words.END, column.header)

    clocks = [column for column in columns if column.is_time_of_day]
    stamps = [c for c in columns if c.is_stamp and not (c.is_time_of_day and c.is_text)]
    if not stamps:
        return {}
    best = max(stamps, key=merit)
    if best.is_day and clocks:
        return {"date": Guess(best, "values"), "time": Guess(clocks[0], "values")}
    return {"time": Guess(best, "values")}


def _turbine_column(columns: Sequence[Column], stamp: dict[str, Guess]) -> Column | None:
    """A column of few names that is called so, or that tells rows with one stamp apart."""
    stamps = list(zip(*(guess.column.texts for guess in stamp.values()), strict=True))
    rows, distinct = len(stamps), len(set(stamps))

    def merit(column: Column) -> float:
        is_whole = column.is_text or bool((column.values % 1 == 0).all())
        if not (column.header and column.filled and is_whole) or says(NOT_AN_ID, column.header):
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
        if not (separates or (is_named and is_label and (is_id or column.is_text))):
            return 0
        return 2 * separates + 2 * is_named + 0.5 * column.is_text + 0.2 * is_id

    best = max(columns, key=merit, default=None)
    return best if best is not None and merit(best) > 0 else None
