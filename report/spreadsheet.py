"""Writes tables as an Excel workbook, in which any text stays text."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from pathlib import Path
from typing import Any

import xlsxwriter

from windvitals.config.errors import WindvitalsError

MAX_ROWS, MAX_LETTERS = 1_048_575, 32_767
# By the unit that ends a heading. A share is stored as such, and shown in per cent.
FORMATS = {"(MWh)": "#,##0.0", "(h)": "#,##0.00", "(%)": "0.00%", "(money)": "#,##0"}
WIDTHS = (10, 70)


@dataclass(frozen=True)
class Sheet:
    """`choices` has the values that a user may pick in some columns, by their headings."""

    name: str
    headings: Sequence[str]
    rows: Sequence[Sequence[object]]
    choices: Mapping[str, Sequence[str]] = field(default_factory=dict)


def write_sheets(path: Path, sheets: Sequence[Sheet], currency: str | None) -> None:
    """One sheet for each, with its headings frozen. Nothing in it is a formula or a link."""
    for sheet in sheets:
        if len(sheet.rows) > MAX_ROWS:
            raise WindvitalsError(
                f"The sheet {sheet.name} has {len(sheet.rows):,} rows, more than Excel holds. Read "
                "them from results.duckdb."
            )
    with path.open("wb") as file, xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        styles = {unit: book.add_format({"num_format": shown}) for unit, shown in FORMATS.items()}
        styles |= {
            "heading": book.add_format({"bold": True, "bottom": 1, "text_wrap": True}),
            # The text format also keeps a cell from becoming a formula when it is edited.
            "text": book.add_format({"num_format": "@"}),
            "long": book.add_format({"text_wrap": True, "valign": "top"}),
            "time": book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"}),
            "day": book.add_format({"num_format": "yyyy-mm-dd"}),
        }
        for sheet in sheets:
            _write_sheet(book, sheet, styles, currency)


def _write_sheet(book: Any, sheet: Sheet, styles: Mapping[str, Any], currency: str | None) -> None:
    page = book.add_worksheet(sheet.name)
    for column, heading in enumerate(sheet.headings):
        shown = heading.replace("(money)", f"({currency or 'money'})")
        page.write_string(0, column, shown, styles["heading"])
        values = [row[column] for row in sheet.rows]
        number_style = styles.get(heading[heading.rfind("(") :]) if "(" in heading else None
        for row, value in enumerate(values, start=1):
            _write_cell(page, row, column, value, number_style, styles)
        letters = [len(str(v)) for v in values if isinstance(v, str | date)] + [len(shown) * 0.6]
        page.set_column(column, column, min(max(*letters, WIDTHS[0]) + 3, WIDTHS[1]))
        if choices := sheet.choices.get(heading):
            page.data_validation(1, column, len(values), column, _listed(book, choices))
    page.freeze_panes(1, 0)
    page.autofilter(0, 0, len(sheet.rows), len(sheet.headings) - 1)


def _write_cell(
    page: Any, row: int, column: int, value: object, number_style: Any, styles: Mapping[str, Any]
) -> None:
    if isinstance(value, str):
        # Excel shows a long cell in the text format as ####.
        style = styles["long" if len(value) > WIDTHS[1] else "text"]
        page.write_string(row, column, value[:MAX_LETTERS], style)
    elif isinstance(value, bool):
        page.write_boolean(row, column, value)
    elif isinstance(value, date):
        page.write_datetime(
            row, column, value, styles["time" if type(value) is datetime else "day"]
        )
    elif value is not None:
        page.write_number(row, column, value, number_style)


def _listed(book: Any, choices: Sequence[str]) -> dict[str, object]:
    """A list within a cell's rule may have only 255 letters, so this one has a hidden sheet."""
    page = book.add_worksheet()
    for row, choice in enumerate(choices):
        page.write_string(row, 0, choice)
    page.hide()
    return {"validate": "list", "source": f"='{page.name}'!$A$1:$A${len(choices)}"}
