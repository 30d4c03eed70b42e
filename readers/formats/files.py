"""Which files belong to a source."""

import glob
import re
from collections.abc import Sequence
from fnmatch import fnmatch
from pathlib import Path

from windvitals.config.sources import Source

SYSTEM_FILES = ("thumbs.db", "desktop.ini", "site.toml")
UNFINISHED = (".tmp", ".part", ".crdownload")


def is_clutter(name: str) -> bool:
    """Whether this is a hidden, lock or half-copied file."""
    name = name.lower()
    return name.startswith((".", "~$")) or name in SYSTEM_FILES or name.endswith(UNFINISHED)


def find_files(source: Source, folder: Path) -> list[Path]:
    """The existing files that the source's patterns name, sorted, each once."""
    out = (folder / "out").resolve()
    found: dict[Path, Path] = {}
    for pattern in source.patterns:
        for path in _matches(pattern, folder):
            real = path.resolve()
            if path.is_file() and not is_clutter(path.name) and not real.is_relative_to(out):
                found.setdefault(real, path)
    return sorted(found.values())


def source_of(path: str, reading: int, sources: Sequence[Source], folder: Path) -> int | None:
    """The place of the source that read a file, which need not exist any more.

    `reading` counts the sources that name it, from 0.
    """
    parts = (folder / path).parts
    places = [
        place
        for place, source in enumerate(sources)
        if any(_would_match(pattern, parts, folder) for pattern in source.patterns)
    ]
    return places[reading] if reading < len(places) else None


def _would_match(pattern: str, parts: Sequence[str], folder: Path) -> bool:
    spelling = re.sub("^~(?=/)", lambda _: Path.home().as_posix(), pattern.replace("\\", "/"))
    if (folder / spelling).parts in (parts, parts[:-1]):
        return True
    return _fits(parts, (Path(glob.escape(str(folder))) / spelling).parts)


def _fits(parts: Sequence[str], pattern: Sequence[str]) -> bool:
    if not (parts and pattern):
        return not (parts or pattern)
    if pattern[0] == "**":
        return any(_fits(parts[skipped:], pattern[1:]) for skipped in range(len(parts) + 1))
    return fnmatch(parts[0], pattern[0]) and _fits(parts[1:], pattern[1:])


def _matches(pattern: str, folder: Path) -> list[Path]:
    # A site.toml written on Windows should work elsewhere too.
    for spelling in (pattern, pattern.replace("\\", "/")):
        if spelling.startswith("~/"):
            spelling = str(Path.home() / spelling[2:])
        literal = folder / spelling
        if literal.is_file():
            return [literal]
        if literal.is_dir():
            return sorted(literal.iterdir())
        # Path.glob takes no absolute pattern.
        names = glob.glob(spelling, root_dir=folder, recursive=True)  # noqa: PTH207
        if names:
            return [folder / name for name in sorted(names) if "__MACOSX" not in name]
    return []
