"""Campbell Scientific's TOA5 logger tables."""

from collections.abc import Sequence

from windvitals.readers.formats.presets.hints import Hints


def toa5(preamble: Sequence[str]) -> Hints | None:
    """The logger writes a record when its interval is over, and stamps it then."""
    if not any(line.lstrip('" ').upper().startswith("TOA5") for line in preamble):
        return None
    return Hints(format="Campbell TOA5", stamp="end")
