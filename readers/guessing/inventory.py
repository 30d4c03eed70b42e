"""A first look at every file: which tables share a header, and which are curves or assets."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path

import duckdb

from windvitals.config.errors import InputError
from windvitals.config.plant_sources import product_in
from windvitals.readers.formats.layout import plain
from windvitals.readers.formats.preamble import labelled, turbine_label
from windvitals.readers.formats.presets import hints_of
from windvitals.readers.formats.presets.hints import Hints
from windvitals.readers.formats.scanning import Scanner, connect
from windvitals.readers.formats.tables import Table, TooWideError, open_tables
from windvitals.readers.guessing.labels import Label, label_of
from windvitals.readers.guessing.profiles import (
    Column,
    head_columns,
    is_regular,
    sample_columns,
    span_of,
)
from windvitals.readers.guessing.tags import Tags, find_tags, sample_tags
from windvitals.readers.guessing.words import WIND_COMPONENT, WORDING, says
from windvitals.readers.sources.assets import Asset, read_assets
from windvitals.readers.sources.warranted import POWER, ListedCurve, read_listed_curves

# Tables of one header are sampled until there are this many rows, or this many were tried.
ENOUGH_ROWS, MAX_SAMPLED = 1500, 6
# Every power curve runs at least to here.
CURVE_REACHES_MS = 10


@dataclass(frozen=True)
class Entry:
    """Where a table is, and what is cheap to know about it."""

    file: Path
    member: str
    sheet: str
    turbine_label: str | None = None
    turbine: str | None = None
    span_us: tuple[int, int] | None = None
    tags: frozenset[str] = frozenset()

    @property
    def name(self) -> str:
        """The path that may hold a turbine's name."""
        return self.member or self.file.as_posix()

    @property
    def inside(self) -> str:
        """The member and sheet, for messages."""
        return ", ".join(filter(None, (self.member, self.sheet and f"sheet '{self.sheet}'")))


@dataclass
class Family:
    """Tables with the same header and the same statements about themselves."""

    hints: Hints
    is_regular: bool
    entries: list[Entry] = field(default_factory=list)
    columns: list[Column] = field(default_factory=list)
    refusal: InputError | None = None
    label: Label | None = None
    tags: Tags | None = None
    product: str | None = None


@dataclass
class Inventory:
    """Everything that the files hold. `entries` lists every table, used or not."""

    families: list[Family] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)
    assets: dict[Path, tuple[Asset, ...]] = field(default_factory=dict)
    curves: dict[Path, list[ListedCurve]] = field(default_factory=dict)
    left_out: list[InputError] = field(default_factory=list)


def overlap_in_time(entries: Sequence[Entry]) -> bool:
    """Whether two tables share most of their time, as those of two turbines do. Yes, if unknown."""
    spans = sorted(entry.span_us for entry in entries if entry.span_us)
    if len(entries) > 1 and len(spans) < len(entries):
        return True
    return any(
        2 * (min(a[1], b[1]) - b[0]) >= min(a[1] - a[0], b[1] - b[0]) for a, b in pairwise(spans)
    )


def take_inventory(files: Sequence[Path], scratch: Path) -> Inventory:
    """Open each file once. Only the first few tables of a family are sampled."""
    inventory = Inventory()
    families: dict[object, Family] = {}
    with connect() as connection:
        for path in files:
            others: list[InputError] = []
            try:
                for table in open_tables(path, scratch):
                    if isinstance(table, InputError):
                        others.append(table)
                    elif refusal := _add(table, inventory, families, connection, scratch):
                        others.append(refusal)
            except InputError as error:
                inventory.left_out.append(error)
                continue
            if others and all(isinstance(error, TooWideError) for error in others):
                inventory.left_out += others
            elif others:
                inventory.left_out += _small_tables(path, inventory, others)
    inventory.families = list(families.values())
    return inventory


def _add(
    table: Table,
    inventory: Inventory,
    families: dict[object, Family],
    connection: duckdb.DuckDBPyConnection,
    scratch: Path,
) -> InputError | None:
    hints, label = hints_of(table.layout.preamble), turbine_label(table.layout.preamble)
    head = head_columns(table)
    # A historian's file may be named after its tag, and is still one of a kind with the others.
    signal = None if find_tags(head, True) else label_of(table.part.name, table.sheet, head)
    stated = (hints.format, hints.timezone, hints.stamp, label)
    # Two reanalyses may share their headers, with each other and with a mast.
    product = product_in([Path(table.part.name).name])
    key = (tuple(map(plain, table.headers)), stated, signal, product)
    stamp = next((column for column in head if column.is_stamp), None)
    entry = Entry(
        table.part.file,
        table.part.member,
        table.sheet,
        label,
        labelled(table.layout.preamble, label) if label else None,
        span_of(table, head),
    )
    inventory.entries.append(entry)
    is_asset_list = any(says(r"^lat|^rated|^hub height|^nenn", header) for header in table.headers)
    wind = rf"{WORDING['wind_speed_ms'].sure}|^{WIND_COMPONENT}$"
    has_wind = any(says(wind, header) for header in table.headers)
    if key not in families and (not stamp or (is_asset_list and not has_wind)):
        if not any(column.filled for column in head):
            return table.error("it has a header but no rows", "Export it again.")
        return table.error(
            "no column holds dates with times, and it is no power curve or asset table",
            "Write stamps like 2024-03-31 14:50.",
        )
    family = families.setdefault(
        key, Family(hints, is_regular(head), label=signal, product=product)
    )
    family.entries.append(entry)
    scanner = Scanner(table, connection, scratch)
    try:
        _sample(scanner, family)
        if family.tags:
            found = sample_tags(scanner, head, family.tags)
            family.entries[-1] = inventory.entries[-1] = replace(entry, tags=found)
    except InputError as error:
        family.refusal = error
    return None


def _sample(scanner: Scanner, family: Family) -> None:
    if not family.columns:
        if len(family.entries) <= MAX_SAMPLED:
            family.columns = sample_columns(scanner)
            family.tags = find_tags(family.columns, family.is_regular)
    elif len(family.columns[0].texts) < ENOUGH_ROWS and len(family.entries) <= MAX_SAMPLED:
        sample = sample_columns(scanner)
        # A table without rows shows no stamp in parts.
        if len(sample) == len(family.columns):
            pairs = zip(family.columns, sample, strict=True)
            family.columns = [replace(old, texts=old.texts + new.texts) for old, new in pairs]


def _small_tables(path: Path, inventory: Inventory, others: list[InputError]) -> list[InputError]:
    """Take the file's asset table and power curve. Returns what is left without a use."""
    used = 0
    try:
        inventory.assets[path] = read_assets(path)
        used += 1
    except InputError as error:
        if "line" in error.place:
            return [error]
    try:
        curves = read_listed_curves(path)
    except InputError as error:
        if "line" in error.place and len(others) == 1 and not used and "curve" in path.name.lower():
            return [error]
        curves = []
    for curve in curves[:1]:
        is_named = curve.density_kgm3 or not curve.header or POWER.search(plain(curve.header))
        if is_named and curve.wind_speed_ms.max() >= CURVE_REACHES_MS:
            inventory.curves[path] = curves
            used += 1
    return [] if used else others
