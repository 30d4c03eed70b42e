"""Availability as a contract counts it."""
