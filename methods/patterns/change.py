"""Where the loss of a change in performance sits, against the neighbours and the months before.

The power to expect is the baseline curve's, moved by what the neighbours make above or below their
own curves at that moment, which takes out the season and the night's air. What the turbine then
lacked before the change, by direction, hour and load, is taken out too: its wakes and its site.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from windvitals.config.states import JUDGED, State
from windvitals.methods.patterns.conditions import Condition
from windvitals.methods.patterns.pattern import (
    LOAD_EDGES,
    PERIOD,
    Demands,
    Pattern,
    beginning,
    find_pattern,
)
from windvitals.methods.patterns.samples import MIN_LOAD, Operation, Sample, shortfalls
from windvitals.methods.patterns.search import FREE_SHARE
from windvitals.methods.records.arrays import BoolArray

# The records of a change in performance: a cap has a finding of its own.
FREE_RUNNING = (*JUDGED, State.OUT_OF_SECTOR)
# A sound turbine's sectors and hours move by less than this from one year to the next.
DEMANDS = Demands(depth=0.04)
# A pattern explains a finding if its window holds this share of the loss.
MOST_OF_THE_LOSS = 2 / 3
# Three steps of direction are 15°, about half a wake, and four of the clock are two hours.
SECTOR_STEPS, CLOCK_STEPS = 3, 4
# A bin's usual loss counts half with this much weight: about two hours at half load.
HALF_TRUST_WEIGHT = 6.0
ROUNDS = 3


def changed(operation: Operation, neighbours: Sequence[Operation], before: BoolArray) -> Sample:
    """The running records, with the loss that is neither the neighbours' nor was there `before`."""
    above = np.full((max(len(neighbours), 1), len(operation.state)), np.nan)
    for number, other in enumerate(neighbours):
        sample = shortfalls(other, states=JUDGED, min_load=MIN_LOAD)
        above[number, sample.rows] = -sample.lost * sample.load
    count = np.isfinite(above).sum(axis=0)
    # The median, so that one neighbour's own pattern does not show here in reverse.
    middle = np.take_along_axis(np.sort(above, axis=0), np.array([count - 1, count]) // 2, axis=0)
    shift_kw = np.nan_to_num(middle.mean(axis=0)) * operation.turbine.rated_power_kw
    sample = shortfalls(operation, operation.curve_kw + shift_kw, FREE_RUNNING)
    # Where the neighbours are there as a rule, a record without any would bring the season back.
    if np.count_nonzero(count[sample.rows]) > sample.rows.size / 2:
        sample = sample[count[sample.rows] > 0]
    return _less_the_usual(sample, before[sample.rows])


def pattern_of(during: Sample, before: Sample, has_neighbours: bool) -> Pattern | None:
    """The pattern that holds most of the loss, if there is something to hold it against.

    Only the months before can tell a loss in a sector from a wake.
    """
    pattern = concentrated(during)
    if pattern is None:
        return None
    earlier = before.circumstances.meet(pattern.window.without(*PERIOD))
    was_seen = np.unique(before.circumstances.day[earlier]).size >= DEMANDS.occasions
    return pattern if was_seen or (has_neighbours and pattern.cause != "sector") else None


def traced_back(pattern: Pattern, whole: Sample) -> Pattern:
    """The pattern with its onset in the `whole` sample: a monthly index may show a loss late."""
    if pattern.heat_limit:
        return pattern
    known = whole.circumstances
    size, first = known.sizes["since"], (pattern.onset - known.first_day).days
    conditions = (*pattern.window.without("since"), Condition("since", first, size - first, size))
    onset, last_free = beginning(whole, replace(pattern.window, conditions=conditions))
    return replace(pattern, onset=onset, last_free=last_free)


def concentrated(sample: Sample) -> Pattern | None:
    """The sample's pattern, if little is lost beside its window and most of the loss inside."""
    pattern = find_pattern(sample, DEMANDS)
    if pattern is None or pattern.outside > FREE_SHARE * (pattern.depth + pattern.outside):
        return None
    inside = sample.circumstances.meet(pattern.window.without("wind_above", "wind_below"))
    lost = sample.weight * sample.lost
    return pattern if lost[inside].sum() >= MOST_OF_THE_LOSS * lost.sum() > 0 else None


def _less_the_usual(sample: Sample, before: BoolArray) -> Sample:
    """Takes off the mean loss before, by load, hour and direction in turn until they settle."""
    bins, lost, weight = sample.circumstances.bins, sample.lost.copy(), sample.weight * before
    groups = [np.digitize(sample.load, LOAD_EDGES), bins["clock"] // CLOCK_STEPS]
    if "sector" in bins:
        groups.append(bins["sector"] // SECTOR_STEPS)
    for group in groups * ROUNDS:
        usual = np.bincount(group, weight * lost) / (np.bincount(group, weight) + HALF_TRUST_WEIGHT)
        lost -= usual[group]
    return replace(sample, lost=lost)
