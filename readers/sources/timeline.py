"""A staged stamp column as UTC: the order of its dates, its zone and its clock changes."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import UTC, datetime

import numpy as np
import pyarrow as pa

from windvitals.config.errors import InputError
from windvitals.config.notes import Note
from windvitals.config.plant_sources import ReanalysisSource
from windvitals.config.sources import DateOrder, Source
from windvitals.methods.records.arrays import BoolArray, IntArray
from windvitals.readers.formats import limits
from windvitals.readers.formats.preamble import header_zone
from windvitals.readers.formats.presets import hints_of
from windvitals.readers.sources.staging import Stage, column
from windvitals.readers.values.clocks import Clock, clock_of, second_pass
from windvitals.readers.values.dates import (
    UNREADABLE,
    DateOrderError,
    DaySeen,
    day_number,
    decide_order,
)
from windvitals.readers.values.stamps import DAY_US

NO_TIME = np.iinfo(np.int64).min
DATE_KEYS = {"time": "date", "start": "start_date", "end": "end_date"}
YEAR_DAYS = 365.25


class NoZoneError(InputError):
    """The stamps carry no offset, and no zone is known."""


class AmbiguousDatesError(InputError):
    """The file does not settle the order of day and month."""


@dataclass
class Timeline:
    """How to turn one stamp column of a stage into UTC."""

    stage: Stage
    key: str
    order: DateOrder | None
    day_numbers: dict[int, int]
    stamps_end: bool = False
    clock: Clock | None = None
    other_pass_rows: IntArray = field(default_factory=lambda: np.zeros(0, np.int64))
    notes: list[Note] = field(default_factory=list)

    @property
    def names(self) -> tuple[str, str, str]:
        """The staged columns that the stamps need."""
        return f"{self.key}_day", f"{self.key}_clock_us", f"{self.key}_is_utc"

    def locate(self, row: int) -> tuple[str, str]:
        """A row's place in the file, and its stamp as written."""
        return self.stage.locate(row, DATE_KEYS[self.key], self.key)

    def as_written(self, batch: pa.RecordBatch) -> tuple[IntArray, BoolArray]:
        """Microseconds on the file's own clock, or NO_TIME, and which of them are local."""
        days = batch.column(self.names[0]).dictionary_encode()
        numbers = [self.day_numbers.get(day) for day in days.dictionary.to_pylist()]
        start_us = np.array([NO_TIME if n is None else n * DAY_US for n in numbers], np.int64)
        time_us = start_us[days.indices.to_numpy()]
        known = time_us != NO_TIME
        time_us += column(batch, self.names[1]) * known
        return time_us, known & ~column(batch, self.names[2])

    def utc(self, first_row: int, batch: pa.RecordBatch) -> tuple[IntArray, BoolArray]:
        """UTC microseconds or NO_TIME, and which stamps the zone's clock never showed."""
        time_us, local = self.as_written(batch)
        skipped = np.zeros(len(time_us), bool)
        if self.clock is not None and local.any():
            other = np.isin(np.flatnonzero(local) + first_row, self.other_pass_rows)
            skipped[local] = self.clock.skipped(time_us[local])
            if self.stamps_end:
                # The interval that ends as the clock is put forward may carry the old time.
                skipped[local] &= self.clock.skipped(time_us[local] - 1)
            time_us[local] = self.clock.to_utc(time_us[local], other)
        return time_us, skipped

    def unreadable(self, batch: pa.RecordBatch, time_us: IntArray) -> BoolArray:
        """Stamps that are written but make no sense, unlike those left blank."""
        day = column(batch, self.names[0])
        return (time_us == NO_TIME) & ((day >= 0) | (day == UNREADABLE))


def read_timeline(
    stage: Stage,
    key: str,
    source: Source,
    stamps_end: bool = False,
    also_dates_of: str | None = None,
) -> Timeline:
    """Settle the date order, check the span, and sort out the repeated hours."""
    days = days_seen(stage, key)
    others = days_seen(stage, also_dates_of) if also_dates_of else {}
    timeline = Timeline(stage, key, None, {}, stamps_end)
    try:
        timeline.order = decide_order(others | days, source.date_order)
    except DateOrderError as error:
        place, text = timeline.locate(error.row)
        refusal = stage.table.error(f"'{text}' {error.cause}", error.remedy, place)
        if error.is_ambiguous:
            refusal = AmbiguousDatesError(*refusal.args)
        raise refusal from None
    numbers = {day: day_number(day, timeline.order) for day in days}
    timeline.day_numbers = {day: n for day, n in numbers.items() if n is not None}
    if timeline.day_numbers:
        first_year, last_year = _checked_years(timeline, days, isinstance(source, ReanalysisSource))
        if zone := _zone(timeline, source):
            timeline.clock = clock_of(zone, first_year - 1, last_year + 2)
            _sort_out_repeated_hours(timeline, timeline.clock)
    return timeline


def plausible_days(first_year: int = limits.FIRST_YEAR) -> range:
    """The days since 1970 on which a stamp may lie."""
    last_year = datetime.now(UTC).year + limits.MAX_YEARS_AHEAD
    years = np.array([str(first_year), str(last_year + 1)], "datetime64[D]")
    return range(*years.astype(int))


def days_seen(stage: Stage, key: str) -> dict[int, DaySeen]:
    """Each day of a stamp column, as it is written."""
    days: dict[int, DaySeen] = {}
    for first_row, batch in stage.batches(f"{key}_day", f"{key}_clock_us"):
        encoded = batch.column(0).dictionary_encode()
        index, clock_us = encoded.indices.to_numpy(), column(batch, f"{key}_clock_us")
        rows, low, high = (np.full(len(encoded.dictionary), n) for n in (2**62, 2**62, NO_TIME))
        np.minimum.at(rows, index, np.arange(len(index)) + first_row)
        np.minimum.at(low, index, clock_us)
        np.maximum.at(high, index, clock_us)
        columns = (encoded.dictionary.to_pylist(), rows.tolist(), low.tolist(), high.tolist())
        for day, row, first_us, last_us in zip(*columns, strict=True):
            if seen := days.get(day):
                row, first_us = seen.row, min(first_us, seen.first_us)
                last_us = max(last_us, seen.last_us)
            days[day] = DaySeen(row, first_us, last_us)
    return days


def _checked_years(
    timeline: Timeline, days: dict[int, DaySeen], is_reanalysis: bool
) -> tuple[int, int]:
    first_year = limits.FIRST_REANALYSIS_YEAR if is_reanalysis else limits.FIRST_YEAR
    numbers, allowed = timeline.day_numbers, plausible_days(first_year)
    first, last = min(numbers.values()), max(numbers.values())
    middle = float(np.median(list(numbers.values())))
    farthest = max(numbers, key=lambda day: abs(numbers[day] - middle))
    if outside := [day for day, number in numbers.items() if number not in allowed]:
        stray = outside[0]
        why = f"is before {first_year} or over {limits.MAX_YEARS_AHEAD} years from now"
    elif last - first > limits.MAX_SPAN_YEARS * YEAR_DAYS and not is_reanalysis:
        stray, why = farthest, f"makes the file span more than {limits.MAX_SPAN_YEARS} years"
    else:
        return 1970 + int(first / YEAR_DAYS), 1970 + int(last / YEAR_DAYS)
    place, text = timeline.locate(days[stray].row)
    raise timeline.stage.table.error(
        f"the stamp '{text}' {why}", "Correct or remove that row.", place
    )


def _zone(timeline: Timeline, source: Source) -> str | None:
    """The zone of the stamps that carry no offset. None if all carry one."""
    stage = timeline.stage
    for first_row, batch in stage.batches(*timeline.names):
        if (local := timeline.as_written(batch)[1]).any():
            row = first_row + int(local.argmax())
            break
    else:
        return None
    layout = stage.table.layout
    header = layout.headers[stage.selection.of(timeline.key, "hour", "date", "year")[0]]
    stated = header_zone(header) or hints_of(layout.preamble).timezone
    if stated and source.timezone and stated != source.timezone:
        message = f"The file states the zone {stated}, but was read as {source.timezone}, as set."
        timeline.notes.append(Note("timezone", "warning", message))
    if zone := source.timezone or stated:
        return zone
    place, text = timeline.locate(row)
    remedy = (
        'Set the source\'s timezone, such as "UTC", "Europe/Paris", or "+01:00" for a clock '
        "without summer time."
    )
    error = stage.table.error(f"the stamp '{text}' carries no time zone", remedy, place)
    raise NoZoneError(*error.args)


def _sort_out_repeated_hours(timeline: Timeline, clock: Clock) -> None:
    if len(clock.to_us) == 1:
        return
    hours: dict[tuple[str, int], list[tuple[int, int]]] = defaultdict(list)
    direction = 0
    for first_row, batch in timeline.stage.batches("turbine", *timeline.names):
        time_us, local = timeline.as_written(batch)
        direction += int(np.sign(np.diff(time_us[local])).sum())
        # An interval that ends as the clock is put back may be stamped on either side of it.
        inside_us = np.where(
            clock.repeated(time_us), time_us, time_us - (local & timeline.stamps_end)
        )
        rows = np.flatnonzero(local & clock.repeated(inside_us))
        turbines = batch.column("turbine").take(rows).to_pylist()
        changes = clock.change_at(inside_us[rows]).tolist()
        for row, turbine, change in zip(rows.tolist(), turbines, changes, strict=True):
            hours[turbine, change].append((first_row + row, int(time_us[row])))
    other_rows, unsure = [timeline.other_pass_rows], []
    for (_, change), found in hours.items():
        rows, local_us = np.array(found).T
        on_the_change = local_us == clock.to_us[change]
        later, sure = second_pass(local_us, direction < 0, on_the_change)
        other_rows.append(rows[np.where(on_the_change, ~later & sure, later)])
        if not sure and not on_the_change.all():
            unsure += rows[~on_the_change].tolist()
    timeline.other_pass_rows = np.concatenate(other_rows)
    if unsure:
        place, text = timeline.locate(min(unsure))
        message = (
            f"The clock showed '{text}' ({place}) twice, and the order of the rows does not tell "
            "which is meant. A stamp's first occurrence was taken for summer time."
        )
        timeline.notes.append(Note("repeated_hour", "warning", message, len(unsure)))
