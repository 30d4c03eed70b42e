"""The [dynamics] table of site.toml."""

from windvitals.config.section import Section


class DynamicsSettings(Section):
    """The analysis of high-frequency data."""
