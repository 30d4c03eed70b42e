"""Operators' exports to canonical rows."""
