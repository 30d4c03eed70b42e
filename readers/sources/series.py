"""SCADA, mast and high-frequency tables as canonical rows."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from windvitals.config.notes import Note
from windvitals.config.signals import SIGNALS, SLOT_S
from windvitals.config.sources import HighFrequencySource, MastSource, ScadaSource
from windvitals.config.units import Unit
from windvitals.methods.records.arrays import BoolArray, FloatArray, IntArray
from windvitals.readers.formats.archives import scratch_file
from windvitals.readers.formats.presets import hints_of
from windvitals.readers.formats.scanning import Scanner, connect, path_literal
from windvitals.readers.formats.tables import Table
from windvitals.readers.sources.columns import Selection, table_turbine
from windvitals.readers.sources.conflicts import check_conflicts
from windvitals.readers.sources.output import Output, Reading
from windvitals.readers.sources.own_stamps import check_own_stamps
from windvitals.readers.sources.staging import BATCH_ROWS, Fields, column, stage_table
from windvitals.readers.sources.survey import Survey, check_rows, survey_rows
from windvitals.readers.sources.timeline import NO_TIME, Timeline, read_timeline
from windvitals.readers.sources.unit_checks import choose_units, interval_s
from windvitals.readers.values.cadence import SLOT_US, nearest_slot_us, surplus_rows
from windvitals.readers.values.names import turbine_names
from windvitals.readers.values.sentinels import is_sentinel
from windvitals.readers.values.tally import Tally
from windvitals.readers.values.units import convert
from windvitals.sql import statement

# More rows than this without a turbine are a layout that was not understood, as merged cells.
MAX_NAMELESS_SHARE = 0.2
# Two turbines share each stamp, which leaves half as many stamps as rows.
SEVERAL_TURBINES = 0.6


def series_schema(source: ScadaSource | MastSource) -> pa.Schema:
    """The canonical columns of a source."""
    turbine = [("turbine", pa.string())] if isinstance(source, ScadaSource) else []
    signals = [(signal, pa.float64()) for signal in source.columns.signals]
    return pa.schema([*turbine, ("time", pa.timestamp("us")), *signals])


def read_series(
    scanner: Scanner,
    selection: Selection,
    source: ScadaSource | MastSource,
    ratings_kw: Sequence[float],
    output: Output,
) -> Reading:
    """Append one table's rows to the output."""
    table = scanner.table
    only = _only_turbine(table, source) if isinstance(source, ScadaSource) else None
    signals = [signal for signal in source.columns.signals if signal in selection.columns]
    stage = stage_table(scanner, selection, source, Fields({"time": "date"}, signals))
    stamp = source.stamp or hints_of(table.layout.preamble).stamp
    timeline = read_timeline(stage, "time", source, stamps_end=stamp == "end")
    check_own_stamps(timeline, signals)
    survey = survey_rows(timeline, signals)
    check_rows(survey, timeline, source)
    check_conflicts(timeline, [s for s in signals if s in source.columns.required], survey.cadence)
    if survey.cadence.rows:
        units = choose_units(survey, stage, source, ratings_kw)
        rows = _Rows(timeline, survey, source, units, max(ratings_kw, default=np.inf), only)
        if rows.need_averaging:
            _average(scanner, rows, output)
        else:
            output.write(rows.batches())
        rows.report()
    notes, step_s = (*timeline.notes, *survey.notes), survey.cadence.median_step_s
    return Reading(notes, timeline.order, timeline.clock is not None, step_s=step_s)


def _only_turbine(table: Table, source: ScadaSource) -> str | None:
    if source.columns.turbine or source.columns.is_wide:
        return None
    if name := table_turbine(table, source):
        return name
    raise table.error(
        "nothing says which turbine this is",
        'Map columns.turbine, or set turbine = "T1" or turbine_from_file in the source.',
    )


@dataclass
class _Rows:
    timeline: Timeline
    survey: Survey
    source: ScadaSource | MastSource
    units: dict[str, Unit]
    rated_power_kw: float
    only_turbine: str | None
    sentinels: dict[str, int] = field(default_factory=lambda: defaultdict(int))
    strays: Tally = field(default_factory=Tally)
    nameless: Tally = field(default_factory=Tally)

    @property
    def need_averaging(self) -> bool:
        return self.survey.cadence.is_fine and not isinstance(self.source, HighFrequencySource)

    @property
    def step_s(self) -> float:
        return interval_s(self.survey.cadence, self.source)

    def batches(self) -> Iterator[pa.RecordBatch]:
        schema, timeline = series_schema(self.source), self.timeline
        for first_row, batch in timeline.stage.batches("turbine", *timeline.names, *self.units):
            time_us, skipped = timeline.utc(first_row, batch)
            kept = (time_us != NO_TIME) & ~skipped
            columns = {}
            if isinstance(self.source, ScadaSource):
                names = turbine_names(batch.column("turbine"), self.only_turbine, self.source)
                nameless = kept & names.is_null().to_numpy(zero_copy_only=False)
                self.nameless.add(first_row, nameless)
                columns["turbine"], kept = names, kept & ~nameless
            turbine = batch.column("turbine").indices.to_numpy()
            time_us, stray = self._placed(turbine, np.where(kept, time_us, 0))
            self.strays.add(first_row, stray)
            kept &= ~stray
            columns["time"] = pa.array(time_us, pa.timestamp("us"))
            for signal in self.source.columns.signals:
                values = self._values(batch, signal)
                columns[signal] = pa.array(values, mask=~np.isfinite(values))
            whole = pa.record_batch(columns, schema=schema)
            yield whole if kept.all() else whole.filter(kept)

    def _placed(self, turbine: IntArray, time_us: IntArray) -> tuple[IntArray, BoolArray]:
        """Each row's canonical time, and the stray rows between the slots."""
        stamps_end, stray = self.timeline.stamps_end, np.zeros(len(time_us), bool)
        if isinstance(self.source, HighFrequencySource):
            return time_us, stray
        if self.need_averaging:
            return (time_us - stamps_end) // SLOT_US * SLOT_US, stray
        return nearest_slot_us(time_us) - stamps_end * SLOT_US, surplus_rows(turbine, time_us)

    def _values(self, batch: pa.RecordBatch, signal: str) -> FloatArray:
        if signal not in self.units:
            return np.full(len(batch), np.nan)
        raw = column(batch, signal)
        values = convert(raw, self.units[signal], self.step_s, self.rated_power_kw)
        low, high = SIGNALS[signal].limits(self.rated_power_kw)
        has_wind = "wind_speed_ms" in self.units
        wind = column(batch, "wind_speed_ms") if has_wind else np.full(len(raw), np.nan)
        own = [value for value in self.source.missing_values if not isinstance(value, str)]
        marks = is_sentinel(raw, (values < low) | (values > high), wind, own) & np.isfinite(raw)
        self.sentinels[signal] += int(np.count_nonzero(marks))
        if self.need_averaging:
            # In a mean, an impossible value could no longer be told from a measurement.
            marks |= (values < low) | (values > high)
        return np.where(marks, np.nan, values)

    def report(self) -> None:
        notes, cadence = self.survey.notes, self.survey.cadence
        for signal, count in self.sentinels.items():
            if count:
                message = f"Marks for no value, such as -999 or 9999, count as missing {signal}."
                notes.append(Note("sentinels", "info", message, count))
        if self.nameless:
            place, _ = self.timeline.locate(self.nameless.first)
            if self.nameless.count > MAX_NAMELESS_SHARE * cadence.rows:
                raise self.timeline.stage.table.error(
                    f"{self.nameless.count:,} of {cadence.rows:,} rows name no turbine",
                    "Fill in the turbine on every row.",
                    place,
                )
            message = f"Rows that name no turbine were left out, first {place}."
            notes.append(Note("no_turbine", "warning", message, self.nameless.count))
        if self.only_turbine and cadence.steps_ms.total() + 1 < SEVERAL_TURBINES * cadence.rows:
            message = (
                "Most stamps stand more than once, as in a file of several turbines. "
                "If so, map the column that tells them apart, or split the file."
            )
            notes.append(Note("shared_stamps", "warning", message, cadence.rows))
        if self.strays:
            place, text = self.timeline.locate(self.strays.first)
            message = (
                f"Extra rows between the 10-minute stamps were left out, first '{text}' ({place})."
            )
            notes.append(Note("off_grid", "warning", message, self.strays.count))
        if self.step_s == SLOT_S and (moved := cadence.off_grid - self.strays.count):
            message = "Stamps between the 10-minute slots were moved to the nearest."
            notes.append(Note("off_grid", "warning", message, moved))


def _mean_sql(signal: str, rows: _Rows) -> str:
    if SIGNALS[signal].circular:
        # Directions are averaged as vectors, or 350° and 10° would give south.
        east, north = f"avg(sin(radians({signal})))", f"avg(cos(radians({signal})))"
        return f"round(round(degrees(atan2({east}, {north})) + 360, 9) % 360, 9)"
    if signal == "wind_speed_std_ms" and "wind_speed_ms" in rows.units:
        # The variance within the short intervals plus that between them.
        return f"round(sqrt(avg({signal} ^ 2) + var_pop(wind_speed_ms)), 9)"
    if signal == "downtime_s":
        return f"round(avg({signal}) * {SLOT_S / rows.step_s}, 9)"
    return f"round(avg({signal}), 9)"


def _average(scanner: Scanner, rows: _Rows, output: Output) -> None:
    with Output(scratch_file(scanner.scratch), series_schema(rows.source)) as fine:
        fine.write(rows.batches())
    by_turbine = isinstance(rows.source, ScadaSource)
    means = [f"{_mean_sql(signal, rows)} AS {signal}" for signal in rows.source.columns.signals]
    query = statement("readers/average").format(
        path=path_literal(fine.path),
        keys="turbine, time" if by_turbine else "time",
        turbine="turbine," if by_turbine else "",
        means=", ".join(means),
        expected=SLOT_S / rows.step_s,
    )
    used = 0
    with connect(spill=scanner.scratch / "spill") as connection:
        for batch in connection.sql(query).to_arrow_reader(BATCH_ROWS):
            used += int(column(batch, "samples").sum())
            output.write([batch.drop_columns("samples").cast(fine.schema)])
    fine.path.unlink()
    message = (
        f"Rows {rows.step_s:g} s apart were averaged to 10 minutes, without impossible values."
    )
    rows.survey.notes.append(Note("averaged", "info", message, fine.rows))
    if used < fine.rows:
        message = "Rows that cover less than half of their 10 minutes were left out."
        rows.survey.notes.append(Note("thin_slots", "warning", message, fine.rows - used))
