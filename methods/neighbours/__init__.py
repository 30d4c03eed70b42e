"""A turbine's power from its neighbours' power, without its own anemometer."""
