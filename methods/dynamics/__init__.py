"""Power curves from high-frequency data."""
