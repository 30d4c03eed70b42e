"""Warns of rows that were read with other settings than their source now has."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import combinations
from typing import Any

from windvitals.config.notes import Note
from windvitals.config.site import turbine_key
from windvitals.config.sources import Source
from windvitals.readers.formats.files import source_of
from windvitals.tasks.engine.run import Run
from windvitals.tasks.inputs.periods import described, forget_command, listed
from windvitals.warehouse.covering import rename_of, renamed_between
from windvitals.warehouse.exports import FileKey
from windvitals.warehouse.versions import StoredVersion, extent_of, stored_versions

# Enough for two years of monthly exports to be named one by one.
MAX_FILES = 24
MAX_VALUE_LETTERS = 40
# Of the ratings, so many may have been added since a file was read with only a hash to show.
MAX_ADDED_RATINGS = 2
UNKNOWN_DIFFERENCE = "the source's settings or a rated_power_kw have changed"


def settings_of(source: Source) -> str:
    """All of a source that decides how a file is read, as JSON."""
    return source.model_dump_json(exclude={"files"}, exclude_defaults=True)


def recover_settings(run: Run) -> None:
    """Release 0.1.0 stored only a hash. Where today's settings give it, they are the ones.

    A version without a usable hash is given the benefit of the doubt.
    """
    unknown = [version for version in stored_versions(run.warehouse) if version.settings is None]
    by_hash = {kind: dict(_first_hashes(run, kind)) for kind in {v.key.kind for v in unknown}}
    with run.warehouse.transaction():
        for version in unknown:
            settings = by_hash[version.key.kind].get(version.source_hash)
            if not version.source_hash and (source := _source(run, version.key)):
                settings = settings_of(source)
            if settings:
                file_id = version.file_id
                run.warehouse.execute("versions/set_settings", file_id=file_id, settings=settings)


def note_old_settings(run: Run, present: Collection[FileKey]) -> None:
    """One warning for all the archived files and earlier versions that differ in the same way."""
    alike = defaultdict(list)
    for version in stored_versions(run.warehouse):
        if version.first is None or (version.is_current and version.key in present):
            continue
        source = _source(run, version.key)
        if source and (difference := _difference(run, version, settings_of(source))):
            alike[version.key.kind, difference].append(version)
    for (kind, difference), versions in alike.items():
        extent = extent_of(run.warehouse, versions)
        names = dict.fromkeys(
            v.key.path if v.is_current else f"earlier versions of {v.key.path}" for v in versions
        )
        example = versions[0]
        drop = forget_command(example.key.path, "" if example.is_current else "--earlier")
        message = (
            f"Under [[{kind}]] {difference}, but exports that are no longer there stay as they "
            f"were read: {listed(list(names), MAX_FILES)} ({described(extent, run.zone)}). If the "
            "new settings hold for them too, put them back for one run, an earlier version under "
            f"a name of its own that `files` matches. Or drop their rows, as with {drop}."
        )
        run.note([Note("old_settings", "warning", message, extent.rows)])


def _source(run: Run, key: FileKey) -> Source | None:
    """A kind's only source is the file's too, even if its `files` have changed."""
    sources: tuple[Source, ...] = getattr(run.config, key.kind)
    place = source_of(key.path, key.reading, sources, run.folder)
    if place is None:
        return sources[0] if len(sources) == 1 and not key.reading else None
    return sources[place]


def _difference(run: Run, version: StoredVersion, settings: str) -> str:
    if version.settings is None:
        return UNKNOWN_DIFFERENCE
    old, new = (
        flattened(json.loads(text) | {"rename": {}}) for text in (version.settings, settings)
    )
    changes = [
        f"{key} was {_shown(old.get(key))} and is {_shown(new.get(key))}"
        for key in sorted(old | new)
        if old.get(key) != new.get(key)
    ]
    # A further `rename` reaches stored rows, unless the name is also one that it gives.
    rename = rename_of(settings)
    missed = {
        was
        for was, becomes in renamed_between(version.settings, settings).items()
        if rename.get(was) != becomes or was in rename.values()
    }
    if missed and missed & set(map(turbine_key, extent_of(run.warehouse, [version]).turbines)):
        changes.append("rename has changed")
    return listed(changes)


def flattened(settings: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    """Nested settings under keys such as `columns.power_kw`."""
    flat: dict[str, Any] = {}
    for key, value in settings.items():
        is_table = isinstance(value, dict)
        flat |= flattened(value, f"{prefix}{key}.") if is_table else {f"{prefix}{key}": value}
    return flat


def _shown(value: object) -> str:
    text = "not set" if value is None else json.dumps(value, ensure_ascii=False)
    return text if len(text) <= MAX_VALUE_LETTERS else f"{text[:MAX_VALUE_LETTERS]}..."


def _first_hashes(run: Run, kind: str) -> Iterator[tuple[str, str]]:
    """As release 0.1.0 made them, also before a `rename` or a turbine type was added."""
    ratings_kw = sorted({t.rated_power_kw for t in run.config.turbine_types.values()})
    counts = range(max(1, len(ratings_kw) - MAX_ADDED_RATINGS), len(ratings_kw) + 1)
    for source in getattr(run.config, kind):
        rename = list(getattr(source, "rename", {}).items())
        shorter = (
            source.model_copy(update={"rename": dict(rename[:n])}) for n in range(len(rename))
        )
        for settings in map(settings_of, [source, *shorter]):
            for some_kw in (some for n in counts for some in combinations(ratings_kw, n)):
                text = f"{settings}{list(some_kw)}"
                yield hashlib.sha256(text.encode()).hexdigest()[:16], settings
