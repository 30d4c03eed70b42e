"""Figures and names as they are written in a verdict."""

from collections.abc import Sequence

# More names than this in a sentence are no longer read.
MAX_NAMES = 5


def names_text(names: Sequence[str]) -> str:
    """Such as "T1, T2, T3", or the first few "and 12 more"."""
    more = f" and {len(names) - MAX_NAMES} more" if len(names) > MAX_NAMES else ""
    return ", ".join(names[:MAX_NAMES]) + more


def signed_text(change: float) -> str:
    """A fraction in per cent without the unit, such as "+3.8"."""
    rounded = round(100 * change, 1)
    return f"{rounded:+z.1f}" if rounded else "0.0"


def more_months_text(months: int) -> str:
    """Such as "3 more months"."""
    return "another month" if months == 1 else f"{months} more months"
