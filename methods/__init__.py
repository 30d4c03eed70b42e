"""The science, as pure functions on arrays."""

from windvitals.config.old_paths import keep_old_paths

keep_old_paths()
