"""File names as patterns: for next month's export, and for the turbine's name in them."""

import glob
import os
import re
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from pathlib import Path, PurePosixPath

from windvitals.config.sources import TURBINE_MARK
from windvitals.readers.formats.archives import matches
from windvitals.readers.formats.files import is_clutter
from windvitals.readers.guessing.inventory import Entry, overlap_in_time
from windvitals.readers.guessing.words import DATES, TURBINE_NAME
from windvitals.readers.sources.columns import name_in_path

# Stands for a wildcard until the rest of the name is escaped. No file name holds it.
ANY = "\0"


def file_patterns(
    files: Sequence[Path], site: Path, any_number: bool, unread: Sequence[Path] = ()
) -> list[str]:
    """Patterns that match these files and later ones of their kind, but no other that exists.

    Dates become wildcards, and with `any_number` so do the numbers of a set of files.
    An `unread` file that is named like the others may match: it is one of them, to be repaired.
    """
    shapes = {re.sub(r"\d", "0", path.name) for path in files}
    alike = [path for path in unread if re.sub(r"\d", "0", path.name) in shapes]
    given = {path.resolve() for path in (*files, *alike)}
    root = Path(os.path.commonpath([path.parent for path in files])) if _one_drive(files) else None

    def is_safe(pattern: str) -> bool:
        found = (site / name for name in glob.glob(pattern, root_dir=site))  # noqa: PTH207
        return all(path.resolve() in given or is_clutter(path.name) for path in found)

    def split(path: Path) -> tuple[str, str]:
        folder = root or path.parent
        fixed = written_path(folder, site)
        return ("" if fixed == "." else f"{fixed.rstrip('/')}/"), path.relative_to(
            folder
        ).as_posix()

    return _patterns([split(path) for path in files], any_number and len(files) > 1, is_safe)


def inner_patterns(wanted: Iterable[str], others: Sequence[str], any_number: bool) -> list[str]:
    """As `file_patterns`, for the members of archives or the sheets of workbooks."""

    def is_safe(pattern: str) -> bool:
        return not any(matches(other, pattern) for other in others)

    names = sorted(set(wanted))
    short = [PurePosixPath(name).name for name in names]
    names = short if all(is_safe(glob.escape(name)) for name in short) else names
    return _patterns([("", name) for name in names], any_number and len(names) > 1, is_safe)


def written_path(path: Path, site: Path) -> str:
    """Relative inside the site's folder, so that the folder can be moved; else absolute."""
    return (path.relative_to(site) if path.is_relative_to(site) else path).as_posix()


def turbine_template(entries: Sequence[Entry]) -> str | None:
    """A value for turbine_from_file, if the tables' paths name their turbines."""
    paths = [PurePosixPath(entry.name) for entry in entries]
    overlap = overlap_in_time(entries)
    # Serial numbers such as 2001 look like years.
    is_sure = overlap and all(entry.span_us for entry in entries)
    for mask_dates in (True, False) if is_sure else (True,):
        for depth in (0, 1):
            names = [path.parent.name if depth else path.name for path in paths]
            masked = [DATES.sub("*", name) if mask_dates else name for name in names]
            if template := _template(masked, overlap, allow_one=not depth and not is_sure):
                template += "/*" * depth
                found = [name_in_path(entry.name, template) for entry in entries]
                are_names = all(name and (mask_dates or len(name) == 4) for name in found)
                if are_names and (len(set(found)) > 1 or not is_sure):
                    return template
    return None


def _template(names: Sequence[str], overlap: bool, allow_one: bool) -> str | None:
    named = [TURBINE_NAME.search(name) for name in names]
    if all(named):
        around = {(n[: m.start()], n[m.end() :]) for n, m in zip(names, named, strict=True) if m}
        if len(around) == 1 and (allow_one or len(set(names)) > 1):
            return TURBINE_MARK.join(around.pop())
    # Files that follow each other in time, such as part1 and part2, are of one turbine.
    if len(set(names)) == 1 or not (overlap or all(named)):
        return None
    before = re.sub(r"[^\W_]+$", "", _shared_start(names))
    after = re.sub(r"^[^\W_]+", "", _shared_start([name[::-1] for name in names])[::-1])
    if named[0] and named[0].start() < len(before):
        before = before[: named[0].start()]
    if any("*" in name[len(before) : len(name) - len(after)] for name in names):
        return None
    return f"{before}{TURBINE_MARK}{after}"


def _shared_start(names: Sequence[str]) -> str:
    return os.path.commonprefix(list(names))  # noqa: RUF071 (these are names, not paths)


def _one_drive(files: Sequence[Path]) -> bool:
    return len({path.anchor for path in files}) == 1


def _patterns(
    names: Sequence[tuple[str, str]], any_number: bool, is_safe: Callable[[str], bool]
) -> list[str]:
    """For each fixed folder and name, the widest safe pattern."""
    is_safe = cache(is_safe)
    patterns = []
    for folder, name in names:
        dated = DATES.sub(ANY, name)
        stem, dot, ending = dated.rpartition(".") if "." in dated else (dated, "", "")
        numbered = re.sub(rf"[\d{ANY}]+(?:[-_. ]+[\d{ANY}]+)*", ANY, stem) + dot + ending
        for masked in (*([numbered] if any_number else []), dated):
            # A name that is only a date would give a pattern that matches any file.
            wildcards = (
                ("[0-9]*",) if masked.startswith(ANY) and name[0].isdigit() else ("*", "[0-9]*")
            )
            choices = (glob.escape(folder + masked).replace(ANY, w) for w in wildcards)
            usable = (c for c in choices if matches(folder + name, c))
            if pattern := next(filter(is_safe, usable), None):
                break
        patterns.append(pattern or glob.escape(folder + name))
    return list(dict.fromkeys(patterns))
