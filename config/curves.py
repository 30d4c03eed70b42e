"""The [curves] table of site.toml."""

from windvitals.config.section import Section


class CurveSettings(Section):
    """Which power-curve models are fitted, and which gives the expected power."""
