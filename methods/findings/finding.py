"""One episode that needs attention: a row of `findings`."""

import math
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Literal

from windvitals.methods.findings.exhibits import Exhibit
from windvitals.methods.findings.onsets import Onset
from windvitals.methods.findings.series import SeriesMonth
from windvitals.methods.findings.wording import energy_text

Kind = Literal[
    "underperformance",
    "improvement",
    "anemometer_shift",
    "sensor_fault",
    "setting_change",
    "derating",
    "icing",
    "downtime",
    "data_gap",
]
Certainty = Literal["confirmed", "unconfirmed"]
Cause = Literal[
    "pitch",
    "rotor_speed",
    "power_limit",
    "yaw",
    "time_of_day",
    "sector",
    "heat",
    "rotor",
    "anemometer",
    "unknown",
]
# These leave open what a technician should look at, and give way to any other cause.
OPEN_CAUSES = (None, "rotor", "unknown")
# These keep to certain hours, directions or temperatures.
PATTERN_CAUSES = ("time_of_day", "sector", "heat")
# The fields of a finding that are no columns of `findings`.
NOT_COLUMNS = ("months", "exhibits", "series", "daily_onset")


@dataclass(frozen=True)
class FindingMonth:
    """A row of `finding_months`: the month's part of a finding, and the size so far."""

    month: date
    size_pct: float = math.nan
    lost_kwh: float = math.nan
    hours: float = math.nan
    unknown_hours: float = math.nan


@dataclass(frozen=True)
class Finding:
    """A loss has a negative size and positive lost energy. What is unknown is NaN.

    `suggested_rule` is the `[[operating_rules]]` entry that would declare the pattern. `event`
    names the journal's entry near the onset, and `acknowledged_by` the note that covers it.
    `series` is what the detector tested, and `daily_onset` the start that the daily figures show.
    """

    finding_id: str
    turbine: str | None
    kind: Kind
    first_month: date
    last_month: date
    detected_month: date
    ongoing: bool
    evidence: str
    size_pct: float = math.nan
    low_pct: float = math.nan
    high_pct: float = math.nan
    lost_kwh: float = math.nan
    months: tuple[FindingMonth, ...] = ()
    certainty: Certainty = "confirmed"
    signal: str | None = None
    onset_date: date | None = None
    advice: str | None = None
    cause: Cause | None = None
    suggested_rule: str | None = None
    event: str | None = None
    acknowledged_by: str | None = None
    exhibits: tuple[Exhibit, ...] = ()
    series: tuple[SeriesMonth, ...] = field(default=(), compare=False, repr=False)
    daily_onset: Onset | None = None


def unconfirmed(finding: Finding, reason: str) -> Finding:
    """The finding as one that the data cannot settle. Its energy becomes an upper bound.

    `reason` is a full sentence, and ends the evidence. A second call adds a second reason.
    """
    evidence = finding.evidence
    if finding.certainty == "confirmed":
        energy = energy_text(finding.lost_kwh)
        evidence = "Unconfirmed. " + evidence.replace(f" {energy}", f" up to {energy}", 1)
    return replace(finding, certainty="unconfirmed", evidence=f"{evidence} {reason}")


def confirmed(finding: Finding, reason: str) -> Finding:
    """An unconfirmed finding whose only doubt is settled. `reason` is a full sentence."""
    evidence = finding.evidence.removeprefix("Unconfirmed. ").replace(" up to ", " ", 1)
    return replace(finding, certainty="confirmed", evidence=f"{evidence} {reason}")
