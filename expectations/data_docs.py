"""Great Expectations' pages for validation results, made to need no network."""

import re
from collections.abc import Sequence
from html import escape

import numpy as np
from great_expectations.core import ExpectationSuiteValidationResult
from great_expectations.core.run_identifier import RunIdentifier
from great_expectations.render.renderer import ValidationResultsPageRenderer
from great_expectations.render.view import DefaultJinjaPageView

# The pages fetch their scripts, fonts and styles from the web. All of that is taken out, and the
# policy holds the browser to it.
REMOTE = re.compile(
    r"<(script|style|nav|footer)\b.*?</\1>|<(link|img)\b[^>]*>|\s(href|src)=\"(https?:)?//[^\"]*\"",
    re.S | re.I,
)
HEAD = """<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<style>
body { font: 15px/1.5 system-ui, sans-serif; max-width: 64rem; margin: 2rem auto; padding: 0 1rem; }
table { border-collapse: collapse; margin: .5rem 0; }
th, td { border-bottom: 1px solid #ccc; padding: .3rem .8rem; text-align: left; }
.badge { background: #eee; border-radius: 3px; padding: 0 .3em; }
.text-success::before { content: "\\2713"; color: #007a55; font-style: normal; }
.text-danger::before { content: "\\2717"; color: #c04000; font-style: normal; }
.modal, .navigation-pane, .ge-navigation-sidebar-container, button { display: none; }
</style>"""


def result_page(result: ExpectationSuiteValidationResult, title: str) -> str:
    """One validation's page. Only numbers and signal names reach the renderer's templates."""
    result.meta["run_id"] = RunIdentifier(run_name="windvitals")
    for one in result.results:
        # The renderer cannot print NumPy's numbers.
        if isinstance(observed := one.result.get("observed_value"), np.generic):
            one.result["observed_value"] = observed.item()
        if one.expectation_config:
            one.expectation_config.description = None
    page = DefaultJinjaPageView().render(ValidationResultsPageRenderer().render(result))
    page = REMOTE.sub("", page).replace("<head>", f"<head>{HEAD}", 1)
    heading = f'<p><a href="index.html">All turbines</a></p><h1>{escape(title)}</h1>'
    return re.sub(r"<body\b[^>]*>", lambda tag: tag[0] + heading, page, count=1)


def index_page(
    title: str, pages: Sequence[tuple[str, str, ExpectationSuiteValidationResult]]
) -> str:
    """Links to the pages, each given as its file, its turbine and its result."""
    rows = "".join(
        f'<tr><td><a href="{file}">{escape(turbine)}</a></td>'
        f"<td>{sum(bool(one.success) for one in result.results)} of {len(result.results)}</td></tr>"
        for file, turbine, result in pages
    )
    return (
        f"<!DOCTYPE html><html><head>{HEAD}<title>{escape(title)}</title></head><body>"
        f"<h1>{escape(title)}</h1><table><tr><th>Turbine</th><th>Expectations met</th></tr>"
        f"{rows}</table></body></html>"
    )
