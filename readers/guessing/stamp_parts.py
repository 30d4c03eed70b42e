"""Recognising a stamp whose year, month, day, hour and minute have a column each."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from windvitals.config.sources import CLOCK_PARTS, DATE_PARTS
from windvitals.readers.guessing.words import words_of
from windvitals.readers.values.dates import CENTURY_PIVOT
from windvitals.readers.values.stamps import MONTHS

NAMES = {
    "year": r"year|yr|yyyy|yy|jahr|annee|ano|anno|jaar|ar|rok|yil|年|год",
    "month": r"month|mon|mo|mth|mm|monat|mois|mes|mese|maand|ma?ned|manad|miesiac|ay|月|месяц",
    "day": r"day( of month)?|dy|dd|da|tag|jour|dia|giorno|dag|dzien|gun|日|день",
    "hour": r"hours?|hrs?|hh|h|stunde|std|heure|hora|ora|uur|timme|godzina|saat|时|小时|час",
    "minute": r"minutes?|mins?|mi|mn|mm( 1)?|minut[oaei]?|minuut|dakika|分|分钟|минута",
    "second": r"seconds?|secs?|ss|sekunde|seconde|segundo|秒",
}
# Words that may stand around a part's name, as in `Year (UTC)` and `ts_month`.
AROUND = r"(?:(?:utc|local|lst|date|time|timestamp|ts|start) )?(?:{})(?: (?:utc|local|lst))?"
PATTERNS = {key: re.compile(AROUND.format(names)) for key, names in NAMES.items()}
HHMM = re.compile(r"hhmm|hour minute|hr ?mi?n|hh mm")


@dataclass(frozen=True)
class Joined:
    """A `date` or a `time` of day, and the key and header of each of its parts."""

    key: str
    parts: tuple[tuple[str, str], ...]
    texts: tuple[str, ...]


def joined_parts(columns: Mapping[str, Sequence[str]]) -> list[Joined]:
    """The date and the time of day, as far as columns are named as their parts."""
    free = {header: words_of(header) for header in columns if len(header) < 30}
    found: dict[str, str] = {}
    for key, pattern in PATTERNS.items():
        named = (header for header, words in free.items() if pattern.fullmatch(words))
        if header := next((h for h in named if _may_be_part(key, columns[h])), None):
            found[key] = header
            del free[header]

    def cells(keys: Sequence[str]) -> list[list[str]]:
        rows = zip(*(columns[found[key]] for key in keys), strict=True)
        return [[re.sub(r"[.,]0*$", "", text) for text in row] for row in rows]

    joined = []
    if all(key in found for key in DATE_PARTS):
        dates = tuple(f"{_with_century(y)}-{m}-{d}" if y else "" for y, m, d in cells(DATE_PARTS))
        joined.append(Joined("date", tuple((key, found[key]) for key in DATE_PARTS), dates))
    elif found.keys() == {"year", "month"}:
        dates = tuple(f"{_with_century(y)}-{m}-1" if y else "" for y, m in cells(DATE_PARTS[:2]))
        joined.append(Joined("date", tuple(found.items()), dates))
    if "minute" in found and "hour" in found:
        keys = [key for key in CLOCK_PARTS if key in found]
        times = tuple(":".join(t.zfill(2) for t in row) if row[0] else "" for row in cells(keys))
        return [*joined, Joined("time", tuple((key, found[key]) for key in keys), times)]
    packed = next((header for header, words in free.items() if HHMM.fullmatch(words)), None)
    if (header := packed or found.get("hour")) and all(t.isdigit() for t in columns[header] if t):
        is_hhmm = bool(packed) or any(len(text) > 2 for text in columns[header])
        digits = [text.zfill(4) if is_hhmm else f"{text:0>2}00" for text in columns[header]]
        times = tuple(f"{text[:2]}:{text[2:4]}" for text in digits)
        joined.append(Joined("time", (("time" if is_hhmm else "hour", header),), times))
    return joined


def _may_be_part(key: str, texts: Sequence[str]) -> bool:
    """Tag, Std and Min are also a historian's tag and two statistics."""
    fitting = sum(
        bool(re.fullmatch(r"\d{1,4}([.,]0*)?", text)) or (key == "month" and text.lower() in MONTHS)
        for text in texts
    )
    return 2 * fitting > sum(map(bool, texts))


def _with_century(year: str) -> str:
    if len(year) > 2 or not year.isdecimal():
        return year
    return str(int(year) + (1900 if int(year) >= CENTURY_PIVOT else 2000))
