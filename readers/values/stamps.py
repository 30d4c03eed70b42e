"""Time stamps in any spelling, split into a day and a time of day.

Stamps are grouped by their shape, the text with every digit set to 0. A shape is analysed once,
and the digits of all its stamps are then read by position. So a column may mix spellings, and
no part of a stamp is ever ignored, as SQL casts ignore an offset or a "PM". Which number is the
day and which the month is left to `dates`, which sees the whole file.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from windvitals.methods.records.arrays import BoolArray, IntArray
from windvitals.readers.values.dates import BLANK, UNREADABLE, Written, pack_day

SECOND_US = 1_000_000
DAY_US = 86_400 * SECOND_US
MAX_STAMP_LENGTH = 64
# Excel counts days from 1899-12-30.
EXCEL_DAY_OF_1970 = 25_569
# Seconds, milli-, micro- and nanoseconds since 1970, by their number of digits.
EPOCH_US = {9: 1e6, 10: 1e6, 13: 1e3, 15: 1.0, 16: 1.0, 18: 1e-3, 19: 1e-3}
NO_STAMP = ("", "-", "--", "nat", "nan", "null", "none", "n/a", "na", "\\n", "#n/a")

MONTH_WORDS = (
    "jan january januar janv janvier ene enero gen gennaio januari janeiro jän",
    "feb february februar févr fév février febrero febbraio februari fev fevereiro",
    "mar march mär märz mrz mars marzo mrt maart março marts",
    "apr april avr avril abr abril aprile",
    "may mai mayo mag maggio mei maio maj",
    "jun june juni juin junio giu giugno junho",
    "jul july juli juil juillet julio lug luglio julho",
    "aug august août aout ago agosto augustus augusti",
    "sep sept september septembre septiembre set settembre setembro",
    "oct october okt oktober octobre octubre ott ottobre out outubro",
    "nov november novembre noviembre novembro",
    "dec december dez dezember déc décembre dic diciembre dicembre dezembro",
)
MONTHS = {word: n for n, words in enumerate(MONTH_WORDS, 1) for word in words.split()}
# Only abbreviations that mean one offset the world over.
ZONE_HOURS = {"z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "cet": 1, "mez": 1, "cest": 2}
ZONE_HOURS |= {"mesz": 2, "eet": 2, "eest": 3}

WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+)?"
WORD = r"[^\W\d_]{3,10}"
DATE = (
    rf"(?:(?P<a>0{{1,4}}|{WORD})[-/._,\s年]+(?P<b>00?|{WORD})(?:st|nd|rd|th)?[-/._,\s月]+"
    r"(?P<c>0000|00?)(?!0)[.日]?|(?P<year>0000)(?P<month>00)(?P<day>00))"
)
CLOCK = (
    r"(?P<hour>00?)(?:[:.h-]|(?=(?:00){1,2}(?!0)))(?P<minute>00)"
    r"(?:[:.-]?(?P<second>00)(?:[.,:](?P<fraction>0+))?)?\s*(?:(?P<half>[ap])\.?\s?m\.?|uhr)?"
)
ZONE = (
    rf"\s*\(?(?P<zone>{'|'.join(ZONE_HOURS)})?\s*"
    r"(?:(?P<sign>[-+−])(?P<zone_hour>00?)(?::?(?P<zone_minute>00))?)?\)?"
)
WHOLE = tuple(
    re.compile(rf"[\s'\"]*{pattern}[\s'\"]*", re.I)
    for pattern in (
        rf"{WEEKDAY}{DATE}[\sT_,:-]*{CLOCK}{ZONE}",
        rf"{WEEKDAY}{DATE}",
        rf"{CLOCK}[\s,]+{DATE}{ZONE}",
    )
)
# Spreadsheets put a day of their own before a time of day.
TIME_OF_DAY = (re.compile(rf"[\s']*(?:{DATE}[\sT]+)?{CLOCK}{ZONE}\s*", re.I),)
NUMBER = re.compile(r"\s*(0+)(?:[.,]0*)?(e[-+]?0+)?\s*", re.I)
ZEROS = str.maketrans("123456789", "0" * 9)


@dataclass(frozen=True)
class Stamps:
    """`day` is packed by `dates.pack_day`. Where `is_utc`, the offset is taken off `clock_us`."""

    day: IntArray
    clock_us: IntArray
    is_utc: BoolArray


def is_stamp(text: str) -> bool:
    """Whether the text is shaped like a written date, with or without a time."""
    shape = text.translate(ZEROS)
    return not NUMBER.fullmatch(shape) and _match(shape, False) is not None


def parse_stamps(texts: pa.Array, dates: pa.Array | None = None) -> Stamps:
    """Whole stamps, or times of day with their dates."""
    if dates is None:
        return _parse(texts, time_of_day=False)
    days, clocks = _parse(dates, time_of_day=False), _parse(texts, time_of_day=True)
    day = np.where((clocks.day < 0) & (days.day != BLANK), UNREADABLE, days.day)
    return Stamps(day, days.clock_us // DAY_US * DAY_US + clocks.clock_us, clocks.is_utc)


@lru_cache(maxsize=1024)
def _match(shape: str, time_of_day: bool) -> re.Match[str] | None:
    if len(shape) > MAX_STAMP_LENGTH:
        return None
    for pattern in TIME_OF_DAY if time_of_day else WHOLE:
        if match := pattern.fullmatch(shape):
            words = [match[name].lower() for name in "ab" if match[name] and match[name][0] != "0"]
            if len(words) < 2 and all(word in MONTHS for word in words):
                return match
    return None


def _parse(texts: pa.Array, time_of_day: bool) -> Stamps:
    encoded = pc.dictionary_encode(texts.cast(pa.string()).fill_null(""))
    distinct = encoded.dictionary
    day = np.full(len(distinct), UNREADABLE, np.int64)
    clock_us = np.zeros(len(distinct), np.int64)
    is_utc = np.zeros(len(distinct), bool)
    for shape, rows, digits in _shapes(distinct):
        number = NUMBER.fullmatch(shape)
        if shape.strip().lower() in NO_STAMP:
            day[rows] = BLANK
        elif number and (time_of_day or number[2] or len(number[1]) not in (8, 12, 14)):
            plain = pc.replace_substring(pc.utf8_trim_whitespace(distinct.take(rows)), ",", ".")
            values = plain.cast(pa.float64()).to_numpy()
            found = _clock_numbers(values, shape) if time_of_day else _serial_numbers(values)
            day[rows], clock_us[rows], is_utc[rows] = found.day, found.clock_us, found.is_utc
        elif match := _match(shape[: number.end(1)] if number else shape, time_of_day):
            found = _written(match, digits, time_of_day)
            day[rows], clock_us[rows], is_utc[rows] = found.day, found.clock_us, found.is_utc
    index = encoded.indices.to_numpy()
    return Stamps(day[index], clock_us[index], is_utc[index])


Digits = Callable[[int, int], IntArray]


def _shapes(texts: pa.Array) -> Iterator[tuple[str, IntArray, Digits]]:
    """Each shape, its rows, and a function that reads their digits between two byte positions."""
    if not len(texts):
        return
    _, offsets, data = texts.buffers()
    starts = np.frombuffer(offsets, np.int32)[: len(texts)]
    raw = np.frombuffer(data or b"", np.uint8)
    values = raw - np.uint8(ord("0"))
    zeroed = pa.py_buffer(np.where(values < 10, np.uint8(ord("0")), raw))
    shapes = pc.dictionary_encode(pa.StringArray.from_buffers(len(texts), offsets, zeroed))
    index = shapes.indices.to_numpy()
    groups = np.split(np.argsort(index, kind="stable"), np.cumsum(np.bincount(index))[:-1])
    for shape, rows in zip(shapes.dictionary.to_pylist(), groups, strict=True):

        def digits(first: int, end: int, at: IntArray = starts[rows]) -> IntArray:
            number = np.zeros(len(at), np.int64)
            for position in range(first, end):
                number = number * 10 + values[at + position]
            return number

        yield shape, rows, digits


def _written(match: re.Match[str], digits: Digits, time_of_day: bool) -> Stamps:
    text = {name: found for name, found in match.groupdict().items() if found}

    def field(name: str, most: int = 6) -> IntArray:
        found = text.get(name, "")
        if not found.startswith("0"):
            return digits(0, 0) + MONTHS.get(found.lower(), 0)
        first = len(match.string[: match.start(name)].encode())
        return digits(first, first + min(len(found), most))

    hour, minute, second = field("hour"), field("minute"), field("second")
    valid = (minute < 60) & (second <= 60) & (hour * 3600 + minute * 60 + second <= 86_400)
    if "half" in text:
        valid &= hour <= 12
        hour = hour % 12 + 12 * (text["half"].lower() == "p")
    zone_s = field("zone_hour") * 3600 + field("zone_minute") * 60
    valid &= zone_s <= 14 * 3600
    if "sign" in text:
        zone_s *= 1 if text["sign"] == "+" else -1
    else:
        zone_s += 3600 * ZONE_HOURS[text.get("zone", "z").lower()]
    clock_us = (hour * 3600 + minute * 60 + second - zone_s) * SECOND_US
    clock_us += field("fraction") * 10 ** max(0, 6 - len(text.get("fraction", "")))
    day = np.zeros_like(hour) if time_of_day else _day(text, field)
    is_utc = np.full(len(day), "sign" in text or "zone" in text)
    return Stamps(np.where(valid, day, UNREADABLE), clock_us, is_utc)


def _day(text: dict[str, str], field: Callable[[str], IntArray]) -> IntArray:
    if "year" in text:
        return pack_day(Written.YEAR_FIRST, field("year"), field("month"), field("day"))
    long_year = len(text["c"]) == 4
    if text["a"] == "0000":
        written = Written.YEAR_FIRST
    elif text["a"][0] != "0":
        written = Written.MONTH_NAME_FIRST
    elif text["b"][0] != "0":
        written = Written.MONTH_NAME_SECOND
    else:
        written = Written.YEAR_LAST if long_year else Written.SHORT_YEAR
    return pack_day(written, field("a"), field("b"), field("c"))


def _serial_numbers(values: np.ndarray) -> Stamps:
    """Excel's days, which are local, and the time since 1970, which is UTC."""
    length = np.floor(np.log10(np.clip(values, 1, 1e20))).astype(int) + 1
    scale_us = np.array([EPOCH_US.get(n, 0.0) for n in range(22)])[length]
    is_excel, is_epoch = length == 5, scale_us > 0
    values = np.where(is_excel | is_epoch, values, 0)
    excel_us = (np.where(is_excel, values, 0) - EXCEL_DAY_OF_1970) * DAY_US
    time_us = np.where(is_excel, _whole_seconds(excel_us), np.rint(values * scale_us))
    day, clock_us = np.divmod(np.minimum(time_us, 9e18).astype(np.int64), DAY_US)
    packed = pack_day(Written.SERIAL, day * 0, day * 0, day)
    return Stamps(np.where(is_excel | is_epoch, packed, UNREADABLE), clock_us, is_epoch)


def _whole_seconds(time_us: np.ndarray) -> np.ndarray:
    """A day's fraction is inexact: five decimals are 0.4 s off. Sub-second data keeps its ms."""
    seconds_us = np.rint(time_us / SECOND_US) * SECOND_US
    milliseconds_us = np.rint(time_us / 1000) * 1000
    merges_stamps = len(np.unique(seconds_us)) < 0.75 * len(np.unique(milliseconds_us))
    return milliseconds_us if merges_stamps else seconds_us


def _clock_numbers(values: np.ndarray, shape: str) -> Stamps:
    """A time of day as a share of the day, as hhmm or as hhmmss."""
    values = np.minimum(values, 1e7)
    if not shape.strip().isdigit():
        valid, clock_us = values <= 1, _whole_seconds(values * DAY_US)
    else:
        hhmmss = values * (100 if len(shape.strip()) <= 4 else 1)
        hour, minute, second = hhmmss // 10_000, hhmmss // 100 % 100, hhmmss % 100
        valid = (hhmmss <= 240_000) & (minute < 60) & (second < 60)
        clock_us = (hour * 3600 + minute * 60 + second) * SECOND_US
    day = np.where(valid, 0, UNREADABLE)
    return Stamps(day, np.where(valid, clock_us, 0).astype(np.int64), np.zeros(len(day), bool))
