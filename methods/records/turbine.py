"""What the methods know about a turbine."""

import re
from dataclasses import dataclass
from typing import Literal

from windvitals.config.section import turbine_key
from windvitals.methods.fitting.bins import PointCurve
from windvitals.methods.fitting.storage import stored
from windvitals.methods.records.density import STANDARD_DENSITY_KGM3


@stored("turbine")
@dataclass(frozen=True)
class Turbine:
    """A turbine's data sheet and position. The warranted curve holds at the reference density."""

    name: str
    rated_power_kw: float
    cut_in_ms: float = 3.5
    cut_out_ms: float = 25.0
    type: str = ""
    regulation: Literal["pitch", "stall"] = "pitch"
    reference_density_kgm3: float = STANDARD_DENSITY_KGM3
    warranted: PointCurve | None = None
    hub_height_m: float | None = None
    rotor_diameter_m: float | None = None
    latitude: float | None = None
    longitude: float | None = None
    warranted_turbulence: float | None = None


def natural_order(name: str) -> list[tuple[str, int]]:
    """A sort key that puts T2 before T10."""
    parts = re.findall(r"(\D*)(\d*)", turbine_key(name))
    return [(text, int(number or -1)) for text, number in parts]
