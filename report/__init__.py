"""The HTML report, from the published tables."""

from windvitals.config.old_paths import keep_old_paths

keep_old_paths()
