"""The report's rows and JSON in the shapes of release 0.1.0, for the scripts that call them.

The page uses none of this, and a new section adds nothing here.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from markupsafe import Markup

from windvitals.report.attention import Attention
from windvitals.report.chart_json import column, columns, columns_by, farm_data, script_json
from windvitals.report.frame import Frame, read_frame
from windvitals.report.layout import Layout
from windvitals.report.period import Period
from windvitals.report.published import Published, Row, by_turbine
from windvitals.report.wording import cause_name, words

_TURBINE_QUERIES = {
    "records": "health/scatter",
    "curves": "health/curves",
    "deviations": "health/deviations",
    "methods": "curves/methods",
    "verification": "warranty/verification",
    "dynamic_health": "dynamics/dynamic_health",
    "dynamic_curves": "dynamics/dynamic_curves",
}


@dataclass(frozen=True)
class Span:
    """The farm over the report's month, or over the twelve months that end with it."""

    totals: Row
    causes: Sequence[Row]
    alarms: Sequence[Row]
    indices: Mapping[str, Row]
    control_chart: Sequence[Row]


@dataclass(frozen=True)
class TurbinePage:
    """One turbine's section."""

    facts: Row
    findings: Sequence[Row]
    history: Sequence[Row]
    records: Sequence[Row]
    curves: Sequence[Row]
    deviations: Sequence[Row]
    methods: Sequence[Row]
    verification: Sequence[Row]
    dynamic_health: Sequence[Row]
    dynamic_curves: Sequence[Row]


@dataclass(frozen=True)
class Contents:
    """The rows behind one report. Turbines are in the order of their names."""

    site: Row
    period: Period
    month: Span
    year: Span
    year_before: Row
    turbines: Sequence[TurbinePage]
    ranking: Sequence[Row]
    findings: Sequence[Row]
    dynamic_health: Sequence[Row]
    farm_models: Sequence[Row]
    states: Sequence[Row]
    strategies: Sequence[Row]
    notes: Sequence[Row]

    @property
    def months(self) -> list[date]:
        return _frame(self).months

    @property
    def places(self) -> dict[str, int]:
        return _frame(self).places


def read_contents(published: Published, period: Period) -> Contents:
    """The frame's rows, and those of the sections that release 0.1.0 had."""
    frame = read_frame(published, period)

    def rows(query: str, span: str = "year") -> list[Row]:
        return published.rows(query, **period.parameters | {"first": period.spans[span]})

    def span(name: str) -> Span:
        indices = {row.turbine: row for row in rows("health/indices", name)}
        alarms, control_chart = rows("losses/alarms", name), rows("farm/control_chart", name)
        return Span(frame.totals[name], frame.causes[name], alarms, indices, control_chart)

    parts = {name: by_turbine(rows(query)) for name, query in _TURBINE_QUERIES.items()}
    parts |= {"findings": by_turbine(frame.findings), "history": by_turbine(frame.history)}
    return Contents(
        site=frame.site,
        period=period,
        month=span("month"),
        year=span("year"),
        year_before=frame.year_before,
        turbines=[
            TurbinePage(facts, **{name: part[facts.turbine] for name, part in parts.items()})
            for facts in frame.turbines
        ],
        ranking=frame.ranking,
        findings=frame.findings,
        dynamic_health=rows("dynamics/dynamic_health"),
        farm_models=rows("farm/farm_models"),
        states=rows("filters/states"),
        strategies=rows("filters/strategies"),
        notes=frame.notes,
    )


def farm_json(contents: Contents, attention: Attention, layout: Layout) -> Markup:
    """`farm_data`, with the figures of both spans."""
    spans = {"month": _span(contents, contents.month), "year": _span(contents, contents.year)}
    return script_json(farm_data(_frame(contents), attention, layout) | {"spans": spans})


def turbine_json(page: TurbinePage) -> Markup:
    """A turbine's curves and findings."""
    return script_json(
        {
            "baseline": [page.facts.baseline_from, page.facts.baseline_to],
            "rated_power_kw": page.facts.rated_power_kw,
            "findings": [
                {"kind": words(f.kind), "first": f.first_month, "last": f.last_month}
                for f in page.findings
            ],
            "curves": columns_by(page.curves, "curve"),
            "deviations": columns(page.deviations),
            "dynamic": columns_by(page.dynamic_curves, "method"),
        }
    )


def _frame(contents: Contents) -> Frame:
    return Frame(
        site=contents.site,
        period=contents.period,
        totals={"month": contents.month.totals, "year": contents.year.totals},
        causes={"month": contents.month.causes, "year": contents.year.causes},
        year_before=contents.year_before,
        ranking=contents.ranking,
        history=[row for page in contents.turbines for row in page.history],
        findings=contents.findings,
        notes=contents.notes,
    )


def _span(contents: Contents, span: Span) -> dict[str, Any]:
    indices = [span.indices.get(name) for name in contents.places]
    return {
        "fleet_ratio": column(indices, "fleet_ratio"),
        "area_ratio": column(indices, "area_ratio"),
        "energy_kwh": span.totals.energy_kwh,
        "causes": [cause_name(row.cause) for row in span.causes],
        "lost_kwh": column(span.causes, "lost_kwh"),
        "control": columns(span.control_chart),
    }
