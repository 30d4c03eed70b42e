"""Which records a test may use. Nothing here reads the tested turbine's wind speed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import maximum_filter1d, uniform_filter1d

from windvitals.config.signals import SLOT_S, SLOTS_PER_DAY
from windvitals.config.states import JUDGED, State
from windvitals.methods.filters.derating import is_flat
from windvitals.methods.filters.rules import is_standing
from windvitals.methods.fleet.vanes import (
    daily_differences_deg,
    fill_from_neighbours,
    usual_differences_deg,
    vote,
)
from windvitals.methods.records.arrays import BoolArray, FloatArray, IntArray
from windvitals.methods.records.calendar import Span
from windvitals.methods.records.turbine import Turbine

RECORDS_PER_HOUR = 3600 // SLOT_S
# Where the references make this share of rated power, a turbine that stands is not becalmed.
STOP_ABOVE_SHARE = 0.05
# A cap holds the power within this share of rated power, and this far below the references'.
CAP_RIPPLE_SHARE = 0.02
CAP_DEPTH_SHARE = 0.15
# A period's full power is this quantile of its records, and a plateau near it is no cap.
FULL_POWER_QUANTILE = 0.995
NEAR_FULL_SHARE = 0.95
# In frost, this share of the references' output for hours on end is taken for ice.
ICED_BELOW_SHARE = 0.5
# Caps and ice begin before they show, so this many hours on either side go with them.
MARGIN_HOURS = 3


@dataclass(frozen=True)
class Records:
    """One turbine on a grid of 10-minute slots. A power that was not measured is NaN."""

    turbine: Turbine
    state: IntArray
    power_kw: FloatArray
    normalised_wind_ms: FloatArray
    direction_deg: FloatArray
    temperature_c: FloatArray
    alarm_s: FloatArray

    @property
    def load(self) -> FloatArray:
        """Power as a share of rated power, without the turbine's own consumption."""
        return np.maximum(self.power_kw, 0) / self.turbine.rated_power_kw


Reader = Callable[[Turbine, Span], Records]


def usable_as_reference(records: Records) -> BoolArray:
    """Where a reference's power is a measure of the wind: it runs freely, or is becalmed."""
    return np.isin(records.state, (*JUDGED, State.LOW_WIND, State.OUT_OF_SECTOR))


def usable_as_tested(
    tested: Records,
    references: Sequence[Records],
    changed: BoolArray,
    icing_below_c: float,
    keep_caps: bool = False,
) -> BoolArray:
    """Where the tested turbine runs freely, judged by its power, its logs and the references.

    The states `stopped`, `derated`, `icing` and `outlier` are decided with its anemometer, which
    the work may have moved, so they are not read. `changed` marks the records with the change in
    force: a new power limit that holds throughout them is part of the change, and no cap.
    """
    load, around = tested.load, mean_of([r.load for r in references])
    usable = np.isfinite(load) & ~np.isin(tested.state, (State.EXCLUDED, State.CURTAILED))
    usable &= ~(tested.alarm_s > 0)
    standing = is_standing(tested.power_kw, tested.turbine.rated_power_kw)
    usable &= ~maximum_filter1d(standing & (around > STOP_ABOVE_SHARE), 3)
    spoilt = _is_iced(np.where(usable, load, around), around, references, icing_below_c)
    if not keep_caps:
        spoilt |= usable & ~standing & _is_capped(load, around, changed)
    return usable & ~maximum_filter1d(spoilt, 2 * MARGIN_HOURS * RECORDS_PER_HOUR + 1)


def mean_of(signals: Sequence[FloatArray]) -> FloatArray:
    """For each record, the mean of the signals that have a value."""
    with np.errstate(invalid="ignore"):
        return np.nansum(signals, axis=0) / np.isfinite(signals).sum(axis=0)


def common_direction_deg(others: Sequence[Records]) -> FloatArray:
    """The first vane's direction, less its jumps against the other vanes. NaN without any vane."""
    known = [r.direction_deg for r in others if np.isfinite(r.direction_deg).any()]
    if not known:
        return others[0].direction_deg
    # A vane with long gaps cannot be held against the others, so it does not go first.
    most = max(np.isfinite(vane).sum() for vane in known)
    vanes = np.array(sorted(known, key=lambda vane: np.isfinite(vane).sum() < 0.9 * most))
    day = np.arange(vanes.shape[1]) // SLOTS_PER_DAY
    daily = daily_differences_deg(vanes, day, int(day[-1]) + 1)
    usual = usual_differences_deg(daily)
    vanes[0] -= vote(daily, usual).first_deg[day]
    return fill_from_neighbours(vanes, usual)[0] % 360


def _is_capped(load: FloatArray, around: FloatArray, changed: BoolArray) -> BoolArray:
    capped = is_flat(load, CAP_RIPPLE_SHARE) & (around - load > CAP_DEPTH_SHARE)
    for period in (changed & np.isfinite(load), ~changed & np.isfinite(load)):
        if period.any():
            full = np.quantile(load[period], FULL_POWER_QUANTILE)
            capped[period] &= load[period] < NEAR_FULL_SHARE * full
    return capped


def _is_iced(
    load: FloatArray, around: FloatArray, references: Sequence[Records], below_c: float
) -> BoolArray:
    own, others = (
        uniform_filter1d(np.nan_to_num(values), MARGIN_HOURS * RECORDS_PER_HOUR)
        for values in (load, around)
    )
    cold = mean_of([r.temperature_c for r in references]) <= below_c
    faded = cold & (others > STOP_ABOVE_SHARE) & (own < ICED_BELOW_SHARE * others)
    return np.asarray(faded | np.any([r.state == State.ICING for r in references], axis=0))
