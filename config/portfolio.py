"""Which sites make a portfolio."""

import hashlib
import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from windvitals.config.errors import ConfigError
from windvitals.config.loading import SITE_FILE, load_site, site_folder
from windvitals.config.section import turbine_key
from windvitals.config.site import SiteConfig

DEFAULT_MEMORY_MB = 4000
DEFAULT_TIMEOUT_HOURS = 12.0


@dataclass(frozen=True)
class Member:
    """A site of a portfolio. Where its site.toml cannot be read, `mistake` says why."""

    folder: Path
    config: SiteConfig | None
    mistake: str | None = None


def site_folders(given: Iterable[str | Path]) -> list[Path]:
    """Each site once. A folder without a site.toml stands for the sites directly inside it."""
    found: list[Path] = []
    for folder in map(site_folder, given):
        inside = [] if _is_site(folder) else filter(_is_site, sorted(folder.glob("*")))
        found += [site_folder(site) for site in inside] or [folder]
    return list(dict.fromkeys(found))


def _is_site(folder: Path) -> bool:
    """One that has lost its site.toml must fail, and not vanish."""
    try:
        return (folder / SITE_FILE).exists() or (folder / "out/warehouse.duckdb").exists()
    except PermissionError:
        return False


def read_members(folders: Iterable[Path]) -> list[Member]:
    """A site that cannot be read is a member all the same, so that it is missed."""
    members = []
    for folder in folders:
        try:
            members.append(Member(folder, load_site(folder)))
        except ConfigError as error:
            members.append(Member(folder, None, str(error)))
    return members


def check_portfolio(out: Path, members: Sequence[Member]) -> None:
    """Refuses what would mix up two sites' rows, or overwrite a site's results."""
    if (out / SITE_FILE).exists() or (out / "warehouse.duckdb").exists() or out.is_file():
        raise ConfigError(
            f"{out} is {'a file' if out.is_file() else 'part of a site'}. Name a folder of its own "
            "for the portfolio first, and then the sites."
        )
    if not any((member.folder / SITE_FILE).exists() for member in members):
        raise ConfigError(members[0].mistake if members else "Name at least one site.")
    seen: dict[str, Path] = {}
    for folder, name in ((m.folder, m.config.site.name) for m in members if m.config):
        if (other := seen.setdefault(turbine_key(name), folder)) != folder:
            raise ConfigError(
                f"{folder / SITE_FILE} and {other / SITE_FILE} both name their site '{name}', so "
                "their rows could not be told apart. Change site.name in one of them."
            )


def deployment_name(folder: Path) -> str:
    """Two sites may have folders of one name."""
    readable = re.sub(r"[^\w-]+", "-", folder.name)
    return f"{readable}-{hashlib.sha256(os.fsencode(folder)).hexdigest()[:6]}"
