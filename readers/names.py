"""Turbine names as they leave the readers."""

import re

import pyarrow as pa

from windvitals.config.sources import TurbineSource
from windvitals.readers.layout import plain

NO_NAME = ("", "-", "nan", "null", "#n/a")


def clean_name(name: str) -> str:
    """Without stray spaces, and without the `.0` that a spreadsheet or pandas adds to a number."""
    return re.sub(r"^(\d+)\.0$", r"\1", " ".join(name.replace("\ufeff", "").split()))


def turbine_names(staged: pa.DictionaryArray, only: str | None, source: TurbineSource) -> pa.Array:
    """Each row's turbine after `rename`, or null. `only` is the turbine of the whole table."""
    rename = {plain(old): new for old, new in source.rename.items()}
    names = [clean_name(only or name) for name in staged.dictionary.to_pylist()]
    final = [None if plain(n) in NO_NAME else rename.get(plain(n), n).strip() for n in names]
    return pa.array(final, pa.string()).take(staged.indices)
