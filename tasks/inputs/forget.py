"""Removes exports from the warehouse, which deleting their files does not."""

from collections.abc import Sequence
from pathlib import Path

from windvitals.config.errors import ConfigError
from windvitals.config.loading import load_site
from windvitals.config.section import did_you_mean
from windvitals.warehouse.exports import FileKey, forget_file
from windvitals.warehouse.site import open_site


def forget_exports(folder: Path, files: Sequence[Path]) -> list[str]:
    """Forgets all the files, or none. They are named from here or from the site's folder."""
    with open_site(folder, load_site(folder).run.database_memory_mb) as warehouse:
        loaded = [(row[0], FileKey(*row[1:])) for row in warehouse.rows("load/all_files")]
        chosen: dict[int, FileKey] = {}
        for file in files:
            places = {file.resolve(), (folder / file).resolve()}
            found = {n: key for n, key in loaded if (folder / key.path).resolve() in places}
            if not found:
                hint = did_you_mean(file.as_posix(), [key.path for _, key in loaded][-50:])
                raise ConfigError(f"{file} was never loaded. {hint if loaded else ''}")
            chosen |= found
        with warehouse.transaction():
            for file_id, key in chosen.items():
                forget_file(warehouse, file_id, key)
    return sorted({key.path for key in chosen.values()})
