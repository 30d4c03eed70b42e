"""The private DuckDB file of a site. Only the flow's process opens it."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import duckdb
import numpy as np
import pandas as pd
import pyarrow as pa
from joblib import cpu_count
from numpy.typing import NDArray

from windvitals.config.errors import WindvitalsError
from windvitals.sql import statement
from windvitals.warehouse.migrations import known_versions, migrate, stored_version

Arrays = dict[str, NDArray[Any]]


class Warehouse:
    """Runs the files of `sql/` by name.

    Keyword arguments are a statement's `$parameters`; an Arrow table among them is a relation
    of that name. `names` fills its `{placeholders}`, with names from this program only.
    """

    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        self.connection = connection

    def execute(self, sql: str, /, names: Mapping[str, str] | None = None, **given: Any) -> None:
        """Runs a statement for its effect."""
        with self._bound(given) as parameters:
            self.connection.execute(_text(sql, names), parameters)

    def table(self, sql: str, /, names: Mapping[str, str] | None = None, **given: Any) -> pa.Table:
        """Runs a statement and returns its rows."""
        with self._bound(given) as parameters:
            return self.connection.sql(_text(sql, names), params=parameters).to_arrow_table()

    def rows(self, sql: str, /, names: Mapping[str, str] | None = None, **given: Any) -> list[Any]:
        """The rows as tuples of Python values."""
        columns = self.table(sql, names, **given).columns
        return list(zip(*(column.to_pylist() for column in columns), strict=True))

    def arrays(self, sql: str, /, names: Mapping[str, str] | None = None, **given: Any) -> Arrays:
        """The columns as arrays, with NaN for a NULL number."""
        table = self.table(sql, names, **given)
        return {name: table[name].to_numpy() for name in table.column_names}

    def frame(
        self, sql: str, /, names: Mapping[str, str] | None = None, **given: Any
    ) -> pd.DataFrame:
        """The rows as a frame, with dates as datetime64."""
        return self.table(sql, names, **given).to_pandas(date_as_object=False)

    def append(self, table: str, rows: pa.Table) -> None:
        """Adds rows to a table, matching the columns by name."""
        self.execute("tables/append", {"table": table}, new_rows=rows)

    def setting(self, name: str) -> str | None:
        """A value that an earlier run left."""
        found = self.rows("state/setting", name=name)
        return found[0][0] if found else None

    def remember(self, name: str, value: str) -> None:
        """Leaves a value for later runs."""
        self.execute("state/remember", name=name, value=value)

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """All of the block's changes, or none."""
        self.connection.begin()
        try:
            yield
        except BaseException:
            self.connection.rollback()
            raise
        self.connection.commit()

    @contextmanager
    def _bound(self, given: dict[str, Any]) -> Iterator[dict[str, Any]]:
        relations = {name: value for name, value in given.items() if isinstance(value, pa.Table)}
        for name, relation in relations.items():
            self.connection.register(name, relation)
        yield {
            name: value.item() if isinstance(value, np.generic) else value
            for name, value in given.items()
            if name not in relations
        }
        for name in relations:
            self.connection.unregister(name)


def _text(sql: str, names: Mapping[str, str] | None) -> str:
    return statement(sql).format_map(names) if names else statement(sql)


@contextmanager
def open_warehouse(path: Path, scratch: Path, memory_mb: int) -> Iterator[Warehouse]:
    """Opens a site's warehouse, creating or migrating it as needed."""
    settings: dict[str, Any] = {
        "autoinstall_known_extensions": False,
        "memory_limit": f"{memory_mb}MB",
        "temp_directory": str(scratch / "spill"),
        # Each thread holds row groups of its own, so memory decides how many can work.
        "threads": min(cpu_count(), max(1, memory_mb // 100)),
        # Every checkpoint compresses the last row group of each table again.
        "checkpoint_threshold": "128MB",
    }
    if path.exists():
        _refuse_if_unreadable(path)
    else:
        # Made aside, so that a kill cannot leave half a file under the real name.
        with duckdb.connect(scratch / path.name, config=settings) as connection:
            migrate(connection)
        path.with_name(f"{path.name}.wal").unlink(missing_ok=True)
        (scratch / path.name).replace(path)
    with duckdb.connect(path, config=settings) as connection:
        connection.execute(statement("schema/session"))
        migrate(connection)
        yield Warehouse(connection)


def _refuse_if_unreadable(path: Path) -> None:
    try:
        with duckdb.connect(path, read_only=True) as connection:
            version = stored_version(connection)
    except duckdb.Error as error:
        raise WindvitalsError(
            f"{path} cannot be opened and was left as it is: {str(error).splitlines()[0]} "
            "Close any program that holds it; if a newer windvitals wrote it, upgrade; if it is "
            "damaged, restore a backup, or move it away to rebuild it from the exports."
        ) from None
    if version > max(known_versions()):
        raise WindvitalsError(
            f"{path} was written by a newer windvitals (schema {version}; this one knows up to "
            f"{max(known_versions())}) and was left as it is. Upgrade windvitals."
        )
