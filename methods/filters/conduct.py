"""Judges an alarm code by what the turbine did while it stood, which needs no language.

Only a guessed category is overruled: never one that the log states or the user has set.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from windvitals.config.notes import Note
from windvitals.config.states import Category
from windvitals.methods.filters.rules import is_standing
from windvitals.methods.losses.borrowing import DEAD_ANEMOMETER_MS
from windvitals.methods.records.alarms import Events
from windvitals.methods.records.arrays import BoolArray, FloatArray, TimeArray
from windvitals.methods.records.calendar import SLOT
from windvitals.methods.records.turbine import Turbine

Verdict = Literal["producing", "calm", "stop"]

GUESSED = ("words", "default")
# Half an hour: one or two records may be a stamp that marks the other end of its interval.
PROOF_RECORDS = 3
# A 10-minute mean hides the lull or gust on which a controller acts, so a few may disagree.
CALM_SHARE = 0.9
# One fault may fall into a calm by chance; so many in a row do not.
PROOF_EVENTS = 3
# A turbine needs up to two records to run up, or to come to rest.
EDGE_RECORDS = 2
LISTED_CODES = 12


@dataclass(frozen=True)
class Activity:
    """What a turbine did in each slot. Where none of the three holds, the data do not tell."""

    time: TimeArray
    produces: BoolArray
    stands_in_wind: BoolArray
    stands_in_calm: BoolArray


@dataclass(frozen=True)
class _Seen:
    """For each event: the records wholly within it, its time in slots, and its edges."""

    producing: FloatArray
    standing_in_wind: FloatArray
    slots: FloatArray
    known_slots: FloatArray
    calm_slots: FloatArray
    ran_before: BoolArray
    ran_after: BoolArray


def activity_of(
    time: TimeArray, wind_ms: FloatArray, power_kw: FloatArray, turbine: Turbine, margin_ms: float
) -> Activity:
    """A calm reaches `margin_ms` above cut-in. An anemometer without supply shows no calm."""
    standing = is_standing(power_kw, turbine.rated_power_kw)
    enough_ms = turbine.cut_in_ms + margin_ms
    calm = (wind_ms > DEAD_ANEMOMETER_MS) & (wind_ms < enough_ms)
    produces = np.isfinite(power_kw) & ~standing
    return Activity(time, produces, standing & (wind_ms >= enough_ms), standing & calm)


def judge_month(
    events: Events, activity: Activity, baseline: Mapping[str, Verdict]
) -> tuple[Events, list[Note]]:
    """A month's events, cut at its ends. Where it tells nothing of a code, the baseline does."""
    events = events.during(activity.time)
    events = replace(
        events,
        start_time=np.maximum(events.start_time, activity.time[0]),
        end_time=np.minimum(events.end_time, activity.time[-1] + SLOT),
    )
    no_stop, calm = overruled(events, activity, {**baseline, **judge_codes(events, activity)})
    notes = [
        *_notes(events[no_stop], "no stop, because the turbine keeps producing"),
        *_notes(events[calm], "waiting for wind, because the turbine stands only in calm"),
    ]
    return _as_judged(events, no_stop, calm), notes


def judge_codes(events: Events, activity: Activity) -> dict[str, Verdict]:
    """The verdict on each guessed stop code of which the records tell something.

    `producing`: the turbine produced in most records within its events, calms aside.
    `calm`: its events lie in calms, and are too many for chance or end as the turbine starts.
    A code that is worded as a fault must show both. `stop`: the turbine stood in good wind.
    """
    seen, verdicts = _seen(events, activity), dict[str, Verdict]()
    for code, own in _guessed_codes(events):
        producing, standing = seen.producing[own].sum(), seen.standing_in_wind[own].sum()
        known, calm = seen.known_slots[own].sum(), seen.calm_slots[own].sum()
        in_calm = own & (seen.calm_slots > seen.slots / 2)
        ended_by_wind = np.count_nonzero(in_calm & seen.ran_after)
        if _has_basis(events, "default")[own].all():
            is_no_chance = ended_by_wind > 0 or in_calm.sum() >= PROOF_EVENTS
        else:
            is_no_chance = ended_by_wind >= PROOF_EVENTS and _is_open_to_calm(events)[own].all()
        if producing >= PROOF_RECORDS and producing > standing:
            verdicts[code] = "producing"
        elif is_no_chance and calm >= CALM_SHARE * known:
            verdicts[code] = "calm"
        elif standing >= PROOF_RECORDS:
            verdicts[code] = "stop"
    return verdicts


def overruled(
    events: Events, activity: Activity, verdicts: Mapping[str, Verdict]
) -> tuple[BoolArray, BoolArray]:
    """The events that are no stop, and those that are a wait for wind.

    An event in which the turbine plainly stopped in good wind stays, whatever its code does else.
    """
    seen = _seen(events, activity)
    verdict = np.array([verdicts.get(code, "") for code in events.code], dtype=object)
    stood = seen.standing_in_wind >= PROOF_RECORDS
    stopped = stood & seen.ran_before & (seen.producing < PROOF_RECORDS)
    in_wind = stood & (seen.calm_slots < CALM_SHARE * seen.known_slots)
    guessed = events.stops & _has_basis(events, *GUESSED)
    return (
        guessed & (verdict == "producing") & ~stopped,
        guessed & (verdict == "calm") & ~in_wind & _is_open_to_calm(events),
    )


def _notes(events: Events, meaning: str) -> Iterator[Note]:
    if codes := sorted(set(events.code)):
        listed = ", ".join(f"'{code}'" for code in codes[:LISTED_CODES])
        more = f" and {len(codes) - LISTED_CODES} more" if len(codes) > LISTED_CODES else ""
        message = f"Counted as {meaning}: code {listed}{more}. Set codes to change."
        yield Note("alarm_conduct", "info", message, len(events.code))


def _as_judged(events: Events, no_stop: BoolArray, calm: BoolArray) -> Events:
    """Without the events that are no stop, and with the waits for wind in their category."""
    category = np.where(calm, Category.OUT_OF_ENVIRONMENTAL_SPECIFICATION.value, events.category)
    basis = None if events.basis is None else np.where(calm, "conduct", events.basis).astype(object)
    return replace(events, category=category.astype(object), basis=basis)[~no_stop]


def _has_basis(events: Events, *bases: str) -> BoolArray:
    if events.basis is None:
        return np.zeros(len(events.code), bool)
    return np.array([basis in bases for basis in events.basis], dtype=bool)


def _is_open_to_calm(events: Events) -> BoolArray:
    """Service and cable unwinding are put into calms on purpose, so their words hold."""
    return np.asarray(_has_basis(events, "default") | (events.category == Category.FORCED_OUTAGE))


def _guessed_codes(events: Events) -> Iterator[tuple[str, BoolArray]]:
    guessed = events.stops & _has_basis(events, *GUESSED)
    codes, number = np.unique(events.code.astype(str), return_inverse=True)
    for n in np.unique(number[guessed]):
        yield str(codes[n]), guessed & (number == n)


def _seen(events: Events, activity: Activity) -> _Seen:
    edges = np.arange(len(activity.time) + 1)
    start, end = (
        np.clip((time - activity.time[0]) / SLOT, 0, edges[-1])
        for time in (events.start_time, events.end_time)
    )

    def between(flags: BoolArray, first: FloatArray, last: FloatArray) -> FloatArray:
        total = np.append(0, np.cumsum(flags))
        return np.maximum(np.interp(last, edges, total) - np.interp(first, edges, total), 0)

    known = activity.produces | activity.stands_in_wind | activity.stands_in_calm
    first, last = np.ceil(start), np.floor(end)
    # The record in which a wait begins or ends also holds some production.
    inner = np.where(first < last, first, start), np.where(first < last, last, end)
    return _Seen(
        producing=between(activity.produces, first, last),
        standing_in_wind=between(activity.stands_in_wind, first, last),
        slots=inner[1] - inner[0],
        known_slots=between(known, *inner),
        calm_slots=between(activity.stands_in_calm, *inner),
        ran_before=between(activity.produces, first - EDGE_RECORDS, first) > 0,
        ran_after=between(activity.produces, last, last + EDGE_RECORDS + 1) > 0,
    )
