"""Recognising the wide layout, in which each turbine has columns of its own."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from windvitals.config.sources import TURBINE_MARK
from windvitals.readers.guessing import words
from windvitals.readers.guessing.profiles import Column
from windvitals.readers.guessing.signals import name_score
from windvitals.readers.guessing.words import WORDING, says
from windvitals.readers.sources.columns import NOT_A_TURBINE

MAX_NAME_WORDS = 4
STACKED_CELLS = 12_000
NOT_A_NAME = "|".join(
    (words.MEAN, words.EXTREME, words.DEVIATION, words.MODELLED, words.MAST, words.POWER),
)


def stack_turbines(columns: Sequence[Column]) -> tuple[dict[str, str], list[Column], list[str]]:
    """A wide table as if it were long: templates by plain header, columns, and turbines.

    The table is wide if a power header and a wind speed header repeat for the same names.
    """
    by_template: dict[str, dict[str, Column]] = defaultdict(dict)
    for column in columns:
        for template, name in _templates(column.header):
            by_template[template][name] = column
    repeated = {t: found for t, found in by_template.items() if len(found) > 1}

    def named(signal: str) -> list[set[str]]:
        return [set(f) for t, f in repeated.items() if name_score(signal, _bare(t), _unit(f))]

    winds = named("wind_speed_ms")
    shared = [sorted(power & wind) for power in named("power_kw") for wind in winds]
    turbines = max(shared, key=lambda names: (len(names), len("".join(names))), default=[])
    if len(turbines) < 2:
        return {}, list(columns), []
    own = {
        t: found
        for t, found in repeated.items()
        if 2 * len(found.keys() & turbines) > len(turbines)
    }
    stacked_names = turbines[: max(2, STACKED_CELLS // max(len(columns[0].texts), 1))]
    blank = ("",) * len(columns[0].texts)
    stacked = [
        Column(
            _bare(template),
            _unit(found),
            sum((found[name].texts if name in found else blank for name in stacked_names), ()),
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


def _is_shared(header: str, turbines: Sequence[str]) -> bool:
    """Whether a column holds for all turbines, as the weather does but the farm's power not."""
    is_own = any(name in header for name in turbines)
    is_total = name_score("power_kw", header) or name_score("wind_speed_ms", header)
    return says(words.MAST, header) or not (is_own or is_total)


def _bare(template: str) -> str:
    # The spaces keep the header apart from a shared column of the same name.
    return template.replace(TURBINE_MARK, "  ")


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
        name = header[start:end]
        if (
            len(name) < len(header)
            and not says(NOT_A_NAME, name)
            and not NOT_A_TURBINE.fullmatch(name)
            and not re.search(r"[()\[\]]", name)
            and not any(says(wording.sure, name) for wording in WORDING.values())
        ):
            yield header[:start] + TURBINE_MARK + header[end:], name
