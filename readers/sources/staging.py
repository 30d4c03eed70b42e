"""One pass over a table: its wanted columns, typed, in batches that later steps can revisit."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pyarrow as pa

from windvitals.config.sources import CLOCK_PARTS, DATE_PARTS, Source
from windvitals.readers.formats.archives import scratch_file
from windvitals.readers.formats.scanning import Scanner, text_of
from windvitals.readers.formats.tables import Table
from windvitals.readers.sources.columns import Selection
from windvitals.readers.values.dates import CENTURY_PIVOT
from windvitals.readers.values.months import with_first_days
from windvitals.readers.values.numbers import EITHER_WAY, cast_sql, complete_numbers, decimal_votes
from windvitals.readers.values.stamps import parse_stamps
from windvitals.sql import literal, statement

BATCH_ROWS = 200_000
# Only these can reach a thousand, so only in these can "1,234" have a thousands mark.
LARGE = (
    *("power_kw", "power_setpoint_kw", "pressure_hpa", "air_density_kgm3", "downtime_s"),
    *("energy_kwh", "import_kwh"),
)
PARTS = {"date": DATE_PARTS, "time": CLOCK_PARTS}
# A month without a day begins on its first, and an hour without minutes at nought.
ABSENT = {"date": "'1'", "time": "'0'"}


@dataclass(frozen=True)
class Fields:
    """The keys that are stamps, each with the key of its separate date, and that are numbers."""

    stamps: Mapping[str, str]
    numbers: Sequence[str] = ()
    may_be_months: bool = False


@dataclass
class Stage:
    """Staged rows. A stamp `x` is the columns `x_day`, `x_clock_us` and `x_is_utc`."""

    table: Table
    selection: Selection
    rows: int = 0
    first: pa.RecordBatch | None = None
    later: list[Path] = field(default_factory=list)

    def batches(self, *names: str) -> Iterator[tuple[int, pa.RecordBatch]]:
        """These columns of each batch, behind the number of its first row."""
        if self.first is None:
            return
        yield 0, self.first.select(names)
        row = len(self.first)
        wanted = [self.first.schema.get_field_index(name) for name in names]
        for path in self.later:
            with pa.OSFile(str(path)) as file:
                options = pa.ipc.IpcReadOptions(included_fields=wanted, use_threads=False)
                batch = pa.ipc.open_file(file, options=options).get_batch(0)
            yield row, batch.select(names)
            row += len(batch)

    def add(self, batch: pa.RecordBatch, scratch: Path) -> None:
        """Most files are one batch, and never touch the disk."""
        self.rows += len(batch)
        if self.first is None:
            self.first = batch
            return
        self.later.append(scratch_file(scratch))
        with pa.ipc.new_file(str(self.later[-1]), batch.schema) as file:
            file.write(batch)

    def locate(self, row: int, *keys: str) -> tuple[str, str]:
        """Where a staged row stands in the user's file, and its text under these keys."""
        row, turbine = divmod(row, len(self.selection.wide_turbines) or 1)
        named = [name for key in keys for name in (key, *PARTS.get(key, ()))]
        found = [self.selection.columns[key] for key in named if key in self.selection.columns]
        columns = [own[turbine % len(own)] for own in found]
        return self.table.locate(row, [column for column in columns if column is not None])


def stage_table(scanner: Scanner, selection: Selection, source: Source, fields: Fields) -> Stage:
    """Read the table once."""
    numbers = [key for key in fields.numbers if key in selection.columns]
    if scanner.is_too_wide:
        scanner.stack({selection.of(key)[0]: own for key, own in selection.columns.items()})
    decimals = _decimal_marks(scanner, selection, source, numbers)
    missing = [word for word in source.missing_values if isinstance(word, str)]

    def read(relation: str) -> Stage:
        stage = Stage(scanner.table, selection)
        result = scanner.connection.sql(_query(relation, scanner, selection, decimals))
        for batch in _full_batches(result.to_arrow_reader(BATCH_ROWS)):
            columns = dict(zip(batch.schema.names, batch.columns, strict=True))
            for key, decimal in decimals.items():
                if (texts := columns.pop(f"text_{key}", None)) is not None:
                    large = key in LARGE
                    columns[key] = complete_numbers(columns[key], texts, decimal, large, missing)
            _add_stamps(columns, fields)
            columns["turbine"] = _turbines(columns, selection.wide_turbines, len(batch))
            stage.add(pa.record_batch(columns), scanner.scratch)
        return stage

    return scanner.run(read)


def _query(
    relation: str, scanner: Scanner, selection: Selection, decimals: Mapping[str, str]
) -> str:
    table = scanner.table
    typed = {key for key in decimals if all(_is_numeric(table, n) for n in selection.of(key))}
    cells = {}
    for key, columns in selection.columns.items():
        queried = selection.of(key)[:1] if scanner.stacks else columns
        own = [
            "NULL" if n is None else f"c{n}" if key in typed else text_of(table, n) for n in queried
        ]
        cells[key] = own[0] if len(own) == 1 else f"unnest([{', '.join(own)}])"
    cells = _with_whole_stamps(cells)
    if selection.tags:
        cells = _of_tags(cells, selection.tags, decimals)
    if count := len(selection.wide_turbines):
        cells["turbine"] = "stacked::INTEGER" if scanner.stacks else f"unnest(range({count}))"
    casts, values = [], []
    for key in cells:
        cast = f"cell_{key}::DOUBLE" if key in typed else f"cell_{key}"
        if key in decimals and key not in typed:
            cast = cast_sql(cast, decimals[key])
            values.append(f"CASE WHEN {key} IS NULL THEN cell_{key} END AS text_{key}")
        casts.append(f'{cast} AS "{key}"')
        values.append(f'"{key}"')
    return statement("readers/stage").format(
        table=relation,
        cells=", ".join(f"{cell} AS cell_{key}" for key, cell in cells.items()),
        casts=", ".join(casts),
        values=", ".join(values),
    )


def _with_whole_stamps(cells: dict[str, str]) -> dict[str, str]:
    """A date and a time of day in the place of their parts."""
    for whole, keys in PARTS.items():
        if keys[0] in cells:
            part = statement("readers/cells/part")
            parts = {key: part.format(cell=cells.pop(key, ABSENT[whole])) for key in keys}
            joined = statement(f"readers/cells/{whole}_from_parts")
            cells[whole] = joined.format(**parts, century_pivot=CENTURY_PIVOT)
    if "date" in cells and "time" not in cells:
        cells["time"] = cells.pop("date")
    return cells


def _of_tags(
    cells: dict[str, str], tags: Mapping[str, str], numbers: Iterable[str]
) -> dict[str, str]:
    """The rows of other tags become blank, and so keep the numbering of the lines."""
    listed, turbines = (", ".join(map(literal, texts)) for texts in (tags, tags.values()))
    tag = cells.pop("tag")
    if quality := cells.pop("quality", None):
        is_good = statement("readers/cells/is_good").format(cell=quality)
        cells |= {key: f"CASE WHEN {is_good} THEN {cells[key]} END" for key in numbers}
    if any(tags.values()):
        cells["turbine"] = f"[{turbines}][list_position([{listed}], {tag})]"
    return {key: f"CASE WHEN {tag} IN ({listed}) THEN {cell} END" for key, cell in cells.items()}


def _full_batches(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
    """DuckDB gives a batch for each read buffer, which in a wide file is only a few rows."""
    waiting: list[pa.RecordBatch] = []
    for batch in batches:
        waiting.append(batch)
        if sum(map(len, waiting)) >= BATCH_ROWS:
            yield pa.concat_batches(waiting)
            waiting = []
    if sum(map(len, waiting)):
        yield pa.concat_batches(waiting)


def _add_stamps(columns: dict[str, pa.Array], fields: Fields) -> None:
    for key, date_key in fields.stamps.items():
        if key in columns:
            texts = with_first_days(columns.pop(key)) if fields.may_be_months else columns.pop(key)
            stamps = parse_stamps(texts, columns.pop(date_key, None))
            columns[f"{key}_day"] = stamps.day
            columns[f"{key}_clock_us"] = stamps.clock_us
            columns[f"{key}_is_utc"] = stamps.is_utc


def _turbines(columns: Mapping[str, pa.Array], wide: Sequence[str], rows: int) -> pa.Array:
    """The names as written, or empty. A wide table has their numbers in their place."""
    if wide:
        return pa.DictionaryArray.from_arrays(columns["turbine"].cast(pa.int32()), wide)
    return columns.get("turbine", pa.nulls(rows, pa.string())).fill_null("").dictionary_encode()


def _is_numeric(table: Table, column: int) -> bool:
    if table.schema is None:
        return False
    kind = table.schema.field(column).type
    return bool(
        pa.types.is_floating(kind) or pa.types.is_integer(kind) or pa.types.is_decimal(kind)
    )


def _decimal_marks(
    scanner: Scanner, selection: Selection, source: Source, keys: Sequence[str]
) -> dict[str, str]:
    """Each signal's decimal mark: what its own values show, else what the other signals' do."""
    table = scanner.table
    columns = {n: key for key in keys for n in selection.of(key) if not _is_numeric(table, n)}
    if source.decimal or not columns:
        return dict.fromkeys(keys, source.decimal or ".")

    def marked_rows(relation: str) -> list[dict[int, str | None]]:
        queried = [n for n in columns if n in (scanner.stacks or columns)]
        cells = ", ".join(text_of(table, n) for n in queried)
        query = statement("readers/marked").format(table=relation, cells=cells)
        rows = scanner.connection.execute(query).fetchall()
        return [dict(zip(queried, row, strict=True)) for row in rows]

    def votes_in(rows: Sequence[Mapping[int, str | None]]) -> dict[str, Counter[str]]:
        votes = {key: Counter[str]() for key in keys}
        for n, key in columns.items():
            votes[key] += decimal_votes((row.get(n) or "" for row in rows), key in LARGE)
        return votes

    votes = votes_in([dict(enumerate(row)) for row in table.head[:20]])
    if not any(votes.values()):
        rows = scanner.run(marked_rows)
        votes = votes_in(rows)
        texts = (text.strip() for row in rows for text in row.values() if text)
        doubtful = next(filter(EITHER_WAY.fullmatch, texts), None)
        if doubtful and not any(votes.values()):
            raise table.error(
                f"'{doubtful}' may have a decimal mark or a thousands mark, and no other number "
                "settles which",
                'Set decimal = "." or decimal = ",".',
            )
    everywhere = sum(votes.values(), Counter[str]())
    return {key: max(".,", key=(votes[key] or everywhere).__getitem__) for key in keys}


def column(batch: pa.RecordBatch, name: str) -> np.ndarray:
    """A staged column as an array. A missing number is NaN."""
    return np.asarray(batch.column(name).to_numpy(zero_copy_only=False))
