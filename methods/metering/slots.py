"""Lays a meter's intervals, of any length, over the farm's 10-minute slots."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Self

import numpy as np

from windvitals.config.signals import SLOT_H
from windvitals.methods.metering.intervals import Intervals, is_possible
from windvitals.methods.metering.records import FarmRecords
from windvitals.methods.records.arrays import BoolArray, FloatArray, Rows
from windvitals.methods.records.calendar import SLOT

# An interval is complete if this share of its turbine data was measured. A month never has all.
COMPLETE_SHARE = 0.99
# A meter is dead if it shows under the first share of what the turbines made, while they ran above
# the second share of their rating. In less wind, the farm's own consumption may take it all.
DEAD_SHARE, RUNNING_SHARE = 0.02, 0.05
# Readings further apart than a month and a few days say too little of any one month.
LONGEST_H = 36 * 24
# Keeps a calm interval from having no weight at all.
LEAST_LOAD = 1e-4


@dataclass(frozen=True)
class Metered:
    """The meter slot by slot. `energy_kwh` is NaN where it has none that can be believed.

    `is_complete` marks the slots whose whole interval has the turbines' data too, and `is_doubted`
    those whose interval was impossible or dead.
    """

    energy_kwh: FloatArray
    is_complete: BoolArray
    is_doubted: BoolArray

    @classmethod
    def none(cls, slots: int) -> Self:
        """The meter of a site without one."""
        return cls(np.full(slots, np.nan), np.zeros(slots, bool), np.zeros(slots, bool))

    @property
    def has_rows(self) -> bool:
        return bool(np.isfinite(self.energy_kwh).any() or self.is_doubted.any())

    def __getitem__(self, rows: Rows) -> Self:
        return type(self)(self.energy_kwh[rows], self.is_complete[rows], self.is_doubted[rows])


def on_slots(series: Sequence[Intervals], farm: FarmRecords, is_only: bool = True) -> Metered:
    """One meter. Where its series overlap, as a statement does a log, the finest counts.

    An interval's energy is shared among its slots as the turbines' output is, so that a day or a
    month can be cut at the end of the site's month. Unless it `is_only` meter, it may rightly
    stand still while turbines run.
    """
    layers = [layer for own in series if len(own.start) for layer in _without_overlaps(own)]
    layers.sort(key=lambda layer: float(np.median(layer.hours)))
    spread = (_spread(layer, farm, is_only) for layer in layers)
    return reduce(_first_known, spread, Metered.none(len(farm.time)))


def added_up(meters: Sequence[Metered]) -> Metered:
    """Several meters of one farm. A slot is known only if all of them have it."""
    return Metered(
        np.sum([meter.energy_kwh for meter in meters], axis=0),
        np.all([meter.is_complete for meter in meters], axis=0),
        np.any([meter.is_doubted for meter in meters], axis=0),
    )


def _without_overlaps(own: Intervals) -> list[Intervals]:
    """A series whole, or else its steps apart. Of two alike that overlap, the earlier stays."""
    if _is_clear(own).all():
        return [own]
    sizes = np.round(np.log2(own.hours / SLOT_H))
    alike = (own[sizes == size] for size in np.unique(sizes))
    return [layer[_is_clear(layer)] for layer in alike]


def _is_clear(own: Intervals) -> BoolArray:
    return own.start >= np.append(own.start[:1], np.maximum.accumulate(own.end)[:-1])


def _first_known(best: Metered, other: Metered) -> Metered:
    has = np.isfinite(best.energy_kwh)
    energy_kwh = np.where(has, best.energy_kwh, other.energy_kwh)
    doubted = (best.is_doubted | other.is_doubted) & np.isnan(energy_kwh)
    return Metered(energy_kwh, np.where(has, best.is_complete, other.is_complete), doubted)


def _spread(own: Intervals, farm: FarmRecords, is_only: bool) -> Metered:
    own = own[(own.end > farm.time[0]) & (own.start < farm.time[-1] + SLOT)]
    own = own[own.hours <= LONGEST_H]
    if not len(own.start):
        return Metered.none(len(farm.time))
    # Times are counted in slots from the grid's start.
    edges, rated_kw = np.arange(len(farm.time) + 1.0), float(farm.rated_kw.max())
    knots = np.asarray((np.column_stack([own.start, own.end]).ravel() - farm.time[0]) / SLOT, float)

    def so_far(per_slot: FloatArray, at: FloatArray, outside: float = 0.0) -> FloatArray:
        inside = np.interp(at, edges, np.append(0, np.cumsum(per_slot)))
        return inside + outside * (at - np.clip(at, 0, edges[-1]))

    def within(per_slot: FloatArray) -> FloatArray:
        return np.diff(so_far(per_slot, knots))[::2]

    def shared_out(amounts: FloatArray, weight: FloatArray) -> FloatArray:
        total = np.repeat(np.append(0, np.cumsum(amounts)), 2)[1:-1]
        at_edges, at_knots = (so_far(weight, at, float(weight.mean())) for at in (edges, knots))
        return np.diff(np.interp(at_edges, at_knots, total))

    slots = own.hours / SLOT_H

    def covered_by(chosen: BoolArray) -> FloatArray:
        return shared_out(slots * chosen, np.ones(len(farm.time))).round(3)

    made_kwh = within(farm.made_kw * SLOT_H)
    runs = made_kwh > RUNNING_SHARE * rated_kw * own.hours
    is_dead = is_only & runs & (own.energy_kwh < DEAD_SHARE * made_kwh)
    sound = is_possible(own.energy_kwh, own.hours, rated_kw) & ~is_dead
    complete = sound & (within(farm.measured_share) >= COMPLETE_SHARE * slots)
    weight = np.maximum(farm.bridged_kw / rated_kw, LEAST_LOAD)
    energy_kwh = shared_out(np.where(sound, own.energy_kwh, 0), weight)
    return Metered(
        np.where(covered_by(sound) == 1, energy_kwh, np.nan),
        covered_by(complete) == 1,
        covered_by(~sound) > 0,
    )
