"""A contract's file of periods that were moved to another category by agreement."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from windvitals.config.section import did_you_mean, turbine_key
from windvitals.config.sources import category_named
from windvitals.readers.formats.tables import Table
from windvitals.readers.sources.periods import (
    HEADERS,
    Line,
    columns_by_words,
    lines_of,
    read_small_file,
    times_us_of,
)
from windvitals.readers.values.categories import stated_category
from windvitals.readers.values.stamps import DAY_US

WORDS = {
    # Beside the agreed category, a list of stops often keeps the one that it had.
    "former": r"(original|old|former|previous|logged|from) category",
    "category": r"category|kategorie|categorie|categoria|allocation|allocated",
    "note": r"notes?|comments?|reason|remarks?|agreement|bemerkung|kommentar|commentaire",
    **{key: HEADERS[key] for key in ("turbine", "end", "start")},
}
ALL_TURBINES = ("all", "*", "farm")
LAYOUT = "Give it the columns turbine, start, end and category, and note if you like."
# The month's workbook has a sheet to fill in.
SHEET = "To allocate"
COLUMNS = ["turbine", "start_time", "end_time", "category", "line", "note"]


def read_allocations(path: Path, zone: str, turbines: Sequence[str]) -> pd.DataFrame:
    """A row for each period and turbine, in the order of time, with the `COLUMNS`.

    A stamp is in `zone`, unless it or its header names another, and a bare day as the end is
    included. A row without a category is not agreed yet, and is passed over.
    """
    return read_small_file(
        path, lambda table: _allocations_in(table, zone, turbines), LAYOUT, SHEET
    )


def _allocations_in(table: Table, zone: str, turbines: Sequence[str]) -> pd.DataFrame:
    columns = columns_by_words(table, WORDS, single=("start", "end", "category"))
    if not columns.keys() >= {"start", "end", "category"}:
        raise table.error(f"its columns are {', '.join(table.headers[:6])[:120]}", LAYOUT)
    if "turbine" not in columns and len(turbines) > 1:
        raise table.error("no column names the turbine", f"{LAYOUT} For every turbine, write all.")
    lines = [(place, row) for place, row in lines_of(table) if row[columns["category"]]]
    if not lines:
        return pd.DataFrame(columns=COLUMNS)
    (start_us, end_us), _ = times_us_of(table, lines, [columns["start"], columns["end"]], zone)
    end_us = _with_whole_days(table, lines, columns["end"], end_us, zone)
    rows = []
    for (place, row), start, end in zip(lines, start_us, end_us, strict=True):
        if end <= start:
            raise table.error("the period does not end after it starts", "Correct it.", place)
        category = _category(table, place, row[columns["category"]])
        note = row[columns["note"]] if "note" in columns else ""
        named = row[columns["turbine"]] if "turbine" in columns else ALL_TURBINES[0]
        for name in _turbines(table, place, named, turbines):
            times = np.array([start, end], "M8[us]")
            rows.append((name, *times, category, f"{table.part.file.name}, {place}", note or None))
    agreed = pd.DataFrame(rows, columns=COLUMNS).sort_values(["start_time", "end_time"])
    return _without_overlaps(table, agreed)


def _with_whole_days(
    table: Table, lines: Sequence[Line], column: int, end_us: np.ndarray, zone: str
) -> np.ndarray:
    """A bare day ends at the next midnight. Among ends that have times, it is a midnight."""
    texts = [row[column] for _, row in lines]
    local = pd.DatetimeIndex(end_us.astype("M8[us]"), tz="UTC").tz_convert(zone).tz_localize(None)
    is_bare = np.array([":" not in text for text in texts]) & (local == local.normalize())
    if table.sheet not in ("", SHEET) and (local == local.normalize()).all():
        raise table.error(
            "every period ends at a midnight, and a workbook does not tell that from a whole day",
            "Write an end as 23:59:59 of its last day, or save the sheet as CSV.",
        )
    if not is_bare.any():
        return end_us
    if not is_bare.all():
        place, row = lines[int(is_bare.argmax())]
        raise table.error(
            f"the end '{row[column][:40]}' has no time, unlike the others, so that day may or may "
            "not be included",
            "Write its time, such as 00:00 or 24:00.",
            place,
        )
    after = (local + pd.Timedelta(DAY_US, "us")).tz_localize(zone, True, "shift_forward")
    return np.asarray(after.tz_convert(None).to_numpy("M8[us]").astype(np.int64))


def _category(table: Table, place: str, text: str) -> str:
    try:
        return (stated_category(text) or category_named(text)).value
    except ValueError as error:
        cause, _, hint = str(error).rpartition(" is not a category. ")
        raise table.error(f"{cause[:60]} is not a category", hint, place) from None


def _turbines(table: Table, place: str, text: str, turbines: Sequence[str]) -> Sequence[str]:
    if own := [name for name in turbines if turbine_key(name) == turbine_key(text)]:
        return own
    if text.lower() in ALL_TURBINES:
        return turbines
    hint = did_you_mean(text, list(turbines)) if text else "Name one, or write all."
    raise table.error(f"'{text[:40]}' is no turbine of the site", hint, place)


def _without_overlaps(table: Table, agreed: pd.DataFrame) -> pd.DataFrame:
    """Periods of one category may overlap, and then count once."""
    agreed = agreed.reset_index(drop=True)
    longest: dict[str, tuple[pd.Timestamp, str, str]] = {}
    for row in agreed.itertuples():
        end, category, line = longest.get(row.turbine, (row.start_time, row.category, ""))
        if row.start_time < end and row.category != category:
            raise table.error(
                f"{row.turbine} is {row.category} here, and {category} in "
                f"{line.rpartition(', ')[2]} at the same time",
                "Correct one of the two.",
                row.line.rpartition(", ")[2],
            )
        agreed.loc[row.Index, "start_time"] = max(row.start_time, end)
        if row.end_time > end:
            longest[row.turbine] = row.end_time, row.category, row.line
    return agreed[agreed.start_time < agreed.end_time]
