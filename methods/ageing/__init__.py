"""The last twelve months against the baseline, for what all turbines share."""
