"""What the tables of a meter and of a reanalysis share: one series, at any step up to a month."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from windvitals.config.notes import Note
from windvitals.config.plant_sources import PlantSource
from windvitals.config.units import Unit, find_unit
from windvitals.methods.records.arrays import FloatArray, IntArray
from windvitals.readers.formats.scanning import Scanner
from windvitals.readers.sources.columns import Selection
from windvitals.readers.sources.output import Reading
from windvitals.readers.sources.staging import Fields, Stage, column, stage_table
from windvitals.readers.sources.survey import check_rows, survey_rows
from windvitals.readers.sources.timeline import (
    NO_TIME,
    AmbiguousDatesError,
    Timeline,
    days_seen,
    read_timeline,
)
from windvitals.readers.values.dates import DateOrderError, monthly_order
from windvitals.readers.values.months import is_month
from windvitals.readers.values.stamps import DAY_US
from windvitals.readers.values.steps import MONTH_US, intervals_us, usual_step_us
from windvitals.readers.values.units import stated_unit

# With more stamps than this in conflict, the table holds several series.
MAX_CONFLICTING_SHARE = 0.2
STEPS_US = {"day": DAY_US, "month": 30 * DAY_US}


@dataclass(frozen=True)
class PlantRows:
    """A table's rows in the order of their stamps, one for each. Values are as they are written."""

    timeline: Timeline
    source: PlantSource
    time_us: IntArray
    # The same on the file's own clock.
    written_us: IntArray
    values: dict[str, FloatArray]
    notes: list[Note]
    # The further rows of a stamp that have another value.
    rivals: pd.DataFrame
    # Whether the stamps are months without a day, and whether each is a month's last day.
    are_months: bool
    are_month_ends: bool

    @property
    def reading(self) -> Reading:
        timeline, step_us = self.timeline, usual_step_us(self.time_us)
        step_s = step_us and step_us / 1e6
        return Reading(tuple(self.notes), timeline.order, bool(timeline.clock), step_s=step_s)

    def pass_over_rivals(self) -> None:
        """In a log they are a glitch. Among days or months they are corrections, and refused."""
        if self.rivals.empty:
            return
        place, text = self.timeline.locate(int(self.rivals.row.min()))
        if not (self.written_us % DAY_US).any():
            raise self.timeline.stage.table.error(
                f"'{text}' has several rows with different values, which may add up or replace "
                "each other",
                "Keep one row for each period, with any credit or supplement netted in.",
                place,
            )
        message = f"Of rows with one stamp and other values, the first counts: '{text}' ({place})."
        self.notes.append(Note("conflicting_rows", "warning", message, len(self.rivals)))

    def header(self, signal: str) -> str:
        stage = self.timeline.stage
        return stage.table.headers[stage.selection.of(signal)[0]]

    def stated_unit(self, signal: str) -> Unit | None:
        """What site.toml says, or else the file."""
        stage = self.timeline.stage
        unit_row = stage.table.layout.units[stage.selection.of(signal)[0]]
        given = find_unit(signal, self.source.units.get(signal, ""))
        return given or stated_unit(signal, self.header(signal), unit_row)

    def intervals_us(self) -> tuple[IntArray, IntArray]:
        """The start and end of each row. A month's name or last day stands for that month."""
        table, step = self.timeline.stage.table, self.source.step
        if self.are_months or self.are_month_ends:
            return self._whole_days(self.are_month_ends, STEPS_US["month"], self.are_month_ends)
        step_us = step * 60 * 10**6 if isinstance(step, int) else STEPS_US.get(step or "")
        usual_us = usual_step_us(self.time_us)
        if not (step_us or usual_us):
            raise table.error(
                "it has a single row, which does not show how long it lasts",
                'Set step to "month", "day" or its minutes; for a counter, set counter = true.',
            )
        if step_us and usual_us and usual_us < step_us / 1.15:
            raise table.error(
                f"its rows are {usual_us / 6e7:,.0f} minutes apart, which is less than its step",
                "Correct or remove step.",
            )
        if not step_us and usual_us and usual_us > MONTH_US[1]:
            raise table.error(
                f"its rows are {usual_us / DAY_US:.0f} days apart",
                'Export monthly values or finer. If months are missing, set step = "month".',
            )
        if not (self.written_us % DAY_US).any():
            return self._whole_days(self.source.stamp == "end", step_us)
        return intervals_us(self.time_us, self.source.stamp == "end", step_us)

    def _whole_days(
        self, stamps_end: bool, step_us: int | None, days_later: int = 0
    ) -> tuple[IntArray, IntArray]:
        """Days and months are counted on the file's clock, which may change within them."""
        start_us, end_us = intervals_us(self.written_us + days_later * DAY_US, stamps_end, step_us)
        if clock := self.timeline.clock:
            return clock.to_utc(start_us), clock.to_utc(end_us)
        return start_us, end_us


def read_plant_rows(scanner: Scanner, selection: Selection, source: PlantSource) -> PlantRows:
    """With the checks that every series gets. Rows without a stamp are left out, and told of."""
    signals = [signal for signal in source.columns.signals if signal in selection.columns]
    stage = stage_table(scanner, selection, source, Fields({"time": "date"}, signals, True))
    dated = _with_date_order(stage, source)
    timeline = read_timeline(stage, "time", dated, stamps_end=source.stamp == "end")
    survey = survey_rows(timeline, signals)
    check_rows(survey, timeline, source)
    rows, notes = _stamped_rows(timeline, signals), [*timeline.notes, *survey.notes]
    rows, rivals = _one_for_each_stamp(rows, timeline, signals[0])
    first_stamp = timeline.locate(int(rows.row.iloc[0]))[1] if len(rows) else ""
    in_parts = "month" in selection.columns and "day" not in selection.columns
    next_day = (rows.written_us.to_numpy() + DAY_US).astype("M8[us]")
    may_be_monthly = source.step == "month" or (len(rows) > 1 and not source.step)
    return PlantRows(
        timeline,
        source,
        rows.time_us.to_numpy(),
        rows.written_us.to_numpy(),
        {signal: rows[signal].to_numpy() for signal in signals},
        notes,
        rivals,
        are_months=in_parts or is_month(first_stamp),
        are_month_ends=may_be_monthly and bool((next_day == next_day.astype("M8[M]")).all()),
    )


def _with_date_order(stage: Stage, source: PlantSource) -> PlantSource:
    """Months written as 01/02/2024 and 01/03/2024 would pass for days of January."""
    if source.date_order or source.step not in (None, "month"):
        return source
    try:
        order = monthly_order(days_seen(stage, "time"), is_monthly=source.step == "month")
    except DateOrderError as error:
        place, text = stage.locate(error.row, "date", "time")
        refusal = stage.table.error(f"'{text}' {error.cause}", error.remedy, place)
        raise AmbiguousDatesError(*refusal.args) from None
    return source.model_copy(update={"date_order": order})


def _stamped_rows(timeline: Timeline, signals: list[str]) -> pd.DataFrame:
    frames = [pd.DataFrame(dict.fromkeys(["row", "time_us", "written_us"], np.zeros(0, np.int64)))]
    for first_row, batch in timeline.stage.batches(*timeline.names, *signals):
        time_us, skipped = timeline.utc(first_row, batch)
        frame = pd.DataFrame({signal: column(batch, signal) for signal in signals}).assign(
            row=first_row + np.arange(len(batch)),
            time_us=time_us,
            written_us=timeline.as_written(batch)[0],
        )
        frames.append(frame[(time_us != NO_TIME) & ~skipped])
    rows = pd.concat(frames, ignore_index=True).replace([np.inf, -np.inf], np.nan)
    return rows.reindex(columns=["row", "time_us", "written_us", *signals])


def _one_for_each_stamp(
    rows: pd.DataFrame, timeline: Timeline, signal: str
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The first row with a value, and its rivals. Many of those are another meter or grid point."""
    ordered = rows.assign(is_empty=rows[signal].isna()).sort_values(["time_us", "is_empty", "row"])
    distinct = ordered.drop_duplicates(["time_us", signal])
    is_later = distinct.duplicated("time_us")
    firsts, rivals = distinct[~is_later], distinct[is_later & ~distinct.is_empty]
    if (count := rivals.time_us.nunique()) > max(1, MAX_CONFLICTING_SHARE * len(firsts)):
        place, text = timeline.locate(int(rivals.row.min()))
        raise timeline.stage.table.error(
            f"{count / len(firsts):.0%} of its stamps stand more than once with different values, "
            f"such as '{text}': it may hold several meters, registers or grid points",
            "Export one series to a file, or give each a column of its own.",
            place,
        )
    return firsts, rivals
