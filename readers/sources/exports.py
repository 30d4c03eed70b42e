"""One export file to canonical rows."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import pyarrow as pa
import pyarrow.parquet as pq

from windvitals.config.errors import InputError
from windvitals.config.notes import Note
from windvitals.config.plant_sources import MeterSource, ReanalysisSource
from windvitals.config.signals import REQUIRED_SIGNALS
from windvitals.config.sources import AlarmSource, MastSource, ScadaSource, Source
from windvitals.readers.formats.scanning import Scanner, connect
from windvitals.readers.formats.tables import Table, open_tables
from windvitals.readers.sources.alarms import ALARM_SCHEMA, read_alarms
from windvitals.readers.sources.columns import MissingColumnError, Selection, select_columns
from windvitals.readers.sources.meter import METER_SCHEMA, write_meter
from windvitals.readers.sources.output import IS_PART, Output, Reading
from windvitals.readers.sources.plant_rows import read_plant_rows
from windvitals.readers.sources.reanalysis import REANALYSIS_SCHEMA, write_reanalysis
from windvitals.readers.sources.series import read_series, series_schema
from windvitals.readers.sources.tags import select_tags

SCHEMAS = {
    AlarmSource: ALARM_SCHEMA,
    MeterSource: METER_SCHEMA,
    ReanalysisSource: REANALYSIS_SCHEMA,
}


def read_export(
    path: Path, source: Source, rated_power_kw: Sequence[float], target: Path
) -> tuple[Note, ...]:
    """Write the file's canonical rows to `target` as Parquet, or raise InputError."""
    readings = read_tables(path, source, rated_power_kw, target)
    return tuple(note for reading in readings for note in reading.notes)


def required_signals(source: Source, rows: Path) -> list[str]:
    """Those of wind speed and power that a file's canonical rows must have values of."""
    if not (isinstance(source, ScadaSource) and source.partial):
        return list(REQUIRED_SIGNALS)
    mapped = [signal for signal in REQUIRED_SIGNALS if signal in source.columns.signals]
    with pq.ParquetFile(rows) as file:

        def has_values(signal: str) -> bool:
            return any(b.column(0).null_count < len(b) for b in file.iter_batches(columns=[signal]))

        return [s for s in mapped if s in source.required or has_values(s)]


def read_tables(
    path: Path, source: Source, rated_power_kw: Sequence[float], target: Path
) -> list[Reading]:
    """As `read_export`, with all that was learned about each table of the file."""
    readings: list[Reading] = []
    passed_over: list[InputError] = []
    try:
        with (
            TemporaryDirectory(dir=target.parent, ignore_cleanup_errors=True) as folder,
            connect() as connection,
            Output(target, _schema_of(source)) as output,
        ):
            for table in open_tables(path, Path(folder), source):
                if isinstance(table, InputError):
                    passed_over.append(table)
                    continue
                try:
                    scanner = Scanner(table, connection, Path(folder))
                    readings.append(_read_table(scanner, source, rated_power_kw, output))
                except MissingColumnError as error:
                    passed_over.append(error)
        return _concluded(path, source, readings, passed_over, output.rows)
    except InputError:
        target.unlink(missing_ok=True)
        raise


def _schema_of(source: Source) -> pa.Schema:
    if not isinstance(source, ScadaSource | MastSource):
        return SCHEMAS[type(source)]
    in_parts = isinstance(source, ScadaSource) and (source.partial or source.columns.tag)
    return series_schema(source).append(IS_PART) if in_parts else series_schema(source)


def _read_table(
    scanner: Scanner,
    source: Source,
    rated_power_kw: Sequence[float],
    output: Output,
) -> Reading:
    table = scanner.table
    selection = select_columns(table, source)
    scanner.used = selection.of(*selection.columns)
    if isinstance(source, AlarmSource):
        reading = read_alarms(scanner, selection, source, output)
    elif isinstance(source, ScadaSource) and source.columns.tag:
        reading = _read_tags(scanner, selection, source, rated_power_kw, output)
    elif isinstance(source, MeterSource | ReanalysisSource):
        rows = read_plant_rows(scanner, selection, source)
        if isinstance(source, MeterSource):
            write_meter(rows, source, output)
        else:
            write_reanalysis(rows, source, output)
        reading = rows.reading
    else:
        assert isinstance(source, ScadaSource | MastSource)
        reading = read_series(scanner, selection, source, rated_power_kw, output)
    notes = (*table.notes, *scanner.notes, *selection.notes, *reading.notes)
    return replace(reading, notes=tuple(_placed(note, table) for note in notes))


def _read_tags(
    scanner: Scanner,
    selection: Selection,
    source: ScadaSource,
    rated_power_kw: Sequence[float],
    output: Output,
) -> Reading:
    """Signal by signal. One that is not needed, such as an hourly temperature, may fail."""
    selections, notes = select_tags(scanner, selection, source)
    readings = []
    for signal in sorted(selections, key=lambda signal: signal not in REQUIRED_SIGNALS):
        try:
            readings.append(
                read_series(scanner, selections[signal], source, rated_power_kw, output)
            )
        except InputError as error:
            if signal in REQUIRED_SIGNALS or not readings:
                raise
            message = f"The tags of {signal} were left out: {error.cause}."
            notes.append(Note("missing_column", "warning", message))
    notes += dict.fromkeys(note for reading in readings for note in reading.notes)
    return replace(readings[0], notes=tuple(notes))


def _placed(note: Note, table: Table) -> Note:
    return replace(note, message=f"{table.inside}: {note.message}") if table.inside else note


def _is_close(error: InputError) -> bool:
    return isinstance(error, MissingColumnError) and error.is_close


def _concluded(
    path: Path, source: Source, readings: list[Reading], passed_over: list[InputError], rows: int
) -> list[Reading]:
    """An archive or workbook may hold other things too, but not only those."""
    if not readings:
        if passed_over:
            raise max(passed_over, key=_is_close)
        raise InputError(
            path, "it holds no table for this source", "Check the source's members and sheets."
        )
    notes = []
    for error in passed_over:
        was_named = source.sheets if "sheet '" in error.place else source.members
        if was_named:
            raise error
        message = f"{error.place} was passed over: {error.cause}."
        is_other = isinstance(error, MissingColumnError) and not error.is_close
        notes.append(Note("passed_over", "info" if is_other else "warning", message))
    # A month without an alarm is good news; one without a measurement is a failed export.
    if not rows and not isinstance(source, AlarmSource):
        raise InputError(path, "it has a header but no records", "Export it again, or remove it.")
    return [replace(readings[0], notes=(*readings[0].notes, *notes)), *readings[1:]]
