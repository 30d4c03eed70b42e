"""The JSON from which the page's scripts draw. A turbine's is parsed only when it is picked."""

import json
from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby
from operator import attrgetter
from typing import Any

from markupsafe import Markup

from windvitals.report.attention import Attention
from windvitals.report.contents import Contents, Span, TurbinePage
from windvitals.report.layout import Layout
from windvitals.report.published import Row
from windvitals.report.wording import cause_name, words

# A hundredth of a per cent in a ratio, and finer than any chart in everything else.
DECIMALS = 4
HISTORY = ("area_ratio", "fleet_ratio", "fleet_ratio_low", "fleet_ratio_high", "coverage")


def farm_json(contents: Contents, attention: Attention, layout: Layout) -> Markup:
    """Lists follow the order of `names`; those in `history` then the order of `months`."""
    places, months = contents.places, contents.months
    flagged = [(i, places[i.subject]) for i in attention.current if i.turbine in places]
    by_month = [{row.month: row for row in page.history} for page in contents.turbines]
    return _script_text(
        {
            "names": list(places),
            "weakest_first": [places[row.turbine] for row in contents.ranking],
            "flagged": [place for _, place in flagged],
            "misread": [place for item, place in flagged if item.misreads_wind],
            "months": months,
            "layout": vars(layout),
            "history": {
                name: [_values(map(own.get, months), name) for own in by_month] for name in HISTORY
            },
            "spans": {"month": _span(contents.month, places), "year": _span(contents.year, places)},
            "month": contents.period.month,
        }
    )


def turbine_json(page: TurbinePage) -> Markup:
    """A turbine's curves and findings."""
    return _script_text(
        {
            "baseline": [page.facts.baseline_from, page.facts.baseline_to],
            "rated_power_kw": page.facts.rated_power_kw,
            "findings": [
                {"kind": words(f.kind), "first": f.first_month, "last": f.last_month}
                for f in page.findings
            ],
            "curves": _grouped(page.curves, "curve"),
            "deviations": _columns(page.deviations),
            "dynamic": _grouped(page.dynamic_curves, "method"),
        }
    )


def _span(span: Span, turbines: Iterable[str]) -> dict[str, Any]:
    indices = [span.indices.get(name) for name in turbines]
    return {
        "fleet_ratio": _values(indices, "fleet_ratio"),
        "area_ratio": _values(indices, "area_ratio"),
        "energy_kwh": span.totals.energy_kwh,
        "causes": [cause_name(row.cause) for row in span.causes],
        "lost_kwh": _values(span.causes, "lost_kwh"),
        "control": _columns(span.control_chart),
    }


def _grouped(rows: Sequence[Row], column: str) -> dict[str, Any]:
    return {key: _columns(list(own), column) for key, own in groupby(rows, attrgetter(column))}


def _columns(rows: Sequence[Row], *without: str) -> dict[str, list[Any]] | None:
    if not rows:
        return None
    return {n: _values(rows, n) for n in rows[0]._fields if n not in ("turbine", *without)}


def _values(rows: Iterable[Row | None], column: str) -> list[Any]:
    values = (None if row is None else getattr(row, column) for row in rows)
    return [round(value, DECIMALS) if isinstance(value, float) else value for value in values]


def _script_text(data: Mapping[str, Any]) -> Markup:
    """JSON without a "<", so that no name can end the script element that holds it."""
    text = json.dumps(data, separators=(",", ":"), default=str, allow_nan=False)
    return Markup(text.replace("<", "\\u003c"))
