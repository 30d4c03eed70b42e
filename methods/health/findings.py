"""What needs attention, from the monthly tables."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import pandas as pd

from windvitals.config.findings import FindingSettings
from windvitals.config.notes import Note
from windvitals.methods.health.finding import Finding
from windvitals.methods.health.outages import data_gaps, known_losses
from windvitals.methods.turbine import Turbine


@dataclass(frozen=True)
class History:
    """All months of `fleet_months`, `health_index`, `availability` and `energy_loss`."""

    turbines: Sequence[Turbine]
    fleet: pd.DataFrame
    health: pd.DataFrame
    availability: pd.DataFrame
    losses: pd.DataFrame


@dataclass(frozen=True)
class Outcome:
    """The findings, and notes for `data_quality` with their turbine and month."""

    findings: tuple[Finding, ...]
    notes: tuple[tuple[str, date, Note], ...]


def find(history: History, settings: FindingSettings) -> Outcome:
    """Every episode in the history."""
    findings = known_losses(history.losses, history.availability, settings)
    findings += data_gaps(history.availability, settings)
    return Outcome(tuple(findings), ())
