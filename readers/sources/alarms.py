"""Alarm and status logs as events with a start, an end, a category and an effect."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from windvitals.config.notes import Note, Severity
from windvitals.config.signals import SLOT_S
from windvitals.config.sources import AlarmSource
from windvitals.config.states import Category
from windvitals.config.units import find_unit
from windvitals.methods.records.arrays import BoolArray, FloatArray, IntArray
from windvitals.readers.formats import limits
from windvitals.readers.formats.scanning import Scanner
from windvitals.readers.sources.columns import Selection, table_turbine
from windvitals.readers.sources.output import Output, Reading
from windvitals.readers.sources.staging import Fields, Stage, column, stage_table
from windvitals.readers.sources.survey import FORGIVEN_ROWS, MAX_UNREADABLE_SHARE
from windvitals.readers.sources.timeline import NO_TIME, Timeline, plausible_days, read_timeline
from windvitals.readers.values.categories import Event, Meaning, is_placeholder, meaning_of
from windvitals.readers.values.dates import BLANK, FIELD, UNREADABLE, day_number
from windvitals.readers.values.durations import clock_duration_s, is_bare_number
from windvitals.readers.values.names import clean_name, turbine_names
from windvitals.readers.values.numbers import NO_VALUE, likeliest_decimal, parse_number
from windvitals.readers.values.stamps import DAY_US
from windvitals.readers.values.transitions import MAX_UNKNOWN_SHARE, is_acknowledged, transition_of
from windvitals.readers.values.units import stated_unit

ALARM_SCHEMA = pa.schema(
    [
        ("turbine", pa.string()),
        ("start_time", pa.timestamp("us")),
        ("end_time", pa.timestamp("us")),
        ("code", pa.string()),
        ("message", pa.string()),
        ("category", pa.string()),
        ("effect", pa.string()),
        ("until_next", pa.bool_()),
        ("transition", pa.string()),
        ("basis", pa.string()),
    ]
)
# A code that stands this often in a file and never ends is a momentary message, not a stop.
NEVER_ENDING_COUNT = 3
MAX_DURATION_S = limits.MAX_SPAN_YEARS * 365 * 86_400
LISTED_CODES = 12
# Chance would repeat a code this often in a list of trips, while a state never follows itself.
EXPECTED_REPEATS = 5


def read_alarms(
    scanner: Scanner, selection: Selection, source: AlarmSource, output: Output
) -> Reading:
    """Append one log's events to the output. A log is small enough to be held whole."""
    columns = source.columns
    only = None if columns.turbine else table_turbine(scanner.table, source)
    fields = Fields({"start": "start_date", "end": "end_date"})
    stage = stage_table(scanner, selection, source, fields)
    if stage.first is None:
        return Reading((), None, needs_zone=False)
    log = _whole(stage)
    if columns.start_date and columns.end and _ends_lack_dates(stage, log):
        is_open = column(log, "end_day") == BLANK
        dated = selection.columns | {"end_date": selection.columns["start_date"]}
        stage = stage_table(scanner, replace(selection, columns=dated), source, fields)
        log = _whole(stage)
        days = pa.array(np.where(is_open, BLANK, column(log, "end_day")))
        log = log.set_column(log.schema.get_field_index("end_day"), "end_day", days)
    timeline = read_timeline(stage, "start", source, also_dates_of="end" if columns.end else None)
    notes = timeline.notes
    start_us, skipped = timeline.utc(0, log)
    events, index = _distinct_events(log)
    described = np.array([bool(event.code) for event in events])[index]
    _check_starts(timeline, (start_us == NO_TIME) & described, skipped, start_us)
    end_us = _ends(timeline, log, start_us, source)
    meanings = [meaning_of(event, source) for event in events]
    has_ends = bool(columns.end or columns.duration or columns.transition)
    kept = (start_us != NO_TIME) & described
    transitions = _transitions(stage, log, source, kept, notes)
    kept &= transitions != "neither"
    clears = transitions == "clear"
    turbines = turbine_names(log.column("turbine"), only, source)
    turbine = turbines.fill_null("").dictionary_encode().indices.to_numpy()
    code = np.unique([event.code for event in events], return_inverse=True)[1][index]
    until_next = source.state_changes
    if until_next is None:
        until_next = not has_ends and any(m.category is Category.FULL_PERFORMANCE for m in meanings)
        if not (has_ends or until_next) and _take_turns(turbine[kept], code[kept], start_us[kept]):
            until_next = True
            message = (
                "No code follows itself, so each row is read as a state that lasts until the next. "
                "Set state_changes to confirm or change this."
            )
            notes.append(Note("alarm_ends", "warning", message))
    if columns.transition:
        kept[kept] = ~_acknowledgements(
            log.filter(kept), turbine[kept], code[kept], start_us[kept], clears[kept]
        )
        notes += _pairing_notes(turbine[kept], code[kept], start_us[kept], clears[kept])
    if has_ends:
        has_end = (end_us != NO_TIME) | clears
        meanings = _without_momentary(events, meanings, index[kept], has_end[kept])
    elif not until_next:
        message = "The log has no ends, so each stop lasts until its turbine next produces."
        notes.append(Note("alarm_ends", "info", message))
    counts = np.bincount(index[kept & ~clears], minlength=len(events))
    notes += _category_notes(events, meanings, counts)
    if site_wide := turbines.filter(kept).null_count:
        place, _ = timeline.locate(int((kept & np.asarray(turbines.is_null())).argmax()))
        message = (
            f"Events that name no turbine count for the whole site: {site_wide:,} of "
            f"{int(kept.sum()):,}, first {place}. If they are one turbine's, name it in each row, "
            "or set turbine in the source of a log without such a column."
        )
        notes.append(Note("site_wide_alarms", "warning", message, site_wide))
    values = [
        turbines,
        pa.array(start_us, pa.timestamp("us")),
        pa.array(end_us, pa.timestamp("us"), mask=end_us == NO_TIME),
        pa.array([event.code for event in events]).take(index),
        pa.array([event.message for event in events]).take(index),
        pa.array([meaning.category.value for meaning in meanings]).take(index),
        pa.array([meaning.effect for meaning in meanings]).take(index),
        pa.array(np.full(len(log), until_next)),
        pa.array(transitions, pa.string(), mask=transitions == ""),
        pa.array([meaning.basis for meaning in meanings]).take(index),
    ]
    output.write([pa.record_batch(values, schema=ALARM_SCHEMA).filter(kept)])
    return Reading(tuple(notes), timeline.order, timeline.clock is not None, until_next)


def _whole(stage: Stage) -> pa.RecordBatch:
    assert stage.first is not None
    batches = [batch for _, batch in stage.batches(*stage.first.schema.names)]
    return pa.Table.from_batches(batches).unify_dictionaries().combine_chunks().to_batches()[0]


def _ends_lack_dates(stage: Stage, log: pa.RecordBatch) -> bool:
    """Whether the ends are times of day, for which the start's date has to serve."""
    if stage.selection.of("end_date") or not stage.selection.of("start_date"):
        return False
    days = column(log, "end_day")
    return bool((days == UNREADABLE).any() and (days < 0).all())


def _shares_date(stage: Stage) -> bool:
    dates = stage.selection.of("start_date", "end_date")
    return len(dates) > len(set(dates))


def _distinct_events(log: pa.RecordBatch) -> tuple[list[Event], IntArray]:
    """The different descriptions, and each row's. An event without a code goes by its words."""
    texts = [
        log.column(key).fill_null("").to_pylist() if key in log.schema.names else [""] * len(log)
        for key in ("code", "message", "category", "severity")
    ]
    numbers: dict[tuple[str, ...], int] = {}
    index = np.array([numbers.setdefault(row, len(numbers)) for row in zip(*texts, strict=True)])
    events = []
    for row in numbers:
        code, message, category, severity = (clean_name(text) for text in row)
        events.append(Event(code or message or category or severity, message, category, severity))
    return events, index


def _transitions(
    stage: Stage, log: pa.RecordBatch, source: AlarmSource, needed: BoolArray, notes: list[Note]
) -> NDArray[np.str_]:
    """Whether each row raises or clears. Empty in a log with a row for each event."""
    if not source.columns.transition:
        return np.full(len(log), "")
    encoded = log.column("transition").fill_null("").dictionary_encode()
    found = [
        transition_of(t, source.raised, source.cleared) for t in encoded.dictionary.to_pylist()
    ]
    transitions = np.array([kind or "" for kind in found])[encoded.indices.to_numpy()]
    unknown = needed & (transitions == "")
    both_listed = source.raised and source.cleared and not unknown[needed].all()
    if unknown.mean() > MAX_UNKNOWN_SHARE and not both_listed:
        place, text = stage.locate(int(unknown.argmax()), "transition")
        raise stage.table.error(
            f"'{text}' is not known to raise or to clear an alarm",
            'List the log\'s words in its source, as in raised = ["On"] and cleared = ["Off"].',
            place,
        )
    if unknown.any():
        place, text = stage.locate(int(unknown.argmax()), "transition")
        message = f"Rows that neither raise nor clear were left out, first '{text}' ({place})."
        notes.append(Note("alarm_ends", "warning", message, int(unknown.sum())))
    return np.where(unknown, "neither", transitions)


def _acknowledgements(
    log: pa.RecordBatch, turbine: IntArray, code: IntArray, time_us: IntArray, clears: BoolArray
) -> BoolArray:
    """The rows that only repeat their alarm's state, as ACTIVE_ACK does after ACTIVE_UNACK."""
    encoded = log.column("transition").fill_null("").dictionary_encode()
    found = np.array([is_acknowledged(text) for text in encoded.dictionary.to_pylist()], bool)
    acknowledged = found[encoded.indices.to_numpy()]
    order = np.lexsort((acknowledged, clears, time_us, code, turbine))
    same = np.all([own[order][1:] == own[order][:-1] for own in (turbine, code, clears)], axis=0)
    repeats = np.zeros(len(order), bool)
    repeats[order[1:]] = same
    return np.asarray(repeats & acknowledged)


def _pairing_notes(
    turbine: IntArray, code: IntArray, time_us: IntArray, clears: BoolArray
) -> Iterator[Note]:
    """Rows are paired once all files are loaded. This tells of those that need another file."""
    order = np.lexsort((clears, time_us, code, turbine))
    same = (np.diff(turbine[order]) == 0) & (np.diff(code[order]) == 0)
    pairs = np.count_nonzero(same & ~clears[order][:-1] & clears[order][1:])
    if left := int(np.count_nonzero(~clears) - pairs):
        message = (
            "Alarms that this file raises and does not clear last until a later file clears "
            "them, or else until their turbine next produces."
        )
        yield Note("alarm_ends", "info", message, left)
    if left := int(np.count_nonzero(clears) - pairs):
        message = "Rows that clear an alarm count only if this file or an earlier one raises it."
        yield Note("alarm_ends", "info", message, left)


def _take_turns(turbine: IntArray, code: IntArray, time_us: IntArray) -> bool:
    """Whether the codes relieve each other as states do, and not within seconds as in a trip."""
    order = np.lexsort((time_us, turbine))
    same = np.diff(turbine[order]) == 0
    before, after = code[order][:-1][same], code[order][1:][same]
    expected = (np.bincount(before) ** 2).sum() / max(len(before), 1)
    lasting = np.diff(time_us[order])[same] >= SLOT_S * 10**6 / 2
    is_evident = expected >= EXPECTED_REPEATS and lasting.mean() > 2 / 3
    return bool(is_evident and not (before == after).any())


def _check_starts(
    timeline: Timeline, unstamped: BoolArray, skipped: BoolArray, start_us: IntArray
) -> None:
    if bad := int(unstamped.sum()):
        place, text = timeline.locate(int(unstamped.argmax()))
        good = int((start_us != NO_TIME).sum())
        if not good or bad > max(FORGIVEN_ROWS, MAX_UNREADABLE_SHARE * good):
            raise timeline.stage.table.error(
                f"'{text}' is not a date with a time, nor are {bad - 1:,} more starts",
                "Write stamps like 2024-03-31 14:50:07, or map the day's column as start_date.",
                place,
            )
        message = f"Events without a readable start were left out, first '{text}' ({place})."
        timeline.notes.append(Note("unreadable_stamps", "warning", message, bad))
    if skipped.any():
        place, text = timeline.locate(int(skipped.argmax()))
        message = f"The zone's clocks skipped '{text}' ({place}). Check the source's timezone."
        timeline.notes.append(Note("skipped_hour", "warning", message, int(skipped.sum())))


def _ends(
    timeline: Timeline, log: pa.RecordBatch, start_us: IntArray, source: AlarmSource
) -> IntArray:
    """The end where the log has one, else the start plus the duration."""
    end_us = np.full(len(log), NO_TIME)
    started = start_us != NO_TIME
    if source.columns.end:
        end_us = _stamped_ends(timeline, log, start_us)
    if source.columns.duration:
        # A time of day cannot tell how many days an event lasted.
        needed = started & ((end_us == NO_TIME) | _shares_date(timeline.stage))
        length_s = _durations_s(timeline.stage, log, source, needed)
        known = np.isfinite(length_s)
        end_us[known] = start_us[known] + np.rint(length_s[known] * 1e6).astype(np.int64)
    if (backwards := started & (end_us != NO_TIME) & (end_us < start_us)).any():
        place, _ = timeline.locate(int(backwards.argmax()))
        message = f"Events that end before they start count as having no end, first {place}."
        timeline.notes.append(Note("alarm_ends", "warning", message, int(backwards.sum())))
    return np.where(backwards, NO_TIME, end_us)


def _stamped_ends(starts: Timeline, log: pa.RecordBatch, start_us: IntArray) -> IntArray:
    """Databases write "no end yet" as a date in 1900 or 9999."""
    days, allowed = column(log, "end_day"), plausible_days()
    numbers = {day: day_number(day, starts.order) for day in np.unique(days).tolist()}
    usable = {day: n for day, n in numbers.items() if n is not None and n in allowed}
    ends = Timeline(starts.stage, "end", starts.order, usable)
    end_us, local = ends.as_written(log)
    if _shares_date(starts.stage):
        overnight = (end_us != NO_TIME) & (end_us < starts.as_written(log)[0])
        end_us[overnight] += DAY_US
        if overnight.any():
            place, _ = starts.locate(int(overnight.argmax()))
            message = f"Ends before their start's time of day are the next day's, first {place}."
            starts.notes.append(Note("alarm_ends", "info", message, int(overnight.sum())))
    if local.any():
        if starts.clock is None:
            place, text = ends.locate(int(local.argmax()))
            raise starts.stage.table.error(
                f"the end '{text}' carries no offset, unlike the starts", "Write both alike.", place
            )
        local_us = end_us[local]
        too_early = starts.clock.to_utc(local_us) < start_us[local]
        end_us[local] = starts.clock.to_utc(local_us, too_early & starts.clock.repeated(local_us))
    no_dates = [day for day, n in numbers.items() if n is None and day > 0 and day % FIELD**3]
    if (bad := np.isin(days, [UNREADABLE, *no_dates]) & (start_us != NO_TIME)).any():
        place, text = ends.locate(int(bad.argmax()))
        if bad.sum() > max(FORGIVEN_ROWS, (end_us != NO_TIME).sum()):
            raise starts.stage.table.error(
                f"the end '{text}' is not a date with a time",
                "Map a column with whole stamps, or the day's column as end_date.",
                place,
            )
        message = f"Events whose end is unreadable count as having none: '{text}' ({place})."
        starts.notes.append(Note("alarm_ends", "warning", message, int(bad.sum())))
    return end_us


def _durations_s(
    stage: Stage, log: pa.RecordBatch, source: AlarmSource, needed: BoolArray
) -> FloatArray:
    encoded = log.column("duration").fill_null("").dictionary_encode()
    texts, index = encoded.dictionary.to_pylist(), encoded.indices.to_numpy()
    layout, (number,) = stage.table.layout, stage.selection.of("duration")
    unit = find_unit("duration", source.units.get("duration", "")) or stated_unit(
        "duration", layout.headers[number], layout.units[number]
    )
    decimal = source.decimal or likeliest_decimal(texts)
    seconds = np.full(len(texts), np.nan)
    for n in np.unique(index[needed]).tolist():
        if texts[n].strip().lower() in (*NO_VALUE, "nat"):
            continue
        bare = parse_number(texts[n], decimal)
        length_s = bare * unit.factor if bare is not None and unit else clock_duration_s(texts[n])
        if length_s is None and not source.columns.end:
            place, text = stage.locate(int((index == n).argmax()), "duration")
            lacks = "has no unit" if is_bare_number(text) else "cannot be read"
            raise stage.table.error(
                f"the duration '{text}' {lacks}",
                'Write it as hh:mm:ss, or set units.duration to "s", "min", "h" or "d".',
                place,
            )
        if length_s is not None and abs(length_s) < MAX_DURATION_S:
            seconds[n] = length_s
    return np.where(needed, seconds[index], np.nan)


def _without_momentary(
    events: list[Event], meanings: list[Meaning], index: IntArray, has_end: BoolArray
) -> list[Meaning]:
    """Codes that never end, in a log where others do, have no effect unless they are stops."""
    counts = Counter(events[n].code for n in index.tolist())
    ending = {events[n].code for n in np.unique(index[has_end]).tolist()}
    return [
        replace(meaning, effect="none")
        if ending
        and event.code not in ending
        and counts[event.code] >= NEVER_ENDING_COUNT
        and not meaning.is_stated_stop
        else meaning
        for event, meaning in zip(events, meanings, strict=True)
    ]


def _category_notes(events: list[Event], meanings: list[Meaning], counts: IntArray) -> list[Note]:
    rows: dict[tuple[str, Category], Counter[str]] = {}
    for event, meaning, count in zip(events, meanings, counts.tolist(), strict=True):
        if count and meaning.basis in ("words", "default") and meaning.effect != "none":
            by_code = is_placeholder(event.category)
            name = f"code '{event.code}'" if by_code else f"category '{event.category}'"
            rows.setdefault((meaning.basis, meaning.category), Counter())[name] += count
    notes = []
    for (basis, category), names in sorted(rows.items()):
        listed = ", ".join(name for name, _ in names.most_common(LISTED_CODES))
        more = f" and {len(names) - LISTED_CODES} more" if len(names) > LISTED_CODES else ""
        why = "by their wording" if basis == "words" else "by default"
        message = (
            f"Counted as {category} {why}: {listed}{more}, unless the turbine's records show "
            "otherwise. Set codes or categories to change."
        )
        severity: Severity = "info" if basis == "words" else "warning"
        notes.append(Note("alarm_categories", severity, message, names.total()))
    return notes
