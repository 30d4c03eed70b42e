"""Accounting for the columns that look like a turbine's power or wind speed, yet are not read."""

import re
from collections.abc import Mapping, Sequence

from windvitals.config.signals import REQUIRED_SIGNALS
from windvitals.config.sources import TURBINE_MARK
from windvitals.readers.guessing import words
from windvitals.readers.guessing.profiles import Column
from windvitals.readers.guessing.signals import name_score, tops_at_rating
from windvitals.readers.guessing.words import says, words_of
from windvitals.readers.sources.columns import NOT_A_TURBINE, template_pattern

MAX_LISTED = 8
OF_THE_FARM = r"^(total|sum|summe|gesamt)\b|\b(total|sum|summe|gesamt|site|plant)$"


def unread_remarks(
    columns: Sequence[Column],
    headers: Mapping[str, str],
    turbines: Sequence[str],
    ratings_kw: Sequence[float],
) -> list[str]:
    """A remark that names them. In a wide table, those of its known turbines are accounted for."""
    patterns = [template_pattern(h) for h in headers.values() if TURBINE_MARK in h]
    names = "|".join(re.escape(name) for name in turbines)
    of_known = re.compile(rf"(?<![^\W_])(?:{names})(?!\d)|(?<!\d)(?:{names})(?![^\W_])")
    is_unnamed = not name_score("power_kw", headers.get("power_kw", "power"))

    def is_accounted_for(header: str) -> bool:
        if header in headers.values() or says(f"{words.MAST}|{OF_THE_FARM}", header):
            return True
        fitting = [match[1] for pattern in patterns if (match := pattern.fullmatch(header))]
        if any(map(NOT_A_TURBINE.fullmatch, fitting)):
            return True
        # A running number may equal the number of a turbine.
        bare = re.sub(r"[(\[#]\s*\d+\s*[)\]]?", "", header)
        return any(name in turbines for name in fitting) or bool(patterns and of_known.search(bare))

    def looks_like_one(column: Column) -> bool:
        is_named = any(name_score(s, column.header, column.unit_row) for s in REQUIRED_SIGNALS)
        is_open = is_unnamed and name_score("power_kw", column.header) is not None
        if is_named and not patterns and _is_variant(column.header, headers):
            return False
        return bool(is_named and column.values.size) or (
            is_open and tops_at_rating(column, ratings_kw)
        )

    left = [c.header for c in columns if not is_accounted_for(c.header) and looks_like_one(c)]
    if not left:
        return []
    shown = ", ".join(f"'{header}'" for header in left[:MAX_LISTED])
    more = f" and {len(left) - MAX_LISTED} more" * (len(left) > MAX_LISTED)
    return [
        f"CHECK: not read, though like a turbine's power or wind speed: {shown}{more}. "
        "For another turbine, add a [[scada]] source that maps its columns."
    ]


def _is_variant(header: str, headers: Mapping[str, str]) -> bool:
    """Whether it differs from a mapped header only by its statistic, as a snapshot does."""

    def subject(text: str) -> str:
        bare = words_of(words.without_averaging_time(text))
        return re.sub(rf"{words.MEAN}|{words.SNAPSHOT}|\s", "", bare)

    return subject(header) in map(subject, headers.values())
