"""Derating: plateaus at any level, found from wind speed and power alone.

Half an hour of flat output well below the curve proposes a cap. The cap may have been in force
from the last record above it to the next. It is accepted if the output there is far steadier than
wind allows, and if the turbine is on its curve below it: a turbine that has lost 30 % everywhere
is also flat in strong wind, but that is the fault to be measured, not a cause to be filtered out.

A cap's *depth* is 1 − cap / full power. The *gain* is actual over expected power below the cap.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.ndimage import maximum_filter1d

from windvitals.config.signals import SLOTS_PER_DAY
from windvitals.methods.filters.capability import FULL_WIND_SHARE
from windvitals.methods.filters.runs import long_runs, run_bounds, runs_with
from windvitals.methods.records.arrays import BoolArray, FloatArray, IntArray

# A record is clearly short of the curve by this many σ, and by this share of full power.
SHORT_SIGMAS = 2.0
SHORT_SHARE = 0.03
# A cap must account for a shortfall that scatter does not reach: so many σ in one record at least.
PROOF_SIGMAS = 3.0
# From one record to the next, a free rotor's share s of full power moves by about 0.1 s^0.75.
FREE_STEP = 0.1
FREE_STEP_EXPONENT = 0.75
# A step below this share of full power counts as no steadier, so one repeat proves nothing.
STEP_FLOOR_SHARE = 0.002
# Σ ln(free step / step) that chance does not reach: three steps, each a tenth of the usual.
STEADINESS = 7.0
# Of the records that would have passed the cap, at least this share must lie on it.
ON_CAP_SHARE = 0.6
# Records below this share of the cap are free of it, even in their gusts.
FREE_SHARE = 0.85
# Below this share of full power, the ratio of actual to expected power is mostly noise.
GAIN_MIN_SHARE = 0.05
# Besides those under the plateau's own span, the gain takes the nearest six hours of records.
GAIN_RECORDS = 36
MIN_GAIN_RECORDS = 6
# Seasons move the gain by this much. Within it, a plateau is left unflagged, as a possible fault.
GAIN_DOUBT = 0.02
# A shallow cap looks like a small loss in a good season. Under the first depth, it must be seen
# lifted before or after the plateau; under the second, both before and after.
SHALLOW_SHARES = (0.125, 0.08)
# It is lifted where the output comes within this share of its depth from full power.
LIFTED_DEPTH_SHARE = 0.3
# A cap this steady is beyond doubt, and a lone record within this share of the ripple is on it.
RECURRING_STEADINESS = 25.0
RECURRING_SHARE = 0.4
# So many records in a row on that level need no shortfall to show it.
RECURRING_RECORDS = 3
# A power curve rounds into its plateau over about this share of full power.
CORNER_SHARE = 0.08
# Below this share of full power, a scaled-down turbine is still climbing towards its plateau.
CLIMBING_SHARE = 0.9
# The climb is looked for within six hours of operation from the plateau.
CLIMB_RECORDS = 36
# From this depth on, the corner of the curve tells a cap from a loss, even if it is never lifted.
CORNER_MIN_DEPTH = 0.07
# The corner is where the curve gives this share of the plateau or more. An hour of it is needed.
CORNER_FROM_SHARE = 0.9
CORNER_RECORDS = 6
# Where the curve passes the plateau, most records reach a cap, and hardly any a scaled-down top.
REACHED_SHARE = 0.3
# Those records lie within this share of the depth from the plateau.
PASSING_DEPTH_SHARE = 0.4


@dataclass(frozen=True)
class Operation:
    """A turbine's running records in time order, beside what it could have produced.

    `slot` numbers each record's 10-minute slot. `sigma_kw` is the standard deviation of normal
    power at its wind speed, and `full_kw` the turbine's full power.
    """

    slot: IntArray
    power_kw: FloatArray
    expected_kw: FloatArray
    sigma_kw: FloatArray
    full_kw: float

    @cached_property
    def clear_kw(self) -> FloatArray:
        """The least shortfall that counts: max(SHORT_SIGMAS × σ, SHORT_SHARE × full power)."""
        return np.maximum(SHORT_SIGMAS * self.sigma_kw, SHORT_SHARE * self.full_kw)


@dataclass(frozen=True)
class _Cap:
    """A proposed cap, and the `rows` around it in which no record exceeds it.

    Of those, `on` lie within the ripple of the cap, and `wind_for_more` have an expected power more
    than `clear_kw` above it.
    """

    level_kw: float
    rows: slice
    on: BoolArray
    wind_for_more: BoolArray

    @property
    def ends(self) -> IntArray:
        """The first and the last record that lie on the cap with wind for more."""
        return self.rows.start + np.flatnonzero(self.on & self.wind_for_more)[[0, -1]]


def is_flat(power_kw: FloatArray, ripple_kw: float) -> BoolArray:
    """Whether each record is the middle of three that lie within the ripple."""
    flat = np.zeros(len(power_kw), dtype=bool)
    three = np.stack([power_kw[:-2], power_kw[1:-1], power_kw[2:]])
    flat[1:-1] = np.ptp(three, axis=0) <= ripple_kw
    return flat


def is_derated(running: Operation, ripple_share: float) -> BoolArray:
    """Flag the records whose power a cap holds down.

    `ripple_share` is how far capped power may vary, as a share of full power. Each stretch of flat
    records short of the curve, the longest first, proposes a cap at its median power. The cap is
    accepted if its `_steadiness` reaches STEADINESS, `_is_scaled_down` does not explain it, and it
    `_holds_back` the turbine. A very steady cap's level is then also recognised at other times.
    """
    power_kw, ripple_kw = running.power_kw, ripple_share * running.full_kw
    shortfall_kw = running.expected_kw - power_kw
    short = shortfall_kw > running.clear_kw
    seed = is_flat(np.where(short, power_kw, np.nan), ripple_kw)
    off_plateau = ~seed & (running.expected_kw > GAIN_MIN_SHARE * running.full_kw)
    derated, tried, at_known_cap = np.zeros((3, len(power_kw)), dtype=bool)
    starts, ends = run_bounds(seed)
    for i in np.argsort(starts - ends, kind="stable"):
        # A plateau that drifts is taken level by level.
        while (left := starts[i] + np.flatnonzero(~tried[starts[i] : ends[i]])).size:
            middle = left[np.argsort(power_kw[left], kind="stable")[len(left) // 2]]
            cap = _cap_through(running, middle, ripple_kw)
            tried[cap.rows] |= cap.on
            steadiness = _steadiness(running, cap, cap.wind_for_more)
            if steadiness < STEADINESS:
                continue
            if _is_scaled_down(running, cap, off_plateau & ~derated):
                # Its rounded corner would pass for a series of small caps.
                tried[cap.rows] |= (
                    power_kw[cap.rows] > cap.level_kw - CORNER_SHARE * running.full_kw
                )
            elif _holds_back(running, cap, off_plateau & ~derated):
                derated[cap.rows] |= _binds(running, cap)
                if steadiness >= RECURRING_STEADINESS:
                    at_known_cap |= np.abs(power_kw - cap.level_kw) <= RECURRING_SHARE * ripple_kw
    # A cap that comes back briefly, or barely binds, proves nothing itself, but its level is known.
    proven = short & (shortfall_kw > PROOF_SIGMAS * running.sigma_kw)
    recurring = runs_with(at_known_cap, proven) | long_runs(at_known_cap, RECURRING_RECORDS)
    return derated | (recurring & (shortfall_kw > -running.clear_kw))


def _cap_through(running: Operation, row: int, ripple_kw: float) -> _Cap:
    """The cap at this record's power, between the nearest records more than the ripple above it."""
    level_kw = running.power_kw[row]
    over = np.flatnonzero(np.append(running.power_kw > level_kw + ripple_kw, True))
    after = np.searchsorted(over, row)
    rows = slice(over[after - 1] + 1 if after else 0, over[after])
    on = running.power_kw[rows] >= level_kw - ripple_kw
    return _Cap(level_kw, rows, on, running.expected_kw[rows] - level_kw > running.clear_kw[rows])


def _steadiness(running: Operation, cap: _Cap, wind_for_more: BoolArray) -> float:
    """Σ ln(free step / actual step), over successive records on the cap with wind for more.

    The free step is how far uncapped power at that level moves between records:
    FREE_STEP × (cap / full power)^FREE_STEP_EXPONENT × full power. Each tenfold steadier step adds
    2.3, down to a step of STEP_FLOOR_SHARE × full power.
    """
    held, full_kw = cap.on & wind_for_more, running.full_kw
    step_kw = np.abs(np.diff(running.power_kw[cap.rows]))[held[1:] & held[:-1]]
    free_step_kw = FREE_STEP * (cap.level_kw / full_kw) ** FREE_STEP_EXPONENT * full_kw
    return float(np.log(free_step_kw / np.maximum(step_kw, STEP_FLOOR_SHARE * full_kw)).sum())


def _is_scaled_down(running: Operation, cap: _Cap, off_plateau: BoolArray) -> bool:
    """Whether the plateau may be the full power of a turbine that is short at every wind speed."""
    depth = 1 - cap.level_kw / running.full_kw
    inside = np.zeros_like(off_plateau)
    inside[cap.rows] = off_plateau[cap.rows]
    gain = _gain_below(running, cap, inside)
    if depth >= CORNER_MIN_DEPTH and _has_corner_of_cap(running, cap, gain):
        return False

    lifted = running.power_kw >= (1 - LIFTED_DEPTH_SHARE * depth) * running.full_kw
    sides = int(lifted[: cap.rows.start].any()) + int(lifted[cap.rows.stop :].any())
    if sides < sum(depth < share for share in SHALLOW_SHARES):
        return True

    # A cap is reached as soon as the curve passes it; a scaled turbine needs full wind.
    near = maximum_filter1d(cap.on & cap.wind_for_more, 2 * CLIMB_RECORDS + 1, mode="constant")
    climbing = running.expected_kw[cap.rows] < CLIMBING_SHARE * running.full_kw
    climbing &= near & cap.wind_for_more
    if (climbing & ~cap.on & off_plateau[cap.rows]).sum() > max((climbing & cap.on).sum(), 1):
        return True

    # Below the plateau, a scaled turbine shows a gain of 1 - depth, and a capped one a gain of 1.
    return gain < 1 - depth / 2 + min(GAIN_DOUBT, depth / 2)


def _has_corner_of_cap(running: Operation, cap: _Cap, gain: float) -> bool:
    """Whether the turbine follows its curve right up to the plateau.

    Just below it, the ratio of actual to expected power must be nearer to 1 than to 1 - depth.
    A good season may do that for a scaled turbine, so the `gain` lower down must agree, or the
    plateau must be reached where the curve passes it.
    """
    power_kw, expected_kw = running.power_kw[cap.rows], running.expected_kw[cap.rows]
    depth_kw = running.full_kw - cap.level_kw
    halfway = 1 - depth_kw / running.full_kw / 2
    corner = (expected_kw > CORNER_FROM_SHARE * cap.level_kw) & (expected_kw < cap.level_kw)
    if corner.sum() < CORNER_RECORDS or np.median(power_kw[corner] / expected_kw[corner]) < halfway:
        return False
    reach_kw = min(PASSING_DEPTH_SHARE * depth_kw, CORNER_SHARE * running.full_kw)
    passing = np.abs(expected_kw - cap.level_kw) <= reach_kw
    reached = cap.on[passing].sum() >= REACHED_SHARE * max(passing.sum(), CORNER_RECORDS)
    return bool(reached or gain > halfway + GAIN_DOUBT / 2)


def _holds_back(running: Operation, cap: _Cap, off_plateau: BoolArray) -> bool:
    """Whether the turbine, as it performed in those days, would have made clearly more.

    Its likely power is the expected power times the gain or, in full wind, what its best output
    within a day of the cap shows, but never above the expected. Against that, one record on the cap
    must be PROOF_SIGMAS short, the steadiness must still hold, and ON_CAP_SHARE of the records with
    wind for more must lie on the cap.
    """
    expected_kw = running.expected_kw[cap.rows]
    days = running.slot[cap.ends] + [-SLOTS_PER_DAY, SLOTS_PER_DAY]
    best_kw = running.power_kw[slice(*np.searchsorted(running.slot, days))].max()
    share = expected_kw / running.full_kw
    shown_kw = np.where(share > FULL_WIND_SHARE, share * best_kw, 0)
    likely_kw = np.maximum(_gain_below(running, cap, off_plateau) * expected_kw, shown_kw)
    excess_kw = np.minimum(likely_kw, expected_kw) - cap.level_kw
    proven = cap.on & (excess_kw > PROOF_SIGMAS * running.sigma_kw[cap.rows])
    wind_for_more = excess_kw > running.clear_kw[cap.rows]
    if not proven.any() or _steadiness(running, cap, wind_for_more) < STEADINESS:
        return False
    held = np.flatnonzero(cap.on & wind_for_more)
    astray = (wind_for_more & ~cap.on & off_plateau[cap.rows])[held[0] : held[-1]]
    return bool(len(held) >= ON_CAP_SHARE * (len(held) + astray.sum()))


def _gain_below(running: Operation, cap: _Cap, off_plateau: BoolArray) -> float:
    """Median of actual over expected power, in the nearest `off_plateau` records below the cap.

    Only those under FREE_SHARE of the cap count. With fewer than MIN_GAIN_RECORDS, it is 1.
    """
    rows = np.flatnonzero(off_plateau & (running.power_kw < FREE_SHARE * cap.level_kw))
    if len(rows) < MIN_GAIN_RECORDS:
        return 1.0
    first, last = running.slot[cap.ends]
    away = np.maximum(np.maximum(first - running.slot[rows], running.slot[rows] - last), 0)
    rows = rows[np.argsort(away, kind="stable")[: GAIN_RECORDS + np.count_nonzero(away == 0)]]
    return float(np.median(running.power_kw[rows] / running.expected_kw[rows]))


def _binds(running: Operation, cap: _Cap) -> BoolArray:
    """Records on the cap, and those beside them that lulls have pulled a little below it."""
    power_kw, expected_kw = running.power_kw[cap.rows], running.expected_kw[cap.rows]
    clear_kw = running.clear_kw[cap.rows]
    held = cap.on & (expected_kw + clear_kw > cap.level_kw)
    short = expected_kw > np.maximum(power_kw + clear_kw, cap.level_kw)
    return runs_with(held | (short & (power_kw > FREE_SHARE * cap.level_kw)), held)
