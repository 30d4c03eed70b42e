"""The [farm] table of site.toml."""

from windvitals.config.section import Section


class FarmSettings(Section):
    """The whole-farm models and their control charts."""
