"""Finds the days on which a turbine's heading jumped, as the months come in."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
from scipy.ndimage import maximum_filter1d

from windvitals.methods.fleet.vanes import wrap_deg
from windvitals.methods.headings.differences import SIGNALS, Differences
from windvitals.methods.headings.turns import MIN_DAYS, Jump, Turn, stretches, turn_at
from windvitals.methods.records.arrays import FloatArray, IntArray
from windvitals.methods.records.calendar import add_months

# Days with data on each side. A short window sees a large jump that is soon undone.
WINDOWS_DAYS = (MIN_DAYS, 7, 21)
# What a search needs of the months before: a window, and one before that.
LOOK_BACK_DAYS = 2 * max(WINDOWS_DAYS)
# Sound turbines part by up to 5° within weeks, as the weather and the seasons change.
MIN_TURN_DEG = 6.0
# With fewer days than these on a side, that least turn grows as 1 / √days.
SETTLED_DAYS = 14
# A search of every day of every turbine needs more than the usual two standard errors.
MIN_SIGMAS = 4.0
# Jumps that are dated this close together cannot be told apart in time.
TOGETHER_DAYS = 3


@dataclass(frozen=True)
class _Candidate:
    jump: Jump
    strength: float


def least_turn_deg(turn: Turn) -> float:
    """The smallest turn that counts, with so many days and this error."""
    floor_deg = MIN_TURN_DEG * math.sqrt(max(SETTLED_DAYS / turn.days, 1))
    return max(floor_deg, MIN_SIGMAS * turn.error_deg)


def new_jumps(recent: Mapping[str, Differences], known: Sequence[Jump], month: date) -> list[Jump]:
    """The jumps that the days up to the end of a month show, besides those that are known.

    The clearest of the farm is taken first, and the search repeated without it, so that it is not
    also blamed on the neighbours. A tie is taken together with the other tied jumps of its day.

    Args:
        recent: Each turbine's days of the month, after its LOOK_BACK_DAYS before.
    """
    jumps = list(known)
    best = {name: _clearest(name, own, jumps, month) for name, own in recent.items()}
    while candidates := [candidate for candidate in best.values() if candidate]:
        first = max(candidates, key=lambda candidate: candidate.strength).jump
        rivals = [c.jump for c in candidates if are_together(c.jump, first)]
        # Whoever has the majority on that day goes first, however large the others' turns.
        taken = [first] if not first.tied else [j for j in rivals if not j.tied][:1] or rivals
        jumps += taken
        for name, own in recent.items():
            if any(jump.turbine in (name, *own.neighbours) for jump in taken):
                best[name] = _clearest(name, own, jumps, month)
    return jumps[len(known) :]


def are_together(first: Jump, second: Jump) -> bool:
    """Whether two jumps are within TOGETHER_DAYS."""
    return abs((first.day - second.day).days) <= TOGETHER_DAYS


def is_anothers(turbine: str, month: date, jumps: Sequence[Jump]) -> bool:
    """Whether others had jumped by then, and the turbine not in that month or the one before."""
    by_then = [jump for jump in jumps if jump.day < add_months(month, 1)]
    own = [jump for jump in by_then if jump.turbine == turbine]
    return len(own) < len(by_then) and all(jump.day < add_months(month, -1) for jump in own)


def _clearest(
    turbine: str, differences: Differences, jumps: Sequence[Jump], month: date
) -> _Candidate | None:
    """The turn that counts and is largest in proportion to the square root of its days."""
    stretch, found = stretches(differences, turbine, jumps), []
    for signal, window_days, place in _places(differences, stretch):
        turn = turn_at(differences, signal, stretch, place, window_days)
        if turn and turn.best_place != place:
            place = turn.best_place
            turn = turn_at(differences, signal, stretch, place, window_days)
        if turn and abs(turn.deg) >= least_turn_deg(turn):
            jump = Jump(turbine, differences.days[place].item(), month, turn.tied)
            found.append(_Candidate(jump, abs(turn.deg) * math.sqrt(turn.days)))
    return max(found, key=lambda candidate: candidate.strength, default=None)


def _places(differences: Differences, stretch: IntArray) -> Iterator[tuple[int, int, int]]:
    """The signals, windows and days at which plain means show a peak that is worth measuring."""
    for signal in range(len(SIGNALS)):
        for window_days in WINDOWS_DAYS if np.isfinite(differences.deg[signal]).any() else ():
            change_deg, days = _mean_changes(differences.deg[signal], stretch, window_days)
            # The smaller middle one of the pairs that can tell, as in `turn_at`.
            middle = np.maximum(np.isfinite(change_deg).sum(axis=0) - 1, 0) // 2
            strength = np.sort(np.abs(change_deg) * np.sqrt(np.minimum(days, SETTLED_DAYS)), axis=0)
            strength = np.nan_to_num(strength[middle, np.arange(middle.size)])
            peaks = strength == maximum_filter1d(strength, 2 * MIN_DAYS + 1)
            # A mean may fall short of the median that decides.
            peaks &= strength >= 0.7 * MIN_TURN_DEG * math.sqrt(SETTLED_DAYS)
            yield from ((signal, window_days, int(place)) for place in np.flatnonzero(peaks))


def _mean_changes(
    deg: FloatArray, stretch: IntArray, window_days: int
) -> tuple[FloatArray, IntArray]:
    """By pair and day: the circular mean from that day on less that before; the fewer days."""
    place, known = np.arange(deg.shape[1]), np.isfinite(deg)
    first = np.maximum([np.searchsorted(row, row, "left") for row in stretch], place - window_days)
    end = np.minimum([np.searchsorted(row, row, "right") for row in stretch], place + window_days)

    def sides(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        total = np.pad(np.cumsum(values, axis=1), ((0, 0), (1, 0)))
        start, stop = (np.take_along_axis(total, edge, axis=1) for edge in (first, end))
        return total[:, :-1] - start, stop - total[:, :-1]

    before, after = sides(np.exp(1j * np.radians(np.nan_to_num(deg))) * known)
    days = np.minimum(*sides(known))
    change_deg = wrap_deg(np.degrees(np.angle(after) - np.angle(before)))
    return np.where(days >= MIN_DAYS, change_deg, np.nan), days
