"""A period's energy and availability, after IEC 61400-26."""

import math
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from windvitals.config.signals import SLOT_H, SLOT_S
from windvitals.config.states import JUDGED, Category, State
from windvitals.methods.filters.reasons import Reason, ReasonArray
from windvitals.methods.filters.runs import run_bounds, runs_mostly, runs_with
from windvitals.methods.losses.energy import NO_CAUSE, Losses, known_sum
from windvitals.methods.records.alarms import Overlap
from windvitals.methods.records.arrays import BoolArray, FloatArray, IntArray
from windvitals.methods.records.readings import Readings

UNUSABLE = (State.MISSING, State.BAD_VALUE, State.FROZEN)
# A gap in the data is the stop itself if logged stops fill this share of it.
SILENT_STOP_SHARE = 0.9
# A cap is lifted once the output exceeds its highest record by this share.
LIFTED_SHARE = 0.02
# With an unknown loss in more than this share of the counted time, a ratio by energy may be off by
# more than a point, and is unknown. sql/report.sql and examples/queries hold the same limit.
MAX_UNKNOWN_SHARE = 0.01


@dataclass(frozen=True)
class Availability:
    """A row of `availability`."""

    energy_kwh: float
    potential_kwh: float
    lost_kwh: float
    unknown_loss_hours: float
    time_availability: float
    available_hours: float
    unavailable_hours: float
    production_availability: float
    efficiency: float
    operating_kwh: float
    operating_expected_kwh: float
    coverage: float
    covered_hours: float
    period_hours: float
    peak_kw: float = math.nan
    open_cap_kw: float = math.nan


def availability(
    readings: Readings,
    state: IntArray,
    expected_kw: FloatArray,
    losses: Losses,
    logged: Overlap,
    available_categories: Collection[Category],
    reason: ReasonArray | None = None,
) -> Availability:
    """A period's energy and availability. Missing data is neither available nor unavailable.

    An ordered stop is available time. A stop due to icing is out of environmental specification.
    """
    covered = ~np.isin(state, UNUSABLE)
    unknown = np.isnan(losses.lost_kw)
    is_logged = losses.cause == State.ALARM
    alarm_s = np.where(is_logged, readings.alarm_s, 0)
    alarm_s[~covered & ~stands_silent(readings.power_kw, covered, is_logged)] = 0
    stopped = losses.cause == State.STOPPED
    ice_is_excused = Category.OUT_OF_ENVIRONMENTAL_SPECIFICATION in available_categories
    if reason is not None and not ice_is_excused:
        stopped |= (losses.cause == State.ICING) & (reason == Reason.ICE)
    stopped &= covered | ~unknown
    held = np.isin(losses.cause, (State.CURTAILED, State.ICING)) & ~unknown
    known_s = np.where((covered & (state != State.EXCLUDED)) | stopped | held, SLOT_S, alarm_s)
    excused = np.isin(logged.events.category, [c.value for c in available_categories])
    blamed_s = np.maximum(alarm_s - logged.per_slot(excused & logged.events.stops), 0)
    stood_s = SLOT_S * share_standing(readings.power_kw, losses.lost_kw)
    unavailable_h = float(np.where(stopped, stood_s, blamed_s).sum() / 3600)
    known_h = float(known_s.sum() / 3600)

    energy_kwh = known_sum(readings.power_kw) * SLOT_H
    caused_kw = losses.lost_kw[losses.cause != NO_CAUSE]
    if caused_kw.size:
        lost_kwh = known_sum(caused_kw) * SLOT_H
        energy_kwh = 0.0 if math.isnan(energy_kwh) else energy_kwh
    else:
        lost_kwh = math.nan if math.isnan(energy_kwh) else 0.0
    unknown_h = float(unknown.sum() * SLOT_H)
    judged = np.isin(state, JUDGED) & np.isfinite(expected_kw)
    operating_kwh = float(readings.power_kw[judged].sum() * SLOT_H)
    expected_kwh = float(expected_kw[judged].sum() * SLOT_H)
    return Availability(
        energy_kwh=energy_kwh,
        potential_kwh=energy_kwh + lost_kwh,
        lost_kwh=lost_kwh,
        unknown_loss_hours=unknown_h,
        time_availability=_ratio(max(known_h - unavailable_h, 0), known_h),
        available_hours=max(known_h - unavailable_h, 0),
        unavailable_hours=unavailable_h,
        production_availability=_by_energy(energy_kwh, lost_kwh, unknown_h, known_h),
        efficiency=_ratio(operating_kwh, expected_kwh),
        operating_kwh=operating_kwh,
        operating_expected_kwh=expected_kwh,
        coverage=float(covered.mean()),
        covered_hours=float(covered.sum() * SLOT_H),
        period_hours=len(state) * SLOT_H,
        peak_kw=float(readings.power_kw[covered].max()) if covered.any() else math.nan,
        open_cap_kw=_open_cap_kw(readings.power_kw[covered], state[covered] == State.DERATED),
    )


def _by_energy(energy_kwh: float, lost_kwh: float, unknown_h: float, counted_h: float) -> float:
    """The share of the potential that was made, unless too much of the loss is unknown."""
    if unknown_h > MAX_UNKNOWN_SHARE * counted_h:
        return math.nan
    # A turbine that stood all month has drawn a little power, which is still 0 %.
    return _ratio(max(energy_kwh, 0), energy_kwh + (lost_kwh if lost_kwh > 0 else 0))


def stands_silent(power_kw: FloatArray, covered: BoolArray, logged: BoolArray) -> BoolArray:
    """The records without data in which a logged stop counts against the turbine.

    Those are the gaps that a stop fills, and the stops that begin or end within the data. In any
    other gap the running time is not counted, so neither is the stopped time.
    """
    fills_gap = runs_mostly(~covered, logged, SILENT_STOP_SHARE)
    seen = np.isfinite(power_kw)
    beside_data = np.append(seen[1:], False) | seen | np.append(False, seen[:-1])
    return fills_gap | runs_with(logged, beside_data)


def _open_cap_kw(power_kw: FloatArray, derated: BoolArray) -> float:
    """The level of the last cap, unless the output has risen above it since."""
    starts, ends = run_bounds(derated)
    if not starts.size:
        return math.nan
    cap_kw = float(power_kw[starts[-1] : ends[-1]].max())
    return math.nan if (power_kw[ends[-1] :] > (1 + LIFTED_SHARE) * cap_kw).any() else cap_kw


def share_standing(power_kw: FloatArray, lost_kw: FloatArray) -> FloatArray:
    """A stop begins and ends inside a record, which then stood for the share that it lost."""
    partly = (power_kw > 0) & (lost_kw > 0)
    return np.divide(lost_kw, power_kw + lost_kw, out=np.ones(len(lost_kw)), where=partly)


def _ratio(numerator: float, denominator: float) -> float:
    return numerator / denominator if denominator > 0 else math.nan
