"""What the records show of a turbine's stops and gaps where no log speaks."""

from enum import IntEnum

import numpy as np

from windvitals.config.signals import SLOT_S
from windvitals.config.states import Category, State
from windvitals.methods.filters.ordered_stops import BREAKDOWN_RECORDS
from windvitals.methods.filters.reasons import Reason, ReasonArray
from windvitals.methods.filters.rules import is_standing
from windvitals.methods.filters.runs import run_bounds
from windvitals.methods.losses.availability import UNUSABLE, share_standing
from windvitals.methods.losses.energy import Losses
from windvitals.methods.records.arrays import BoolArray, FloatArray, IntArray
from windvitals.methods.records.readings import Readings


class Seen(IntEnum):
    """What a record shows. The name, in lower case, is the `source` of its stop."""

    NOTHING = 0
    NO_ALARM = 1
    COUNTER = 2
    ORDER = 3
    ICE = 4
    STORM = 5
    NO_DATA = 6


CATEGORIES = {
    Seen.NO_ALARM: Category.FORCED_OUTAGE,
    Seen.COUNTER: Category.FORCED_OUTAGE,
    Seen.ORDER: Category.CURTAILMENT,
    Seen.ICE: Category.OUT_OF_ENVIRONMENTAL_SPECIFICATION,
    Seen.STORM: Category.OUT_OF_ENVIRONMENTAL_SPECIFICATION,
    Seen.NO_DATA: Category.INFORMATION_UNAVAILABLE,
}


def is_seen(readings: Readings, state: IntArray, losses: Losses, rated_kw: float) -> BoolArray:
    """The records that tell whether the turbine could run. Power alone tells that it did."""
    runs = np.isfinite(readings.power_kw) & ~is_standing(readings.power_kw, rated_kw)
    stands = np.isin(losses.cause, (State.STOPPED, State.CURTAILED, State.ICING))
    return (
        ~np.isin(state, (*UNUSABLE, State.EXCLUDED))
        | (runs & (state != State.FROZEN))
        | (stands & np.isfinite(losses.lost_kw))
    )


def unlogged_time(
    readings: Readings,
    seen: BoolArray,
    losses: Losses,
    reason: ReasonArray,
    logged_s: FloatArray,
    rated_kw: float,
) -> tuple[IntArray, FloatArray]:
    """What each record shows, as a `Seen`, and for how many of its seconds."""
    cause, standing = losses.cause, is_standing(readings.power_kw, rated_kw)
    stopped = seen & (cause == State.STOPPED)
    counted = seen & (cause == State.ALARM) & (logged_s == 0)
    kinds = {
        Seen.NO_DATA: ~seen,
        Seen.COUNTER: counted,
        Seen.ORDER: (cause == State.CURTAILED) & standing,
        Seen.ICE: (cause == State.ICING) & (reason == Reason.ICE),
        Seen.STORM: (cause == State.HIGH_WIND) & standing,
        Seen.NO_ALARM: stopped | _calms_within(standing, stopped),
    }
    kind = np.select(list(kinds.values()), list(kinds), Seen.NOTHING)
    stood_s = SLOT_S * share_standing(readings.power_kw, losses.lost_kw)
    seconds = np.select([counted, stopped], [readings.alarm_s, stood_s], SLOT_S)
    return kind, np.where(kind == Seen.NOTHING, 0, np.round(seconds))


def _calms_within(standing: BoolArray, stopped: BoolArray) -> BoolArray:
    """A turbine that stands in good wind for an hour before a calm and after it was not waiting."""
    within = np.zeros(len(standing), bool)
    for start, end in zip(*run_bounds(standing), strict=True):
        own = start + np.flatnonzero(stopped[start:end])
        if len(own) >= 2 * BREAKDOWN_RECORDS:
            within[own[BREAKDOWN_RECORDS - 1] : own[-BREAKDOWN_RECORDS]] = True
    return within
