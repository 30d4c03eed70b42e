"""Greenbyte's SCADA and status exports: one turbine a file, described in comment lines."""

from collections.abc import Sequence

from windvitals.readers.formats.preamble import as_zone, labelled
from windvitals.readers.formats.presets.hints import Hints


def greenbyte(preamble: Sequence[str]) -> Hints | None:
    """The zone and turbine type that the comment lines state."""
    if not any("exported by greenbyte" in line.lower() for line in preamble):
        return None
    turbine_type = (labelled(preamble, "Turbine type") or "").split(" (")[0]
    return Hints(
        format="Greenbyte",
        timezone=as_zone(labelled(preamble, "Time zone")),
        subject="turbine" if labelled(preamble, "Turbine") else None,
        turbine_type=turbine_type or None,
    )
