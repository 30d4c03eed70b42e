"""Which files belong to a source."""

import glob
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
