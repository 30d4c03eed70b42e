"""A period's power curve against its reference."""
