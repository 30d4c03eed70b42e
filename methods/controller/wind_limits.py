"""The wind speeds at which a turbine starts, and at which it gives way to a storm."""

import numpy as np

from windvitals.config.states import RUNNING, State
from windvitals.methods.controller.days import MIN_DAY_RECORDS, Days, only
from windvitals.methods.filters.runs import run_bounds, runs_with
from windvitals.methods.records.arrays import BoolArray, FloatArray, IntArray
from windvitals.methods.records.turbine import Turbine

# A standstill that lasts into this much more wind than the data sheet's cut-in is a fault.
MAX_WAIT_MS = 4.0
# No cut-out is looked for below this share of the data sheet's.
STORM_SHARE = 0.6
# A storm stop comes within this of the day's strongest wind in production. It ends before the wind
# has fallen by the second figure: a turbine that waits longer has a fault.
PEAK_MS, MAX_RESTART_MS = 1.0, 8.0
UNORDERED = (State.LOW_WIND, State.HIGH_WIND, State.STOPPED, *RUNNING)


def waits_or_runs(
    wind_ms: FloatArray, standing: BoolArray, state: IntArray, turbine: Turbine
) -> BoolArray:
    """The records that show a cut-in: light wind, and no fault, order or ice."""
    windy = wind_ms > turbine.cut_in_ms + MAX_WAIT_MS
    free = np.isin(state, UNORDERED) & (state != State.ICING)
    return free & ~windy & ~runs_with(standing, windy)


def cut_in_ms(days: Days, wind_ms: FloatArray, standing: BoolArray) -> FloatArray:
    """Each day's wind speed with as many records running below it as standing above it.

    If n of the day's records stand, that is the (n + 1)th lowest wind speed. The day needs an hour
    of standing and an hour of running.
    """
    known = np.isfinite(wind_ms)
    waiting, running = days.count(known & standing), days.count(known & ~standing)
    enough = np.minimum(waiting, running) >= MIN_DAY_RECORDS
    return days.ranked(wind_ms, np.where(enough, waiting, -1))


def storm_stops(
    days: Days, wind_ms: FloatArray, standing: BoolArray, state: IntArray, turbine: Turbine
) -> BoolArray:
    """The first record of each standstill that begins at the wind's peak and ends as it eases.

    A logged stop counts too, since many turbines log their cut-out.
    """
    running = np.isin(state, RUNNING)
    starts, ends = run_bounds(standing & np.isin(state, (State.ALARM, *UNORDERED)))
    inside = (starts > 0) & (ends < len(wind_ms))
    starts, ends = starts[inside], ends[inside]
    peak_ms = days.highest(only(running, wind_ms))[days.number[starts]]
    stop_ms, restart_ms = wind_ms[starts], wind_ms[ends]
    is_storm = (stop_ms >= STORM_SHARE * turbine.cut_out_ms) & (stop_ms >= peak_ms - PEAK_MS)
    is_storm &= (restart_ms < stop_ms) & (restart_ms > stop_ms - MAX_RESTART_MS)
    stops = np.zeros(len(wind_ms), dtype=bool)
    stops[starts[is_storm]] = True
    return stops
