"""To be written."""


def compare() -> None:
    """To be written."""
