"""Wind farms with known faults."""
