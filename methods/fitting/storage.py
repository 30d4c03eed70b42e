"""Fitted models to bytes and back, without pickle.

A model is a dataclass of this package that holds arrays, numbers, text, None, tuples, dicts with
text keys, and other such dataclasses. Loading builds those and runs nothing else.

A class is written under the name that `@stored` gives it, so it can be moved or renamed freely.
One without a name is written as `module:Class`, as all were in release 0.1.0.
"""

import io
import json
import pkgutil
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from importlib import import_module
from typing import Any, TypeVar

import numpy as np

_PACKAGE = "windvitals.methods"
_CLASSES: dict[str, type] = {}
_NAMES: dict[type, str] = {}

_Model = TypeVar("_Model")


def stored(name: str) -> Callable[[type[_Model]], type[_Model]]:
    """Register a dataclass for storage. Warehouses hold the name, so it must never change."""

    def register(kind: type[_Model]) -> type[_Model]:
        if not (name.isidentifier() and is_dataclass(kind)):
            raise ValueError(f"@stored({name!r}) needs a plain name, and a @dataclass below it")
        # A module that is reloaded registers its classes again.
        if (owner := _path_of(_CLASSES.get(name, kind))) != _path_of(kind):
            raise ValueError(f"the stored name {name!r} already belongs to {owner}")
        _CLASSES[name], _NAMES[kind] = kind, name
        return kind

    return register


def to_bytes(model: object) -> bytes:
    """A JSON line that describes the model, followed by its arrays in NumPy's format."""
    arrays = io.BytesIO()
    outline = json.dumps(_outline(model, arrays))
    return outline.encode("ascii") + b"\n" + arrays.getvalue()


def from_bytes(stored: bytes) -> Any:
    """The model that `to_bytes` stored."""
    stream = io.BytesIO(stored)
    return _rebuild(json.loads(stream.readline()), stream)


def _outline(value: Any, arrays: io.BytesIO) -> Any:
    if isinstance(value, np.ndarray):
        np.save(arrays, value, allow_pickle=False)
        return {"array": None}
    if is_dataclass(value):
        kind = type(value)
        held = {f.name: _outline(getattr(value, f.name), arrays) for f in fields(value)}
        return {"class": _NAMES.get(kind, _path_of(kind)), "fields": held}
    if isinstance(value, dict):
        return {"fields": {key: _outline(item, arrays) for key, item in value.items()}}
    if isinstance(value, tuple | list):
        return [_outline(item, arrays) for item in value]
    return value.item() if isinstance(value, np.generic) else value


def _rebuild(outline: Any, arrays: io.BytesIO) -> Any:
    if isinstance(outline, list):
        return tuple(_rebuild(item, arrays) for item in outline)
    if not isinstance(outline, dict):
        return outline
    if "array" in outline:
        return np.load(arrays, allow_pickle=False)
    held = {key: _rebuild(item, arrays) for key, item in outline["fields"].items()}
    if "class" not in outline:
        return held
    name = outline["class"]
    kind = _class_at(name) if ":" in name else _class_named(name)
    if not (isinstance(kind, type) and is_dataclass(kind)):
        raise ValueError(f"{name} is not a windvitals model")
    return kind(**held)


def _path_of(kind: type) -> str:
    return f"{kind.__module__}:{kind.__name__}"


def _class_at(path: str) -> object:
    """What `module:Class` names. For an old path, `config.moves` maps the class and its fields."""
    module, _, name = path.partition(":")
    return getattr(import_module(module), name, None) if module.startswith(f"{_PACKAGE}.") else None


def _class_named(name: str) -> type | None:
    """The registered class. The package's modules are imported until one has registered it."""
    modules = pkgutil.walk_packages(import_module(_PACKAGE).__path__, f"{_PACKAGE}.")
    while name not in _CLASSES and (module := next(modules, None)):
        import_module(module.name)
    return _CLASSES.get(name)
