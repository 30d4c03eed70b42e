"""Periods that site.toml names."""

from collections.abc import Iterable
from datetime import UTC, datetime, tzinfo
from zoneinfo import ZoneInfo

import numpy as np

from windvitals.config.filters import ExcludedPeriod
from windvitals.config.signals import SLOT_S
from windvitals.methods.records.arrays import BoolArray, TimeArray


def periods_in_utc(periods: Iterable[ExcludedPeriod], zone: str) -> TimeArray:
    """A row of start and end for each period. An hour that the clocks repeat is excluded twice."""
    rows = [period_in_utc(period.start, period.end, zone) for period in periods]
    return np.array(rows, dtype="datetime64[s]").reshape(-1, 2)


def period_in_utc(start: datetime | None, end: datetime | None, zone: str) -> TimeArray:
    """The same for one period, which may be open at either end."""
    local = datetime.strptime(zone, "%z").tzinfo if zone[0] in "+-" else ZoneInfo(zone)
    first = _utc(start, local) if start else datetime.min
    last = _utc(end.replace(fold=1), local) if end else datetime.max
    return np.array([(first, last)], dtype="datetime64[s]")


def in_periods(time: TimeArray, periods: TimeArray) -> BoolArray:
    """Whether any part of each 10-minute slot lies in one of the periods."""
    inside = np.zeros(len(time), dtype=bool)
    for start, end in periods:
        inside |= (time > start - np.timedelta64(SLOT_S, "s")) & (time < end)
    return inside


def _utc(moment: datetime, local: tzinfo | None) -> datetime:
    try:
        return moment.replace(tzinfo=moment.tzinfo or local).astimezone(UTC).replace(tzinfo=None)
    except OverflowError:
        # The calendar's first or last day, written to mean always.
        return moment.replace(tzinfo=None)
