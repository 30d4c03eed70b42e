"""Answers the import of an old path from the table of moves."""

import functools
import inspect
import sys
from collections.abc import Callable, Mapping
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from operator import attrgetter
from types import ModuleType
from typing import Any

from windvitals.config.moves import MODULES, NAMES, PARAMETERS

PREFIX = "windvitals."


def keep_old_paths() -> None:
    """Called by every package out of which a module has moved."""
    if _FINDER not in sys.meta_path:
        sys.meta_path.append(_FINDER)


class _OldPaths(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        old, known = name.removeprefix(PREFIX), {*MODULES, *(n.partition(":")[0] for n in NAMES)}
        is_package = any(other.startswith(f"{old}.") for other in known)
        if name.startswith(PREFIX) and (old in known or is_package):
            return ModuleSpec(name, self, is_package=is_package)
        return None

    def exec_module(self, module: ModuleType) -> None:
        old, names = module.__name__.removeprefix(PREFIX), vars(module)
        if old in MODULES:
            moved = vars(import_module(PREFIX + MODULES[old]))
            names.update({name: value for name, value in moved.items() if name[:2] != "__"})
        for name, new in _entries(NAMES, old):
            place, _, new_name = new.partition(":")
            names[name] = getattr(import_module(PREFIX + place), new_name)
        for name, renamed in _entries(PARAMETERS, old):
            owner, _, member = name.rpartition(".")
            holder = names[owner] if owner else module
            setattr(
                holder,
                member,
                _with_old_parameters(inspect.getattr_static(holder, member), renamed),
            )


_FINDER = _OldPaths()


def _entries(table: Mapping[str, Any], module: str) -> list[tuple[str, Any]]:
    return [(key.partition(":")[2], v) for key, v in table.items() if key.startswith(f"{module}:")]


def _with_old_parameters(thing: Any, renamed: Mapping[str, str]) -> Any:
    if isinstance(thing, classmethod):
        return classmethod(_translating(thing.__func__, renamed))
    if not inspect.isclass(thing):
        return _translating(thing, renamed)
    for old, new in renamed.items():
        setattr(thing, old, property(attrgetter(new)))
    # The class itself is changed, so that results of today's functions are instances of it.
    thing.__init__ = _translating(thing.__init__, renamed)  # type: ignore[method-assign]
    return thing


def _translating(function: Callable[..., Any], renamed: Mapping[str, str]) -> Callable[..., Any]:
    @functools.wraps(function)
    def call(*ordered: Any, **named: Any) -> Any:
        # The old keyword wins, since `dataclasses.replace` also passes the field's present value.
        translated = {new: named.pop(old) for old, new in renamed.items() if old in named}
        return function(*ordered, **(named | translated))

    old = {new: old for old, new in renamed.items()}
    signature = inspect.signature(function)
    parameters = [p.replace(name=old.get(p.name, p.name)) for p in signature.parameters.values()]
    call.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    return call
