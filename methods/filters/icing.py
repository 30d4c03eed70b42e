"""Ice on the blades or the anemometer, after IEA Wind Task 19.

Task 19 calls half an hour of cold operation below the warm P10 curve ice. One clean record in ten
lies there, and nearly all of a turbine with a lasting loss. So the limits are scaled by the
turbine's performance outside the spell, and an event must be deeper than scatter explains.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.ndimage import uniform_filter1d

from windvitals.config.signals import SLOTS_PER_DAY
from windvitals.methods.filters.band import BinGroups
from windvitals.methods.filters.capability import FULL_WIND_SHARE
from windvitals.methods.filters.runs import long_runs, run_bounds, runs_with
from windvitals.methods.fitting.bins import PointCurve, bin_index
from windvitals.methods.fitting.lmeds import SCALE_FLOOR_SHARE
from windvitals.methods.fitting.storage import stored
from windvitals.methods.records.arrays import BoolArray, FloatArray, IntArray

# Six hours of data in a bin, as in Task 19.
MIN_BIN_RECORDS = 36
# An event is at least this far from the turbine's own level: seasons and wakes explain less.
MIN_BLADE_DEPTH = 0.15
# Dense, steady winter air lifts the output by more, so an iced anemometer must show more.
MIN_ANEMOMETER_DEPTH = 0.3
# It also lies this many times further out than the percentile, which chance runs only graze.
MIN_PERCENTILE_WIDTHS = 2.0
# A day without operation ends an event.
MAX_PAUSE_RECORDS = SLOTS_PER_DAY
# The level on one side of a cold spell is taken from up to a day of warm operation, and at least
# three hours.
WARM_RECORDS = SLOTS_PER_DAY
MIN_WARM_RECORDS = 18
# Below this share of full power, the ratio of actual to expected power is mostly noise.
GAIN_MIN_SHARE = 0.1
# Without a thaw, the best days show what the turbine does without ice.
BEST_DAYS_QUANTILE = 0.9
# A deficit that fills so many days up to the month's end counts as a loss: it has not been seen
# to melt.
MAX_OPEN_DAYS = 7
# A P10 lies this many σ below the median.
PERCENTILE_SIGMAS = 1.2816
# Log-likelihood of ice against none: the most that one record counts, and what a stretch needs.
RECORD_EVIDENCE = 3.0
STRETCH_EVIDENCE = 9.0
# Evidence is pooled over 50 minutes.
POOLED_RECORDS = 5
# Under lighter ice a flat output is more likely a cap, since ice rarely leaves it flat.
MIN_PLATEAU_DEPTH = 0.25
# Seasons move the measured loss by up to this part of itself between the slope and full wind.
SAME_LOSS_TOLERANCE = 0.25


@stored("ice_limits")
@dataclass(frozen=True)
class IceLimits:
    """How far the P10 and P90 of warm operation lie below and above the curve."""

    below: PointCurve
    above: PointCurve

    @property
    def fitted(self) -> bool:
        """Whether there was enough warm operation for them."""
        return bool(self.below.wind_speed_ms.size)


def fit_ice_limits(
    wind_speed_ms: FloatArray, residual_kw: FloatArray, rated_power_kw: float
) -> IceLimits:
    """The percentiles per bin, from warm records and their distances from the curve."""
    groups = BinGroups(bin_index(wind_speed_ms), MIN_BIN_RECORDS)
    centre_ms = groups.quantile(wind_speed_ms)
    floor_kw = SCALE_FLOOR_SHARE * rated_power_kw
    below_kw = np.maximum(-groups.quantile(residual_kw, 0.1), floor_kw)
    above_kw = np.maximum(groups.quantile(residual_kw, 0.9), floor_kw)
    return IceLimits(PointCurve(centre_ms, below_kw), PointCurve(centre_ms, above_kw))


@dataclass(frozen=True)
class ColdOperation:
    """A turbine's running records in time order. Without a temperature, neither cold nor warm."""

    slot: IntArray
    wind_speed_ms: FloatArray
    power_kw: FloatArray
    expected_kw: FloatArray
    cold: BoolArray
    warm: BoolArray
    full_kw: float

    def __getitem__(self, rows: BoolArray) -> Self:
        arrays = {name: value[rows] for name, value in vars(self).items() if name != "full_kw"}
        return replace(self, **arrays)


def is_iced(
    running: ColdOperation, capped: BoolArray, limits: IceLimits, records: int
) -> BoolArray:
    """Records of events that start with so many cold ones outside a limit.

    `capped` records lie on a plateau. They start no event, but may turn out to be part of one.
    """
    iced = np.zeros(len(capped), dtype=bool)
    free = running[~capped]
    if not (limits.fitted and free.cold.any()):
        return iced
    before, after = _gains_outside_cold(free)
    # The worse side counts: a deficit that came before the cold, or outlasts it, is not ice.
    low, high = np.minimum(np.minimum(before, after), 1), np.maximum(np.maximum(before, after), 1)
    p10_kw = -limits.below.power_at(free.wind_speed_ms)
    blades = _events(free, low, p10_kw, MIN_BLADE_DEPTH, records)
    if blades.any():
        iced[~capped] = _with_rest_of_spell(free, blades, low, p10_kw)
        iced |= _iced_at_full_wind(running, capped, iced)
    p90_kw = limits.above.power_at(free.wind_speed_ms)
    iced[~capped] |= _events(free, high, p90_kw, MIN_ANEMOMETER_DEPTH, records)
    return iced


def _iced_at_full_wind(running: ColdOperation, capped: BoolArray, iced: BoolArray) -> BoolArray:
    """Plateaus in an icy spell that keep the same share of the curve as its iced records do."""
    share = running.power_kw[iced].sum() / running.expected_kw[iced].sum()
    plateaus = capped & running.cold & runs_with(~running.warm, iced)
    plateaus &= share < 1 - MIN_PLATEAU_DEPTH
    for start, end in zip(*run_bounds(plateaus), strict=True):
        expected_kw = running.expected_kw[start:end].mean()
        kept = running.power_kw[start:end].mean() / expected_kw
        same_loss = abs(kept - share) < SAME_LOSS_TOLERANCE * (1 - share)
        plateaus[start:end] = same_loss and expected_kw > FULL_WIND_SHARE * running.full_kw
    return plateaus


def _gains_outside_cold(running: ColdOperation) -> tuple[FloatArray, FloatArray]:
    """For each record, actual over expected power in the warm operation before and after it."""
    telling = running.expected_kw > GAIN_MIN_SHARE * running.full_kw
    rows = np.flatnonzero(telling & running.warm)
    actual_kw = np.concatenate([[0], np.cumsum(running.power_kw[rows])])
    expected_kw = np.concatenate([[0], np.cumsum(running.expected_kw[rows])])
    best_of_month, best_to_come = _gains_of_best_days(running, telling)

    def gain(first: IntArray, last: IntArray, fallback: FloatArray) -> FloatArray:
        return np.divide(
            actual_kw[last] - actual_kw[first],
            expected_kw[last] - expected_kw[first],
            out=fallback,
            where=last - first >= MIN_WARM_RECORDS,
        )

    here = np.searchsorted(rows, np.arange(len(telling)))
    earliest, latest = (
        np.maximum(here - WARM_RECORDS, 0),
        np.minimum(here + WARM_RECORDS, len(rows)),
    )
    return gain(earliest, here, best_of_month), gain(here, latest, best_to_come)


def _gains_of_best_days(
    running: ColdOperation, telling: BoolArray
) -> tuple[FloatArray, FloatArray]:
    """For each record, the gain on the best days of all, and on the best of those still to come."""
    day = running.slot // SLOTS_PER_DAY
    days = np.flatnonzero(np.bincount(day[telling]) >= MIN_WARM_RECORDS)
    if not days.size:
        return np.ones(len(day)), np.ones(len(day))
    actual_kw = np.bincount(day, running.power_kw * telling)[days]
    gains = actual_kw / np.bincount(day, running.expected_kw * telling)[days]
    best = _quantiles_of_tails(gains, max(len(days) - MAX_OPEN_DAYS, 0) + 1, BEST_DAYS_QUANTILE)
    return np.full(len(day), best[0]), best[np.minimum(np.searchsorted(days, day), len(best) - 1)]


def _quantiles_of_tails(values: FloatArray, count: int, share: float) -> FloatArray:
    """The quantile of all values, of all but the first, and so on: `count` in all."""
    first, last = np.arange(count), values.size - 1
    ordered = np.sort(np.where(np.arange(values.size) >= first[:, None], values, np.inf))
    rank = share * (last - first)
    lower = rank.astype(np.intp)
    below, above = ordered[first, lower], ordered[first, np.minimum(lower + 1, last - first)]
    return below + (rank - lower) * (above - below)


def _events(
    running: ColdOperation, gain: FloatArray, limit_kw: FloatArray, depth: float, records: int
) -> BoolArray:
    """Events beyond a limit, which is negative below the curve. As many records inside end one."""
    level_kw = gain * running.expected_kw
    off_kw, width_kw = (running.power_kw - level_kw) * np.sign(limit_kw), gain * np.abs(limit_kw)
    beyond = (off_kw > width_kw) & ~running.warm
    resumed = np.diff(running.slot, prepend=running.slot[0]) > MAX_PAUSE_RECORDS
    going_on = ~long_runs(~beyond, records) & ~resumed & ~running.warm
    events = runs_with(going_on, long_runs(beyond & running.cold, records))
    for start, end in zip(*run_bounds(events), strict=True):
        rows = slice(start, end)
        least_kw = max(depth * level_kw[rows].sum(), MIN_PERCENTILE_WIDTHS * width_kw[rows].sum())
        events[rows] = off_kw[rows].sum() > least_kw
    return events


def _with_rest_of_spell(
    running: ColdOperation, events: BoolArray, gain: FloatArray, p10_kw: FloatArray
) -> BoolArray:
    """The events, and those stretches of their cold spells that are more like them than not.

    In light wind the scatter is as wide as the loss, so that an event breaks off too early.
    """
    level_kw, sigma_kw = gain * running.expected_kw, gain * p10_kw / PERCENTILE_SIGMAS
    iced_kw = level_kw * running.power_kw[events].sum() / level_kw[events].sum()
    misfit_kw2 = (running.power_kw - level_kw) ** 2 - (running.power_kw - iced_kw) ** 2
    evidence = np.clip(misfit_kw2 / (2 * sigma_kw**2), -RECORD_EVIDENCE, RECORD_EVIDENCE)
    pooled = uniform_filter1d(evidence, POOLED_RECORDS, mode="constant")
    in_spell = runs_with(~running.warm, events) & running.cold
    likely = in_spell & (pooled > 0) & (evidence > -RECORD_EVIDENCE)
    return events | runs_with(likely, events) | runs_with(likely, evidence, STRETCH_EVIDENCE)
