"""The report: one HTML file that holds its own styles, scripts and data."""

from datetime import date
from importlib.resources import files
from pathlib import Path

import jinja2
from markupsafe import Markup

from windvitals.report import wording
from windvitals.report.attention import assess, clause
from windvitals.report.chart_data import farm_json, turbine_json
from windvitals.report.contents import read_contents
from windvitals.report.layout import lay_out
from windvitals.report.period import choose_period
from windvitals.report.published import open_published

FILTERS = (
    *(wording.number, wording.mwh, wording.energy, wording.share, wording.deviation),
    *(wording.counted, wording.month_name, wording.months_name, wording.listed, wording.words),
    *(wording.cause_name, wording.status_name, clause, turbine_json),
)


def render(out: Path, month: date | None = None) -> str:
    """The HTML of a month's report, by default the last, from the tables published in `out`."""
    with open_published(out) as published:
        period = choose_period(published.rows("months"), month)
        contents = read_contents(published, period)
    attention = assess(
        contents.findings, contents.ranking, contents.month.totals, contents.notes, period
    )
    layout = lay_out([page.facts for page in contents.turbines])
    plotly_js = files("plotly").joinpath("package_data", "plotly.min.js").read_text("utf-8")
    page = _environment().get_template("page.html")
    return page.render(
        vars(contents),
        months=contents.months,
        places=contents.places,
        attention=attention,
        layout=layout,
        state_meanings=wording.STATES,
        farm_json=farm_json(contents, attention, layout),
        plotly_js=Markup(plotly_js),
    )


def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("windvitals.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update({function.__name__: function for function in FILTERS})
    environment.globals["asset"] = _asset
    return environment


def _asset(name: str) -> Markup:
    return Markup(files("windvitals.report").joinpath("templates", name).read_text("utf-8"))
