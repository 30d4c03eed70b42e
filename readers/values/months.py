"""Stamps that name a whole month, as monthly tables have them."""

import pyarrow as pa
import pyarrow.compute as pc

# Each spelling, and its first day in one that `parse_stamps` reads.
SPELLINGS = (
    (r"^\s*(\d{4})\s*[-/._M年]\s*(\d\d?)月?\s*$", r"\1-\2-01"),
    (r"^\s*((?:19|20)\d\d)(0[1-9]|1[0-2])\s*$", r"\1-\2-01"),
    (r"^\s*(\d\d?)[-/._ ](\d{4})\s*$", r"\2-\1-01"),
    (r"^\s*(\pL{3,10})\.?[-/., ']+(\d{4}|\d\d)\s*$", r"1 \1 \2"),
    (r"^\s*(\d{4})[-/., ]+(\pL{3,10})\.?\s*$", r"1 \2 \1"),
)


def with_first_days(texts: pa.Array) -> pa.Array:
    """Each month as its first day, and all other texts as they are."""
    for spelling, first_day in SPELLINGS:
        texts = pc.replace_substring_regex(texts.cast(pa.string()), spelling, first_day)
    return texts


def is_month(text: str) -> bool:
    """Whether the text is shaped like a month of a year, without a day."""
    return bool(with_first_days(pa.array([text]))[0].as_py() != text)
