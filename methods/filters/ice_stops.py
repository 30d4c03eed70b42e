"""Standstills that follow ice: the "stop due to icing" of IEA Wind Task 19."""

import numpy as np

from windvitals.config.signals import SLOTS_PER_DAY
from windvitals.methods.filters.band import Band
from windvitals.methods.filters.icing import GAIN_MIN_SHARE, MIN_WARM_RECORDS
from windvitals.methods.filters.rules import STANDING_SHARE
from windvitals.methods.filters.runs import long_runs, run_bounds
from windvitals.methods.records.arrays import BoolArray, FloatArray
from windvitals.methods.records.readings import Readings

# A standstill follows ice if one of the records in the half hour before it was iced.
LEAD_RECORDS = 3
# A breakdown cuts one record short. Two in a row, each this far below the curve, are a fade.
FADE_RECORDS = 2
FADE_DEPTH = 0.2
FADE_SIGMAS = 2.5
# So brief a sign counts only in real frost, which is this far below the limit for running ice.
FROST_MARGIN_C = 2.0
# Six hours of thaw clear the blades. A turbine that stands on has another reason.
THAW_RECORDS = 36
# A plateau that recurs within this share of its level is a cap.
SAME_LEVEL_SHARE = 0.02


def ice_stops(
    readings: Readings,
    standstill: BoolArray,
    iced: BoolArray,
    faded: BoolArray,
    cold_below_c: float,
) -> BoolArray:
    """The standstills that follow `iced` records, or `faded` ones in frost, while ice can last."""
    stopped = np.zeros(len(readings), dtype=bool)
    faded = faded & (readings.temperature_c <= cold_below_c - FROST_MARGIN_C)
    for start, end in zip(*run_bounds(standstill), strict=True):
        after_fade = start >= FADE_RECORDS and faded[start - FADE_RECORDS : start].all()
        if after_fade or iced[max(start - LEAD_RECORDS, 0) : start].any():
            rows = slice(start, end)
            stopped[rows] = while_ice_lasts(readings.temperature_c[rows], cold_below_c)
    return stopped


def iced_plateaus(
    readings: Readings, stopped: BoolArray, derated: BoolArray, cold_below_c: float
) -> BoolArray:
    """Plateaus in frost that end in an unlogged stop within a day, and are seen at no other time.

    In full wind, ice leaves the output as flat as a cap does.
    """
    iced = np.zeros(len(readings), dtype=bool)
    frost = readings.temperature_c <= cold_below_c - FROST_MARGIN_C
    for start in run_bounds(stopped)[0]:
        if derated[max(start - LEAD_RECORDS, 0) : start].any():
            day = np.zeros_like(iced)
            day[max(start - SLOTS_PER_DAY, 0) : start] = True
            level_kw = np.median(readings.power_kw[derated & day])
            same = np.abs(readings.power_kw - level_kw) < SAME_LEVEL_SHARE * level_kw
            if not (derated & same & ~(day & frost)).any():
                iced |= derated & day & frost
    return iced


def while_ice_lasts(temperature_c: FloatArray, cold_below_c: float) -> BoolArray:
    """The records of a standstill until a thaw has had time to clear the blades."""
    thaw = long_runs(temperature_c > cold_below_c, THAW_RECORDS)
    return np.cumsum(thaw) <= THAW_RECORDS


def opening_ice_stop(readings: Readings, rated_power_kw: float, cold_below_c: float) -> BoolArray:
    """The standstill with which a month opens, given that the month before ended in ice."""
    running = readings.power_kw > STANDING_SHARE * rated_power_kw
    return (np.cumsum(running) == 0) & while_ice_lasts(readings.temperature_c, cold_below_c)


def has_faded(readings: Readings, running: BoolArray, band: Band, full_kw: float) -> BoolArray:
    """Which records are far below the curve, as the turbine followed it in the day before."""
    wind_ms, power_kw = readings.normalised_wind_ms, readings.normalised_power_kw
    expected_kw = band.centre.power_at(wind_ms)
    telling = expected_kw > GAIN_MIN_SHARE * full_kw
    rows = np.flatnonzero(running & telling)
    last = np.searchsorted(rows, np.arange(len(readings)))
    first = np.maximum(last - SLOTS_PER_DAY, 0)
    actual, expected = (np.append(0, np.cumsum(kw[rows])) for kw in (power_kw, expected_kw))
    gain = np.divide(
        actual[last] - actual[first],
        expected[last] - expected[first],
        out=np.ones(len(readings)),
        where=last - first >= MIN_WARM_RECORDS,
    )
    level_kw = np.minimum(gain, 1) * expected_kw
    least_kw = np.maximum(FADE_DEPTH * level_kw, FADE_SIGMAS * band.scale.power_at(wind_ms))
    return telling & (level_kw - power_kw > least_kw)
