"""Finding a source's columns, and its turbines, in a table."""

import difflib
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import PurePosixPath

from windvitals.config.errors import InputError
from windvitals.config.notes import Note
from windvitals.config.sources import TURBINE_MARK, Source, TurbineSource
from windvitals.readers.formats.layout import plain
from windvitals.readers.formats.preamble import labelled, turbine_label
from windvitals.readers.formats.tables import Table

# In a wide table, columns of these are not a turbine's.
NOT_A_TURBINE = re.compile(
    r"(wind ?)?(total|sum|summe|gesamt|farm|park|plant|site|average|avg|mean|all)( total)?", re.I
)


class MissingColumnError(InputError):
    """The table is not of this source. `is_close` if it has most of the needed columns."""

    is_close = False


@dataclass(frozen=True)
class Selection:
    """Each key's column. A wide table has one per turbine, or None where a turbine lacks it."""

    columns: dict[str, tuple[int | None, ...]]
    wide_turbines: tuple[str, ...] = ()
    notes: tuple[Note, ...] = ()

    def of(self, *keys: str) -> list[int]:
        """The columns of these keys."""
        return [n for key in keys for n in self.columns.get(key, ()) if n is not None]


def select_columns(table: Table, source: Source) -> Selection:
    """Headers match whatever their letter case and spacing."""
    mapped, required = source.columns.mapped, source.columns.required
    names = [plain(header) for header in table.headers]
    wide = {k: _per_turbine(table, h) for k, h in mapped.items() if TURBINE_MARK in h}
    turbines, notes = _wide_turbines(wide, required)
    columns: dict[str, tuple[int | None, ...]] = {}
    for key, header in mapped.items():
        if key in wide:
            found = tuple(wide[key].get(plain(name), (None,))[0] for name in turbines)
        else:
            found = (_column(table, names, header),)
        if any(column is not None for column in found):
            columns[key] = found
    if missing := [key for key in required if key not in columns]:
        blamed = next((key for key in missing if not wide.get(key)), missing[0])
        error = MissingColumnError(
            table.part.file,
            f"there is no column '{mapped[blamed]}' for {blamed}",
            f"{_nearest(mapped[blamed], table.headers)} Correct the source's columns in "
            "site.toml, or narrow its files.",
            table.inside,
        )
        error.is_close = 2 * len(missing) <= len(required)
        raise error
    for key in mapped.keys() - columns.keys():
        message = (
            f"There is no column '{mapped[key]}', so {key} is missing from this file. "
            + _nearest(mapped[key], table.headers)
        )
        notes.append(Note("missing_column", "warning", message))
    return Selection(columns, turbines, tuple(sorted(notes, key=lambda note: note.message)))


def table_turbine(table: Table, source: TurbineSource) -> str | None:
    """The one turbine of a table that has no column for it."""
    if source.turbine:
        return source.turbine
    if source.turbine_from_file:
        if name := name_in_path(table.part.name, source.turbine_from_file):
            return name
        raise table.error(
            f"its name does not fit turbine_from_file = '{source.turbine_from_file}'",
            "Rename the file or correct the pattern.",
        )
    if source.turbine_from_sheet:
        if table.sheet:
            return table.sheet
        raise table.error("it has no sheets to name the turbine", "Remove turbine_from_sheet.")
    label = source.turbine_from_preamble or turbine_label(table.layout.preamble)
    name = labelled(table.layout.preamble, label) if label else None
    if label and not name:
        raise table.error(
            f"no line above the header names the turbine as '{label}: ...'",
            "Correct turbine_from_preamble, or give this file a source of its own.",
        )
    return name


def name_in_path(path: str, template: str) -> str | None:
    """The text that stands for {turbine} in a template of a path's last parts."""
    before, after = (
        re.escape(side).replace(r"\*", "[^/]*?").replace(r"\?", "[^/]")
        for side in template.split(TURBINE_MARK)
    )
    tail = "/".join(PurePosixPath(path).parts[-1 - template.count("/") :])
    match = re.fullmatch(f"{before}([^/]+?){after}", tail, re.I)
    return match[1] if match else None


def unnamed(column: int) -> str:
    """What site.toml calls a column that has no header."""
    return f"column {column + 1}"


def _letters(name: str) -> str:
    return re.sub(r"[\W_º]", "", name)


def _column(table: Table, names: Sequence[str], header: str) -> int | None:
    wanted = plain(header)
    found = [n for n, name in enumerate(names) if name == wanted]
    found = found or [n for n, name in enumerate(names) if not name and unnamed(n) == wanted]
    if not found and _letters(wanted):
        found = [n for n, name in enumerate(names) if _letters(name) == _letters(wanted)]
    if len(found) > 1:
        found = [n for n in found if table.headers[n] == header] or found
    if len(found) > 1:
        raise _repeated(table, header, found[0], found[1])
    return found[0] if found else None


def _repeated(table: Table, header: str, first: int, second: int) -> InputError:
    return table.error(
        f"columns {first + 1} and {second + 1} are both named '{header}'", "Rename or remove one."
    )


def _per_turbine(table: Table, template: str) -> dict[str, tuple[int, str]]:
    before, after = (
        r"\s+".join(map(re.escape, re.split(r"\s+", side)))
        for side in template.strip().split(TURBINE_MARK)
    )
    pattern = re.compile(f"{before}(.+?){after}", re.I)
    found: dict[str, tuple[int, str]] = {}
    for column, header in enumerate(table.headers):
        if (match := pattern.fullmatch(header.strip())) and not NOT_A_TURBINE.fullmatch(match[1]):
            first, _ = found.setdefault(plain(match[1]), (column, match[1]))
            if first != column:
                raise _repeated(table, header, first, column)
    return found


def _wide_turbines(
    wide: dict[str, dict[str, tuple[int, str]]], required: Sequence[str]
) -> tuple[tuple[str, ...], list[Note]]:
    """The names that have both power and wind speed, which 'T1 Reactive' has not."""
    needed = [found for key, found in wide.items() if key in required]
    names = {key: name for found in needed for key, (_, name) in found.items()}
    whole = [key for key in names if all(key in found for found in needed)]
    partial = [name for key, name in names.items() if not any(one in key for one in whole)]
    message = f"Left out for lack of a power or wind speed column: {', '.join(partial[:20])}."
    notes = [Note("missing_column", "warning", message)] if partial else []
    return tuple(names[key] for key in whole), notes


def _nearest(header: str, headers: Sequence[str]) -> str:
    by_plain = {plain(name): name for name in headers if name}
    if close := difflib.get_close_matches(plain(header), by_plain, n=1):
        return f"The nearest is '{by_plain[close[0]]}'."
    shown = ", ".join(f"'{name[:40]}'" for name in list(by_plain.values())[:12])
    return f"It has {shown}{', ...' if len(by_plain) > 12 else '.'}"
