"""A month of one turbine as stops and gaps, cut into pieces so that every second counts once."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from windvitals.config.signals import SLOT_H, SLOT_S
from windvitals.config.states import Category, State
from windvitals.methods.filters.reasons import ReasonArray, order_name
from windvitals.methods.losses.availability import UNUSABLE, stands_silent
from windvitals.methods.losses.energy import Losses
from windvitals.methods.records.alarms import Events, overlap, owners
from windvitals.methods.records.arrays import FloatArray, IntArray, TimeArray
from windvitals.methods.records.calendar import SLOT
from windvitals.methods.records.readings import Readings
from windvitals.methods.stops.unlogged import CATEGORIES, Seen, is_seen, unlogged_time

SECOND = np.timedelta64(1, "s")
# How a logged event got its category, as `source` spells it.
SOURCES = {
    "stated": "log",
    "set": "site_toml",
    "words": "wording",
    "default": "unknown_code",
    "conduct": "conduct",
}


@dataclass(frozen=True)
class Timeline:
    """The tables `stop_months` and `stop_pieces`. A piece belongs to the stop of its `number`."""

    stops: pd.DataFrame
    pieces: pd.DataFrame


def timeline_of(
    readings: Readings,
    state: IntArray,
    losses: Losses,
    reason: ReasonArray,
    events: Events,
    rated_kw: float,
    rule_names: Sequence[str] = (),
) -> Timeline:
    """The log comes first, and in it the higher category and then the earlier event.

    A logged stop in the midst of a gap does not count, since the running time around it does not
    either. A requested shutdown within one of the site's own orders is that order.
    """
    time = readings.time
    logged = events[events.stops].during(time)
    seen = is_seen(readings, state, losses, rated_kw)
    logged_s = overlap(logged, time).per_slot(np.ones(len(logged.code), bool))
    kind, seconds = unlogged_time(readings, seen, losses, reason, logged_s, rated_kw)
    own_start, own_end = _within_slots(time, kind, seconds)
    cuts = [time, time[-1:] + SLOT, logged.start_time, logged.end_time, own_start, own_end]
    edges = np.unique(np.clip(np.concatenate(cuts), time[0], time[-1] + SLOT))
    slot, event = (edges[:-1] - time[0]) // SLOT, owners(logged, edges)

    silent = stands_silent(
        readings.power_kw, ~np.isin(state, UNUSABLE), losses.cause == State.ALARM
    )
    is_requested = np.append(logged.category == Category.REQUESTED_SHUTDOWN, False)[event]
    is_logged = (event >= 0) & (seen | silent | (state == State.EXCLUDED))[slot]
    is_logged &= ~(is_requested & (kind[slot] == Seen.ORDER))
    is_own = ~is_logged & (edges[:-1] >= own_start[slot]) & (edges[1:] <= own_end[slot])
    pieces = pd.DataFrame({"start_time": edges[:-1], "end_time": edges[1:], "number": event})

    # Unlogged time is one stop for as long as it goes on from record to record.
    order = np.where(kind == Seen.ORDER, reason, 0)
    own = slot[is_own]
    begins = np.ones(len(own), bool)
    begins[1:] = (np.diff(own) > 1) | (np.diff(kind[own]) != 0) | (np.diff(order[own]) != 0)
    pieces.loc[is_own, "number"] = len(logged.code) + np.cumsum(begins) - 1
    is_gap = is_own & (kind[slot] == Seen.NO_DATA)
    piece_s = np.diff(edges) / SECOND * ((is_logged | is_own) & ~is_gap)
    lost_kwh = _lost_kwh(state, losses, kind, slot, piece_s)
    pieces["lost_kwh"] = np.where(is_gap, np.nan, lost_kwh)

    ends = pieces[is_own].groupby("number").agg({"start_time": "min", "end_time": "max"})
    kinds = [Seen(value) for value in kind[own[begins]]]
    unlogged = ends.reset_index(drop=True).assign(
        category=[CATEGORIES[one].value for one in kinds],
        source=[one.name.lower() for one in kinds],
        code=[order_name(code, rule_names) if code else None for code in order[own[begins]]],
    )
    stops = pd.concat([_logged_stops(logged), unlogged], ignore_index=True)
    return Timeline(stops.rename_axis("number").reset_index(), _joined(pieces[is_logged | is_own]))


def _within_slots(
    time: TimeArray, kind: IntArray, seconds: FloatArray
) -> tuple[TimeArray, TimeArray]:
    """A stop takes the end of the record in which it begins, and the start of any other."""
    begins = kind != np.append(kind[:1], kind[:-1])
    start = time + np.where(begins, SLOT_S - seconds, 0).astype(int) * SECOND
    return start, start + seconds.astype(int) * SECOND


def _lost_kwh(
    state: IntArray, losses: Losses, kind: IntArray, slot: IntArray, piece_s: FloatArray
) -> FloatArray:
    """A record's loss goes to its stops by their seconds, unless it has another cause."""
    stood_s = np.bincount(slot, piece_s, len(state))
    is_stop = np.isin(losses.cause, (State.ALARM, State.STOPPED)) | (kind != Seen.NOTHING)
    lost_kwh = np.where(is_stop, losses.lost_kw, 0) * SLOT_H
    lost_kwh[state == State.EXCLUDED] = np.nan
    return np.asarray(lost_kwh[slot] * piece_s / np.maximum(stood_s, 1e-9)[slot])


def _logged_stops(logged: Events) -> pd.DataFrame:
    names = ("start_time", "end_time", "category", "code", "message")
    bases = [None] * len(logged.code) if logged.basis is None else logged.basis
    sources = [SOURCES.get(str(basis), "log") for basis in bases]
    return pd.DataFrame({name: logged.columns[name] for name in names} | {"source": sources})


def _joined(pieces: pd.DataFrame) -> pd.DataFrame:
    """Pieces keep their records' losses apart. Those with no loss, or no known one, join."""
    lost = pieces.lost_kwh.fillna(-1)
    goes_on = (pieces.start_time == pieces.end_time.shift()) & (pieces.number.diff() == 0)
    goes_on &= (lost <= 0) & (lost == lost.shift())
    last_of_run = ~goes_on.shift(-1, fill_value=False)
    return pieces[~goes_on].assign(end_time=pieces.end_time[last_of_run].to_numpy())
