"""The length of an event, as logs write it."""

import re

from windvitals.config.units import DURATION, find_unit
from windvitals.readers.values.numbers import parse_number

AMOUNT = r"\d+(?:[.,]\d+)?"
CLOCK = re.compile(rf"(?:(\d+)(?:\s*(?:days?|d),?\s*|[.: ]))??(\d+):(\d\d)(?::({AMOUNT}))?")
# A CSV saved from Excel shows a day or more as a date in January 1900.
EXCEL_DAYS = re.compile(r"1900-01-(\d\d)(?:[ t](\d\d?:.+))?")
PARTS = re.compile(rf"({AMOUNT})\s*([a-z]+)[\s,]*")


def clock_duration_s(text: str) -> float | None:
    """Seconds in `761:18:23`, `5 days 04:46:56`, `1.02:00:00`, `2h 5min` or `PT2H5M`."""
    # Excel puts its day zero before a length of time.
    text = re.sub(r"^1899-12-3[01][ t]", "", text.strip().lower())
    if match := EXCEL_DAYS.fullmatch(text):
        clock_s = clock_duration_s(match[2] or "0:00")
        return None if clock_s is None else int(match[1]) * 86_400 + clock_s
    if match := CLOCK.fullmatch(text):
        days, hours, minutes, seconds = (float(n.replace(",", ".")) for n in match.groups("0"))
        return ((days * 24 + hours) * 60 + minutes) * 60 + seconds
    text = re.sub(r"^pt?|(?<=d)t", "", text)
    if not text or PARTS.sub("", text):
        return None
    total_s = 0.0
    for amount, word in PARTS.findall(text):
        if (unit := DURATION[1] if word == "m" else find_unit("duration", word)) is None:
            return None
        total_s += float(amount.replace(",", ".")) * unit.factor
    return total_s


def is_bare_number(text: str) -> bool:
    """Whether a duration needs a unit from elsewhere."""
    return any(parse_number(text, mark) is not None for mark in ".,")
