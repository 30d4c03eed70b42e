"""The published tables, as the schema's comments describe them."""

from dataclasses import dataclass
from itertools import groupby

import duckdb

from windvitals.sql import statement

# Published as Parquet by month, and so not held in a table.
RECORDS = "records"


@dataclass(frozen=True)
class Column:
    name: str
    type: str
    description: str


@dataclass(frozen=True)
class Table:
    """A published table. Its comment ends with its key."""

    name: str
    comment: str
    columns: tuple[Column, ...]

    @property
    def description(self) -> str:
        return self.comment.rpartition(" Key: ")[0]

    @property
    def key(self) -> tuple[str, ...]:
        return tuple(self.comment.rpartition(" Key: ")[2].rstrip(".").split(", "))


SITE = Column("site", "VARCHAR", "The site's name.")


def published_tables(connection: duckdb.DuckDBPyConnection) -> list[Table]:
    """Every published table of a migrated warehouse, with the `site` that publishing adds."""
    rows = connection.execute(statement("schema/catalogue")).fetchall()
    return [
        Table(name, comment, (SITE, *(Column(*row[2:]) for row in columns)))
        for (name, comment), columns in groupby(rows, key=lambda row: row[:2])
    ]
