"""Whole-farm models and control charts."""
