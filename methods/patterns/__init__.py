"""Where a loss sits: in certain hours, in a sector, in heat, or at some load."""
