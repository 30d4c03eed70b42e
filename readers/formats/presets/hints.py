"""What a file says about itself above its table."""

from dataclasses import dataclass
from typing import Literal

from windvitals.config.sources import Stamp


@dataclass(frozen=True)
class Hints:
    """A format's name and the facts that its files state. site.toml overrides them."""

    format: str = ""
    timezone: str | None = None
    stamp: Stamp | None = None
    subject: Literal["turbine", "mast"] | None = None
    turbine_type: str | None = None
    elevation_m: float | None = None
