"""Energy lost to known causes, and availability."""
