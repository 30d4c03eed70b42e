"""Many sites: bringing them up to date, here or on a work pool, and publishing them together."""
