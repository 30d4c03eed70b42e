"""A look at all staged rows of a time series before any is written: its faults and cadence."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from windvitals.config.notes import Note
from windvitals.config.plant_sources import PlantSource
from windvitals.config.sources import HighFrequencySource, Source
from windvitals.methods.records.arrays import FloatArray
from windvitals.readers.formats.layout import plain
from windvitals.readers.sources.staging import Stage, column
from windvitals.readers.sources.timeline import NO_TIME, Timeline
from windvitals.readers.values.cadence import Cadence
from windvitals.readers.values.tally import Tally

# Enough to judge a unit by, at little cost.
SAMPLE_ROWS = 20_000
# Beyond this share of unreadable cells the column is misunderstood, not dirty.
MAX_UNREADABLE_SHARE = 0.2
# A footer or a stray line is forgiven in the shortest file.
FORGIVEN_ROWS = 3
# Measurements at this many stamps in the skipped hour show a clock without summer time.
SKIPPED_STAMPS = 3
# Repeated headers are looked for in the first rows that have no stamp.
HEADER_SEARCH_ROWS = 3


@dataclass
class Survey:
    """What one pass over the rows found."""

    cadence: Cadence = field(default_factory=Cadence)
    unstamped: Tally = field(default_factory=Tally)
    skipped: Tally = field(default_factory=Tally)
    skipped_us: set[int] = field(default_factory=set)
    header_like: list[int] = field(default_factory=list)
    unreadable: dict[str, Tally] = field(default_factory=lambda: defaultdict(Tally))
    readable: dict[str, int] = field(default_factory=lambda: defaultdict(int))
    sample: dict[str, FloatArray] = field(default_factory=dict)
    notes: list[Note] = field(default_factory=list)


def survey_rows(timeline: Timeline, signals: Sequence[str]) -> Survey:
    """Count what is wrong, and gather the steps and a sample of the values."""
    stage, survey = timeline.stage, Survey()
    samples: dict[str, list[FloatArray]] = defaultdict(list)
    for first_row, batch in stage.batches("turbine", *timeline.names, *signals):
        time_us, skipped = timeline.utc(first_row, batch)
        stamped = time_us != NO_TIME
        # An odd stride does not fall on one turbine of a file in time order, as a rule.
        chosen = np.flatnonzero(stamped)[:: stage.rows // SAMPLE_ROWS | 1]
        has_value, has_text = np.zeros((2, len(batch)), bool)
        for signal in signals:
            values = column(batch, signal)
            finite, infinite = np.isfinite(values), np.isinf(values)
            survey.unreadable[signal].add(first_row, infinite & stamped)
            survey.readable[signal] += int(np.count_nonzero(finite & stamped))
            has_value |= finite
            has_text |= infinite
            samples[signal].append(values[chosen])
        survey.unstamped.add(first_row, ~stamped & has_value | timeline.unreadable(batch, time_us))
        survey.header_like += (np.flatnonzero(~stamped & has_text)[:3] + first_row).tolist()
        survey.skipped.add(first_row, skipped & has_value)
        survey.skipped_us.update(time_us[skipped & has_value][:1000].tolist())
        kept = stamped & ~skipped
        survey.cadence.add(batch.column("turbine").indices.to_numpy()[kept], time_us[kept])
    survey.sample = {signal: np.concatenate(parts) for signal, parts in samples.items()}
    return survey


def check_rows(survey: Survey, timeline: Timeline, source: Source) -> None:
    """Refuse a file that would be misread, and note what is left out of the others."""
    _check_headers(survey, timeline.stage)
    _check_stamps(survey, timeline)
    _check_values(survey, timeline.stage, source.columns.required)
    if not isinstance(source, HighFrequencySource | PlantSource):
        _check_cadence(survey, timeline.stage)


def _check_headers(survey: Survey, stage: Stage) -> None:
    """Files pasted together repeat their header, which is harmless if it stays the same."""
    names = {plain(header) for header in stage.table.headers} - {""}
    for row in survey.header_like[:HEADER_SEARCH_ROWS]:
        for key in survey.sample:
            place, text = stage.locate(row, key)
            own = {plain(stage.table.headers[n]) for n in stage.selection.of(key)}
            if plain(text) in names - own:
                raise stage.table.error(
                    "a second header with another order of columns begins here",
                    "Split the file at this line.",
                    place,
                )


def _check_stamps(survey: Survey, timeline: Timeline) -> None:
    table, bad, good = timeline.stage.table, survey.unstamped, survey.cadence.rows
    if bad:
        place, text = timeline.locate(bad.first)
        if not good or bad.count > max(FORGIVEN_ROWS, MAX_UNREADABLE_SHARE * good):
            raise table.error(
                f"'{text}' is not a date with a time, nor are the stamps of {bad.count - 1:,} "
                "more rows",
                "Write stamps like 2024-03-31 14:50. If the day has a column, map it as date.",
                place,
            )
        message = f"Rows without a readable stamp were left out, first '{text}' ({place})."
        survey.notes.append(Note("unreadable_stamps", "warning", message, bad.count))
    if survey.skipped:
        place, text = timeline.locate(survey.skipped.first)
        if len(survey.skipped_us) >= SKIPPED_STAMPS:
            raise table.error(
                f"there are measurements at '{text}', in the hour that the zone's clocks skipped, "
                "so the file's clock does not follow summer time",
                'Set timezone to "UTC" or to a fixed offset such as "+01:00".',
                place,
            )
        message = f"Rows in the hour that the clocks skipped were left out: '{text}' ({place})."
        survey.notes.append(Note("skipped_hour", "warning", message, survey.skipped.count))


def _check_values(survey: Survey, stage: Stage, required: Sequence[str]) -> None:
    for signal, bad in survey.unreadable.items():
        if not bad:
            continue
        place, text = stage.locate(bad.first, signal)
        good = survey.readable[signal]
        too_many = not good or bad.count > max(FORGIVEN_ROWS, MAX_UNREADABLE_SHARE * good)
        if too_many and signal in required:
            raise stage.table.error(
                f"'{text}' is not a number, nor are {bad.count - 1:,} more values of {signal}",
                "If it means no value, add it to missing_values. Otherwise check the column and "
                "the decimal mark.",
                place,
            )
        message = f"Values of {signal} that are no number count as missing: '{text}' ({place})."
        survey.notes.append(Note("unreadable_values", "warning", message, bad.count))


def _check_cadence(survey: Survey, stage: Stage) -> None:
    cadence = survey.cadence
    remedy = "Export 10-minute data or finer: longer means flatten the power curve."
    if cadence.is_coarse:
        if cadence.median_step_s % 86_400 == 0:
            remedy += " If the time of day has its own column, map it as time and the day as date."
        cause = f"its records are {cadence.median_step_s / 60:g} minutes apart"
        raise stage.table.error(cause, remedy)
    if cadence.coarse_run and not cadence.is_fine:
        start_ms, step_ms = cadence.coarse_run
        since = np.datetime64(start_ms // 60_000, "m")
        cause = f"from {since} UTC its records are {step_ms / 60_000:g} minutes apart"
        if cadence.is_partly_coarse:
            raise stage.table.error(cause, remedy)
        message = f"For a while {cause}. Each was taken for 10 minutes."
        survey.notes.append(Note("coarse_rows", "warning", message, cadence.coarse_rows))
