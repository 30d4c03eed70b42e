"""The report: one HTML file that holds its own styles, scripts and data."""

from datetime import date
from functools import cache
from importlib.resources import files
from pathlib import Path

import jinja2
from markupsafe import Markup

from windvitals.report import chart_json, evidence, owner, wording
from windvitals.report.attention import assess, clause, finding_name
from windvitals.report.frame import read_frame
from windvitals.report.layout import lay_out
from windvitals.report.period import choose_period
from windvitals.report.published import by_turbine, open_published
from windvitals.report.section import read_sections

FILTERS = (
    *(wording.number, wording.mwh, wording.energy, wording.share, wording.deviation),
    *(wording.counted, wording.month_name, wording.months_name, wording.listed, wording.words),
    *(wording.cause_name, wording.status_name, clause, finding_name),
    *(chart_json.column, chart_json.columns, chart_json.columns_by, chart_json.per_turbine),
    *(chart_json.script_json, wording.day_name, evidence.cause_text, evidence.explain_command),
    *(owner.budget_line, owner.contract_lines, owner.yield_line, owner.availability_text),
    *(owner.step_name, owner.year_name, owner.local_time),
    *(owner.waterfall, owner.potential_waterfall),
)


def render(out: Path, month: date | None = None) -> str:
    """The HTML of a month's report, by default the last, from the tables published in `out`."""
    # The file stays open, since the sections' templates ask for their rows as they are rendered.
    with open_published(out) as published:
        period = choose_period(published.rows("months"), month)
        frame = read_frame(published, period)
        totals = frame.totals["month"]
        attention = assess(frame.findings, frame.ranking, totals, frame.notes, period)
        layout = lay_out(frame.turbines)
        page = environment().get_template("page.html")
        return page.render(
            vars(frame),
            sections=read_sections(published, period),
            turbines=frame.turbines,
            months=frame.months,
            places=frame.places,
            findings_of=by_turbine(frame.findings),
            history_of=by_turbine(frame.history),
            attention=attention,
            restatements=published.rows("restatements/recent", **period.parameters),
            layout=layout,
            state_meanings=wording.STATES,
            farm_data=chart_json.farm_data(frame, attention, layout),
            charts_of=evidence.report_charts(published, frame.findings, period),
            finding_places={row.finding_id: place for place, row in enumerate(frame.findings)},
        )


@cache
def environment() -> jinja2.Environment:
    """The templates, with their filters and assets."""
    folders = [
        jinja2.PackageLoader("windvitals.report", name) for name in ("templates", "sections")
    ]
    templates = jinja2.Environment(
        loader=jinja2.ChoiceLoader(folders),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters.update({function.__name__: function for function in FILTERS})
    plotly_js = files("plotly").joinpath("package_data", "plotly.min.js").read_text("utf-8")
    templates.globals.update(asset=_asset, plotly_js=Markup(plotly_js))
    return templates


def _asset(name: str) -> Markup:
    return Markup(files("windvitals.report").joinpath("templates", name).read_text("utf-8"))
