"""Tells whoever is watching how far a step has come."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# Called with a step's name, and the units of its work that are done and that there are in all.
Listener = Callable[[str, int, int], None]

_listener: ContextVar[Listener | None] = ContextVar("progress_listener", default=None)


@contextmanager
def watched_by(listener: Listener) -> Iterator[None]:
    """Sends the progress of the flows run in this block to a listener."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def report_progress(step: str, done: int, total: int) -> None:
    """Does nothing if nobody is watching, or if the step has no work."""
    if (listener := _listener.get()) and total:
        listener(step, done, total)
