"""How each turbine's controller is set, and when that changes."""
