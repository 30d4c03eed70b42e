"""Which months make a turbine's history, and which its baseline."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

from windvitals.config.signals import SLOTS_PER_DAY
from windvitals.methods.records.calendar import add_months

# A full round of the seasons.
BASELINE_MONTHS = 12
# A few stray rows do not make a month count.
MIN_MONTH_RECORDS = SLOTS_PER_DAY


@dataclass(frozen=True)
class Baseline:
    """`provisional` while it can still grow; `as_configured` unless that period has no data."""

    first: date
    last: date
    provisional: bool
    as_configured: bool = True


def without_strays(records: Mapping[date, int]) -> list[date]:
    """The months that have rows, less a few rows far before or after all the rest.

    One stamp from a clock that was reset would otherwise open years of missing data.
    """
    filled = _filled(records)
    first, last = filled[0], filled[-1]
    while add_months(first, -1) in records:
        first = add_months(first, -1)
    while add_months(last, 1) in records:
        last = add_months(last, 1)
    return [month for month in records if first <= month <= last]


def choose_baseline(
    records: Mapping[date, int], horizon: date, first: date | None, last: date | None
) -> Baseline:
    """The configured months, or else the first twelve that have data, up to the horizon.

    `records` counts the turbine's records in each month up to the horizon in which it has rows.
    """
    inside = [month for month in _filled(records) if (first or month) <= month <= (last or month)]
    if not inside:
        own = choose_baseline(records, horizon, None, None)
        return Baseline(own.first, own.last, own.provisional, as_configured=False)
    if last is None and len(inside) >= BASELINE_MONTHS:
        last = inside[BASELINE_MONTHS - 1]
    if last is None or last > horizon:
        return Baseline(inside[0], inside[-1], provisional=True)
    return Baseline(inside[0], last, provisional=False)


def _filled(records: Mapping[date, int]) -> list[date]:
    return sorted(m for m, n in records.items() if n >= MIN_MONTH_RECORDS) or sorted(records)
