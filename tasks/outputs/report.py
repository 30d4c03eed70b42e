"""Puts the report in place. It needs no Prefect, so that `windvitals report` is quick."""

from collections.abc import Callable
from datetime import date
from pathlib import Path

from windvitals.config.errors import ConfigError, WindvitalsError
from windvitals.report.page import render
from windvitals.warehouse.publishing import RESULTS_FILE, put_in_place

REPORT_FILE, WORKBOOK_FILE = "report.html", "report.xlsx"


def render_report(out: Path, month: date | None = None) -> Path:
    """Writes the report of a month, by default the last, from the tables published in `out`."""
    return _put(out, REPORT_FILE, lambda to: to.write_text(render(out, month), encoding="utf-8"))


def render_workbook(out: Path, month: date | None = None) -> Path:
    """The same month's tables as an Excel workbook."""
    from windvitals.report.workbook import write_workbook

    return _put(out, WORKBOOK_FILE, lambda to: write_workbook(out, to, month))


def _put(out: Path, name: str, write: Callable[[Path], object]) -> Path:
    if not (out / RESULTS_FILE).is_file():
        raise ConfigError(
            f"{out / RESULTS_FILE} does not exist. Run `windvitals backfill` on the site first."
        )
    draft = out / f".{name}"
    try:
        write(draft)
        if held := put_in_place(draft, out / name):
            raise WindvitalsError(held)
    finally:
        draft.unlink(missing_ok=True)
    return out / name
