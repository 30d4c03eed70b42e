"""General ways to fit a curve, to size its error and to store it."""
