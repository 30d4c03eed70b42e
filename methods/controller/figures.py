"""Each day's figures of a turbine's controller: the rows of `control_days`."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import pandas as pd
from scipy.ndimage import binary_dilation

from windvitals.config.states import JUDGED, RUNNING, State
from windvitals.methods.controller.curves import ControlCurve, Range, fit_curve
from windvitals.methods.controller.days import Days, column_medians, only
from windvitals.methods.controller.settings import CUT_IN, CUT_OUT, LIMIT, PITCH, SPEED, TOP_SPEED
from windvitals.methods.controller.wind_limits import (
    STORM_SHARE,
    cut_in_ms,
    storm_stops,
    waits_or_runs,
)
from windvitals.methods.filters.capability import STORM_RAMP_MS
from windvitals.methods.filters.rules import is_standing
from windvitals.methods.fitting.bins import PointCurve
from windvitals.methods.records.arrays import BoolArray, FloatArray, IntArray
from windvitals.methods.records.readings import Readings
from windvitals.methods.records.turbine import Turbine

# Shares of rated power. Here the blades rest at fine pitch: above, gusts begin to move them.
FINE_PITCH = Range(0.1, 0.35, 0.6)
# Here the speed follows the wind, and here it has reached its top.
VARIABLE_SPEED, FULL_SPEED = Range(0.1, 0.2, 0.35), Range(0.65, 0.8, 1.1)
# Metres per second above the data sheet's cut-in, which give about those part loads.
PART_WIND = Range(1.5, 3.0, 4.5)
# With wind for more than this share of full power, part load means that something holds it back.
HELD_BACK_SHARE = 0.75
# With wind for this share, the limit decides the day's highest power. Half an hour of it is needed.
FULL_WIND_SHARE, MIN_FULL_RECORDS = 0.97, 3
# Gusts reach a cap, and ice builds, in the hour on either side of the records that are labelled so.
MARGIN_RECORDS = 6
FREE = (State.OUT_OF_SECTOR, *JUDGED)
HELD = (State.CURTAILED, State.DERATED, State.ICING)

Curves = dict[str, ControlCurve]
Columns = dict[str, FloatArray]


@dataclass(frozen=True)
class Controlled:
    """One turbine's labelled records on a grid without gaps.

    `capability` is what it could produce by wind speed, and `neighbours_ms` has a row of wind
    speeds for each neighbour.
    """

    turbine: Turbine
    readings: Readings
    state: IntArray
    capability: PointCurve
    neighbours_ms: FloatArray
    zone: str = "UTC"

    @cached_property
    def days(self) -> Days:
        return Days.of(self.readings.time, self.zone)

    @cached_property
    def free(self) -> BoolArray:
        """Running with nothing known to hold it back. Outliers count: a setting may make them."""
        held = binary_dilation(np.isin(self.state, HELD), iterations=MARGIN_RECORDS)
        return np.isin(self.state, FREE) & ~held

    @cached_property
    def wind_share(self) -> FloatArray:
        """The share of its full power that there is wind for."""
        full_kw = self.capability.power_kw.max(initial=0) or np.nan
        return self.capability.power_at(self.readings.normalised_wind_ms) / full_kw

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
            "power_by_wind": (wind_ms, power, PART_WIND),
        }


def fit_curves(baseline: Controlled) -> Curves:
    """The shape of each control curve on the baseline."""
    month = baseline.days.dates.astype("M8[M]").astype(int)[baseline.days.number]
    return {name: fit_curve(x, y, month, span) for name, (x, y, span) in baseline.pairs.items()}


def daily_figures(records: Controlled, curves: Curves) -> pd.DataFrame:
    """A row for each `setting` and `day` that shows it. sql/controller/tables.sql has the columns.

    A figure of pitch or speed is the day's median, once each record has been carried along the
    baseline's curve to one power. So it does not depend on how windy the day was.
    """
    tables = [
        pd.DataFrame({"day": records.days.dates, "setting": name, **columns}).dropna(
            how="all", subset=list(columns)
        )
        for name, columns in _figures(records, curves)
    ]
    return pd.concat(tables, ignore_index=True)


def _figures(records: Controlled, curves: Curves) -> Iterator[tuple[str, Columns]]:
    days = records.days
    at = {name: curves[name].carried(x, y) for name, (x, y, _) in records.pairs.items()}
    pitch = _around_the_clock(days, days.median, at["pitch"])
    pitch |= {"cross_check": days.median(at["pitch_by_wind"]), "travel_deg": _travel_deg(records)}
    yield PITCH.name, pitch
    speed = _around_the_clock(days, days.median, np.exp(at["speed"]))
    yield SPEED.name, speed | {"cross_check": days.median(np.exp(at["speed_by_wind"]))}
    yield TOP_SPEED.name, _around_the_clock(days, days.median, np.exp(at["top_speed"]))
    if records.turbine.regulation == "pitch":
        yield (
            LIMIT.name,
            _limit(records) | {"cross_check": days.median(np.exp(at["power_by_wind"]))},
        )
    yield from _wind_limits(records)


def _around_the_clock(
    days: Days, figure: Callable[[FloatArray], FloatArray], values: FloatArray
) -> Columns:
    """The figure of the whole day, and of its daytime and its night alone."""
    return {
        "value": figure(values),
        "daytime": figure(only(days.by_day, values)),
        "night": figure(only(days.by_night, values)),
    }


def _travel_deg(records: Controlled) -> FloatArray:
    """How far, and which way, the blades went from where they were at the day's lightest loads."""
    days, (load, pitch_deg, _) = records.days, records.pairs["pitch"]
    resting_deg = days.median(only(np.isfinite(load), pitch_deg), 1)
    up, down = days.highest(pitch_deg) - resting_deg, days.lowest(pitch_deg) - resting_deg
    return np.where(up >= -down, up, down)


def _limit(records: Controlled) -> Columns:
    """The highest power in full wind, and the coolest air in which it held."""
    days, readings = records.days, records.readings
    full = (records.wind_share >= FULL_WIND_SHARE) & np.isin(records.state, (*FREE, State.DERATED))
    full &= readings.wind_speed_ms < records.turbine.cut_out_ms - STORM_RAMP_MS
    ordered = np.isin(records.state, (State.CURTAILED, State.ICING))
    full &= ~binary_dilation(ordered, iterations=MARGIN_RECORDS)
    highest = partial(days.highest, records=MIN_FULL_RECORDS)
    columns = _around_the_clock(days, highest, only(full, readings.power_kw))
    return columns | {"coolest_c": days.lowest(only(full, readings.temperature_c))}


def _wind_limits(records: Controlled) -> Iterator[tuple[str, Columns]]:
    days, turbine, state = records.days, records.turbine, records.state
    wind_ms, others_ms = records.readings.wind_speed_ms, column_medians(records.neighbours_ms)
    standing = is_standing(records.readings.power_kw, turbine.rated_power_kw)
    light = waits_or_runs(wind_ms, standing, state, turbine)
    starting = partial(cut_in_ms, days, standing=standing)
    cut_in = _around_the_clock(days, starting, only(light, wind_ms))
    yield CUT_IN.name, cut_in | {"cross_check": starting(only(light, others_ms))}

    stops = storm_stops(days, wind_ms, standing, state, turbine)
    runs = np.isin(state, RUNNING) & (wind_ms >= STORM_SHARE * turbine.cut_out_ms)
    at_stops_ms = days.median(only(stops, others_ms), 1)
    cut_out = {
        "value": days.median(only(stops, wind_ms), 1),
        "ran_ms": days.highest(only(runs, wind_ms)),
        "cross_check": np.where(
            days.count(stops), at_stops_ms, days.highest(only(runs, others_ms))
        ),
    }
    yield CUT_OUT.name, cut_out
