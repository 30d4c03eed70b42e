"""From a table to the canonical rows of one kind of source."""
