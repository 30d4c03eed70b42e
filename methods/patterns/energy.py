"""The records and the energy that are a pattern's."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import binary_dilation, uniform_filter1d

from windvitals.config.signals import SLOTS_PER_DAY
from windvitals.config.states import RUNNING, State
from windvitals.methods.filters.operating_rules import Window
from windvitals.methods.filters.ordered_stops import BREAKDOWN_RECORDS, ordered_stops
from windvitals.methods.filters.throttling import BIN_MS, MIN_BIN_RECORDS
from windvitals.methods.losses.energy import Losses
from windvitals.methods.patterns.load import FULL_LOAD
from windvitals.methods.patterns.samples import (
    MIN_LOAD,
    MIN_RUNNING_LOAD,
    STOPPED,
    UNEXPLAINED,
    Operation,
)
from windvitals.methods.records.arrays import BoolArray, FloatArray


@dataclass(frozen=True)
class Share:
    """The records in which a pattern acted, and the power that each lost. NaN is unknown."""

    rows: BoolArray
    lost_kw: FloatArray

    def without(self, rows: BoolArray) -> "Share":
        return Share(self.rows & ~rows, np.where(rows, 0, self.lost_kw))


def of_stops(
    operation: Operation,
    losses: Losses,
    window: Window,
    faults: bool,
    others: Sequence[Window] = (),
) -> Share:
    """The stops that the window would excuse if it were a rule, at their labelled loss.

    A stop that goes on outside it and the `others` is not among them. Nor is a logged fault,
    unless the pattern is one of `faults`.
    """
    stood = np.isin(losses.cause, STOPPED) & (faults | ~operation.fault)
    standstill = operation.standing | np.isnan(operation.readings.power_kw) | stood
    could_run = stood & (operation.load >= MIN_LOAD) & operation.standing
    numbered = [replace(one, reason=n) for n, one in enumerate((window, *others), start=1)]
    reason = ordered_stops(standstill, could_run, numbered)
    # The records at a stop's ends hold a part of it.
    rows = stood & binary_dilation(reason == 1) & (reason <= 1)
    return Share(rows, np.where(rows, losses.lost_kw, 0))


def of_limit(
    operation: Operation, window: Window, natural: float = 0.0, acts: BoolArray | None = None
) -> Share:
    """The running records in the window, against those outside it at the same wind speed.

    The loss is curve × (g − natural) − power, where g is power over curve outside the window, from
    its first record to its last, and `natural` is what the window takes from any turbine. A cap or
    ice that also shows outside the window within half a day is not the pattern's, nor is a wind
    speed at which nothing is lost. If the limit `acts` in some records only, the window's others
    show what is natural.
    """
    state, power_kw, curve_kw = operation.state, operation.readings.power_kw, operation.curve_kw
    running = np.isin(state, RUNNING) & ~operation.standing & (operation.load >= MIN_LOAD)
    rows = running & window.inside
    for label in (State.DERATED, State.ICING):
        outside = uniform_filter1d(((state == label) & ~window.near).astype(float), SLOTS_PER_DAY)
        rows &= (state != label) | (outside * SLOTS_PER_DAY < BREAKDOWN_RECORDS)
    during = np.logical_or.accumulate(rows) & np.logical_or.accumulate(rows[::-1])[::-1]
    free = during & running & np.isin(state, UNEXPLAINED) & (state != State.DERATED) & ~window.near
    bins = np.nan_to_num(operation.readings.normalised_wind_ms / BIN_MS).astype(np.intp)
    records, made, expected = (
        np.bincount(bins[free], values[free], bins.max() + 1)
        for values in (np.ones(len(bins)), power_kw, curve_kw)
    )
    gain = np.where(records >= MIN_BIN_RECORDS, made / np.maximum(expected, 1e-9), 1)
    expected_kw = curve_kw * gain[bins]
    if acts is not None:
        spared = rows & ~acts & (operation.load >= MIN_RUNNING_LOAD)
        if np.count_nonzero(spared) >= SLOTS_PER_DAY:
            natural = (expected_kw - power_kw)[spared].sum() / curve_kw[spared].sum()
        rows &= acts
    # At full load the air takes nothing.
    lost_kw = np.where(
        rows, expected_kw - natural * curve_kw * (operation.load < FULL_LOAD) - power_kw, 0
    )
    return Share(rows, lost_kw * (np.bincount(bins, np.nan_to_num(lost_kw)) > 0)[bins])
