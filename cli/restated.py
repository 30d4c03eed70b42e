"""The restatements of a run that matter, as a line or two for the terminal."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

Row = Mapping[str, Any]


def restated_lines(rows: Sequence[Row]) -> Iterator[str]:
    """The largest change of a month's figures, and the first of a finding, each with its reason."""
    of_findings = [row for row in rows if row["figure"].startswith("finding")]
    of_months = [row for row in rows if not row["figure"].startswith("finding")]
    for alike in filter(None, (of_months, of_findings)):
        row, more = alike[0], f" And {len(alike) - 1} more." * (len(alike) > 1)
        place = f"{row['turbine'] or 'Whole farm'}, {row['month']:%Y-%m}"
        yield f"{place}: {_change(row)}. Reason: {row['reason'].rstrip('.')}.{more}"


def _change(row: Row) -> str:
    figure, old, new = row["figure"], row["old_value"], row["new_value"]
    if figure == "finding":
        before, now = (row[key] or "none" for key in ("old_finding", "new_finding"))
        return f"the finding was {before} and is {now}"
    style = ",.0f" if figure.endswith("_kwh") else ".1%"
    before, now = ("unknown" if value is None else format(value, style) for value in (old, new))
    is_relative = figure.endswith("_kwh") and old and new is not None
    share = f" ({100 * (new - old) / abs(old):+z.1f} %)" if is_relative else ""
    return f"{figure} was {before} and is {now}{share}"
