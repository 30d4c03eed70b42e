"""Rows as the JSON from which the charts are drawn. Templates use these functions as filters."""

import json
from collections.abc import Iterable, Sequence
from itertools import groupby
from operator import attrgetter
from typing import Any

from markupsafe import Markup

from windvitals.report.attention import Attention
from windvitals.report.frame import Frame
from windvitals.report.layout import Layout
from windvitals.report.published import Row

# A hundredth of a per cent in a ratio, and finer than any chart in everything else.
DECIMALS = 4
HISTORY = ("area_ratio", "fleet_ratio", "fleet_ratio_low", "fleet_ratio_high", "coverage")

Columns = dict[str, list[Any]]


def farm_data(frame: Frame, attention: Attention, layout: Layout) -> dict[str, Any]:
    """What every script knows as `farm`.

    Lists follow the order of `names`; those in `history` then the order of `months`.
    """
    places, months = frame.places, frame.months
    flagged = [(i, places[i.subject]) for i in attention.current if i.turbine in places]
    known = {(row.turbine, row.month): row for row in frame.history}
    history = [[known.get((turbine, month)) for month in months] for turbine in places]
    return {
        "names": list(places),
        "weakest_first": [places[row.turbine] for row in frame.ranking],
        "flagged": [place for _, place in flagged],
        "misread": [place for item, place in flagged if item.misreads_wind],
        "months": months,
        "layout": vars(layout),
        "history": {name: [column(own, name) for own in history] for name in HISTORY},
        "month": frame.period.month,
    }


def column(rows: Iterable[Row | None], name: str) -> list[Any]:
    """One column's values, rounded, with None for a row that is None."""
    values = (None if row is None else getattr(row, name) for row in rows)
    return [round(value, DECIMALS) if isinstance(value, float) else value for value in values]


def columns(rows: Sequence[Row | None], *without: str) -> Columns | None:
    """A list for each column but `turbine` and those named; None if there are no rows."""
    names = next((row._fields for row in rows if row is not None), None)
    return names and {n: column(rows, n) for n in names if n not in ("turbine", *without)}


def columns_by(rows: Sequence[Row], key: str) -> dict[str, Columns | None]:
    """The `columns` for each value of `key`, by which the rows must be sorted."""
    return {value: columns(list(own), key) for value, own in groupby(rows, attrgetter(key))}


def per_turbine(rows: Sequence[Row], turbines: Iterable[str]) -> Columns | None:
    """The `columns` of one row a turbine, in the order of `turbines`; None where it has no row."""
    known = {row.turbine: row for row in rows}
    return columns([known.get(name) for name in turbines])


def script_json(data: object) -> Markup:
    """JSON without a "<", so that no name can end the script element that holds it."""
    text = json.dumps(data, separators=(",", ":"), default=str, allow_nan=False)
    return Markup(text.replace("<", "\\u003c"))
