"""Every stop and gap of a turbine, to the second."""
