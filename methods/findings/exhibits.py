"""The evidence for a finding, as figures that the report can draw and a reader can check."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, Literal

# `before` and `after` are the turbine's own; `reference` is what it is held against. A `fit`
# rests on all the days of its chart, so the report of an earlier month leaves it out.
Role = Literal["before", "after", "own", "reference", "fit"]
Style = Literal["line", "points", "bars"]


@dataclass(frozen=True)
class Trace:
    """One series of an exhibit. `x` holds numbers or days, and an unknown `y` is NaN."""

    name: str
    role: Role
    x: Sequence[float] | Sequence[date]
    y: Sequence[float]
    style: Style = "line"


@dataclass(frozen=True)
class Exhibit:
    """One chart. Its `key` is unique within the finding, and its labels carry the units.

    `caption` says what to see in it, with the figures, and how they were measured. `shaded` is a
    stretch of the x axis to point out, such as the hours of a pattern. A chart over days always
    shows the finding's onset.
    """

    key: str
    title: str
    caption: str
    x_label: str
    y_label: str
    traces: tuple[Trace, ...]
    shaded: tuple[tuple[float, float], ...] = ()


def point_rows(exhibit: Exhibit) -> list[dict[str, Any]]:
    """The exhibit's rows of `finding_points`: its series in order, then its shaded stretches."""
    blank = {"x": math.nan, "day": None, "y": math.nan, "x_end": math.nan}
    rows = [
        blank
        | {"series": trace.name, "role": trace.role, "style": trace.style, "y": float(y)}
        | _position(x)
        for trace in exhibit.traces
        for x, y in zip(trace.x, trace.y, strict=True)
    ]
    shade = blank | {"series": "shaded", "role": "shaded", "style": "bars"}
    rows += [shade | {"x": float(start), "x_end": float(end)} for start, end in exhibit.shaded]
    return [row | {"place": place} for place, row in enumerate(rows, start=1)]


def _position(x: Any) -> dict[str, date | float]:
    return {"day": date(x.year, x.month, x.day)} if isinstance(x, date) else {"x": float(x)}
