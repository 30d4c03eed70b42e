"""Reads the published tables. The report knows nothing else."""

import glob
import math
import re
from collections import defaultdict, namedtuple
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import Any

import duckdb

from windvitals.config.errors import WindvitalsError
from windvitals.report.additions import fill_in_additions
from windvitals.sql import literal, statement

# A named tuple with the columns that its query declares.
Row = Any
Parameter = date | int | str | list[str] | None

_SETTINGS: dict[str, Any] = {
    "autoinstall_known_extensions": False,
    "memory_limit": "250MB",
    "temp_directory": "",
    # One thread adds up in one order, so the same tables give the same report.
    "threads": 1,
}


class Published:
    """Runs the report's queries on a site's `out` folder."""

    def __init__(self, connection: duckdb.DuckDBPyConnection, out: Path) -> None:
        self._connection, self._out = connection, out

    def rows(self, query: str, /, **given: Parameter) -> list[Row]:
        """A query's rows, with None for any number that is not finite.

        `totals` is in sql/report.sql, and `losses/alarms` in sql/losses/report.sql. `$records`
        stands for the Parquet file of `$month`; without that file such a query has no rows.
        """
        names, found = self.table(query, **given)
        return list(map(namedtuple("row", names)._make, found))  # type: ignore[attr-defined]

    def table(self, query: str, /, **given: Parameter) -> tuple[list[str], list[list[object]]]:
        """The names of a query's columns, which may be any text, and its rows."""
        analysis, _, name = query.rpartition("/")
        text = statement(f"{analysis}/report/{name}" if analysis else f"report/{name}")
        if re.search(r"\$records\b", text):
            given["records"] = self._records_file(given["month"])
            if given["records"] is None:
                return [], []
        # Bound parameters would make DuckDB import pandas, which takes longer than the report.
        found = self._connection.execute(re.sub(r"\$(\w+)", lambda m: _constant(given[m[1]]), text))
        names = [column[0] for column in found.description]
        return names, [list(map(_known, values)) for values in found.fetchall()]

    def records(self, month: date) -> list[Row]:
        """The points of a month by turbine and state; none if its Parquet file is not there."""
        return self.rows("health/scatter", month=month)

    def record_files(self, months: Iterable[date]) -> dict[date, str]:
        """The Parquet files of those months that have one, as a query takes them."""
        return {month: file for month in months if (file := self._records_file(month))}

    def _records_file(self, month: Parameter) -> str | None:
        if not isinstance(month, date):
            return None
        file = (self._out / "parquet" / "records" / f"{month:%Y-%m}.parquet").absolute()
        # DuckDB takes brackets and stars in a path for a pattern.
        return glob.escape(str(file)) if file.is_file() else None


@contextmanager
def open_published(out: Path) -> Iterator[Published]:
    """Opens results.duckdb read-only, beside any other reader."""
    file = (out / "results.duckdb").absolute()
    try:
        with duckdb.connect(config=_SETTINGS) as connection:
            connection.execute(statement("report/open").format(file=literal(file)))
            fill_in_additions(connection)
            yield Published(connection, out)
    except (duckdb.IOException, duckdb.InvalidInputException, duckdb.CatalogException) as error:
        raise WindvitalsError(
            f"The results in {out} cannot be read: {str(error).splitlines()[0]} Close any program "
            "that has them open for writing, or publish them again with `windvitals backfill`."
        ) from None


def by_turbine(rows: Iterable[Row]) -> defaultdict[str, list[Row]]:
    """The rows of each turbine in their order, and none for any other turbine."""
    groups = defaultdict(list)
    for row in rows:
        groups[row.turbine].append(row)
    return groups


def _constant(value: Parameter) -> str:
    if value is None:
        return "NULL::DATE"
    if isinstance(value, date):
        return f"DATE '{value}'"
    if isinstance(value, list):
        return f"[{', '.join(map(literal, value))}]::VARCHAR[]"
    return literal(value) if isinstance(value, str) else str(value)


def _known(value: object) -> object:
    return None if isinstance(value, float) and not math.isfinite(value) else value
