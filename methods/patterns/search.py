"""The conditions that best separate the records with a loss from the others, by least squares.

With weights w and losses y of mean ȳ, a set of records explains the sum of squares

    (Σ w (y − ȳ))² / (W (1 − W / W_all)),    where the sums and W = Σ w run over the set.

Each condition in turn gets the limits that raise this most, until none moves.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from windvitals.methods.patterns.conditions import SHAPES, Condition, Shape
from windvitals.methods.patterns.samples import Sample
from windvitals.methods.records.arrays import BoolArray, FloatArray, IntArray, sums_by

# The limits have settled long before this.
MAX_ROUNDS = 5
# Of axes that stand for one another, a later one must explain this many times as much.
PREFERENCE = 1.02
# Records count as free of a loss if they have less than this share of it.
FREE_SHARE = 0.25
# A limit is believed if it spared the turbine on so many days on which the loss was due.
MIN_FREE_DAYS = 3

# Axes that stand for one another, such as the clock and the sun. A window uses one at most.
Choice = tuple[str, ...]


@dataclass(frozen=True)
class Window:
    """Conditions that all hold, and the sum of squares that they explain."""

    conditions: tuple[Condition, ...]
    explained: float

    def on(self, *axes: str) -> Condition | None:
        """Its condition on one of these axes."""
        return next((c for c in self.conditions if c.axis in axes), None)

    def without(self, *axes: str) -> tuple[Condition, ...]:
        return tuple(c for c in self.conditions if c.axis not in axes)


def best_window(sample: Sample, choices: Sequence[Choice]) -> Window:
    """The window with at most one condition from each choice. Those listed first move first."""
    known, total = sample.circumstances, sample.weight.sum()
    excess = sample.weight * (sample.lost - sample.weight @ sample.lost / total)
    chosen: dict[Choice, Condition | None] = dict.fromkeys(choices)
    failed = {choice: np.zeros(len(excess), dtype=bool) for choice in choices}
    failures, explained = np.zeros(len(excess), dtype=np.int8), 0.0
    for _ in range(MAX_ROUNDS):
        before = dict(chosen)
        for choice in choices:
            rows = np.flatnonzero(failures == failed[choice])
            weight, part = sample.weight[rows], excess[rows]
            best, explained = None, float(_explained(part.sum(), weight.sum(), total))
            for axis in (axis for axis in choice if axis in known.bins):
                size, bins = known.sizes[axis], known.bins[axis][rows]
                sums = [sums_by(bins, values, size + 1)[:size] for values in (part, weight)]
                condition, score = _best_limits(axis, sums[0], sums[1], total)
                if score > explained * (PREFERENCE if best else 1 + 1e-9):
                    best, explained = condition, score
            if best != chosen[choice]:
                failures -= failed[choice]
                chosen[choice], failed[choice] = best, ~known.meet([best] if best else [])
                failures += failed[choice]
        if chosen == before:
            break
    return Window(tuple(c for c in chosen.values() if c), explained)


def settled(sample: Sample, window: Window) -> Window:
    """The window as a rule would state it: with the whole loss, and no limit that is not seen.

    Least squares cut a loss that sets in gradually at half its depth, and trim off any stray day.
    """
    for condition in window.conditions[::-1]:
        if not _is_seen(sample, window, condition):
            window = replace(window, conditions=window.without(condition.axis))
    for condition in window.conditions:
        moved = _to_the_edges(sample, window, condition)
        window = replace(
            window, conditions=tuple(moved if c is condition else c for c in window.conditions)
        )
    return window


def _explained(excess: FloatArray, weight: FloatArray, total: float) -> FloatArray:
    spread = weight * (1 - weight / total)
    return np.where(spread > 1e-9, np.maximum(excess, 0) ** 2 / np.maximum(spread, 1e-9), 0.0)


@lru_cache(32)
def _candidates(shape: Shape, size: int) -> tuple[IntArray, IntArray]:
    """The first bin and the number of bins of each possible condition, the widest first."""
    count = np.arange(max(size - 1, 1), 0, -1)
    if shape == "arc":
        return np.tile(np.arange(size), count.size), np.repeat(count, size)
    return (size - count if shape == "from" else np.zeros_like(count)), count


def _best_limits(
    axis: str, excess: FloatArray, weight: FloatArray, total: float
) -> tuple[Condition, float]:
    first, count = _candidates(SHAPES[axis], len(weight))
    so_far = [np.concatenate([[0], values, values]).cumsum() for values in (excess, weight)]
    inside = [sums[first + count] - sums[first] for sums in so_far]
    scores = _explained(inside[0], inside[1], total)
    best = int(np.argmax(scores >= scores.max() * (1 - 1e-9)))
    return Condition(axis, int(first[best]), int(count[best]), len(weight)), float(scores[best])


def _free_below(sample: Sample, inside: BoolArray) -> float:
    """The loss under which records count as free of the window's."""
    outside = np.nan_to_num(sample.mean(~inside))
    return float(outside + FREE_SHARE * (sample.mean(inside) - outside))


def _is_seen(sample: Sample, window: Window, condition: Condition) -> bool:
    """Whether the turbine was free of the loss where only this condition failed."""
    known = sample.circumstances
    inside = known.meet(window.conditions)
    spared = known.meet(window.without(condition.axis)) & ~inside
    spared &= known.bins[condition.axis] < condition.size
    level = _free_below(sample, inside)
    above = np.bincount(known.day[inside], (sample.weight * (sample.lost - level))[inside])
    share_of_days_hit = (above > 0).sum() / max(int((above != 0).sum()), 1)
    due_days = np.unique(known.day[spared]).size * share_of_days_hit
    return bool(round(due_days) >= MIN_FREE_DAYS and sample.mean(spared) < level)


def _to_the_edges(sample: Sample, window: Window, condition: Condition) -> Condition:
    """Takes in the next bins while they have the loss, and leaves out empty bins at its ends."""
    known, size, shape = sample.circumstances, condition.size, SHAPES[condition.axis]
    rows = known.meet(window.without(condition.axis))
    bins, level = (
        known.bins[condition.axis][rows],
        _free_below(sample, known.meet(window.conditions)),
    )
    above = np.bincount(bins, (sample.weight * (sample.lost - level))[rows], size + 1)[:size]
    first, end = condition.first, condition.end
    while end - first < size - 1 and (shape == "arc" or first) and above[(first - 1) % size] > 0:
        first -= 1
    while end - first < size - 1 and (shape == "arc" or end < size) and above[end % size] > 0:
        end += 1
    while shape != "up_to" and end - first > 1 and not above[first % size]:
        first += 1
    while shape != "from" and end - first > 1 and not above[(end - 1) % size]:
        end -= 1
    return replace(condition, first=first % size, count=end - first)
