"""Finds the column that says whether a log's row raises its alarm or clears it."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pyarrow as pa

from windvitals.readers.guessing.profiles import Column
from windvitals.readers.guessing.signals import Guess
from windvitals.readers.guessing.words import says
from windvitals.readers.values.dates import day_number
from windvitals.readers.values.names import clean_name
from windvitals.readers.values.stamps import DAY_US, parse_stamps
from windvitals.readers.values.transitions import MAX_UNKNOWN_SHARE, SURELY_RAISES, transition_of

# Raised, cleared, acknowledged and a blank, in two spellings.
MAX_WORDS = 8
# Rows get lost, and a file's first and last alarms have their other row in another file.
PAIRED_SHARE = 0.8
# Fewer pairs may alternate by chance.
MIN_PAIRS = 3
# These may as well be a flag or a severity, so they count only if the rows take turns.
EVERYDAY_WORDS = {"0", "1", "true", "false", "yes", "no", "ok", "normal", "-", "k", "g"}


@dataclass(frozen=True)
class Transitions:
    """The column, and its two words if they are not known ones."""

    column: Column
    raised: str | None = None
    cleared: str | None = None


def find_transitions(
    columns: Sequence[Column], events: Mapping[str, Guess], turbine: Column | None
) -> Transitions | None:
    """By its words if they are known, else by two values that take turns under every code."""
    what = events.get("code") or events.get("message") or events["category"]
    names = turbine.texts if turbine else [""] * len(what.column.texts)
    alarms = list(zip(names, what.column.texts, strict=True))
    few = [
        c
        for c in columns
        if c.header and c is not turbine and c is not what.column and not c.is_stamp
        if 0 < len(c.distinct) <= MAX_WORDS and not says(r"\back|quitt|acquit", c.header)
    ]
    time_us = _times_us(events)
    for column in few:
        if _has_known_words(column, alarms, time_us, "duration" in events):
            return Transitions(column)
    for column in few:
        texts = [clean_name(text) for text in column.texts]
        if len(words := set(texts)) == 2 and "" not in words:
            gaps_us = _gaps_us(texts, alarms, time_us)
            if len(gaps_us) == 2 and max(map(len, gaps_us.values())) >= MIN_PAIRS:
                # An alarm stands for less time than it stays away.
                raised, cleared = sorted(words, key=lambda word: float(np.median(gaps_us[word])))
                return Transitions(column, raised, cleared)
    return None


def _has_known_words(
    column: Column, alarms: Sequence[tuple[str, str]], time_us: Sequence[int], has_duration: bool
) -> bool:
    known = {text: transition_of(text) for text in set(column.texts)}
    kinds = [known[text] or "" for text in column.texts]
    words = {text.lower() for text, kind in known.items() if kind != "neither"}
    if kinds.count("") > MAX_UNKNOWN_SHARE * len(kinds) or "raise" not in kinds:
        return False
    if "clear" not in kinds:
        return not has_duration and all(re.fullmatch(SURELY_RAISES, word) for word in words)
    counts = Counter(zip(alarms, kinds, strict=True))
    pairs = sum(min(counts[alarm, "raise"], counts[alarm, "clear"]) for alarm in set(alarms))
    raises, clears = kinds.count("raise"), kinds.count("clear")
    if not (has_duration or words & EVERYDAY_WORDS):
        return 2 * pairs >= min(raises, clears)
    # A large log is sampled, which parts the pairs but keeps each code's balance.
    is_balanced = pairs >= MIN_PAIRS**3 and 2 * pairs >= PAIRED_SHARE * (raises + clears)
    return is_balanced or bool(_gaps_us(kinds, alarms, time_us))


def _gaps_us(
    words: Sequence[str], alarms: Sequence[tuple[str, str]], time_us: Sequence[int]
) -> dict[str, list[int]]:
    """The times from each word to its alarm's next row. Empty unless the words take turns."""
    rows = defaultdict(list)
    for alarm, time, word in sorted(zip(alarms, time_us, words, strict=True)):
        if word not in ("neither", ""):
            rows[alarm].append((time, word))
    steps = [step for own in rows.values() for step in pairwise(own)]
    gaps_us = defaultdict(list)
    for (time, word), (next_time, next_word) in steps:
        if word != next_word:
            gaps_us[word].append(next_time - time)
    turns = sum(map(len, gaps_us.values()))
    return gaps_us if turns >= PAIRED_SHARE * len(steps) and turns >= len(words) / 3 else {}


def _times_us(events: Mapping[str, Guess]) -> list[int]:
    """Each row's time in the date order that fits most rows, and then spans least."""
    texts = [pa.array(events[key].column.texts) for key in ("start", "start_date") if key in events]
    stamps = parse_stamps(*texts)
    readings = []
    for order in ("dmy", "mdy", "ymd"):
        days = [day_number(day, order) for day in stamps.day.tolist()]
        read = [day for day in days if day is not None] or [0]
        readings.append((-len(read), max(read) - min(read), [day or 0 for day in days]))
    return list((np.array(min(readings)[2]) * DAY_US + stamps.clock_us).tolist())
