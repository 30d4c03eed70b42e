"""Formats whose preamble says how to read them. A new one is a module and a line here."""

from collections.abc import Callable, Sequence

from windvitals.readers.preamble import as_zone, labelled
from windvitals.readers.presets.greenbyte import greenbyte
from windvitals.readers.presets.hints import Hints
from windvitals.readers.presets.toa5 import toa5
from windvitals.readers.presets.windographer import windographer

PRESETS: tuple[Callable[[Sequence[str]], Hints | None], ...] = (
    greenbyte,
    toa5,
    windographer,
)


def hints_of(preamble: Sequence[str]) -> Hints:
    """What the first preset that knows the format reads from it. Any file may name its zone."""
    for preset in PRESETS:
        if hints := preset(preamble):
            return hints
    zone = labelled(preamble, "Time zone") or labelled(preamble, "Timezone")
    return Hints(timezone=as_zone(zone))
