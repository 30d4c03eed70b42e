"""What a test knows, put together in one way from the warehouse and from published results."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np

from windvitals.config.errors import InputError
from windvitals.config.site import SiteConfig
from windvitals.methods.events.changes import Farm, Toggle
from windvitals.methods.events.records import Records
from windvitals.methods.findings.finding import Finding
from windvitals.methods.records.calendar import add_months
from windvitals.methods.records.readings import best_direction
from windvitals.methods.records.turbine import Turbine, natural_order
from windvitals.readers.sources.toggles import read_toggle

DIRECTIONS = ("wind_direction_deg", "nacelle_direction_deg")
SIGNALS = ("power_kw", "normalised_wind_ms", *DIRECTIONS, "temperature_c", "alarm_s")
# Turbines next in order share most of their references, so these reads are kept for a while.
READS_KEPT = 12


def farm_of(
    folder: Path,
    config: SiteConfig,
    fleet: Iterable[Turbine],
    months: Sequence[date],
    findings: Iterable[Mapping[str, Any]],
) -> Farm:
    """`months` are the first and the last with results, and `findings` the rows of that table."""
    return Farm(
        config,
        sorted(fleet, key=lambda turbine: natural_order(turbine.name)),
        months[0],
        add_months(months[-1], 1),
        [Finding(**row) for row in findings],
        read_toggles(folder, config),
    )


def read_toggles(folder: Path, config: SiteConfig) -> dict[str, Toggle | str]:
    """The periods of each toggle file that the journal names, or why it cannot be read."""
    toggles: dict[str, Toggle | str] = {}
    for file in dict.fromkeys(event.toggle for event in config.events if event.toggle):
        try:
            toggles[file] = read_toggle(folder / file.replace("\\", "/"), config.site.timezone)
        except InputError as error:
            toggles[file] = str(InputError(file, error.cause, error.remedy, error.place))
    return toggles


def records_of(turbine: Turbine, columns: Mapping[str, np.ndarray]) -> Records:
    """From the `state` and the `SIGNALS` on a grid."""
    return Records(
        turbine,
        direction_deg=best_direction(*(columns[name] for name in DIRECTIONS)),
        **{name: columns[name] for name in ("state", *SIGNALS) if name not in DIRECTIONS},
    )
