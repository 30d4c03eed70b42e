"""Which column of an alarm log holds what."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence

from windvitals.readers.formats.layout import plain
from windvitals.readers.guessing import words
from windvitals.readers.guessing.profiles import Column
from windvitals.readers.guessing.signals import Guess
from windvitals.readers.guessing.words import says
from windvitals.readers.values.categories import (
    category_by_words,
    is_placeholder,
    severity_effect,
    stated_category,
)
from windvitals.readers.values.durations import clock_duration_s, is_bare_number
from windvitals.readers.values.names import clean_name

DURATION = r"durat|dauer|duree|duracion|duracao|durata|\bdur\b|length|elapsed|down ?time|时长"
EVENT = r"alarm|event|fault|error|status|state|fehler|meld|stor|defaut|evenement|fallo|estado|故障"
CODE = r"code|kode|codigo|codice|代码|状态码|故障码|\bkod|koodi|код|コード|코드"
NUMBER = r"\b(id|no|nr|num\w*)\b|nummer"
MESSAGE = r"messag|\bmsg|text|descri|beschreib|meldung|libell|mensa|reason|cause|remark|name|描述"
CATEGORY = r"\bcat\b|categ|kategor|class|klasse|group|gruppe|\btype?\b|\btipo\b|类别"
NOT_THE_EVENT = r"\back|quitt|acquit|comment|user|operator|creat|updat|export"
# Values that mark a log in which one row raises an alarm and a later one clears it.
CLEARING = {"off", "cleared", "clear", "inactive", "gone", "geht", "gegangen", "reset", "end"}
STATE = r"state|status|zustand|\betat|estado|stato|transition|condition|action"
# Raised or cleared, each acknowledged or not, and as many again for shelving and the like.
MAX_STATES = 8
MIN_ROWS_FOR_SERIAL = 30
# What is left of the score of a column that says nothing, so that any other wins.
PLACEHOLDER_WEIGHT = 0.01
NO_TURBINE_NUMBER = rf"{CODE}|{CATEGORY}|{EVENT}|{DURATION}|prio|sever|level|count"


def map_events(columns: Sequence[Column], turbine: Column | None) -> dict[str, Guess]:
    """The keys of [alarms.columns]. Empty if the table does not look like a log."""
    free = [
        c for c in columns if c.header and c is not turbine and not says(NOT_THE_EVENT, c.header)
    ]
    found: dict[str, Guess] = {}

    def take(key: str, score: Callable[[Column], float], evidence: str = "name, values") -> None:
        best = max(free, key=score, default=None)
        if best is not None and score(best) > 0:
            found[key] = Guess(best, evidence)
            free[:] = [column for column in free if column is not best]

    def is_end(column: Column) -> bool:
        return says(words.END, column.header) and not says(words.START, column.header)

    def is_clock(column: Column) -> bool:
        return column.is_time_of_day and not says(DURATION, column.header)

    take("start", lambda c: c.is_stamp * (1 + says(words.START, c.header) - 0.5 * is_end(c)))
    if "start" not in found:
        return {}
    if found["start"].column.is_day and any(map(is_clock, free)):
        found["start_date"] = found.pop("start")
        take("start", lambda c: is_clock(c) * (2 - is_end(c)))
    take("end", lambda c: (c.is_stamp or not c.filled) * is_end(c))
    if "end" not in found:
        take("end", lambda c: _follows(c, found["start"].column), "values")
    if "end" in found and "start_date" in found and any(map(is_clock, free)):
        found["end_date"] = found.pop("end")
        take("end", is_clock)
    take("duration", lambda c: says(DURATION, c.header) and _is_duration(c))
    if "start_date" in found and not found.keys() & {"end", "duration"}:
        take("end", lambda c: is_clock(c) and c.is_text and is_end(c))
    free[:] = [column for column in free if not (column.is_stamp or column.is_time_of_day)]
    take("severity", _severity_score, "values")
    take("category", lambda c: _category_score(c) * _category_weight(c, free))
    take("message", lambda c: _message_score(c) * _weight(c))
    take("code", lambda c: _code_score(c, found.get("message")) * _weight(c))
    # Under headers in an unknown language: short texts, and a label that every row has.
    if not any((c.values % 1).any() for c in free if not c.is_text):
        if not found.keys() & {"code", "message", "category"}:
            take("message", lambda c: c.is_text * _label_score(c), "values")
        message = found.get("message")
        if message and "code" not in found and "" in message.column.texts:
            take("code", _label_score, "values")
    return found if found.keys() & {"code", "message", "category"} else {}


def column_of_names(
    columns: Sequence[Column], names: Collection[str], taken: Column | None
) -> Column | None:
    """The column that holds the turbine data's names, or else the one `taken` so far."""
    known = set(map(_spelling, names))

    def merit(column: Column) -> tuple[int, bool]:
        own = set(map(_spelling, column.distinct))
        found = len(own & known)
        if column.is_text or column is taken:
            is_evident = 2 * found >= min(len(own), len(known))
        else:
            # Small numbers are also codes and priorities.
            is_evident = own <= known and not (taken or says(NO_TURBINE_NUMBER, column.header))
        return found * is_evident, column is taken

    best = max((column for column in columns if column.header), key=merit, default=None)
    return best if best is not None and merit(best)[0] else taken


def _spelling(name: str) -> str:
    """`WTG-01` and `wtg 1` are one name."""
    return re.sub(r"[\W_]|(?<!\d)0+(?=\d)", "", plain(clean_name(name)))


def _weight(column: Column) -> float:
    blank = {text for text in column.distinct if is_placeholder(text) and text != "0"}
    says_nothing = 2 * sum(text in blank for text in column.filled) >= len(column.filled)
    return PLACEHOLDER_WEIGHT if says_nothing else 1


def _category_weight(column: Column, columns: Sequence[Column]) -> float:
    """One unknown word in every row is a placeholder too, if the events differ."""
    is_constant = len(column.distinct) == 1 and any(len(c.distinct) > 1 for c in columns)
    if is_constant and not any(stated_category(t) or category_by_words(t) for t in column.distinct):
        return PLACEHOLDER_WEIGHT
    return _weight(column)


def _label_score(column: Column) -> float:
    """Of the columns that are always filled and repeat their values, the one with most values."""
    rows = len(column.texts)
    return len(column.distinct) * (len(column.filled) == rows >= 2 * len(column.distinct) > 2)


def clearing_column(columns: Sequence[Column]) -> Column | None:
    """A column that says whether a row raises or clears its alarm."""
    for column in columns:
        states = {text.lower() for text in column.distinct}
        if len(states) == 2 and len(states & CLEARING) == 1:
            return column
    return None


def unread_state(columns: Sequence[Column], guesses: Mapping[str, Guess]) -> Column | None:
    """An unmapped column with a few words that change under one code, as an alarm's states do."""
    what = next(guesses[key].column for key in ("code", "message", "category") if key in guesses)
    for column in columns:
        is_free = not any(column is guess.column for guess in guesses.values())
        if is_free and column.is_text and says(STATE, column.header):
            pairs = set(zip(what.texts, column.texts, strict=True))
            if len(column.distinct) <= MAX_STATES and len(pairs) > len(set(what.texts)):
                return column
    return None


def _follows(column: Column, start: Column) -> bool:
    """A second stamp that is no copy of the first in another zone."""
    if not column.is_stamp or says(r"utc|local|gmt", column.header):
        return False
    pairs = zip(column.texts, start.texts, strict=True)
    return any(end[-5:] != begin[-5:] for end, begin in pairs if end)


def _is_duration(column: Column) -> bool:
    some = column.filled[:50]
    readable = sum(clock_duration_s(text) is not None or is_bare_number(text) for text in some)
    return 2 * readable >= len(some)


def _severity_score(column: Column) -> float:
    if not column.is_text or says(r"\bcat\b|categ|kategor", column.header):
        return 0
    known = [t for t in column.distinct if severity_effect(t) or t.lower().startswith("alarm")]
    is_terse = all(len(text.split()) == 1 for text in known) and len(column.distinct) <= 8
    return is_terse * (sum(text in known for text in column.filled) / len(column.filled) - 0.6)


def _category_score(column: Column) -> float:
    stated = sum(stated_category(text) is not None for text in column.distinct)
    is_named = says(CATEGORY, column.header) and not says(words.TURBINE, column.header)
    share = stated / max(len(column.distinct), 1)
    return (
        2 * says(r"\biec\b", column.header) + 2 * share * (share > 0.5) + is_named * column.is_text
    )


def _message_score(column: Column) -> float:
    if not column.is_text or {text.lower() for text in column.distinct} <= {"true", "false"}:
        return 0
    letters = sum(sum(map(str.isalpha, text)) for text in column.distinct) / len(column.distinct)
    named = 2 * says(MESSAGE, column.header) + says(EVENT, column.header)
    return (named + min(letters / 10, 1.5) - 1 - 2 * says(CODE, column.header)) * (letters > 2)


def _code_score(column: Column, message: Guess | None) -> float:
    """The best code tells the messages apart, and is no serial number of the rows."""
    is_serial = len(column.distinct) == len(column.filled) >= MIN_ROWS_FOR_SERIAL
    if not column.filled or is_serial or {t.lower() for t in column.distinct} <= {"true", "false"}:
        return 0
    is_event, is_number = says(EVENT, column.header), says(NUMBER, column.header)
    score = 3.0 * says(CODE, column.header) + is_event + 0.5 * is_number
    if score and message:
        pairs = set(zip(column.texts, message.column.texts, strict=True))
        score += len(set(column.texts)) / len(pairs) + len(set(message.column.texts)) / len(pairs)
    return score
