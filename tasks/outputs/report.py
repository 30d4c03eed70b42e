"""Puts the report in place. It needs no Prefect, so that `windvitals report` is quick."""

from datetime import date
from pathlib import Path

from windvitals.config.errors import ConfigError, WindvitalsError
from windvitals.report.page import render
from windvitals.warehouse.publishing import RESULTS_FILE, put_in_place

REPORT_FILE = "report.html"


def render_report(out: Path, month: date | None = None) -> Path:
    """Writes the report of a month, by default the last, from the tables published in `out`."""
    if not (out / RESULTS_FILE).is_file():
        raise ConfigError(
            f"{out / RESULTS_FILE} does not exist. Run `windvitals backfill` on the site first."
        )
    draft = out / f".{REPORT_FILE}"
    try:
        draft.write_text(render(out, month), encoding="utf-8")
        if held := put_in_place(draft, out / REPORT_FILE):
            raise WindvitalsError(held)
    finally:
        draft.unlink(missing_ok=True)
    return out / REPORT_FILE
