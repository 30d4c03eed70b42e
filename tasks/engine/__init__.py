"""Plans, runs and records analyses. It knows none of them by name."""
