"""Per-turbine tasks. They take rows and return rows, and so run on any worker."""
