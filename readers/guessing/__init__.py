"""Working out from unknown files what site.toml has to say about them."""
