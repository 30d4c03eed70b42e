"""Operators' exports to canonical rows."""

from windvitals.config.old_paths import keep_old_paths

keep_old_paths()
