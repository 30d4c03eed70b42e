"""Which records lie inside an operating rule."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.ndimage import binary_dilation

from windvitals.config.filters import ForTurbines
from windvitals.config.operating_rules import MINUTES_PER_DAY, NIGHT, OperatingRule, clock_minutes
from windvitals.config.signals import SLOT_S
from windvitals.config.site import turbine_key
from windvitals.methods.filters.periods import in_periods, period_in_utc
from windvitals.methods.filters.reasons import Reason
from windvitals.methods.fitting.storage import stored
from windvitals.methods.records.arrays import BoolArray, FloatArray, Rows, TimeArray
from windvitals.methods.records.calendar import SLOT
from windvitals.methods.records.north import North, true_direction_deg
from windvitals.methods.records.readings import Readings
from windvitals.methods.records.sun import is_night
from windvitals.methods.records.turbine import Turbine

# A controller switches on shorter means than ten minutes, and with hysteresis, so a record may
# hold an ordered stop although its mean is this far on the free side of a limit.
WIND_MARGIN_MS = 1.0
TEMPERATURE_MARGIN_C = 1.0
DIRECTION_MARGIN_DEG = 10.0


@stored("operating_rule")
@dataclass(frozen=True)
class Rule:
    """An operating rule as it applies to one turbine. `position` is for the sun, if known.

    `north` turns the turbine's direction before it is held against `sector_deg`. `north_is_open`
    says that site.toml leaves it to the turbine's stops whether it should.
    """

    name: str
    reason: int
    zone: str
    period: TimeArray
    months: tuple[int, ...]
    hours: str | None
    position: tuple[float, float] | None
    wind_below_ms: float | None
    wind_above_ms: float | None
    temperature_above_c: float | None
    sector_deg: tuple[float, float] | None
    north: North | None = None
    north_is_open: bool = False
    stops: bool = True


@dataclass(frozen=True)
class Window:
    """The records `inside` an order, and those `near` it: inside, or within the margins.

    `stops` says whether the order may stop the turbine.
    """

    reason: int
    inside: BoolArray
    near: BoolArray
    stops: bool = True

    def __getitem__(self, rows: Rows) -> "Window":
        return Window(self.reason, self.inside[rows], self.near[rows], self.stops)


def holds_for(entry: ForTurbines, turbine: Turbine) -> bool:
    """Whether an entry of site.toml names the turbine, or names none."""
    return not entry.turbines or turbine_key(turbine.name) in map(turbine_key, entry.turbines)


def rules_of(
    turbine: Turbine,
    fleet: Sequence[Turbine],
    rules: Sequence[OperatingRule],
    zone: str,
    north: North | None = None,
) -> tuple[Rule, ...]:
    """Those of the site's rules that hold for the turbine."""
    # The sun sets at the same minute on the whole farm, so any turbine's position will do.
    places = (
        (t.latitude, t.longitude)
        for t in (turbine, *fleet)
        if t.latitude is not None and t.longitude is not None
    )
    position = next(places, None)
    return tuple(
        Rule(
            name=rule.name,
            reason=int(Reason.FIRST_RULE) + number,
            zone=zone,
            period=period_in_utc(rule.start, rule.end, zone),
            months=rule.months,
            hours=rule.hours,
            position=position,
            wind_below_ms=rule.wind_below_ms,
            wind_above_ms=rule.wind_above_ms,
            temperature_above_c=rule.temperature_above_c,
            sector_deg=None
            if rule.from_deg is None or rule.to_deg is None
            else (rule.from_deg, rule.to_deg),
            north=north if rule.true_north else None,
            north_is_open=rule.from_deg is not None and rule.true_north is None,
            stops=rule.stops,
        )
        for number, rule in enumerate(rules)
        if holds_for(rule, turbine)
    )


def rule_windows(
    readings: Readings, rules: Sequence[Rule], true_time: TimeArray | None = None
) -> list[Window]:
    """The windows of the rules that touch these records, the narrowest first.

    Where the clock is off, a rule holds by the stamps and by `true_time`: either may have ruled.
    """
    windows = (_window(readings, rule, true_time) for rule in rules)
    return sorted((w for w in windows if w.near.any()), key=lambda w: np.count_nonzero(w.inside))


def inside_any(windows: Sequence[Window], records: int) -> BoolArray:
    """Whether each record is inside one of the windows."""
    return np.any([np.zeros(records, dtype=bool), *(w.inside for w in windows)], axis=0)


def near_any(windows: Sequence[Window], records: int) -> BoolArray:
    """Whether each record is near one of the windows."""
    return np.any([np.zeros(records, dtype=bool), *(w.near for w in windows)], axis=0)


def _window(readings: Readings, rule: Rule, true_time: TimeArray | None) -> Window:
    """A record that lacks a signal is only near, and without any of that signal the rule is idle.

    But where the anemometer has failed, a rule with hours has the benefit of the doubt in them.
    """
    inside = _in_force(readings.time, rule)
    if true_time is not None and (true_time != readings.time).any():
        inside |= _in_force(true_time, rule)
    near = binary_dilation(inside)
    blind = np.isnan(readings.wind_speed_ms) & np.isfinite(readings.power_kw) & bool(rule.hours)
    for beyond, margin in _distances(readings, rule):
        inside &= (beyond <= 0) | (np.isnan(beyond) & blind)
        near &= ~(beyond > margin) & (np.isfinite(beyond).any() | blind)
    return Window(rule.reason, inside, near, rule.stops)


def _distances(readings: Readings, rule: Rule) -> list[tuple[FloatArray, float]]:
    """For each condition on the weather, how far each record is on its free side; its margin."""
    distances = []
    if rule.wind_below_ms is not None:
        distances.append((readings.wind_speed_ms - rule.wind_below_ms, WIND_MARGIN_MS))
    if rule.wind_above_ms is not None:
        distances.append((rule.wind_above_ms - readings.wind_speed_ms, WIND_MARGIN_MS))
    if rule.temperature_above_c is not None:
        distances.append((rule.temperature_above_c - readings.temperature_c, TEMPERATURE_MARGIN_C))
    if rule.sector_deg is not None:
        first_deg, last_deg = rule.sector_deg
        half_deg = ((last_deg - first_deg) % 360 or 360) / 2
        direction_deg = true_direction_deg(readings, rule.north)
        off_centre_deg = np.abs((direction_deg - first_deg - half_deg + 180) % 360 - 180)
        distances.append((off_centre_deg - half_deg, DIRECTION_MARGIN_DEG))
    return distances


def _in_force(time: TimeArray, rule: Rule) -> BoolArray:
    """Whether any part of each slot lies in the rule's dates, months and hours."""
    in_force = in_periods(time, rule.period)
    local = pd.DatetimeIndex(time).tz_localize("UTC").tz_convert(rule.zone)
    if rule.months:
        in_force &= np.isin(local.month, rule.months)
    if rule.hours == NIGHT:
        place = rule.position or (math.nan, math.nan)
        in_force &= is_night(time, *place) | is_night(time + SLOT, *place)
    elif rule.hours:
        first, length = clock_minutes(rule.hours)
        since = (np.asarray(60 * local.hour + local.minute) - first) % MINUTES_PER_DAY
        in_force &= (since < length) | (since > MINUTES_PER_DAY - SLOT_S / 60)
    return in_force
