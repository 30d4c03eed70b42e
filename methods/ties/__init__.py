"""Tying a changed anemometer anew to the others of its site."""
