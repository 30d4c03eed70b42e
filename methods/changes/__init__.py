"""Steps and drifts in the monthly indices: when, how large, and whose."""
