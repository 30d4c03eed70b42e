"""The ordered operation that shows only against the baseline's curve."""

from collections.abc import Sequence

import numpy as np

from windvitals.config.filters import FilterSettings
from windvitals.config.states import State
from windvitals.methods.filters.curtailment import may_be_held_in_part
from windvitals.methods.filters.derating import RECURRING_SHARE, is_flat
from windvitals.methods.filters.operating_rules import Window, near_any
from windvitals.methods.filters.reasons import Reason, ReasonArray, is_order
from windvitals.methods.filters.rules import Labels, is_standing
from windvitals.methods.filters.runs import runs_mostly, runs_with
from windvitals.methods.filters.screen import Screen, find_derating
from windvitals.methods.filters.throttling import throttled
from windvitals.methods.records.arrays import BoolArray, FloatArray
from windvitals.methods.records.readings import Readings
from windvitals.methods.records.turbine import Turbine

# A record in which an order began or ended lost something if it is this many σ below the curve.
EDGE_SIGMAS = 1.0
# The ramp after a restart may reach into a second record, which must be clearly short.
RAMP_SIGMAS = 3.0
# An order keeps to a rule if this share of it is near the rule: all but the restart.
KEEPS_TO_SHARE = 0.8


def with_limits(
    labels: Labels,
    readings: Readings,
    windows: Sequence[Window],
    screen: Screen,
    turbine: Turbine,
    settings: FilterSettings,
) -> Labels:
    """The labels, with the edges of orders and the running that a rule holds back `curtailed`."""
    state, reason = labels.state.copy(), labels.reason.copy()
    if settings.curtailment and screen.band.fitted:
        runs = state == State.NORMAL
        off = screen.band.sigmas_off(readings.normalised_wind_ms, readings.normalised_power_kw)
        reason[runs] = _edges(readings, reason, off, turbine.rated_power_kw)[runs]
        runs &= reason == Reason.NONE
        if windows:
            within = [window[runs] for window in windows]
            reason[runs] = _held_by_rules(readings[runs], within, screen, turbine, settings)
        state[(state == State.NORMAL) & is_order(reason)] = State.CURTAILED
    # A set point or a logged curtailment that keeps to a rule is how that rule is carried out.
    signalled = np.isin(reason, (Reason.SET_POINT, Reason.ALARM_LOG))
    for window in windows:
        keeps_to = runs_mostly(signalled, window.near, KEEPS_TO_SHARE)
        reason[keeps_to], signalled = window.reason, signalled & ~keeps_to
    return Labels(state, reason)


def _edges(
    readings: Readings, reason: ReasonArray, sigmas_off: FloatArray, rated_power_kw: float
) -> ReasonArray:
    """The reasons of records that are short of the curve beside an ordered stop or a set point."""
    standing = is_standing(readings.power_kw, rated_power_kw)
    short = sigmas_off < -EDGE_SIGMAS
    stop = np.pad(np.where(standing, reason, 0), 2)
    edge = np.where(short, np.maximum(stop[1:-3], stop[3:-1]), 0)
    ramp = (sigmas_off < -RAMP_SIGMAS) & np.roll(short, 1) & (edge == 0)
    edge[ramp] = stop[:-4][ramp]
    edge[short & may_be_held_in_part(readings, standing, rated_power_kw)] = Reason.SET_POINT
    return edge.astype(np.int16)


def _held_by_rules(
    running: Readings,
    windows: Sequence[Window],
    screen: Screen,
    turbine: Turbine,
    settings: FilterSettings,
) -> ReasonArray:
    """A cap is the rule's only if the turbine does not have the same one outside the rules."""

    def caps_among(rows: BoolArray) -> BoolArray:
        found = np.zeros(len(running), dtype=bool)
        found[rows] = find_derating(
            running[rows], screen.band, screen.capability, turbine, settings, screen.sigma_below
        )
        return found

    ripple_kw = settings.derating_ripple_share * turbine.rated_power_kw
    free = ~near_any(windows, len(running))
    capped = caps_among(free)
    step = (running.power_kw / (RECURRING_SHARE * ripple_kw)).round()
    own_steps = step[capped & is_flat(running.power_kw, ripple_kw)]
    capped |= ~free & np.isin(step, [own_steps - 1, own_steps, own_steps + 1])
    reason = throttled(running, windows, capped, screen.band, turbine.rated_power_kw)
    plateaus = caps_among(reason == Reason.NONE)
    plateaus &= ~runs_with(plateaus, capped | free)
    for window in reversed(windows):
        reason[plateaus & window.near] = window.reason
    return reason
