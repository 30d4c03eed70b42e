"""The [filters] table of site.toml."""

from windvitals.config.section import Section


class FilterSettings(Section):
    """Which filters label the records, and how strictly."""
