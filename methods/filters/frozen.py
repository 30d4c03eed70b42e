"""Signals that repeat one value for longer than chance or the turbine's controller explains."""

import math

import numpy as np

from windvitals.config.signals import SLOT_S, SLOTS_PER_DAY
from windvitals.methods.filters.runs import repeat_lengths
from windvitals.methods.records.arrays import BoolArray, FloatArray
from windvitals.methods.records.turbine import Turbine

# In the steadiest weather, 10-minute means still differ by about this much from one to the next.
STEADY_STEP_MS = 0.3
# Per record: one chance run in twenty turbine-years.
CHANCE_RISK = 1e-6
MIN_REPEATS = 3
# A logger coarser than this is not credible; data that looks so has too few values to tell.
COARSEST_MS = 1.0
# A cup at rest reports its calibration offset, which is below this.
CALM_MS = 1.5
# A calm without a breath for longer than this is a logger that fills in zeros.
LONGEST_CALM_RECORDS = 2 * SLOTS_PER_DAY
# No rotor reaches rated power in less wind, so (v / this)³ bounds the output of any turbine.
LOWEST_RATED_WIND_MS = 7.5
# From here up a steady output is the controller's work.
NEAR_RATED_SHARE = 0.95


def unlikely_repeats(wind_speed_ms: FloatArray) -> int:
    """The shortest run of equal wind speeds that rounding would hardly produce."""
    known_ms = wind_speed_ms[np.isfinite(wind_speed_ms)]
    gaps_ms = np.diff(np.unique(known_ms.round(4)))
    resolution_ms = min(np.quantile(gaps_ms, 0.25), COARSEST_MS) if gaps_ms.size else COARSEST_MS
    chance = math.erf(resolution_ms / (2 * math.sqrt(2) * STEADY_STEP_MS))
    # Where resolutions are mixed, the share of new values that repeat says more than the gaps.
    changes = np.diff(known_ms[known_ms >= CALM_MS]) != 0
    if changes.sum() >= SLOTS_PER_DAY:
        chance = max(chance, (changes[:-1] & ~changes[1:]).sum() / (changes.sum() + 1))
    return max(MIN_REPEATS, 1 + math.ceil(math.log(CHANCE_RISK) / math.log(chance)))


def is_frozen(
    wind_speed_ms: FloatArray,
    power_kw: FloatArray,
    standing: BoolArray,
    turbine: Turbine,
    minutes: int | None = None,
) -> BoolArray:
    """A stuck anemometer, a stuck power reading, or a logger that repeats the whole record."""
    limit = math.ceil(minutes * 60 / SLOT_S) if minutes else unlikely_repeats(wind_speed_ms)
    wind_repeats, power_repeats = repeat_lengths(wind_speed_ms), repeat_lengths(power_kw)
    calm = standing & (wind_speed_ms < CALM_MS) & (wind_repeats <= LONGEST_CALM_RECORDS)
    stuck_wind = (wind_repeats >= limit) & ~calm

    share = power_kw / turbine.rated_power_kw
    on_slope = ~standing & (share < NEAR_RATED_SHARE)
    # Two signals rarely repeat together, so half the run is as telling.
    both_limit = limit if minutes else max(MIN_REPEATS, limit // 2)
    stuck_both = on_slope & (np.minimum(wind_repeats, power_repeats) >= both_limit)

    # A cap repeats too, but only while there is wind to reach it.
    unreachable = ~standing & (share > (wind_speed_ms / LOWEST_RATED_WIND_MS) ** 3)
    run = np.cumsum(np.diff(power_kw, prepend=np.nan) != 0)
    stuck_power = (power_repeats >= limit) & (np.bincount(run, unreachable)[run] >= MIN_REPEATS)
    return stuck_wind | stuck_both | stuck_power


def is_power_held(wind_speed_ms: FloatArray, power_kw: FloatArray, frozen: BoolArray) -> BoolArray:
    """Of the frozen records, those whose power was not measured either.

    It then repeats alone, or exactly as long as the wind speed. Beside a stuck anemometer, a
    turbine at rated power or at rest repeats its power for stretches of other lengths.
    """
    wind_repeats, power_repeats = repeat_lengths(wind_speed_ms), repeat_lengths(power_kw)
    with_wind = np.abs(power_repeats - wind_repeats) <= 1
    return frozen & (power_repeats >= MIN_REPEATS) & (with_wind | (wind_repeats < MIN_REPEATS))
