"""The SQL files: migrations of the warehouse, and the queries on it."""

from functools import cache
from importlib.resources import files


@cache
def statement(name: str) -> str:
    """The text of one file, named by its path in this folder without the ending."""
    return files(__name__).joinpath(f"{name}.sql").read_text(encoding="utf-8")


def identifier(name: str) -> str:
    """A table or column name, quoted so that any text stays a name."""
    return '"' + name.replace('"', '""') + '"'


def literal(text: object) -> str:
    """A quoted string, for the few places where DuckDB takes no parameter."""
    return "'" + str(text).replace("'", "''") + "'"
