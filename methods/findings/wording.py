"""Figures as they are written in a finding's evidence."""

import math
from collections.abc import Sequence
from datetime import date

# Not strftime's names, which follow the machine's language.
MONTH_NAMES = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
# More names than this in a sentence are no longer read.
MAX_NAMES = 5


def percent(level: float) -> float:
    """The change in per cent that the logarithm of a ratio stands for."""
    return 100 * math.expm1(level)


def month_text(month: date) -> str:
    """Such as "Mar 2024"."""
    return f"{MONTH_NAMES[month.month - 1]} {month.year}"


def day_text(day: date) -> str:
    """Such as "5 Mar 2024"."""
    return f"{day.day} {month_text(day)}"


def period_text(first: date, last: date, ongoing: bool = False) -> str:
    """Such as "in Mar 2024", "from Mar 2024 to May 2024" or "since Mar 2024"."""
    if ongoing:
        return f"since {month_text(first)}"
    if first == last:
        return f"in {month_text(first)}"
    return f"from {month_text(first)} to {month_text(last)}"


def energy_text(energy_kwh: float) -> str:
    """An amount of energy without its sign, in MWh."""
    mwh = abs(energy_kwh) / 1000
    return f"{mwh:,.0f} MWh" if mwh >= 10 else f"{mwh:.1f} MWh"


def names_text(names: Sequence[str], most: int = MAX_NAMES) -> str:
    """Such as "T1, T2, T3", or the first few "and 12 more"."""
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more
