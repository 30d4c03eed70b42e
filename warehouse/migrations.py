"""Brings a warehouse to the current schema.

Version n is the folder `sql/migrations/v00n`. A released version never changes: a change of the
schema is a new folder, whose files run in the order of their names, in one transaction.
"""

import re
from collections.abc import Iterator
from importlib.resources import files

import duckdb

from windvitals.sql import literal, statement

_DESCRIBED_TABLE = re.compile(
    r"^-- ([^\n]+)\nCREATE (?:OR REPLACE )?TABLE (results\.\w+) \((.*?)^\);", re.M | re.S
)
_DESCRIBED_COLUMN = re.compile(r"^ +(\w+) [^\n]*?-- ([^\n]+)$", re.M)


def known_versions() -> dict[int, list[str]]:
    """The scripts of every version, in order."""
    folders = sorted(files("windvitals.sql").joinpath("migrations").iterdir(), key=lambda f: f.name)
    return {
        int(folder.name[1:]): [
            statement(f"migrations/{folder.name}/{name.removesuffix('.sql')}")
            for name in sorted(file.name for file in folder.iterdir())
            if name.endswith(".sql")
        ]
        for folder in folders
        if re.fullmatch(r"v\d+", folder.name)
    }


def stored_version(connection: duckdb.DuckDBPyConnection) -> int:
    """The version that a warehouse is at."""
    return int(connection.execute(statement("schema/version")).fetchall()[0][0])


def migrate(connection: duckdb.DuckDBPyConnection) -> None:
    """Applies each version that the warehouse lacks, whole or not at all."""
    connection.execute(statement("schema/begin"))
    for version, scripts in known_versions().items():
        if version > stored_version(connection):
            connection.begin()
            for script in scripts:
                run_script(connection, script)
            connection.execute(statement("schema/reached"), [version])
            connection.commit()


def run_script(connection: duckdb.DuckDBPyConnection, script: str) -> None:
    """Runs SQL that makes tables, and keeps its remarks as their descriptions."""
    connection.execute("\n".join([script, *_comments(script)]))


def _comments(script: str) -> Iterator[str]:
    """The remarks above a result table and behind its columns, as comments in the database."""
    for remark, table, columns in _DESCRIBED_TABLE.findall(script):
        yield f"COMMENT ON TABLE {table} IS {literal(remark)};"
        for column, text in _DESCRIBED_COLUMN.findall(columns):
            yield f'COMMENT ON COLUMN {table}."{column}" IS {literal(text)};'
