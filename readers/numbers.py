"""Numbers as people write them: either decimal mark, thousands marks, words for "none"."""

import re
from collections import Counter
from collections.abc import Iterable

from windvitals.sql import literal, statement

NO_VALUE = (
    *("", "-", "--", "---", "–", "—", "?", ".", "*", "\\n", "nan", "na", "n/a", "n.a.", "n. a."),
    *("null", "none", "nil", "#n/a", "#nv", "#n/d", "<na>", "missing", "no data", "k.a."),
    # Loggers keep their decimal point in these whatever the file's language.
    *("-99.99", "-999.9", "-999.99", "-9999.0", "-999.0"),
)
SPACES = " \t\u00a0\u202f\u2009"
GROUPING = "'’ \u00a0\u202f\u2009"
# "1,234" and "1.234" may be a thousand times apart.
EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


def _pattern(decimal: str, thousands: bool) -> str:
    other = "," if decimal == "." else "."
    whole = rf"(?:[1-9]\d{{0,2}}(?:[{other}{GROUPING}]\d{{3}})+|\d+)" if thousands else r"\d+"
    digits = rf"(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?"
    return rf"[{SPACES}']*(?:[-+−–]?{digits}|{digits}-|\({digits}\))[{SPACES}%°]*"


def _padding(decimal: str) -> str:
    return f"[{',' if decimal == '.' else '.'}{SPACES}{GROUPING})%°]"


def parse_number(text: str, decimal: str = ".", thousands: bool = True) -> float | None:
    """One number, by the same rules as `number_sql`."""
    if not re.fullmatch(_pattern(decimal, thousands), text, re.ASCII):
        return None
    bare = re.sub(_padding(decimal), "", text).translate(str.maketrans(",−–(", ".---"))
    return -float(bare[:-1]) if bare.endswith("-") else float(bare)


def number_sql(cell: str, decimal: str, thousands: bool, missing: Iterable[str]) -> str:
    """SQL that reads a text cell. Plain numbers take DuckDB's cast, and only the rest a regex."""
    quick = f"try_cast({cell} AS DOUBLE)"
    if decimal == ",":
        quick = f"try_cast(replace(replace({cell}, '.', '!'), ',', '.') AS DOUBLE)"
    words = [*NO_VALUE, *(word.strip().lower() for word in missing)]
    return statement("readers/number").format(
        cell=cell,
        quick=quick,
        missing=f"[{', '.join(map(literal, words))}]",
        pattern=literal(_pattern(decimal, thousands)),
        padding=literal(_padding(decimal)),
    )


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
