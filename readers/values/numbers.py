"""Numbers as people write them: either decimal mark, thousands marks, words for "none"."""

import math
import re
from collections import Counter
from collections.abc import Iterable
from functools import cache
from unicodedata import normalize

import pyarrow as pa
import pyarrow.compute as pc

NO_VALUE = (
    *("", "-", "--", "---", "–", "—", "?", ".", "*", "\\n", "nan", "na", "n/a", "n.a.", "n. a."),
    *("null", "none", "nil", "#n/a", "#nv", "#n/d", "<na>", "missing", "no data", "k.a."),
    # Loggers keep their decimal point in these whatever the file's language.
    *("-99.99", "-999.9", "-999.99", "-9999.0", "-999.0"),
)
TO_PLAIN = {".": str.maketrans("", "", ",'’ "), ",": str.maketrans(",", ".", ".'’ ")}
# "1,234" and "1.234" may be a thousand times apart.
EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


@cache
def _pattern(decimal: str, thousands: bool) -> re.Pattern[str]:
    other = "," if decimal == "." else "."
    whole = rf"(?:[1-9]\d{{0,2}}(?:[{other}'’ ]\d{{3}})+|\d+)" if thousands else r"\d+"
    digits = rf"(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?"
    signed = rf"\+?({digits})|[-−–]({digits})|({digits})-|\(({digits})\)"
    return re.compile(rf"[\s']*(?:{signed})[\s%°]*", re.ASCII)


def parse_number(text: str, decimal: str = ".", thousands: bool = True) -> float | None:
    """One number. A minus may also stand behind it, or be a pair of brackets."""
    match = _pattern(decimal, thousands).fullmatch(normalize("NFKC", text))
    if not (match and match.lastindex):
        return None
    value = float(match[match.lastindex].translate(TO_PLAIN[decimal]))
    if math.isinf(value):
        return None
    return value if match.lastindex == 1 else -value


def cast_sql(cell: str, decimal: str) -> str:
    """SQL that reads a cell if it is a plain number, and else gives NULL."""
    if decimal == ",":
        cell = f"replace(replace({cell}, '.', '!'), ',', '.')"
    return f"try_cast({cell} AS DOUBLE)"


def complete_numbers(
    cast: pa.Array, texts: pa.Array, decimal: str, thousands: bool, missing: Iterable[str]
) -> pa.Array:
    """Fill in what the cast left as text: NaN where it says "none", infinity if unreadable."""
    if texts.null_count == len(texts):
        return cast
    no_value = {*NO_VALUE, *(word.strip().lower() for word in missing)}

    def read(text: str) -> float:
        if text.strip().lower() in no_value:
            return math.nan
        value = parse_number(text, decimal, thousands)
        return math.inf if value is None else value

    distinct = texts.dictionary_encode()
    values = pa.array(map(read, distinct.dictionary.to_pylist()), pa.float64())
    return pc.coalesce(cast, values.take(distinct.indices))


def decimal_votes(texts: Iterable[str], thousands: bool = True) -> Counter[str]:
    """How many texts are a number with only the one decimal mark."""
    votes: Counter[str] = Counter()
    for text in set(texts):
        if ("." in text or "," in text) and text.strip() not in NO_VALUE:
            marks = [mark for mark in ".," if parse_number(text, mark, thousands) is not None]
            if len(marks) == 1:
                votes[marks[0]] += 1
    return votes


def likeliest_decimal(texts: Iterable[str]) -> str:
    """The decimal mark of a small table. A point unless the texts show otherwise."""
    votes = decimal_votes(texts)
    return "," if votes[","] > votes["."] else "."
