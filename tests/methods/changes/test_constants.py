"""The manual's tables of the detector's constants agree with the code."""

import ast
import re
from dataclasses import astuple, is_dataclass
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

from windvitals.config.findings import FindingSettings

ROOT = Path(__file__).parents[3]
MODULES = [
    *(
        path.relative_to(ROOT).as_posix()
        for folder in ("changes", "fleet", "neighbours")
        for path in sorted((ROOT / "methods" / folder).glob("[a-z]*.py"))
    ),
    "methods/findings/performance.py",
    "methods/fitting/boosting.py",
    "methods/fitting/bootstrap.py",
]
SETTINGS = "config/findings.py"
# A table's size, rows' numbers and a change of units, which nobody chose.
NO_CHOICES = {"CELLS", "VITAL_ROWS", "SLOT_KM_PER_MS"}


def documented():
    """Each module's names with their values. A row without a reason does not count."""
    _, *parts = re.split(
        r"^### `(.+)`$", (ROOT / "docs/detector.md").read_text("utf-8"), flags=re.M
    )
    row = re.compile(r"^\| `(\w+)` \| (.+?) \| \w.+ \|$", re.M)
    return {
        name: dict(row.findall(text)) for name, text in zip(parts[::2], parts[1::2], strict=True)
    }


def written(value):
    """A value as the page gives it, or None if it is not made of numbers."""
    if is_dataclass(value):
        value = astuple(value)
    if isinstance(value, np.timedelta64):
        return str(value).replace("1 hours", "1 hour")
    if isinstance(value, np.ndarray):
        return f"{value[0]:g} to {value[-1]:g} by {value[1] - value[0]:g}"
    parts = value if isinstance(value, tuple) else (value,)
    is_numeric = all(isinstance(part, int | float) for part in parts)
    return ", ".join(f"{part:g}" for part in parts) if is_numeric else None


def constants(path):
    module = import_module(f"windvitals.{path.removesuffix('.py').replace('/', '.')}")
    body = ast.parse((ROOT / path).read_text("utf-8")).body
    targets = [t for line in body if isinstance(line, ast.Assign) for t in line.targets]
    targets += [line.target for line in body if isinstance(line, ast.AnnAssign)]
    names = {t.id for t in targets if re.fullmatch("[A-Z][A-Z_0-9]*", t.id)} - NO_CHOICES
    return {name: text for name in names if (text := written(getattr(module, name)))}


@pytest.mark.parametrize("path", MODULES)
def test_every_constant_is_listed_with_its_value_and_a_reason(path):
    assert documented().get(path, {}) == constants(path)


def test_the_settings_are_listed_at_their_defaults_and_no_module_is_made_up():
    tables, defaults = documented(), FindingSettings()
    names = ("threshold_sigma", "min_change_pct")
    assert tables.pop(SETTINGS) == {name: written(getattr(defaults, name)) for name in names}
    assert set(tables) <= set(MODULES)
