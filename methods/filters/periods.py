"""Periods that the user excludes."""

from collections.abc import Iterable
from datetime import UTC, datetime, tzinfo
from zoneinfo import ZoneInfo

import numpy as np

from windvitals.config.filters import ExcludedPeriod
from windvitals.config.signals import SLOT_S
from windvitals.methods.records.arrays import BoolArray, TimeArray


def periods_in_utc(periods: Iterable[ExcludedPeriod], zone: str) -> TimeArray:
    """A row of start and end for each period. An hour that the clocks repeat is excluded twice."""
    local = datetime.strptime(zone, "%z").tzinfo if zone[0] in "+-" else ZoneInfo(zone)
    rows = [(_utc(p.start, local), _utc(p.end.replace(fold=1), local)) for p in periods]
    return np.array(rows, dtype="datetime64[s]").reshape(-1, 2)


def in_periods(time: TimeArray, periods: TimeArray) -> BoolArray:
    """Whether any part of each 10-minute slot lies in one of the periods."""
    inside = np.zeros(len(time), dtype=bool)
    for start, end in periods:
        inside |= (time > start - np.timedelta64(SLOT_S, "s")) & (time < end)
    return inside


def _utc(moment: datetime, local: tzinfo | None) -> datetime:
    return moment.replace(tzinfo=moment.tzinfo or local).astimezone(UTC).replace(tzinfo=None)
