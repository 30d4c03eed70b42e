"""Lost energy by cause and by alarm code, and availability, after Llombart and IEC 61400-26."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from functools import reduce

import numpy as np

from windvitals.config.signals import SLOT_H, SLOT_S
from windvitals.config.states import JUDGED, Category, State
from windvitals.methods.filters.rules import is_standing
from windvitals.methods.records.alarms import Overlap
from windvitals.methods.records.arrays import BoolArray, FloatArray, IntArray
from windvitals.methods.records.readings import Neighbours, Readings
from windvitals.methods.records.turbine import Turbine

CAUSES = (State.ALARM, State.STOPPED, State.CURTAILED, State.DERATED, State.ICING, State.HIGH_WIND)
NO_CAUSE = -1
UNUSABLE = (State.MISSING, State.BAD_VALUE, State.FROZEN)
# A turbine without supply often logs a wind speed of nought.
DEAD_ANEMOMETER_MS = 0.3
# Another's wind is a rough guide near cut-in: below this share of rated power, standing is calm.
MIN_BORROWED_SHARE = 0.03


@dataclass(frozen=True)
class Losses:
    """Each record's cause (a state, or NO_CAUSE) and lost power, which is NaN if unknown."""

    cause: IntArray
    lost_kw: FloatArray


@dataclass(frozen=True)
class CauseLoss:
    """A row of `energy_loss`."""

    cause: str
    hours: float
    lost_kwh: float
    unknown_hours: float


@dataclass(frozen=True)
class CodeLoss:
    """A row of `alarm_losses`."""

    code: str
    message: str | None
    category: str
    events: int
    hours: float
    lost_kwh: float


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


def neighbours_wind(neighbours: Neighbours) -> FloatArray:
    """The mean wind speed of the neighbours whose anemometers are alive, running or not."""
    wind_ms = neighbours.normalised_wind_ms
    return _mean_where(wind_ms > DEAD_ANEMOMETER_MS, wind_ms)


def neighbours_load(neighbours: Neighbours) -> FloatArray:
    """The mean share of rated power that the running neighbours make."""
    rated_kw = np.array([turbine.rated_power_kw for turbine in neighbours.turbines])
    return _mean_where(neighbours.usable, neighbours.normalised_power_kw / rated_kw[:, None])


def first_known(*estimates: FloatArray) -> FloatArray:
    """For each record, the first estimate that is not NaN."""
    return reduce(lambda best, other: np.where(np.isnan(best), other, best), estimates)


def record_losses(
    readings: Readings,
    state: IntArray,
    expected_kw: FloatArray,
    borrowed_kw: FloatArray,
    turbine: Turbine,
) -> Losses:
    """What each record lost, and to what.

    `expected_kw` follows from the turbine's own wind speed. `borrowed_kw` follows from the mast's
    or the neighbours', and stands in where the turbine reports none that can be used, or has
    never run and so has no curve.
    """
    wind_ms, power_kw = readings.wind_speed_ms, readings.power_kw
    standing, alarmed = is_standing(power_kw, turbine.rated_power_kw), readings.alarm_s > 0
    windy = borrowed_kw > MIN_BORROWED_SHARE * turbine.rated_power_kw
    dead = standing & (wind_ms <= DEAD_ANEMOMETER_MS) & windy
    blind = (np.isnan(wind_ms) | (state == State.FROZEN) | dead) & (state != State.EXCLUDED)

    cause = np.where(np.isin(state, CAUSES), state, NO_CAUSE).astype(np.int8)
    cause[blind & standing & (windy | np.isnan(borrowed_kw))] = State.STOPPED
    cause[alarmed & (state != State.EXCLUDED)] = State.ALARM

    potential_kw = np.where(blind, borrowed_kw, first_known(expected_kw, borrowed_kw))
    # Where the power is missing too, only the logged seconds are known to be lost.
    logged_kw = potential_kw * np.nan_to_num(readings.alarm_s) / SLOT_S
    lost_kw = np.maximum(np.where(np.isnan(power_kw), logged_kw, potential_kw - power_kw), 0)
    # Outside its range of wind speeds, standing is what a turbine is built to do.
    out_of_range = ~blind & ((wind_ms < turbine.cut_in_ms) | (wind_ms > turbine.cut_out_ms))
    lost_kw[out_of_range | (cause == NO_CAUSE)] = 0
    cause[(cause == State.HIGH_WIND) & ~(lost_kw > 0)] = NO_CAUSE
    return Losses(cause, np.where(cause == NO_CAUSE, 0, lost_kw))


def losses_by_cause(losses: Losses) -> list[CauseLoss]:
    """The totals of each cause that occurs."""
    rows = []
    for cause in CAUSES:
        lost_kw = losses.lost_kw[losses.cause == cause]
        if lost_kw.size:
            unknown_hours = float(np.isnan(lost_kw).sum() * SLOT_H)
            lost_kwh = _known_sum(lost_kw) * SLOT_H
            rows.append(CauseLoss(cause.label, lost_kw.size * SLOT_H, lost_kwh, unknown_hours))
    return rows


def losses_by_code(losses: Losses, logged: Overlap) -> list[CodeLoss]:
    """Shares each record's loss among its events by their seconds. Costliest first."""
    events = logged.events
    stops = events.stops[logged.event]
    slot_s = np.where(
        stops,
        logged.per_slot(events.stops)[logged.slot],
        logged.per_slot(~events.stops)[logged.slot],
    )
    to_blame = losses.cause[logged.slot] == np.where(stops, State.ALARM, State.CURTAILED)
    lost_kwh = np.where(to_blame, losses.lost_kw[logged.slot], 0) * logged.seconds / slot_s * SLOT_H
    codes, first, of_event, count = np.unique(
        events.code.astype(str), return_index=True, return_inverse=True, return_counts=True
    )
    rows = []
    for index, code in enumerate(codes):
        own = of_event[logged.event] == index
        rows.append(
            CodeLoss(
                code=str(code),
                message=events.message[first[index]],
                category=events.category[first[index]],
                events=int(count[index]),
                hours=float(logged.seconds[own].sum() / 3600),
                lost_kwh=_known_sum(lost_kwh[own]) if own.any() else 0.0,
            )
        )
    return sorted(rows, key=lambda row: (-np.nan_to_num(row.lost_kwh), -row.hours))


def availability(
    readings: Readings,
    state: IntArray,
    expected_kw: FloatArray,
    losses: Losses,
    logged: Overlap,
    available_categories: Collection[Category],
) -> Availability:
    """A period's energy and availability. Missing data is neither available nor unavailable."""
    covered = ~np.isin(state, UNUSABLE)
    unknown = np.isnan(losses.lost_kw)
    alarm_s = np.where(losses.cause == State.ALARM, readings.alarm_s, 0)
    stopped = (losses.cause == State.STOPPED) & (covered | ~unknown)
    known_s = np.where((covered & (state != State.EXCLUDED)) | stopped, SLOT_S, alarm_s)
    excused = np.isin(logged.events.category, [c.value for c in available_categories])
    blamed_s = np.maximum(alarm_s - logged.per_slot(excused & logged.events.stops), 0)
    stood_s = SLOT_S * _share_standing(readings.power_kw, losses.lost_kw)
    unavailable_h = float(np.where(stopped, stood_s, blamed_s).sum() / 3600)
    known_h = float(known_s.sum() / 3600)

    energy_kwh = _known_sum(readings.power_kw) * SLOT_H
    caused_kw = losses.lost_kw[losses.cause != NO_CAUSE]
    if caused_kw.size:
        lost_kwh = _known_sum(caused_kw) * SLOT_H
        energy_kwh = 0.0 if math.isnan(energy_kwh) else energy_kwh
    else:
        lost_kwh = math.nan if math.isnan(energy_kwh) else 0.0
    judged = np.isin(state, JUDGED) & np.isfinite(expected_kw)
    operating_kwh = float(readings.power_kw[judged].sum() * SLOT_H)
    expected_kwh = float(expected_kw[judged].sum() * SLOT_H)
    return Availability(
        energy_kwh=energy_kwh,
        potential_kwh=energy_kwh + lost_kwh,
        lost_kwh=lost_kwh,
        unknown_loss_hours=float(unknown.sum() * SLOT_H),
        time_availability=_ratio(max(known_h - unavailable_h, 0), known_h),
        available_hours=max(known_h - unavailable_h, 0),
        unavailable_hours=unavailable_h,
        # A turbine that stood all month has drawn a little power, which is still 0 %.
        production_availability=_ratio(max(energy_kwh, 0), energy_kwh + lost_kwh),
        efficiency=_ratio(operating_kwh, expected_kwh),
        operating_kwh=operating_kwh,
        operating_expected_kwh=expected_kwh,
        coverage=float(covered.mean()),
        covered_hours=float(covered.sum() * SLOT_H),
        period_hours=len(state) * SLOT_H,
    )


def _mean_where(counts: BoolArray, values: FloatArray) -> FloatArray:
    total = np.where(counts, values, 0).sum(axis=0)
    return np.where(counts.any(axis=0), total / np.maximum(counts.sum(axis=0), 1), np.nan)


def _share_standing(power_kw: FloatArray, lost_kw: FloatArray) -> FloatArray:
    """A stop begins and ends inside a record, which then stood for the share that it lost."""
    partly = (power_kw > 0) & (lost_kw > 0)
    return np.divide(lost_kw, power_kw + lost_kw, out=np.ones(len(lost_kw)), where=partly)


def _known_sum(values: FloatArray) -> float:
    return float(np.nansum(values)) if np.isfinite(values).any() else math.nan


def _ratio(numerator: float, denominator: float) -> float:
    return numerator / denominator if denominator > 0 else math.nan
