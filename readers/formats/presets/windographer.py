"""Windographer's text exports of mast and lidar data."""

import re
from collections.abc import Sequence

from windvitals.readers.formats.presets.hints import Hints


def windographer(preamble: Sequence[str]) -> Hints | None:
    """The preamble says which end of the interval is stamped. An elevation of 0 is unset."""
    text = "\n".join(preamble).lower()
    if "windographer" not in text:
        return None
    stamp = re.search(r"time stamps indicate the (beginning|start|end)", text)
    elevation = re.search(r"elevation = ([1-9]\d{0,3})(?:\.\d*)? ?m", text)
    return Hints(
        format="Windographer",
        stamp=None if not stamp else "end" if stamp[1] == "end" else "start",
        subject="mast",
        elevation_m=float(elevation[1]) if elevation else None,
    )
