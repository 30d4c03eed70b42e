"""Labelled values in the lines above a table, such as `# Turbine: Kelmarsh 1`."""

import re
from collections.abc import Sequence

from windvitals.config.section import parse_zone
from windvitals.readers.formats.layout import plain

TURBINE_LABELS = (
    *("Turbine", "Turbine name", "Turbine ID", "Wind turbine", "WTG", "WEA", "WEC", "Anlage"),
    *("Éolienne", "Eolienne", "Aerogenerador", "Turbina", "Device", "Asset"),
)
LABELLED = re.compile(r"[\s#/\"]*([^:=,;\t|\"]+?)\"?\s*[:=,;\t|][\s:=,;|\"]*([^,;\t|\"]+)")


def labelled(preamble: Sequence[str], label: str) -> str | None:
    """The value behind a label and a colon, an equals sign or a separator."""
    for line in preamble:
        match = LABELLED.match(line)
        if match and plain(match[1]) == plain(label.rstrip(": ")) and match[2].strip():
            return match[2].strip()
    return None


def turbine_label(preamble: Sequence[str]) -> str | None:
    """The label under which the preamble names a turbine, if it does."""
    return next((label for label in TURBINE_LABELS if labelled(preamble, label)), None)


def as_zone(text: str | None) -> str | None:
    """The zone that a text names, if it does."""
    if not text or text.strip().upper() == "UTC":
        return "UTC" if text else None
    try:
        return parse_zone(text)
    except ValueError:
        return None


def header_zone(header: str) -> str | None:
    """The zone in a header such as `Time (UTC)` or `Timestamp UTC+01:00`."""
    match = re.search(r"(?:(?<![A-Za-z])(?i:utc|gmt)|UTC|Utc)(\s*[+-]\d\d?(?::?\d\d)?)?", header)
    return as_zone(match[1] or "UTC") if match else None
