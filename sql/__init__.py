"""The SQL files: migrations of the warehouse, and the queries on it."""

import re
from functools import cache
from importlib.resources import files


@cache
def statement(name: str) -> str:
    """The statement `a/b`: the file `a/b.sql`, or the part of `a.sql` under `-- name: b`."""
    whole = files(__name__).joinpath(f"{name}.sql")
    if whole.is_file():
        return whole.read_text(encoding="utf-8")
    file, _, part = name.rpartition("/")
    _, *pieces = re.split(r"^-- name: (\w+)\n", statement(file) if file else "", flags=re.M)
    named = dict(zip(pieces[::2], pieces[1::2], strict=True))
    if part not in named:
        raise FileNotFoundError(f"There is no SQL statement '{name}'")
    return named[part]


def identifier(name: str) -> str:
    """A table or column name, quoted so that any text stays a name."""
    return '"' + name.replace('"', '""') + '"'


def literal(text: object) -> str:
    """A quoted string, for the few places where DuckDB takes no parameter."""
    return "'" + str(text).replace("'", "''") + "'"
