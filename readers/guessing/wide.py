"""Recognising the wide layout, in which each turbine has columns of its own."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache

from windvitals.config.signals import REQUIRED_SIGNALS, SIGNALS
from windvitals.config.sources import ID_MARK, TURBINE_MARK
from windvitals.readers.guessing import words
from windvitals.readers.guessing.profiles import Column
from windvitals.readers.guessing.signals import name_score
from windvitals.readers.guessing.words import TURBINE_NAME, WORDING, says
from windvitals.readers.sources.columns import NOT_A_TURBINE

MAX_NAME_WORDS = 4
STACKED_CELLS = 12_000
NOT_A_NAME = "|".join(
    (words.MEAN, words.EXTREME, words.DEVIATION, words.MODELLED, words.MAST, words.POWER),
)
# Which of a header's words with a digit may be a running number or a channel id.
ID_PLACES = (-1, 0, 1, -2)
WITH_DIGIT = re.compile(r"[^\W_]*\d[^\W_]*")

# The columns of each template, by turbine.
Repeats = dict[str, dict[str, Column]]
# Templates by plain header, the columns as if the table were long, and the turbines.
Stacked = tuple[dict[str, str], list[Column], list[str]]


def stack_turbines(columns: Sequence[Column], short_names: bool = False) -> Stacked:
    """A wide table as if it were long: templates by plain header, columns, and turbines.

    The table is wide if a power header and a wind speed header repeat for the same names.
    With `short_names`, what all names share, such as the farm in a tag, is no part of them.
    """

    def turbines_in(repeated: Repeats) -> Iterator[list[str]]:
        winds, powers = (_named(repeated, signal) for signal in REQUIRED_SIGNALS)
        return (sorted(power & wind) for power in powers for wind in winds)

    return _best(columns, turbines_in, short_names)


def stack_one_signal(columns: Sequence[Column]) -> Stacked:
    """As `stack_turbines`, for a table that lacks the power or the wind speed."""

    def turbines_in(repeated: Repeats) -> Iterator[list[str]]:
        return (sorted(names) for signal in SIGNALS for names in _named(repeated, signal))

    return _best(columns, turbines_in, short_names=True)


def _best(
    columns: Sequence[Column],
    turbines_in: Callable[[Repeats], Iterator[list[str]]],
    short_names: bool,
) -> Stacked:
    def merit(names: Sequence[str]) -> tuple[int, bool, bool, int]:
        is_usual = short_names and all(map(TURBINE_NAME.fullmatch, names))
        ends = ({re.split(r"[\W_]+", name)[n] for name in names} for n in (0, -1))
        is_short = short_names and all(len(end) > 1 for end in ends)
        return len(names), is_usual, is_short, len("".join(names))

    found = [_repeats(columns, None)]
    turbines = max(turbines_in(found[0]), key=merit, default=[])
    # Running numbers differ in every header.
    for place in ID_PLACES:
        ids = [_id_at(column.header, place) for column in columns]
        texts = [match[0] for match in ids if match]
        if 2 * len(set(texts)) > len(texts) and len(texts) > len(turbines):
            repeated = _repeats(columns, place)
            names = max(turbines_in(repeated), key=merit, default=[])
            if merit(names) > merit(turbines) and (len(names) > len(turbines) or len(found) > 1):
                found, turbines = [*found, repeated], names
    if len(turbines) < 2:
        return {}, list(columns), []
    return stack(columns, found[-1], turbines)


def stack(columns: Sequence[Column], repeated: Repeats, turbines: list[str]) -> Stacked:
    """The templates that most of these turbines have, each as one column."""
    wanted = set(turbines)
    own = {
        t: found for t, found in repeated.items() if 2 * len(found.keys() & wanted) > len(wanted)
    }
    stacked_names = turbines[: max(2, STACKED_CELLS // max(len(columns[0].texts), 1))]
    blank = ("",) * len(columns[0].texts)
    stacked = [
        Column(
            _bare(template),
            _unit(found),
            tuple(
                t for name in stacked_names for t in (found[name].texts if name in found else blank)
            ),
        )
        for template, found in own.items()
    ]
    used = {column.header for found in own.values() for column in found.values()}
    stacked += [
        Column(column.header, column.unit_row, column.texts * len(stacked_names))
        for column in columns
        if column.header not in used and _is_shared(column.header, turbines)
    ]
    return {_bare(template): template for template in own}, stacked, turbines


def _id_at(header: str, place: int) -> re.Match[str] | None:
    """A header needs a word besides the id, and a second id for one in the middle."""
    found = list(WITH_DIGIT.finditer(header))
    return found[place] if len(found) > (abs(place) if place in (1, -2) else 0) else None


def _repeats(columns: Sequence[Column], id_place: int | None) -> Repeats:
    """The templates that fit several headers, with one for each name."""
    by_template: Repeats = defaultdict(dict)
    ambiguous = set()
    for column in columns:
        header = column.header
        if id_place is not None and (match := _id_at(header, id_place)):
            header = header[: match.start()] + ID_MARK + header[match.end() :]
        for template, name in _templates(header):
            if by_template[template].setdefault(name, column).header != column.header:
                ambiguous.add(template)
    return {
        template: own
        for template, found in by_template.items()
        if len(found) > 1 and template not in ambiguous
        if len(own := {name: c for name, c in found.items() if _may_be_name(name)}) > 1
    }


def _named(repeated: Repeats, signal: str) -> list[set[str]]:
    return [set(f) for t, f in repeated.items() if name_score(signal, _bare(t), _unit(f))]


def _is_shared(header: str, turbines: Sequence[str]) -> bool:
    """Whether a column holds for all turbines, as the weather does but the farm's power not."""
    is_own = any(name in header for name in turbines)
    is_total = name_score("power_kw", header) or name_score("wind_speed_ms", header)
    return says(words.MAST, header) or not (is_own or is_total)


def _bare(template: str) -> str:
    # The spaces keep the header apart from a shared column of the same name.
    return template.replace(TURBINE_MARK, "  ").replace(ID_MARK, "   ")


def _unit(found: dict[str, Column]) -> str:
    return next(iter(found.values())).unit_row


def _templates(header: str) -> Iterator[tuple[str, str]]:
    """The header with each run of words that may be a turbine's name taken out."""
    tokens = list(re.finditer(r"[^\W_]+", header))
    spans = {
        (first.start(), last.end())
        for n, first in enumerate(tokens)
        for last in tokens[n : n + MAX_NAME_WORDS]
    }
    spans |= {m.span() for m in re.finditer(r"(?:WTG|WEA|WT|T)?\d+|^[A-Z]+\d+", header)}
    for start, end in sorted(spans):
        if end - start < len(header):
            yield header[:start] + TURBINE_MARK + header[end:], header[start:end]


@lru_cache(maxsize=1 << 16)
def _may_be_name(name: str) -> bool:
    return not (
        re.search(r"[()\[\]{}]|^id$", name)
        or says(NOT_A_NAME, name)
        or NOT_A_TURBINE.fullmatch(name)
        or any(says(wording.sure, name) for wording in WORDING.values())
    )
