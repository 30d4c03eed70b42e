"""Loads new and changed exports, and sets aside those that cannot be trusted."""

import hashlib
import shutil
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import pandas as pd

from windvitals.config.errors import ConfigError, InputError
from windvitals.config.loading import SITE_FILE
from windvitals.config.notes import Note
from windvitals.config.signals import REQUIRED_SIGNALS, SIGNALS
from windvitals.config.sources import Source
from windvitals.readers.formats.files import find_files, source_of
from windvitals.readers.sources.exports import read_export, required_signals
from windvitals.tasks.engine.code import code_hash
from windvitals.tasks.engine.progress import report_progress
from windvitals.tasks.engine.run import Run
from windvitals.tasks.engine.step import is_disk_full, retried_step, step
from windvitals.tasks.inputs.archived import rename_archived
from windvitals.tasks.inputs.codes import note_unused_codes
from windvitals.tasks.inputs.kept import note_kept_rows
from windvitals.tasks.inputs.old_settings import note_old_settings, recover_settings, settings_of
from windvitals.warehouse.changes import Cause, changes_logged
from windvitals.warehouse.exports import (
    FileKey,
    FileVersion,
    LoadedFile,
    add_file,
    forget_file,
    loaded_files,
)
from windvitals.warehouse.versions import drop_rows, earlier_twins

# The kinds of export, with the signals that a file of each must have.
REQUIRED = {
    "scada": REQUIRED_SIGNALS,
    "alarms": (),
    "mast": (),
    "high_frequency": REQUIRED_SIGNALS,
    "meter": (),
    "reanalysis": (),
}


@step
def load_exports(run: Run, compare_content: bool = False) -> None:
    """Reads what is new or changed. Unless told to compare, it trusts a file's size and date."""
    found = dict(_found_files(run))
    recover_settings(run)
    loaded = loaded_files(run.warehouse)
    _drop_withdrawn_readings(run, found, loaded)
    archived = [file for key, file in loaded.items() if key not in found]
    for done, (key, (path, source)) in enumerate(found.items()):
        report_progress("Loading exports", done, len(found))
        try:
            known, settings = loaded.get(key), _source_hash(run, source)
            if compare_content or not _looks_unchanged(path, settings, known):
                twins = partial(_archived_twins, archived, key.kind)
                load_file(run, key, path, source, known, twins)
        except InputError as error:
            _set_aside(run, key, str(error), known)
        except OSError as error:
            if is_disk_full(error):
                raise
            cause = f"cannot be read: {error.strerror or error}"
            _set_aside(run, key, str(InputError(path, cause, "Check the drive and rights.")), known)
    _drop_versions_put_back(run, found)
    rename_archived(run, found)
    note_kept_rows(run, found)
    note_old_settings(run, found)
    note_unused_codes(run)
    report_progress("Loading exports", len(found), len(found))


@retried_step
def load_file(
    run: Run,
    key: FileKey,
    path: Path,
    source: Source,
    known: LoadedFile | None,
    twins: Callable[[str], list[LoadedFile]],
) -> None:
    """Reads, checks and stores one file, whole or not at all."""
    status = path.stat()
    with path.open("rb") as stream:
        content = hashlib.file_digest(stream, "sha256").hexdigest()
    version = FileVersion(status.st_size, status.st_mtime_ns, content, _source_hash(run, source))
    if known and replace(known.version, modified_ns=version.modified_ns) == version:
        run.warehouse.execute("load/seen", file_id=known.file_id, modified_ns=version.modified_ns)
        return
    rows = run.scratch / "load" / "rows.parquet"
    shutil.rmtree(rows.parent, ignore_errors=True)
    rows.parent.mkdir(exist_ok=True)
    notes = read_export(path, source, _ratings_kw(run), rows)
    _check_file(run, REQUIRED[key.kind] and required_signals(source, rows), path, rows)
    settings = settings_of(source)
    is_new = not known or known.version.content_hash != content
    may_be_cut = any(note.check == "last_line" and note.severity == "info" for note in notes)
    with (
        run.warehouse.transaction(),
        changes_logged(run.warehouse, key, run.run_id, *_why_read(key, known, is_new, settings)),
    ):
        for earlier in twins(content) if is_new else ():
            forget_file(run.warehouse, earlier.file_id, earlier.key)
        add_file(run.warehouse, key, version, rows, known, settings, may_be_cut)
        run.note(notes, key.stage, file=key.path)


def _why_read(
    key: FileKey, known: LoadedFile | None, is_new: bool, settings: str
) -> tuple[Cause, str]:
    if not known:
        return "data", f"{key.path} arrived"
    if is_new:
        return "data", f"{key.path} was changed"
    if known.settings != settings:
        return "setting", f"{key.path} was read with other settings"
    return "version", f"{key.path} was read again"


def _drop_versions_put_back(run: Run, found: dict[FileKey, tuple[Path, Source]]) -> None:
    """An earlier version whose content is among the files again has been read from there."""
    for version, path in earlier_twins(run.warehouse):
        key = version.key
        if (twin := replace(key, path=path)) not in found:
            continue
        sources, source = getattr(run.config, key.kind), found[twin][1]
        place = source_of(key.path, key.reading, sources, run.folder)
        is_named_by_path = getattr(source, "turbine_from_file", None) and twin != key
        if place is not None and sources[place] is source and not is_named_by_path:
            with run.warehouse.transaction():
                drop_rows(run.warehouse, version)


def _archived_twins(archived: Sequence[LoadedFile], kind: str, content: str) -> list[LoadedFile]:
    """The same content under a new name was renamed or moved, not exported twice."""
    return [f for f in archived if (f.key.kind, f.version.content_hash) == (kind, content)]


def _found_files(run: Run) -> Iterator[tuple[FileKey, tuple[Path, Source]]]:
    if not (run.config.scada or run.config.high_frequency):
        raise ConfigError(f"{run.folder / SITE_FILE} names no data. Add a [[scada]] table.")
    for kind in REQUIRED:
        readings: Counter[Path] = Counter()
        for source in getattr(run.config, kind):
            paths = find_files(source, run.folder)
            if not paths:
                message = (
                    f"No file matches {', '.join(source.patterns)} under [[{kind}]]. "
                    "If the exports were not archived, correct `files` in site.toml."
                )
                run.note([Note("no_files", "warning", message)])
            for path in paths:
                shown = path.relative_to(run.folder) if path.is_relative_to(run.folder) else path
                yield FileKey(kind, shown.as_posix(), readings[path]), (path, source)
                readings[path] += 1


def _drop_withdrawn_readings(
    run: Run, found: dict[FileKey, tuple[Path, Source]], loaded: dict[FileKey, LoadedFile]
) -> None:
    """A file that is still in use, but by fewer sources, loses what the others read from it."""
    in_use = {key.path for key in found}
    for key in [key for key in loaded if key not in found and key.path in in_use]:
        with run.warehouse.transaction():
            forget_file(run.warehouse, loaded.pop(key).file_id, key)


def _looks_unchanged(path: Path, source_hash: str, known: LoadedFile | None) -> bool:
    status = path.stat()
    return known is not None and known.version == FileVersion(
        status.st_size, status.st_mtime_ns, known.version.content_hash, source_hash
    )


def _ratings_kw(run: Run) -> list[float]:
    return sorted({kind.rated_power_kw for kind in run.config.turbine_types.values()})


def _source_hash(run: Run, source: Source) -> str:
    """Covers all that decides how a file is read, the readers' own code included."""
    reading = f"{settings_of(source)}{_ratings_kw(run)}{code_hash(read_export.__module__)}"
    return hashlib.sha256(reading.encode()).hexdigest()[:16]


def _check_file(run: Run, signals: Sequence[str], path: Path, rows: Path) -> None:
    profiles = []
    for signal in signals:
        low, high = SIGNALS[signal].limits(max(_ratings_kw(run)))
        names = {"signal": signal}
        profiles += run.warehouse.rows("load/profile", names, rows=str(rows), low=low, high=high)
    profile = pd.DataFrame(profiles, columns=["present", "possible_share"], dtype=float)
    for breach in run.validator.file(profile):
        raise InputError(
            path,
            f"{signals[breach.rows[0]]} {breach.description}",
            "Check the export, and the column, its unit and rated_power_kw in site.toml.",
        )


def _set_aside(run: Run, key: FileKey, reason: str, known: LoadedFile | None) -> None:
    kept = " Its rows as last loaded stay in use." if known else ""
    message = f"Set aside as {key.kind}: {reason}{kept}"
    run.note([Note("file_set_aside", "error", message)], file=key.path)
