"""Finding a source's columns, and its turbines, in a table."""

import difflib
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import PurePosixPath

import pyarrow as pa

from windvitals.config.errors import InputError
from windvitals.config.notes import Note, Severity
from windvitals.config.signals import REQUIRED_SIGNALS
from windvitals.config.sources import ID_MARK, TURBINE_MARK, Source, TurbineSource
from windvitals.config.units import UNITS
from windvitals.readers.formats.layout import NUMBER, plain
from windvitals.readers.formats.preamble import labelled, turbine_label
from windvitals.readers.formats.tables import Table
from windvitals.readers.values.numbers import NO_VALUE

# In a wide table, columns of these are not a turbine's.
NOT_A_TURBINE = re.compile(
    r"(wind ?)?(total|sum|summe|gesamt|farm|park|plant|site|average|avg|mean|all)( total)?", re.I
)
# Where there is no second signal to confirm a name, these words show that it is none.
NOT_IN_A_NAME = re.compile(
    r"(?<![a-z])(total|sum|summe|gesamt|average|avg|mean|min|max|std|reactive|apparent|available|"
    r"potential|possible|theoretical|time|timestamp|date|datetime|zeit|datum|utc|unit|quality|"
    r"status|comment|remark|index|row|record|unnamed)(?![a-z]|.?\d)|^unnamed|^id$|"
    r"mast(?![a-z])|lidar|^\D*(farm|park|meter|substation)\D*$",
    re.I,
)


class MissingColumnError(InputError):
    """The table is not of this source. `is_close` if it has most of the needed columns."""

    is_close = False


@dataclass(frozen=True)
class Selection:
    """Each key's column. A wide table has one per turbine, or None where a turbine lacks it.

    `tags` keeps only the rows of these tags, and gives each one's turbine if it names one.
    """

    columns: dict[str, tuple[int | None, ...]]
    wide_turbines: tuple[str, ...] = ()
    notes: tuple[Note, ...] = ()
    tags: Mapping[str, str] = field(default_factory=dict)

    def of(self, *keys: str) -> list[int]:
        """The columns of these keys."""
        return [n for key in keys for n in self.columns.get(key, ()) if n is not None]


def select_columns(table: Table, source: Source) -> Selection:
    """Headers match whatever their letter case and spacing."""
    mapped = source.columns.headers
    required = [key for key in source.required if key in mapped]
    names = [plain(header) for header in table.headers]
    fixed = {k: _column(table, names, h) for k, h in mapped.items() if TURBINE_MARK not in h}
    free = ["" if n in fixed.values() else header for n, header in enumerate(table.headers)]
    if TURBINE_MARK in mapped.values():
        # The bare mark fits any header, that of a remark too.
        free = ["" if _holds_words(table, n) else header for n, header in enumerate(free)]
    wide = {k: per_turbine(table, h, free) for k, h in mapped.items() if TURBINE_MARK in h}
    turbines, notes = wide_turbines(wide, required)
    columns: dict[str, tuple[int | None, ...]] = {}
    for key in mapped:
        if key in wide:
            found = tuple(wide[key].get(plain(name), (None,))[0] for name in turbines)
        else:
            found = (fixed[key],)
        if any(column is not None for column in found):
            columns[key] = found
    if not any(key in UNITS for key in columns):
        required += [
            key for key in mapped if key in source.columns.required and key not in required
        ]
    if missing := [key for key in required if key not in columns]:
        blamed = next((key for key in missing if not wide.get(key)), missing[0])
        error = MissingColumnError(
            table.part.file,
            f"there is no column '{mapped[blamed]}' for {blamed}",
            f"{nearest_name(mapped[blamed], table.headers)} Correct the source's columns in "
            "site.toml, or narrow its files.",
            table.inside,
        )
        error.is_close = 2 * len(missing) <= len(required)
        raise error
    for key in mapped.keys() - columns.keys():
        message = (
            f"There is no column '{mapped[key]}', so {key} is missing from this file. "
            + nearest_name(mapped[key], table.headers)
        )
        severity: Severity = "warning" if source.required == source.columns.required else "info"
        notes.append(Note("missing_column", severity, message))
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


def _holds_words(table: Table, column: int) -> bool:
    """A turbine whose first rows say "Bad" is told from a remark by the digit in its name."""
    if re.search(r"\d", table.headers[column]):
        return False
    if table.schema is not None:
        return bool(pa.types.is_string(table.schema.field(column).type))
    cells = {row[column].strip().lower() for row in table.head if column < len(row)} - {*NO_VALUE}
    return bool(cells) and not any(map(NUMBER.fullmatch, cells))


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


def template_pattern(template: str) -> re.Pattern[str]:
    """Matches the headers or tags of a template. Its one group is the turbine's name."""
    marks = {TURBINE_MARK: "(.+?)", ID_MARK: r"[^\W_]*\d[^\W_]*"}
    pieces = re.split(rf"({'|'.join(map(re.escape, marks))}|\s+)", template.strip())
    parts = (r"\s+" if p.isspace() else marks.get(p, re.escape(p)) for p in pieces)
    return re.compile("".join(parts), re.I)


def per_turbine(table: Table, template: str, headers: Sequence[str]) -> dict[str, tuple[int, str]]:
    """The place and the turbine's name of each header that fits, by the plain name."""
    pattern = template_pattern(template)
    found: dict[str, tuple[int, str]] = {}
    for column, header in enumerate(headers):
        if (match := pattern.fullmatch(header.strip())) and not NOT_A_TURBINE.fullmatch(match[1]):
            first, _ = found.setdefault(plain(match[1]), (column, match[1]))
            if first != column and headers[first] != header and ID_MARK in template:
                raise table.error(
                    f"both '{headers[first]}' and '{header}' fit '{template}'", "Remove one."
                )
            if first != column:
                raise _repeated(table, header, first, column)
    return found


def wide_turbines(
    wide: dict[str, dict[str, tuple[int, str]]], required: Sequence[str]
) -> tuple[tuple[str, ...], list[Note]]:
    """The names that have both power and wind speed, which 'T1 Reactive' has not."""
    needed = [found for key, found in wide.items() if key in required]
    names = {key: name for found in needed or wide.values() for key, (_, name) in found.items()}
    whole = {key for key in names if all(key in found for found in needed)}
    lack = "for lack of a power or wind speed column"
    if not all(key in required for key in REQUIRED_SIGNALS):
        whole, lack = {key for key in whole if not NOT_IN_A_NAME.search(key)}, "as no turbine"
        whole = {key for key in whole if not _extends(key, whole)}
    left = [name for key, name in names.items() if key not in whole and not _extends(key, whole)]
    message = f"Left out {lack}: {', '.join(left[:20])}."
    notes = [Note("missing_column", "warning", message)] if left else []
    return tuple(name for key, name in names.items() if key in whole), notes


def _extends(name: str, names: set[str]) -> bool:
    """Whether a name is another with a word added, as 't1 reactive' is but not 't10' or 't1-b'."""
    gaps = list(re.finditer(r"[\W_]+", name))
    sides = [(name[: gap.start()], name[gap.end() :]) for gap in gaps]
    return any(
        own in names and re.search(r"[^\W\d_]{3}", rest)
        for pair in sides
        for own, rest in (pair, pair[::-1])
    )


def nearest_name(header: str, headers: Sequence[str]) -> str:
    """A sentence that offers the most similar name, or the first few."""
    by_plain = {plain(name): name for name in headers if name}
    if close := difflib.get_close_matches(plain(header), by_plain, n=1):
        return f"The nearest is '{by_plain[close[0]]}'."
    shown = ", ".join(f"'{name[:40]}'" for name in list(by_plain.values())[:12])
    return f"It has {shown}{', ...' if len(by_plain) > 12 else '.'}"
