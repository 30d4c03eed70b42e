"""Removes exports from the warehouse, which deleting their files does not."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from windvitals.config.errors import ConfigError
from windvitals.config.loading import load_site
from windvitals.config.section import did_you_mean
from windvitals.tasks.inputs.periods import described, interval_of
from windvitals.warehouse.changes import Change, log_changes
from windvitals.warehouse.database import Warehouse
from windvitals.warehouse.site import open_site
from windvitals.warehouse.versions import (
    ALL_TIME,
    Extent,
    StoredVersion,
    drop_rows,
    extent_of,
    only_copies,
    stored_versions,
)

Versions = Literal["current", "earlier", "all"]
WORDS = {"current": "current version", "earlier": "earlier versions", "all": "all versions"}
ELSEWHERE = {
    "current": " In that period its earlier versions have {}: add --earlier to forget those.",
    "earlier": " In that period its current version has {}: leave out --earlier to forget those.",
}


@dataclass(frozen=True)
class Forgotten:
    """The rows that one file lost, or would lose, and the same in words."""

    path: str
    extent: Extent
    message: str


def forget_exports(folder: Path, files: Sequence[Path]) -> list[str]:
    """Forgets the current version of each file, and returns their paths."""
    return [forgotten.path for forgotten in forget_rows(folder, files)]


def forget_rows(
    folder: Path,
    files: Sequence[Path],
    versions: Versions = "current",
    first: str | None = None,
    last: str | None = None,
    dry_run: bool = False,
) -> list[Forgotten]:
    """Forgets rows of all the files, or of none. They are named from here or from the site.

    `first` and `last` are a month, a day or a minute in the site's zone, and both are included.
    """
    config = load_site(folder)
    zone = config.site.timezone
    interval, done = interval_of(first, last, zone), []
    with open_site(folder, config.run.database_memory_mb) as warehouse, warehouse.transaction():
        named = _named(warehouse, folder, files)
        leaving = [v for path, stored in named.items() for v in _chosen(path, stored, versions)]
        for path, stored in named.items():
            chosen = _chosen(path, stored, versions)
            extent = extent_of(warehouse, chosen, interval)
            if not extent.rows and interval != ALL_TIME:
                held = described(extent_of(warehouse, chosen), zone)
                others = extent_of(warehouse, [v for v in stored if v not in chosen], interval)
                hint = ELSEWHERE[versions].format(described(others, zone)) if others.rows else ""
                raise ConfigError(
                    f"{path} ({WORDS[versions]}) has no rows in that period, so nothing was "
                    f"forgotten. It has {held}.{hint}"
                )
            verb = "Would forget" if dry_run else "Forgot"
            lines = [f"{verb} {path} ({WORDS[versions]}): {described(extent, zone)}."]
            if (only := only_copies(warehouse, chosen, leaving, interval)).rows:
                which = "all of them" if only.rows == extent.rows else described(only, zone)
                verb = "is" if dry_run else "was"
                lines.append(f"This {verb} the only copy in the warehouse of {which}.")
            if versions == "current" and (earlier := [v for v in stored if not v.is_current]):
                rest = described(extent_of(warehouse, earlier), zone)
                lines.append(f"Its earlier versions stay: {rest}. --all-versions takes them too.")
            if versions != "earlier" and (folder / path).exists():
                lines.append(
                    "The file is still there: remove it, or the next run loads it again."
                    if interval == ALL_TIME
                    else "The file is still there: if it changes, all of it is loaded again."
                )
            done.append(Forgotten(path, extent, "\n".join(lines)))
            if not dry_run:
                for version in chosen:
                    drop_rows(warehouse, version, interval)
                _log(warehouse, path, extent)
    return done


def _named(
    warehouse: Warehouse, folder: Path, files: Sequence[Path]
) -> dict[str, list[StoredVersion]]:
    stored, paths = stored_versions(warehouse), set[str]()
    loaded = {v.key.path: (folder / v.key.path).resolve() for v in stored}
    for file in files:
        places = {file.resolve(), (folder / file).resolve()}
        if not (found := {path for path, place in loaded.items() if place in places}):
            hint = did_you_mean(file.as_posix(), list(loaded)[-50:]) if loaded else ""
            raise ConfigError(f"{file} was never loaded. {hint}")
        paths |= found
    return {path: [v for v in stored if v.key.path == path] for path in sorted(paths)}


def _chosen(path: str, stored: list[StoredVersion], versions: Versions) -> list[StoredVersion]:
    chosen = [v for v in stored if versions in ("all", "current" if v.is_current else "earlier")]
    if chosen:
        return chosen
    if versions == "current":
        raise ConfigError(f"Only earlier versions of {path} are left. --earlier forgets those.")
    raise ConfigError(f"No rows of earlier versions of {path} are kept, so nothing was forgotten.")


def _log(warehouse: Warehouse, path: str, extent: Extent) -> None:
    if extent.rows:
        [(next_run,)] = warehouse.rows("restatements/queries/next_run")
        change = Change("data", f"rows of {path} were forgotten", extent.first, extent.last)
        log_changes(warehouse, next_run, [change])
