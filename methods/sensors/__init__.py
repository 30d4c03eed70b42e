"""Checks every signal before the turbine is judged by it."""
