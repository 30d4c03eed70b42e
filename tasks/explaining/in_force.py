"""The settings and versions under which the findings are drawn."""

import json
from collections.abc import Iterator
from importlib.metadata import version
from typing import Any

from windvitals.config.site import SiteConfig

# A change in any of these draws the findings again. The journal is the operator's own business.
SECTIONS = ("findings", "sensors", "filters", "curves", "availability", "farm")
PROGRAMS = ("windvitals", "numpy", "scipy", "pandas", "duckdb")


def settings_in_force(config: SiteConfig) -> list[dict[str, str]]:
    """The rows of `finding_settings`."""
    sections = {name: getattr(config, name) for name in SECTIONS}
    sections |= {f"operating_rules {n}": rule for n, rule in enumerate(config.operating_rules, 1)}
    values = {name: part.model_dump(mode="json", by_alias=True) for name, part in sections.items()}
    values["site"] = config.site.model_dump(mode="json", include={"timezone", "elevation_m"})
    values["versions"] = {name: version(name) for name in PROGRAMS}
    return [
        {"section": section, "setting": key, "value": json.dumps(value, ensure_ascii=False)}
        for section, settings in values.items()
        for key, value in _flat(settings)
    ]


def _flat(settings: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in settings.items():
        if isinstance(value, dict) and value:
            yield from _flat(value, f"{prefix}{key}.")
        elif value is not None:
            yield prefix + key, value
