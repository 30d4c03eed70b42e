"""Each day's figures of a turbine's controller: the rows of `control_days`."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.ndimage import maximum_filter1d

from windvitals.config.states import JUDGED, RUNNING, State
from windvitals.methods.controller.curves import ControlCurve, Range, fit_curve
from windvitals.methods.controller.days import Days, column_medians, only
from windvitals.methods.controller.orders import under_orders
from windvitals.methods.controller.settings import CUT_IN, CUT_OUT, LIMIT, PITCH, SPEED, TOP_SPEED
from windvitals.methods.controller.wind_limits import (
    STORM_SHARE,
    cut_in_ms,
    storm_stops,
    waits_or_runs,
)
from windvitals.methods.filters.capability import STORM_RAMP_MS
from windvitals.methods.filters.rules import is_standing
from windvitals.methods.filters.screen import Screen
from windvitals.methods.records.arrays import BoolArray, FloatArray, IntArray
from windvitals.methods.records.readings import Readings
from windvitals.methods.records.turbine import Turbine

# Shares of rated power. Here the blades rest at fine pitch: above, gusts begin to move them.
FINE_PITCH = Range(0.1, 0.35, 0.6)
# Here the speed follows the wind, and here it has reached its top.
VARIABLE_SPEED, FULL_SPEED = Range(0.1, 0.2, 0.35), Range(0.65, 0.8, 1.1)
# Metres per second above the data sheet's cut-in, which give about those part loads.
PART_WIND = Range(1.5, 3.0, 4.5)
# Shares of full power that there is wind for. Here the season moves the power least.
UPPER_PART_LOAD = Range(0.3, 0.5, 0.7)
# With wind for more than this share of full power, part load means that something holds it back.
HELD_BACK_SHARE = 0.75
# With half an hour of wind for this share, the limit decides the day's highest power.
FULL_WIND_SHARE, MIN_FULL_RECORDS = 0.97, 3
# Wind for the first share will do if the highest power stays under the second share of what the
# day's strongest wind allows: a lower limit shows in less wind.
STRONG_WIND_SHARE, SHORT_SHARE = 0.9, 0.93
# Gusts reach a cap, and ice builds, in the hour on either side of the records that are labelled so.
MARGIN_RECORDS = 6
FREE = (State.OUT_OF_SECTOR, *JUDGED)
COLUMNS = ("value", "daytime", "night", "cross_check", "travel_deg", "coolest_c", "ran_ms")

Curves = dict[str, ControlCurve]
Columns = dict[str, FloatArray]


@dataclass(frozen=True)
class Controlled:
    """One turbine's labelled records on a grid without gaps.

    `screen` is what its filters took from the baseline, and `neighbours_ms` has a row of wind
    speeds for each neighbour.
    """

    turbine: Turbine
    readings: Readings
    state: IntArray
    screen: Screen
    neighbours_ms: FloatArray
    zone: str = "UTC"

    @cached_property
    def days(self) -> Days:
        return Days.of(self.readings.time, self.zone)

    @cached_property
    def others_ms(self) -> FloatArray:
        return column_medians(self.neighbours_ms)

    @cached_property
    def ordered(self) -> BoolArray:
        return under_orders(self.readings, self.state, self.screen, self.turbine.rated_power_kw)

    @cached_property
    def unordered(self) -> BoolArray:
        """Running, free or under a cap, and clear of orders and ice."""
        held = _with_margin(self.ordered | (self.state == State.ICING))
        return np.isin(self.state, (*FREE, State.DERATED)) & ~held

    @cached_property
    def free(self) -> BoolArray:
        """Running with nothing known to hold it back. Outliers count: a setting may make them."""
        return self.unordered & ~_with_margin(self.state == State.DERATED)

    @cached_property
    def wind_share(self) -> FloatArray:
        """The share of its full power that there is wind for."""
        capability = self.screen.capability
        full_kw = capability.power_kw.max(initial=0) or np.nan
        return capability.power_at(self.readings.normalised_wind_ms) / full_kw

    @cached_property
    def pairs(self) -> dict[str, tuple[FloatArray, FloatArray, Range]]:
        """x, y and the watched range of each control curve. Speed and power are logarithms."""
        readings, turbine = self.readings, self.turbine
        load = only(self.free, readings.power_kw / turbine.rated_power_kw)
        part_load = only(~(self.wind_share > HELD_BACK_SHARE), load)
        wind_ms = only(self.free, readings.normalised_wind_ms - turbine.cut_in_ms)
        pitch_deg = only(np.array(turbine.regulation == "pitch"), readings.pitch_deg)
        rpm = readings.rotor_speed_rpm
        # A speed that holds one value all day is a stuck signal.
        moves = self.days.highest(rpm) > self.days.lowest(rpm)
        speed = np.log(only(moves[self.days.number] & (rpm > 0), rpm))
        power = np.log(only(load > 0, readings.normalised_power_kw))
        return {
            "pitch": (part_load, pitch_deg, FINE_PITCH),
            "pitch_by_wind": (wind_ms, pitch_deg, PART_WIND),
            "speed": (part_load, speed, VARIABLE_SPEED),
            "speed_by_wind": (wind_ms, speed, PART_WIND),
            "top_speed": (load, speed, FULL_SPEED),
            "power_by_wind": (self.wind_share, power, UPPER_PART_LOAD),
        }


def fit_curves(baseline: Controlled) -> Curves:
    """The shape of each control curve on the baseline."""
    month = baseline.days.dates.astype("M8[M]").astype(int)[baseline.days.number]
    return {name: fit_curve(x, y, month, span) for name, (x, y, span) in baseline.pairs.items()}


def daily_figures(records: Controlled, curves: Curves) -> dict[str, Any]:
    """The columns of `control_days`, with a row for each `setting` and `day` that shows it.

    A figure of pitch or speed is the day's median, once each record has been carried along the
    baseline's curve to one power. So it does not depend on how windy the day was.
    """
    dates, figures = records.days.dates, dict(_figures(records, curves))
    unknown = np.full(len(dates), np.nan)
    columns = {c: np.concatenate([of.get(c, unknown) for of in figures.values()]) for c in COLUMNS}
    shown = np.isfinite(list(columns.values())).any(axis=0)
    keys = {"day": np.tile(dates, len(figures)), "setting": np.repeat(list(figures), len(dates))}
    return {name: values[shown] for name, values in (keys | columns).items()}


def _figures(records: Controlled, curves: Curves) -> Iterator[tuple[str, Columns]]:
    days = records.days
    at = {name: curves[name].carried(x, y) for name, (x, y, _) in records.pairs.items()}

    def medians(values: FloatArray) -> Columns:
        return _around_the_clock(records, lambda hours: days.median(only(hours, values)))

    pitch = {"cross_check": days.median(at["pitch_by_wind"]), "travel_deg": _travel_deg(records)}
    yield PITCH.name, medians(at["pitch"]) | pitch
    speed = {"cross_check": np.exp(days.median(at["speed_by_wind"]))}
    yield SPEED.name, medians(np.exp(at["speed"])) | speed
    yield TOP_SPEED.name, medians(np.exp(at["top_speed"]))
    if records.turbine.regulation == "pitch":
        part_load = {"cross_check": np.exp(days.median(at["power_by_wind"]))}
        yield LIMIT.name, _limit(records) | part_load
    yield CUT_IN.name, _cut_in(records)
    yield CUT_OUT.name, _cut_out(records)


def _with_margin(flag: BoolArray) -> BoolArray:
    return np.asarray(maximum_filter1d(flag, 2 * MARGIN_RECORDS + 1))


def _around_the_clock(records: Controlled, figure: Callable[[BoolArray], FloatArray]) -> Columns:
    """The figure of the whole day, and of its daytime and its night alone.

    Hours that are mostly under orders cannot speak against the rest, and take the whole day's.
    """
    days = records.days
    columns = {"value": figure(np.ones(len(days.number), dtype=bool))}
    for name, hours in (("daytime", days.by_day), ("night", days.by_night)):
        is_ordered = 2 * days.count(hours & records.ordered) > days.count(hours)
        columns[name] = np.where(is_ordered, columns["value"], figure(hours))
    return columns


def _travel_deg(records: Controlled) -> FloatArray:
    """How far, and which way, the blades went from where they were at the day's lightest loads."""
    days, (load, pitch_deg, _) = records.days, records.pairs["pitch"]
    resting_deg = days.median(only(np.isfinite(load), pitch_deg), 1)
    up, down = days.highest(pitch_deg) - resting_deg, days.lowest(pitch_deg) - resting_deg
    return np.where(up >= -down, up, down)


def _limit(records: Controlled) -> Columns:
    """The highest power of a day with full wind, and the coolest air in that wind."""
    days, readings = records.days, records.readings
    runs = records.unordered & (readings.wind_speed_ms < records.turbine.cut_out_ms - STORM_RAMP_MS)
    strong, full = (runs & (records.wind_share >= s) for s in (STRONG_WIND_SHARE, FULL_WIND_SHARE))
    possible_kw = records.screen.capability.power_at(readings.normalised_wind_ms)

    def highest(hours: BoolArray) -> FloatArray:
        made_kw = days.highest(only(runs & hours, readings.power_kw))
        is_short = made_kw < SHORT_SHARE * days.highest(only(runs & hours, possible_kw))
        count = np.where(is_short, days.count(strong & hours), days.count(full & hours))
        return only(count >= MIN_FULL_RECORDS, made_kw)

    coolest_c = days.lowest(only(strong, readings.temperature_c))
    return _around_the_clock(records, highest) | {"coolest_c": coolest_c}


def _cut_in(records: Controlled) -> Columns:
    days, turbine, wind_ms = records.days, records.turbine, records.readings.wind_speed_ms
    standing = is_standing(records.readings.power_kw, turbine.rated_power_kw)
    light = waits_or_runs(wind_ms, standing, records.state, turbine) & ~records.ordered
    own = _around_the_clock(
        records, lambda hours: cut_in_ms(days, only(light & hours, wind_ms), standing)
    )
    return own | {"cross_check": cut_in_ms(days, only(light, records.others_ms), standing)}


def _cut_out(records: Controlled) -> Columns:
    days, turbine, wind_ms = records.days, records.turbine, records.readings.wind_speed_ms
    standing = is_standing(records.readings.power_kw, turbine.rated_power_kw)
    stops = storm_stops(days, wind_ms, standing, records.state, turbine) & ~records.ordered
    runs = np.isin(records.state, RUNNING) & (wind_ms >= STORM_SHARE * turbine.cut_out_ms)
    at_stops_ms = days.median(only(stops, records.others_ms), 1)
    running_ms = days.highest(only(runs, records.others_ms))
    return {
        "value": days.median(only(stops, wind_ms), 1),
        "ran_ms": days.highest(only(runs, wind_ms)),
        "cross_check": np.where(days.count(stops), at_stops_ms, running_ms),
    }
