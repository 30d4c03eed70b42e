"""Figures as they are written in a verdict."""


def signed_text(change: float) -> str:
    """A fraction in per cent without the unit, such as "+3.8"."""
    rounded = round(100 * change, 1)
    return f"{rounded:+z.1f}" if rounded else "0.0"


def more_months_text(months: int) -> str:
    """Such as "3 more months"."""
    return "another month" if months == 1 else f"{months} more months"
