"""Before-and-after tests: what an upgrade or a repair did to the annual energy."""
