"""Filters that give every record its state."""
