"""How far a turbine turned against its neighbours on a given day.

Each pair's difference is compared between the days just before and just after. No such window
reaches across a known jump of either turbine, so earlier jumps do not matter, however many.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from windvitals.methods.fitting.bootstrap import BLOCK_DAYS
from windvitals.methods.fleet.vanes import wrap_deg
from windvitals.methods.headings.differences import Differences
from windvitals.methods.records.arrays import FloatArray, IntArray

# The median of three days is the least that one odd day cannot move.
MIN_DAYS = 3
# Turns a median absolute deviation into a normal distribution's standard deviation.
MAD_TO_SIGMA = 1.4826


@dataclass(frozen=True)
class Jump:
    """A change of heading from `day` on, found in `month`. If `tied`, it may be a neighbour's."""

    turbine: str
    day: date
    month: date
    tied: bool


@dataclass(frozen=True)
class Turn:
    """A signal's change, clockwise, with its standard error and the days on its shorter side.

    `agreeing` names the neighbours against which it shows. It is `tied` unless they outnumber both
    the turbine with those that turned along, and all the other neighbours. `daily_deg` is the
    median difference from them, less its level before, on all days. `best_place` is the day that
    parts the two levels best.
    """

    deg: float
    error_deg: float
    days: int
    agreeing: tuple[str, ...]
    tied: bool
    daily_deg: FloatArray
    best_place: int


def stretches(differences: Differences, turbine: str, jumps: Iterable[Jump]) -> IntArray:
    """For each neighbour and day, how many jumps the pair has had by then."""
    count = np.zeros(differences.deg.shape[1:], dtype=np.intp)
    for jump in jumps:
        rows = [jump.turbine in (turbine, name) for name in differences.neighbours]
        count += np.outer(rows, differences.days >= np.datetime64(jump.day)).astype(np.intp)
    return count


def turn_at(
    differences: Differences, signal: int, stretch: IntArray, place: int, window_days: int
) -> Turn | None:
    """The turn between the days before `place` and those from it on. None if no pair can tell.

    A pair's change is the difference of its two medians. The one of median size is taken, and
    averaged with those within half its size of it. With the daily scatter σ about the two levels,
    the error is σ √(BLOCK_DAYS (1 / days before + 1 / days after)).
    """
    deg, near = differences.deg[signal], slice(max(place - window_days, 0), place + window_days)
    within = np.where(stretch[:, near] == stretch[:, [place]], deg[:, near], np.nan)
    split = place - near.start
    before, after = (_median_deg(part) for part in (within[:, :split], within[:, split:]))
    change = wrap_deg(after - before)
    known = np.flatnonzero(np.isfinite(change))
    if not known.size:
        return None
    typical = change[known[np.argsort(np.abs(change[known]))[(known.size - 1) // 2]]]
    agrees = np.abs(wrap_deg(change - typical)) <= abs(typical) / 2
    turn_deg = float(wrap_deg(typical + wrap_deg(change[agrees] - typical).mean()))
    along = np.count_nonzero(np.abs(change) < abs(typical) / 2)

    def against_agreeing(values: FloatArray) -> FloatArray:
        # Wrapped around the middle of the turn, so that half a circle does not flip its sign.
        moved = wrap_deg(values[agrees] - before[agrees, None] - turn_deg / 2) + turn_deg / 2
        return _median(moved.T)

    seen = against_agreeing(within)
    off_old, off_new = np.abs(seen), np.abs(seen - turn_deg)
    counts = np.isfinite(seen[:split]).sum(), np.isfinite(seen[split:]).sum()
    sigma = MAD_TO_SIGMA * np.nanmedian(np.concatenate([off_old[:split], off_new[split:]]))
    nearer_old = np.nan_to_num(off_new - off_old)
    # Of equally good days the last: after a gap, the first that shows the new heading.
    lead = np.concatenate([[0], np.cumsum(nearer_old[:-1])])
    return Turn(
        deg=turn_deg,
        error_deg=float(sigma * math.sqrt(BLOCK_DAYS * (1 / counts[0] + 1 / counts[1]))),
        days=int(min(counts)),
        agreeing=tuple(np.array(differences.neighbours)[agrees].tolist()),
        tied=bool(agrees.sum() <= max(1 + along, known.size - agrees.sum())),
        daily_deg=against_agreeing(deg),
        best_place=near.start + lead.size - 1 - int(lead[::-1].argmax()),
    )


def _median_deg(deg: FloatArray) -> FloatArray:
    """Each row's median about its circular mean. NaN under MIN_DAYS."""
    centre = np.degrees(np.angle(np.nansum(np.exp(1j * np.radians(deg)), axis=1)))
    median = centre + _median(wrap_deg(deg - centre[:, None]))
    return np.where(np.isfinite(deg).sum(axis=1) >= MIN_DAYS, median, np.nan)


def _median(values: FloatArray) -> FloatArray:
    """Of each row's known values. Unlike numpy's, it does not warn of a row that has none."""
    return pd.DataFrame(values).median(axis=1).to_numpy(dtype=float)
