"""Formats whose preamble says how to read them. A new one is a module and a line here."""

from collections.abc import Callable, Sequence

from windvitals.readers.formats.preamble import as_zone, labelled
from windvitals.readers.formats.presets.greenbyte import greenbyte
from windvitals.readers.formats.presets.hints import Hints
from windvitals.readers.formats.presets.toa5 import toa5
from windvitals.readers.formats.presets.windographer import windographer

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
