"""The [findings] table of site.toml."""

from windvitals.config.section import Section


class FindingSettings(Section):
    """When a change is reported."""
