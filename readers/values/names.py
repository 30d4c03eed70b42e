"""Turbine names as they leave the readers."""

import re
from unicodedata import normalize

import pyarrow as pa

from windvitals.config.sources import TurbineSource
from windvitals.readers.formats.layout import plain

NO_NAME = ("", "-", "nan", "null", "#n/a")
INVISIBLE = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1b\x7f\u200b\ufeff]")


def clean_name(name: str) -> str:
    """Without stray spaces, and without the `.0` that a spreadsheet or pandas adds to a number."""
    name = normalize("NFC", INVISIBLE.sub("", name))
    return re.sub(r"^(\d+)\.0$", r"\1", " ".join(name.split()))


def turbine_names(staged: pa.DictionaryArray, only: str | None, source: TurbineSource) -> pa.Array:
    """Each row's turbine after `rename`, or null. `only` is the turbine of the whole table."""
    rename = {plain(old): new for old, new in source.rename.items()}
    names = [clean_name(only or name) for name in staged.dictionary.to_pylist()]
    final = [None if plain(n) in NO_NAME else rename.get(plain(n), n).strip() for n in names]
    return pa.array(final, pa.string()).take(staged.indices)
