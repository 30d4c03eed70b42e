"""The power-curve methods. `config.curves.METHODS` registers them."""
