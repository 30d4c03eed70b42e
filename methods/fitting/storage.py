"""Fitted models to bytes and back, without pickle.

A model is a dataclass of this package that holds arrays, numbers, text, None, tuples, dicts with
text keys, and other such dataclasses. Loading builds those and runs nothing else.
"""

import io
import json
from dataclasses import fields, is_dataclass
from importlib import import_module
from typing import Any

import numpy as np

_PACKAGE = "windvitals.methods."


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
        return {"class": f"{kind.__module__}:{kind.__name__}", "fields": held}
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
    module, name = outline["class"].split(":")
    kind = getattr(import_module(module), name) if module.startswith(_PACKAGE) else None
    if not (isinstance(kind, type) and is_dataclass(kind)):
        raise ValueError(f"{outline['class']} is not a windvitals model")
    return kind(**held)
