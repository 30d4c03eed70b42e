"""Derating: plateaus at any level, found from wind speed and power alone.

Half an hour of flat output well below the curve proposes a cap. The cap may have been in force
from the last record above it to the next. It is accepted if the output there is far steadier than
wind allows, and if the turbine is on its curve below it: a turbine that has lost 30 % everywhere
is also flat in strong wind, but that is the fault to be measured, not a cause to be filtered out.
"""

from dataclasses import dataclass

import numpy as np

from windvitals.methods.arrays import BoolArray, FloatArray, IntArray
from windvitals.methods.filters.runs import run_bounds, runs_with

# A record is clearly short of the curve by this many σ, and by this share of full power.
SHORT_SIGMAS = 2.0
SHORT_SHARE = 0.03
# A cap must account for a shortfall that scatter does not reach: so many σ in one record at least.
PROOF_SIGMAS = 3.0
# A free rotor's output moves by about this × √(power × full power) from one record to the next.
FREE_STEP = 0.1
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
# Seasons move the gain by this much; the doubt goes to the fault.
GAIN_DOUBT = 0.02
# A cap within this share of full power looks like a small loss, unless it is seen to come and go.
SHALLOW_SHARE = 0.08


@dataclass(frozen=True)
class Operation:
    """A turbine's running records in time order, beside what it could have produced."""

    slot: IntArray
    power_kw: FloatArray
    expected_kw: FloatArray
    sigma_kw: FloatArray
    full_kw: float


def is_flat(power_kw: FloatArray, ripple_kw: float) -> BoolArray:
    """Whether each record is the middle of three that lie within the ripple."""
    flat = np.zeros(len(power_kw), dtype=bool)
    three = np.stack([power_kw[:-2], power_kw[1:-1], power_kw[2:]])
    flat[1:-1] = np.ptp(three, axis=0) <= ripple_kw
    return flat


def is_derated(running: Operation, ripple_share: float) -> BoolArray:
    """The records on which a cap binds."""
    power_kw, ripple_kw = running.power_kw, ripple_share * running.full_kw
    short = running.expected_kw - power_kw > _clear_kw(running, slice(None))
    seed = is_flat(np.where(short, power_kw, np.nan), ripple_kw)
    witness = ~seed & (running.expected_kw > GAIN_MIN_SHARE * running.full_kw)
    derated, tried = np.zeros((2, len(power_kw)), dtype=bool)
    starts, ends = run_bounds(seed)
    for i in np.argsort(starts - ends, kind="stable"):
        # A plateau that drifts is taken level by level.
        while (left := starts[i] + np.flatnonzero(~tried[starts[i] : ends[i]])).size:
            middle = left[np.argsort(power_kw[left], kind="stable")[len(left) // 2]]
            cap_kw = power_kw[middle]
            span = _span_under(power_kw, middle, cap_kw + ripple_kw)
            on_cap = np.abs(power_kw[span] - cap_kw) <= ripple_kw
            tried[span] |= on_cap
            if _is_cap(running, span, on_cap, cap_kw, witness & ~derated):
                derated[span] |= _binds(running, span, on_cap, cap_kw)
    return derated


def _clear_kw(running: Operation, rows: slice) -> FloatArray:
    return np.maximum(SHORT_SIGMAS * running.sigma_kw[rows], SHORT_SHARE * running.full_kw)


def _span_under(power_kw: FloatArray, row: int, limit_kw: float) -> slice:
    """The records around a row that stay under a limit."""
    over = np.concatenate([[-1], np.flatnonzero(power_kw > limit_kw), [len(power_kw)]])
    after = np.searchsorted(over, row)
    return slice(int(over[after - 1]) + 1, int(over[after]))


def _is_cap(
    running: Operation, span: slice, on_cap: BoolArray, cap_kw: float, witness: BoolArray
) -> bool:
    clear_kw = _clear_kw(running, span)
    pressing = running.expected_kw[span] - cap_kw > clear_kw
    if not _is_plateau(running, span, on_cap, pressing):
        return False
    depth = 1 - cap_kw / running.full_kw
    if depth < SHALLOW_SHARE and not _is_lifted(running, span):
        return False
    gain = _gain_below(running, span.start + np.flatnonzero(on_cap & pressing), cap_kw, witness)
    # Scaled down to this level the turbine would show a gain of 1 - depth; capped, a gain of 1.
    if gain < 1 - depth / 2 + min(GAIN_DOUBT, depth / 2):
        return False
    excess_kw = min(gain, 1) * running.expected_kw[span] - cap_kw
    proven = on_cap & (excess_kw > PROOF_SIGMAS * running.sigma_kw[span])
    return bool(proven.any()) and _is_plateau(running, span, on_cap, excess_kw > clear_kw)


def _is_plateau(running: Operation, span: slice, on_cap: BoolArray, pressing: BoolArray) -> bool:
    """Whether the output stays on the cap, and steady, while the wind would allow more."""
    held = on_cap & pressing
    pairs = np.flatnonzero(held[1:] & held[:-1])
    if len(pairs) < 2:
        return False
    power_kw, full_kw = running.power_kw[span], running.full_kw
    step_kw = np.maximum(np.abs(power_kw[pairs + 1] - power_kw[pairs]), STEP_FLOOR_SHARE * full_kw)
    steadiness = np.log(FREE_STEP * np.sqrt(power_kw[pairs] * full_kw) / step_kw).sum()
    during = slice(pairs[0], pairs[-1] + 2)
    return bool(
        steadiness >= STEADINESS and held[during].sum() >= ON_CAP_SHARE * pressing[during].sum()
    )


def _is_lifted(running: Operation, span: slice) -> bool:
    """Whether the turbine reaches full power both before and after."""
    full = np.flatnonzero(running.power_kw >= (1 - GAIN_DOUBT) * running.full_kw)
    return bool(full.size and full[0] < span.start and full[-1] >= span.stop)


def _gain_below(running: Operation, held: IntArray, cap_kw: float, witness: BoolArray) -> float:
    """Actual over expected power among the nearest records that are free of the cap, else 1."""
    rows = np.flatnonzero(witness & (running.power_kw < FREE_SHARE * cap_kw))
    if not rows.size:
        return 1.0
    first, last = running.slot[held[[0, -1]]]
    away = np.maximum(np.maximum(first - running.slot[rows], running.slot[rows] - last), 0)
    rows = rows[np.argsort(away, kind="stable")[: GAIN_RECORDS + np.count_nonzero(away == 0)]]
    return float(np.median(running.power_kw[rows] / running.expected_kw[rows]))


def _binds(running: Operation, span: slice, on_cap: BoolArray, cap_kw: float) -> BoolArray:
    """Records on the cap, and those beside them that lulls have pulled a little below it."""
    power_kw, expected_kw = running.power_kw[span], running.expected_kw[span]
    clear_kw = _clear_kw(running, span)
    held = on_cap & (expected_kw + clear_kw > cap_kw)
    shoulder = (power_kw > FREE_SHARE * cap_kw) & (
        expected_kw > np.maximum(power_kw + clear_kw, cap_kw)
    )
    return runs_with(held | shoulder, held)
