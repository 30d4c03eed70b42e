"""One episode that needs attention: a row of `findings`."""

import math
from dataclasses import dataclass
from datetime import date
from typing import Literal

Kind = Literal[
    "underperformance",
    "improvement",
    "anemometer_shift",
    "sensor_fault",
    "derating",
    "icing",
    "downtime",
    "data_gap",
]
Certainty = Literal["confirmed", "unconfirmed"]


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
    """A loss has a negative size and positive lost energy. What is unknown is NaN."""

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
