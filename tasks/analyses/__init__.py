"""A module for each analysis. `registry.py` lists them."""
