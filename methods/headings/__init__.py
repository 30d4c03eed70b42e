"""Changes of a turbine's heading against its neighbours', and what they cost."""
