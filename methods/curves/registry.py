"""The registered power-curve methods."""

from importlib import import_module

from windvitals.config.curves import METHODS
from windvitals.methods.curves import models
from windvitals.methods.curves.interface import Fit

# The names stand in `config`, so that a misspelt one is refused when site.toml is read.
FITS: dict[str, Fit] = {
    name: getattr(import_module(f"{models.__name__}.{module}"), f"fit_{name}")
    for name, module in METHODS.items()
}
