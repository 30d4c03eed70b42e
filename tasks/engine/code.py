"""A hash of the code behind a result, so that no change to a method can leave it stale."""

import ast
import hashlib
import pkgutil
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path

PACKAGE = "windvitals"


@cache
def code_hash(module: str) -> str:
    """Covers the module, all of windvitals that it imports however indirectly, and their SQL.

    A package that is imported as a whole counts with all its modules.
    """
    seen: set[Path] = set()
    waiting = [_file_of(module)]
    while waiting:
        if (file := waiting.pop()) not in seen:
            seen.add(file)
            waiting += _used_by(file) if file.suffix == ".py" else ()
    texts = sorted(file.read_text(encoding="utf-8") for file in seen)
    return hashlib.sha256("\0".join(texts).encode()).hexdigest()[:16]


@cache
def _used_by(file: Path) -> tuple[Path, ...]:
    used: list[Path] = []
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and (node.module or "").startswith(f"{PACKAGE}."):
            source = _file_of(str(node.module))
            for alias in node.names:
                used += _submodules(str(node.module), source, alias.name) or [source]
        elif isinstance(node, ast.Import):
            used += [_file_of(a.name) for a in node.names if a.name.startswith(f"{PACKAGE}.")]
        elif isinstance(node, ast.Constant) and isinstance(node.value, str) and "/" in node.value:
            used += _sql_topics().get(node.value.partition("/")[0], ())
    return tuple(used)


def _submodules(package: str, source: Path, name: str) -> list[Path]:
    if source.name != "__init__.py":
        return []
    if name not in (found.name for found in pkgutil.iter_modules([str(source.parent)])):
        return []
    file = _file_of(f"{package}.{name}")
    return list(file.parent.rglob("*.py")) if file.name == "__init__.py" else [file]


@cache
def _sql_topics() -> dict[str, list[Path]]:
    """The SQL files by the first part of their statements' names. A report's change no result."""
    root, topics = Path(str(files(f"{PACKAGE}.sql"))), dict[str, list[Path]]()
    for file in _result_sql(root):
        topics.setdefault(file.relative_to(root).with_suffix("").parts[0], []).append(file)
    return topics


def _result_sql(root: Path) -> Iterator[Path]:
    return (file for file in root.rglob("*.sql") if file.name != "report.sql")


def _file_of(module: str) -> Path:
    spec = find_spec(module)
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError(f"The source of {module} cannot be found")
    return Path(spec.origin)
