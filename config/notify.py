"""The table [notify] of site.toml: where news of the site is sent."""

import os
import re
from urllib.parse import quote

from pydantic import field_validator

from windvitals.config.errors import ConfigError
from windvitals.config.section import Section

# Only these are filled in, so that somebody else's site.toml cannot send off other secrets.
PREFIX = "WINDVITALS_"
_VARIABLE = re.compile(r"\$\{([^}]*)\}")
_PASSWORD = re.compile(r"://[^/@:]*:([^/]+)@|[?&](?:pass|password|token|secret|apikey)=([^&]+)")


class NotifySettings(Section):
    """Without a `url`, nothing is sent."""

    url: str | None = None

    @field_validator("url")
    @classmethod
    def _keeps_no_secret(cls, given: str | None) -> str | None:
        if given is None:
            return None
        example = f"${{{PREFIX}SECRET}}"
        if "://" not in given and not _VARIABLE.fullmatch(given.strip()):
            raise ValueError(f'is no address. Write one such as "https://example.com/{example}".')
        for name in _VARIABLE.findall(given):
            if not re.fullmatch(rf"{PREFIX}\w+", name):
                raise ValueError(f"${{{name}}} is not filled in. Begin its name with {PREFIX}.")
        for found in _PASSWORD.finditer(given):
            if not _VARIABLE.fullmatch(found[1] or found[2]):
                raise ValueError(
                    f"holds a password. Put it in the environment, and write {example} here."
                )
        return given.strip()

    def address(self) -> str:
        """The url with its secrets. It must never be shown or stored."""
        url = self.url or ""

        def secret(found: re.Match[str]) -> str:
            if not (value := os.environ.get(found[1], "").strip()):
                raise ConfigError(f"{found[1]} is not set. Set it where windvitals runs")
            is_password = url[: found.start()].endswith((":", "="))
            return quote(value, safe="") if is_password else value

        return _VARIABLE.sub(secret, url)
