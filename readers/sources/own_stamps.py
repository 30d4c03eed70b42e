"""Refusing a trend export in which each tag has a time column of its own, and these disagree."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np
import pyarrow as pa

from windvitals.methods.records.arrays import IntArray
from windvitals.readers.formats.layout import plain
from windvitals.readers.formats.tables import Table
from windvitals.readers.sources.timeline import NO_TIME, Timeline, plausible_days
from windvitals.readers.values.dates import day_number
from windvitals.readers.values.numbers import NO_VALUE
from windvitals.readers.values.stamps import DAY_US, parse_stamps

TIME_WORD = re.compile(
    r"(date)?time(stamp|string)?|date|stamp|ts|zeit(stempel)?|uhrzeit|datum|heure|horodatage|"
    r"fecha|hora"
)
FILLER = re.compile(r"val(ue|eur|or)?|(mess)?wert|avg|mean|utc|local|x|y")
# A historian polls its tags one after another, which moves no value to another record.
MAX_APART_S = 60
# Fewer columns may take turns with time columns by chance.
MIN_UNNAMED_PAIRS = 3
CHUNK_CELLS = 500_000


def check_own_stamps(timeline: Timeline, signals: Sequence[str]) -> None:
    """All values are read at the mapped stamp, which is wrong for those that have another."""
    table, selection = timeline.stage.table, timeline.stage.selection
    mapped = tuple(selection.of("date", "time"))
    if not selection.of("time") or selection.tags:
        return
    owners = _owners(table.headers, selection.of(*signals), mapped)
    if not owners:
        return
    used = sorted({*mapped, *owners, *(n for own in owners.values() for n in own)})
    for first_row, cells in _chunks(table, used):
        stamps = {own: [cells[n] for n in own] for own in {mapped, *owners.values()}}
        time_us = {own: _times_us(timeline, texts) for own, texts in stamps.items()}
        for value, own in owners.items():
            apart_us = np.abs(time_us[own].astype(float) - time_us[mapped])
            rows = np.flatnonzero((time_us[own] != NO_TIME) & (apart_us > MAX_APART_S * 10**6))
            filled = (row for row in rows.tolist() if cells[value][row].lower() not in NO_VALUE)
            if (row := next(filled, None)) is not None:
                place, text = table.locate(first_row + row, own)
                other = " ".join(cells[n][row] for n in mapped)
                raise table.error(
                    f"'{table.headers[value]}' has a time column of its own, which says '{text}' "
                    f"where '{table.headers[mapped[-1]]}' says '{other}'",
                    "Export the tags with one common time column or with a row per tag and value, "
                    "or give each time column a [[scada]] source with partial = true.",
                    place,
                )


def _words(header: str) -> list[str]:
    bare = re.sub(r"\(.*?\)|\[.*?\]", " ", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header))
    return re.findall(r"[^\W\d_]+|\d+", plain(bare))


def _owners(
    headers: Sequence[str], values: Sequence[int], mapped: tuple[int, ...]
) -> dict[int, tuple[int, ...]]:
    """The value columns that have other stamps than the mapped ones, with those stamps' columns."""
    words = [_words(header) for header in headers]
    times = {n for n, own in enumerate(words) if any(map(TIME_WORD.fullmatch, own))} - {*values}
    if not times - {*mapped}:
        return {}
    stems = [
        "".join(w for w in own if not (TIME_WORD.fullmatch(w) or FILLER.fullmatch(w)))
        for own in words
    ]
    named: dict[str, list[int]] = {}
    for n in sorted(times):
        named.setdefault(stems[n], []).append(n)
    width = len(mapped)
    take_turns = len(values) >= MIN_UNNAMED_PAIRS and all(n - 1 in times for n in values)
    owners = {}
    for value in values:
        own = named.get(stems[value], [])[:width] if stems[value] else []
        if not own and (last := max((n for n in times if n < value), default=-1)) >= 0:
            # As in Time, Power, Time 2, Wind speed. A start and an end stand side by side.
            is_numbered = not re.search(r"\D", stems[last] + stems[mapped[-1]])
            is_later_block = any(mapped[-1] < n < last for n in values)
            if take_turns or (is_numbered and is_later_block and _is_like(words, last, mapped[-1])):
                own = [n for n in range(last - width + 1, last + 1) if n in times]
        if len(own) == width and not {*own} & {*mapped}:
            owners[value] = tuple(own)
    return owners


def _is_like(words: Sequence[list[str]], first: int, second: int) -> bool:
    """Whether two headers differ only in their numbers."""
    one, other = ([word for word in words[n] if not word.isdigit()] for n in (first, second))
    return one == other


def _chunks(table: Table, columns: Sequence[int]) -> Iterator[tuple[int, dict[int, list[str]]]]:
    """These columns' texts, some rows at a time, behind the number of the first."""
    rows: Iterator[Sequence[str | None]]
    if table.schema is None:
        rows = ([row[n] if n < len(row) else "" for n in columns] for _, row in table.records())
    else:
        rows = table.parquet_rows(columns)
    first_row = 0
    while chunk := list(islice(rows, CHUNK_CELLS // len(columns) + 1)):
        texts = ([(text or "").strip() for text in own] for own in zip(*chunk, strict=True))
        yield first_row, dict(zip(columns, texts, strict=True))
        first_row += len(chunk)


def _times_us(timeline: Timeline, texts: Sequence[list[str]]) -> IntArray:
    """Whole stamps, or dates and times of day, on the file's own clock."""
    stamps = parse_stamps(*(pa.array(own, pa.string()) for own in reversed(texts)))
    days, index = np.unique(stamps.day, return_inverse=True)
    numbers, allowed = [day_number(day, timeline.order) for day in days.tolist()], plausible_days()
    day_us = np.array([n * DAY_US if n and n in allowed else NO_TIME for n in numbers])[index]
    return np.where(day_us == NO_TIME, NO_TIME, day_us + stamps.clock_us)
