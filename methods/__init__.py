"""The science, as pure functions on arrays."""
