"""Whether a loss keeps to certain hours, a sector or heat, and which of them it is.

A window that fits is not yet a pattern: one long stop has a wind direction too, and heat comes in
the afternoon. So the loss must switch with the window again and again, at the same load and within
the same two days, and no other window may explain the same loss about as well.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import cache
from itertools import combinations

import numpy as np

from windvitals.config.signals import SLOT_H
from windvitals.methods.findings.finding import Cause
from windvitals.methods.patterns.conditions import COLDEST_C, Circumstances, Condition
from windvitals.methods.patterns.heat import MIN_HEAT_C, HeatLimit, degrees_c, fit_limit
from windvitals.methods.patterns.samples import Sample
from windvitals.methods.patterns.search import (
    FREE_SHARE,
    MIN_FREE_DAYS,
    Choice,
    Window,
    best_window,
    settled,
)
from windvitals.methods.records.arrays import BoolArray, FloatArray, IntArray, sums_by

HOURS: Choice = ("clock", "night", "utc_clock")
# The first that a window needs names it: stops for bats need warmth, and are called nightly.
CAUSES: dict[Cause, Choice] = {
    "time_of_day": HOURS,
    "sector": ("sector",),
    "heat": ("temperature",),
}
# The conditions whose failing makes a record one to compare with.
SWITCHES = (*HOURS, "sector", "temperature", "weekday")
PERIOD = ("since", "until", "month")
# A window that explains this share of what the best one does is about as good.
ABOUT_AS_GOOD = 0.85
# A search goes on if its first window has this share of the least depth.
SCREENING_SHARE = 0.75
# Two days hold a whole night and a whole day, and mostly one kind of weather.
OCCASION_DAYS = 2
# Half an hour on either side of the window makes a comparison.
MIN_COMPARED_RECORDS = 3
# Records are compared within these classes of load.
LOAD_EDGES = (0.1, 0.2, 0.35, 0.5, 0.7, 0.9)
# A limit that falls with heat must explain this many times as much as any window without heat.
HEAT_LEAD = 1.3
# A turbine may have a rule for bats, one for noise and one for a sector.
MAX_PATTERNS = 3
# A season is told from a period only once it has come round again.
YEAR_DAYS = 365


@dataclass(frozen=True)
class Demands:
    """The least `depth`, number of `occasions`, and depth in standard errors, of a pattern.

    `hours` is the least time for which the loss in its window must reach that depth.
    """

    depth: float
    occasions: int = 6
    errors: float = 5.0
    hours: float = 0.0


@dataclass(frozen=True)
class Pattern:
    """A window in which the turbine loses the share `depth` more of its output than beside it.

    `occasions` has the last day of each pair of days that showed half of that or more, of the
    `compared` pairs that had records on both sides. `outside` is the loss beside the window.
    `last_free` is the last day before the `onset` that had the window's hours or weather.
    With a `heat_limit`, all these are of the records from which it would take the least depth.
    """

    cause: Cause
    window: Window
    depth: float
    outside: float
    occasions: tuple[date, ...]
    compared: int
    onset: date
    last_free: date | None = None
    heat_limit: HeatLimit | None = None


def find_patterns(sample: Sample, demands: Demands) -> Iterator[Pattern]:
    """The patterns in a sample, the largest first. Each is sought without those before it."""
    for _ in range(MAX_PATTERNS):
        pattern = find_pattern(sample, demands)
        if pattern is None:
            return
        yield pattern
        sample = sample[~sample.circumstances.meet(pattern.window.conditions)]


def find_pattern(sample: Sample, demands: Demands) -> Pattern | None:
    """The pattern with the fewest causes that explains about as much as any, if it is clear."""
    if not _may_hold_one(sample, demands):
        return None

    @cache
    def best(causes: tuple[Cause, ...]) -> Window:
        return best_window(sample, [*(CAUSES[cause] for cause in causes), *_limits(sample)])

    if not _is_promising(sample, best(tuple(CAUSES)), demands):
        return None
    windows = {c: best(c) for n in range(len(CAUSES) + 1) for c in combinations(CAUSES, n)}
    if limited := _limited_by_heat(sample, windows, demands):
        return limited
    enough = ABOUT_AS_GOOD * max(window.explained for window in windows.values())
    causes = min(
        (causes for causes, window in windows.items() if window.explained >= enough),
        key=lambda causes: (len(causes), -windows[causes].explained),
    )
    if not causes or any(
        _is_rival(sample, rival, windows[causes])
        for others, rival in windows.items()
        if causes[0] not in others
    ):
        return None
    window = _tightened(sample, windows, causes)
    cause = next((cause for cause in causes if window.on(*CAUSES[cause])), None)
    if cause != causes[0] or (cause == "heat" and not _is_heat(window)):
        return None
    return _tested(sample, cause, window, demands)


def sides(sample: Sample, window: Window) -> tuple[BoolArray, BoolArray]:
    """The records inside a window, and those beside it: in the same period and wind."""
    known = sample.circumstances
    inside = known.meet(window.conditions)
    return inside, known.meet(window.without(*SWITCHES)) & ~inside


def contrasts(sample: Sample, window: Window) -> tuple[IntArray, FloatArray, FloatArray]:
    """For each pair of days with records on both sides: its last day, contrast and weight.

    The contrast is the loss inside the window less that beside it, taken in each class of load.
    The classes are averaged with the weights W_in W_out / (W_in + W_out).
    """
    known, classes = sample.circumstances, len(LOAD_EDGES) + 1
    pair = _pairs(known)
    cell = pair * classes + np.digitize(sample.load, LOAD_EDGES)
    pairs = int(pair.max()) + 1

    def sums(rows: BoolArray) -> list[FloatArray]:
        values = (np.ones(len(cell)), sample.weight, sample.weight * sample.lost)
        return [sums_by(cell, v * rows, pairs * classes).reshape(pairs, -1) for v in values]

    (n_in, w_in, lost_in), (n_out, w_out, lost_out) = map(sums, sides(sample, window))
    both = np.maximum(w_in + w_out, 1e-9)
    weight = (w_in * w_out / both).sum(axis=1)
    difference = ((lost_in * w_out - lost_out * w_in) / both).sum(axis=1)
    kept = np.flatnonzero(np.minimum(n_in, n_out).sum(axis=1) >= MIN_COMPARED_RECORDS)
    last_day = np.zeros(pairs, dtype=np.intp)
    np.maximum.at(last_day, pair, known.day)
    return last_day[kept], difference[kept] / weight[kept], weight[kept]


def _may_hold_one(sample: Sample, demands: Demands) -> bool:
    """Whether enough days have half an hour of such a loss. Most months end here."""
    deep = sample.lost >= demands.depth
    if np.count_nonzero(deep) * SLOT_H < demands.hours:
        return False
    by_day = np.bincount(sample.circumstances.day[deep])
    return bool(np.count_nonzero(by_day >= MIN_COMPARED_RECORDS) >= demands.occasions)


def _is_promising(sample: Sample, window: Window, demands: Demands) -> bool:
    """Whether the window of all causes, which singles out the deepest loss, has one that recurs."""
    known = sample.circumstances
    inside = known.meet(window.conditions)
    by_day = np.bincount(known.day[inside & (sample.lost >= demands.depth)])
    is_deep = sample.mean(inside) - sample.mean(~inside) >= SCREENING_SHARE * demands.depth
    return bool(is_deep and np.count_nonzero(by_day >= MIN_COMPARED_RECORDS) > 1)


def _limits(sample: Sample) -> list[Choice]:
    """What may narrow a window without being its cause."""
    seasons = [("month",)] if np.ptp(sample.circumstances.day) > YEAR_DAYS else []
    return [("wind_above",), ("wind_below",), ("since",), ("until",), *seasons, ("weekday",)]


def _is_rival(sample: Sample, other: Window, window: Window) -> bool:
    """Whether another window explains about as much, and mostly the same loss."""
    if other.explained < ABOUT_AS_GOOD * window.explained:
        return False
    known, lost = sample.circumstances, sample.weight * sample.lost
    inside = known.meet(window.conditions)
    return bool(lost[inside & known.meet(other.conditions)].sum() > lost[inside].sum() / 2)


def _tightened(
    sample: Sample, windows: dict[tuple[Cause, ...], Window], causes: tuple[Cause, ...]
) -> Window:
    """The window of these causes, with a limit of temperature if one is seen."""
    return settled(sample, windows[tuple(c for c in CAUSES if c in causes or c == "heat")])


def _is_heat(window: Window) -> bool:
    warmth = window.on("temperature")
    return warmth is not None and warmth.first + COLDEST_C >= MIN_HEAT_C


def _limited_by_heat(
    sample: Sample, windows: dict[tuple[Cause, ...], Window], demands: Demands
) -> Pattern | None:
    """The limit that falls with heat, if it fits better than any window, and far better than any
    without a temperature."""
    known, window = sample.circumstances, windows["heat",]
    if not window.on("temperature"):
        return None
    usual = sample.mean(~known.meet(window.conditions))
    lost, during = (
        sample.lost - usual,
        known.meet(c for c in window.conditions if c.axis == "since"),
    )
    if (limit := fit_limit(sample, lost, during)) is None:
        return None
    taken, days = limit.takes(known, sample.load), known.sizes["since"]
    gain = sums_by(known.day, sample.weight * taken * (2 * lost - taken), days)
    first, last = _best_stretch(gain)
    needed = (w.explained * (1 if w.on("temperature") else HEAT_LEAD) for w in windows.values())
    if gain[first : last + 1].sum() < max(needed):
        return None
    size, warm = known.sizes["temperature"], limit.above_c - COLDEST_C
    conditions = [Condition("temperature", warm, size - warm, size)]
    # Hot days that were spared show that the limit began, or ended.
    spared = np.bincount(known.day, taken >= demands.depth, days) >= MIN_COMPARED_RECORDS
    if spared[:first].any():
        conditions.append(Condition("since", first, days - first, days))
    if spared[last + 1 :].sum() >= MIN_FREE_DAYS:
        conditions.append(Condition("until", 0, last + 1, days))
    window = Window(tuple(conditions), float(gain[first : last + 1].sum()))
    return _tested_in_heat(sample, limit, window, (first, last), demands)


def _best_stretch(gain: FloatArray) -> tuple[int, int]:
    """The first and last day of the shortest stretch with the largest sum."""
    so_far = np.append(0, gain.cumsum())
    end = max(int(np.argmax(so_far - np.minimum.accumulate(so_far))), 1)
    return end - 1 - int(np.argmin(so_far[:end][::-1])), end - 1


def _tested_in_heat(
    sample: Sample, limit: HeatLimit, window: Window, days: tuple[int, int], demands: Demands
) -> Pattern | None:
    """The limit must act on most days on which it is due, and spare cool days of as much wind."""
    known, (first, last) = sample.circumstances, days
    taken = limit.takes(known, sample.load)
    due = known.meet(window.conditions) & (taken >= demands.depth)
    if np.count_nonzero(due) < max(demands.hours / SLOT_H, 1):
        return None
    cool = (degrees_c(known) < limit.above_c) & (sample.load >= np.median(sample.load[due]))
    cool &= (known.day >= first) & (known.day <= last)
    outside = sample.mean(cool)
    depth = sample.mean(due) - outside
    pair = _pairs(known)
    compared = np.bincount(pair, due) >= MIN_COMPARED_RECORDS
    shown = compared & (np.bincount(pair, due * (sample.lost - outside - taken / 2)) > 0)
    if not (
        np.unique(known.day[cool]).size >= MIN_FREE_DAYS
        and depth >= max(demands.depth, outside / FREE_SHARE)
        and shown.sum() >= max(demands.occasions, compared.sum() / 2)
    ):
        return None
    occasions = tuple(known.date_of(known.day[pair == n].max()) for n in np.flatnonzero(shown))
    onset = known.date_of(first)
    free = _last_day_of(known, taken >= demands.depth, onset)
    return Pattern(
        "heat", window, depth, outside, occasions, int(compared.sum()), onset, free, limit
    )


def _pairs(known: Circumstances) -> IntArray:
    """Each record's pair of days, which does not depend on where the records begin."""
    return (known.day + known.first_day.toordinal() % OCCASION_DAYS) // OCCASION_DAYS


def _tested(sample: Sample, cause: Cause, window: Window, demands: Demands) -> Pattern | None:
    days, contrast, weight = contrasts(sample, window)
    deep = sample.circumstances.meet(window.conditions) & (sample.lost >= demands.depth)
    if days.size < demands.occasions or np.count_nonzero(deep) * SLOT_H < demands.hours:
        return None
    depth = float(np.average(contrast, weights=weight))
    # The standard error of a weighted mean, from the scatter between the pairs of days.
    squares = ((weight * (contrast - depth)) ** 2).sum() * days.size / (days.size - 1)
    error = np.sqrt(squares) / weight.sum()
    shown = days[contrast >= depth / 2]
    is_deep = depth >= max(demands.depth, demands.errors * error)
    if not is_deep or shown.size < max(demands.occasions, days.size / 2):
        return None
    known, outside = sample.circumstances, sample.mean(sides(sample, window)[1])
    occasions = tuple(map(known.date_of, shown))
    return Pattern(cause, window, depth, outside, occasions, days.size, *beginning(sample, window))


def beginning(sample: Sample, window: Window) -> tuple[date, date | None]:
    """A pattern's `onset` and `last_free`."""
    known, onset = sample.circumstances, _first_day(sample, window)
    return onset, _last_day_of(known, known.meet(window.without("since", "until")), onset)


def _last_day_of(known: Circumstances, rows: BoolArray, before: date) -> date | None:
    earlier = known.day[rows & (known.day < (before - known.first_day).days)]
    days = np.flatnonzero(np.bincount(earlier) >= MIN_COMPARED_RECORDS)
    return known.date_of(days[-1]) if days.size else None


def _first_day(sample: Sample, window: Window) -> date:
    """The day from which the loss fits best, by least squares, in the window's hours or weather.

    With d the loss at each wind speed above the level before, it is the day from which on
    Σ w d (y − d / 2) is largest. So light winds, in which a limit takes little, count for little.
    """
    known = sample.circumstances
    rows = known.meet(window.without("since", "wind_above", "wind_below"))
    during = rows & known.meet(c for c in window.conditions if c.axis == "since")
    wind, size = known.bins["wind_above"], known.sizes["wind_above"] + 1

    def by_wind(kept: BoolArray) -> FloatArray:
        weight = np.bincount(wind, sample.weight * kept, size)
        return np.bincount(wind, sample.weight * sample.lost * kept, size) / np.maximum(
            weight, 1e-9
        )

    usual = by_wind(rows & ~during)[wind]
    depth = np.maximum(by_wind(during)[wind] - usual, 0)
    gain = np.bincount(known.day, rows * sample.weight * depth * (sample.lost - usual - depth / 2))
    # A stray record is no beginning.
    gain *= np.bincount(known.day, rows) >= MIN_COMPARED_RECORDS
    from_then_on = gain[::-1].cumsum()
    return known.date_of(gain.size - 1 - int(np.argmax(from_then_on >= from_then_on.max() - 1e-9)))
