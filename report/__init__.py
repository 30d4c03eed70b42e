"""The HTML report, from the published tables."""
