"""One results file, and one set of Parquet files, with the rows of many sites."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import groupby
from pathlib import Path

import duckdb

from windvitals.sql import identifier, literal, statement
from windvitals.warehouse.catalogue import Column, Table, published_tables
from windvitals.warehouse.migrations import run_script
from windvitals.warehouse.publishing import RESULTS_FILE, comments_on, put_in_place

MEMORY_LIMIT = "300MB"


class Combined:
    """The portfolio's file while it is written. Sites of different releases may share it."""

    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        self._connection = connection
        self.columns: dict[str, set[str]] = {}

    def add_site(self, name: str, results: Path) -> None:
        """Copies every table of a site's results."""
        self._run("portfolio/combine/open_site", file=literal(results))
        try:
            rows = self._run("portfolio/combine/columns").fetchall()
            for (table, comment), own in groupby(rows, key=lambda row: row[:2]):
                columns = tuple(Column(*row[2:]) for row in own)
                # A user may have made tables of their own in the file.
                if columns[0].name == "site" and comment:
                    self._make_room(Table(table, comment, columns))
                    self._run("portfolio/combine/copy", table=identifier(table), site=literal(name))
        finally:
            self._run("portfolio/combine/close_site")

    def add_standings(self, rows: Sequence[Mapping[str, object]]) -> None:
        """The table `portfolio_sites`."""
        self._make_room(portfolio_table())
        for row in rows:
            self._connection.execute(statement("portfolio/combine/add_row"), {"row": row})

    def _make_room(self, table: Table) -> None:
        name, known = identifier(table.name), self.columns.setdefault(table.name, set())
        new = [f"{identifier(c.name)} {c.type}" for c in table.columns if c.name not in known]
        if not known:
            self._run("portfolio/combine/create", table=name, columns=", ".join(new))
        for column in new if known else ():
            self._run("portfolio/combine/add_column", table=name, column=column)
        for names in comments_on(table) if new else ():
            self._run("publish/comment", **names)
        known.update(column.name for column in table.columns)

    def _run(self, name: str, /, **names: str) -> duckdb.DuckDBPyConnection:
        return self._connection.execute(statement(name).format(**names))


def portfolio_table() -> Table:
    """`portfolio_sites`, as its comments describe it."""
    with duckdb.connect() as connection:
        connection.execute(statement("portfolio/combine/own_schema"))
        run_script(connection, statement("portfolio/tables"))
        return published_tables(connection)[0]


def last_members(out: Path) -> list[tuple[str, str]]:
    """The name and folder of each site of the portfolio in `out`, if that can be read."""
    try:
        with duckdb.connect() as connection:
            connection.execute(statement("report/open").format(file=literal(out / RESULTS_FILE)))
            return connection.execute(statement("portfolio/combine/members")).fetchall()
    except duckdb.Error:
        return []


@contextmanager
def combining(stage: Path) -> Iterator[Combined]:
    """Writes the files in an empty folder."""
    (stage / "parquet").mkdir(parents=True)
    settings = {"memory_limit": MEMORY_LIMIT, "temp_directory": str(stage / "spill")}
    with duckdb.connect(config={"autoinstall_known_extensions": False, **settings}) as connection:
        connection.execute(statement("publish/attach").format(file=literal(stage / RESULTS_FILE)))
        combined = Combined(connection)
        yield combined
        for table in combined.columns:
            file = literal(stage / "parquet" / f"{Path(table).name}.parquet")
            sql = statement("publish/parquet").format(table=identifier(table), file=file)
            connection.execute(sql)
        connection.execute(statement("publish/flush"))


def put_all_in_place(stage: Path, out: Path) -> list[str]:
    """Moves the written files. Gives a message for each that another program holds open."""
    (out / "parquet").mkdir(exist_ok=True)
    files = [*sorted(stage.glob("parquet/*")), *stage.glob("*.html"), stage / RESULTS_FILE]
    held = [put_in_place(file, out / file.relative_to(stage)) for file in files]
    return [message for message in held if message]
