"""The models of site.toml, and the canonical signals and states."""
