"""Files that hold one signal each, and make turbine data only together."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace

from windvitals.config.signals import REQUIRED_SIGNALS, SIGNALS
from windvitals.config.sources import TURBINE_MARK
from windvitals.readers.guessing import words
from windvitals.readers.guessing.inventory import Family
from windvitals.readers.guessing.kinds import Mapping, mapping_of, split_columns
from windvitals.readers.guessing.labels import Label
from windvitals.readers.guessing.leftovers import unread_remarks
from windvitals.readers.guessing.profiles import Column
from windvitals.readers.guessing.signals import Guess, map_signals
from windvitals.readers.guessing.tags import VALUE
from windvitals.readers.guessing.wide import stack, stack_one_signal
from windvitals.readers.guessing.words import TURBINE_NAME, says
from windvitals.readers.sources.columns import NOT_A_TURBINE, NOT_IN_A_NAME
from windvitals.readers.values.units import stated_unit


def map_part(family: Family, known: Collection[str] = ()) -> Mapping | None:
    """The family as a partial source, if it has a signal of turbines."""
    stamp, turbine, rest = split_columns(family.columns, known)
    if not (stamp and family.is_regular) or family.hints.subject == "mast" or family.tags:
        return None
    if any(says(words.MAST, entry.name.rpartition("/")[2]) for entry in family.entries):
        return None
    own = [column for column in rest if not says(words.MAST, column.header)]
    identity = stamp | ({"turbine": Guess(turbine, "name, values")} if turbine else {})
    if family.label:
        return _labelled(family.label, own, identity, turbine)
    templates, stacked, names = ({}, own, []) if turbine else stack_one_signal(own)
    if not (signals := map_signals(stacked, list(SIGNALS))):
        return None
    if names and not all(guess.column.header in templates for guess in signals.values()):
        signals = {key: guess for key, guess in signals.items() if guess.column.header in templates}
    turbines = tuple(sorted(turbine.distinct) if turbine else names)
    mapping = mapping_of("scada", identity | signals, templates, turbines)
    remarks = [] if turbine else unread_remarks(own, mapping.headers, names, ())
    return replace(mapping, partial=True, remarks=remarks) if signals else None


def choose_parts(parts: Sequence[Mapping], whole: Sequence[Mapping]) -> list[Mapping]:
    """Those that make up turbines with power and wind, or add a signal to the `whole` sources."""

    def holding(signal: str) -> list[Mapping]:
        return [part for part in parts if signal in part.headers]

    def meet(one: Mapping, other: Mapping) -> bool:
        numbers = [{_number(name) for name in part.turbines} for part in (one, other)]
        return bool(numbers[0] & numbers[1]) or not (one.turbines or other.turbines)

    winds, powers = map(holding, REQUIRED_SIGNALS)
    pairs = [(wind, power) for wind in winds for power in powers if meet(wind, power)]
    # A nameless wind speed beside whole turbine data is a mast's, and a nameless power the farm's.
    paired = [part for pair in pairs for part in pair if part.turbines or not whole]

    def is_wanted(part: Mapping) -> bool:
        if part.headers.keys() & REQUIRED_SIGNALS:
            return any(part is other for other in paired)
        # Numbers alone may be those of sensors.
        hosts = [*paired, *(one for one in whole if set(one.turbines) & set(part.turbines))]
        signals = part.headers.keys() & SIGNALS
        return any(meet(part, host) and not signals & host.headers.keys() for host in hosts)

    wanted = list(filter(is_wanted, parts))
    return [
        part
        for part in wanted
        if not any(meet(part, other) and _is_outdone(part, other) for other in wanted)
    ]


def _is_outdone(part: Mapping, other: Mapping) -> bool:
    """Whether another series has a better name for the same signal, as power has than energy."""
    signals = part.headers.keys() & SIGNALS
    if not signals <= other.headers.keys() or (part.headers == other.headers and not part.label):
        return False
    own, its = ((sum(p.guesses[s].score for s in signals), p.label) for p in (part, other))
    # The name of a nameless turbine's file may be longer than its neighbour's.
    return its > own if part.turbines else its[0] > own[0] + 1


def _number(name: str) -> str:
    return str([int(digits) for digits in re.findall(r"\d+", name)][-1:] or name.casefold())


def _labelled(
    label: Label, columns: Sequence[Column], identity: dict[str, Guess], turbine: Column | None
) -> Mapping | None:
    """The file's name gives the signal. It has a column of values, or one for each turbine."""
    numbers = [column for column in columns if not column.is_text]
    named = [c for c in numbers if says(rf"{VALUE}|^({words.MEAN})$", c.header)]
    named = [c for c in named if not says(f"{words.EXTREME}|{words.DEVIATION}", c.header)]
    others = [c for c in numbers if not NOT_IN_A_NAME.search(c.header) and not _is_unnamed(c)]
    templates: dict[str, str] = {}
    names = sorted(turbine.distinct) if turbine else []
    if len(named) == 1 or (
        len(others) == 1 and (turbine or not TURBINE_NAME.search(others[0].header))
    ):
        column = (named or others)[0]
    elif others and not turbine:
        # What follows the name, such as a unit, is the same for all.
        ends = Counter(re.sub(r"^.*?(?=\s*[(\[]|$)", "", c.header, count=1) for c in others)
        [(end, _)] = ends.most_common(1)
        found = {c.header.removesuffix(end): c for c in others if c.header.endswith(end)}
        found = {name: c for name, c in found.items() if not NOT_A_TURBINE.fullmatch(name)}
        if not found:
            return None
        templates, [column, *_], names = stack(others, {TURBINE_MARK + end: found}, sorted(found))
    else:
        return None
    as_named = replace(column, header=f"{label.text} {column.header}" if templates else label.text)
    if not map_signals([as_named], [label.signal]):
        return None
    guess = Guess(column, f"the name '{label.text}', values", label.score)
    mapping = mapping_of("scada", identity | {label.signal: guess}, templates, tuple(names))
    unit = (
        None
        if stated_unit(label.signal, column.header, column.unit_row)
        else stated_unit(label.signal, label.text)
    )
    units = {label.signal: unit.name} if unit else {}
    return replace(mapping, partial=True, label=label.words or label.signal, units=units)


def _is_unnamed(column: Column) -> bool:
    return bool(re.fullmatch(r"column \d+", column.header))
