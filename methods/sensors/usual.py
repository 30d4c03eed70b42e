"""What a turbine's sensors usually read, from a baseline that may itself hold faults."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from windvitals.methods.fitting.bins import PointCurve, bin_curve
from windvitals.methods.fitting.storage import stored
from windvitals.methods.records.arrays import FloatArray, IntArray
from windvitals.methods.records.turbine import Turbine
from windvitals.methods.sensors.faults import DIRECTION, POWER, TEMPERATURE, WEATHER, WIND, Signals
from windvitals.methods.sensors.votes import MIN_DAYS, daily_means

# A day's mean may be off its usual difference to a neighbour by this much. The temperature's,
# pressure's and density's are each worth about 1 % of air density.
TOLERANCE = {
    TEMPERATURE: 3.0,
    "pressure_hpa": 10.0,
    "humidity_pct": 30.0,
    "air_density_kgm3": 0.012,
}
# Height and mounting explain a lasting difference of up to so many tolerances.
LARGEST_USUAL = 2.0
# Any turbine's power lies within this factor of a rough curve that is full at this wind speed.
ROUGH_FACTOR, ROUGH_RATED_MS = 3.0, 12.0
# A signal counts as fitted to the turbine if it covers this share of the baseline's records.
MIN_COVERAGE = 0.2


@stored("usual_readings")
@dataclass(frozen=True)
class Usual:
    """A turbine's rough power curve, its weather signals, and its lead over the other stations.

    `leads` is by signal and station: a difference, but for wind speed the logarithm of a ratio.
    `temperature_c` has the mean of each month from January, or NaN.
    """

    curve: PointCurve
    weather: tuple[str, ...]
    leads: dict[str, dict[str, float]]
    temperature_c: FloatArray

    def lead(self, signal: str, station: str) -> float:
        """0 where the baseline did not show one."""
        return self.leads.get(signal, {}).get(station, 0.0)


def fit_usual(
    own: Signals, others: Mapping[str, Signals], month_of_year: IntArray, turbine: Turbine
) -> Usual:
    """From the baseline's possible values, less the faults that need no baseline to be seen."""
    absent = np.full(len(month_of_year), np.nan)
    wind_ms, temperature_c = own.get(WIND, absent), own.get(TEMPERATURE, absent)
    needed = max(MIN_COVERAGE * np.isfinite(wind_ms).sum(), 1)
    leads = {
        name: {
            station: _lead(name, own[name], signals[name])
            for station, signals in others.items()
            if name in signals
        }
        for name in (WIND, *WEATHER)
        if name in own
    }
    known = np.isfinite(temperature_c)
    count = np.bincount(month_of_year[known] - 1, minlength=12)
    total = np.bincount(month_of_year[known] - 1, temperature_c[known], minlength=12)
    # Half of a month's records give its mean.
    enough = 2 * count > np.bincount(month_of_year - 1, minlength=12)
    return Usual(
        curve=_curve(wind_ms, own.get(POWER, absent), turbine),
        weather=tuple(n for n in WEATHER if np.isfinite(own.get(n, absent)).sum() >= needed),
        leads=leads,
        temperature_c=total / np.where(enough, count, np.nan),
    )


def daily_turn_deg(own_deg: FloatArray, other_deg: FloatArray) -> FloatArray:
    """By how much one direction leads another, as a circular mean by day."""
    angle = np.radians(own_deg - other_deg)
    return np.degrees(np.arctan2(daily_means(np.sin(angle)), daily_means(np.cos(angle))))


def _lead(name: str, own: FloatArray, other: FloatArray) -> float:
    """The median of the daily differences, among those that could be sound."""
    if name == WIND:
        both = np.where(own * other > 0, 1, np.nan)
        daily = np.log(daily_means(own * both) / daily_means(other * both))
    elif name == DIRECTION:
        daily = daily_turn_deg(own, other)
        centre = np.angle(np.nansum(np.exp(1j * np.radians(daily))), deg=True)
        daily = centre + (daily - centre + 180) % 360 - 180
    else:
        daily = daily_means(own - other)
        daily = daily[np.abs(daily) < LARGEST_USUAL * TOLERANCE[name]]
        # Two levels mean a fault in part of the baseline, and sound sensors agree.
        if (agreeing := np.abs(daily) < TOLERANCE[name] / 2).sum() > daily.size / 4:
            daily = daily[np.abs(daily - np.median(daily[agreeing])) < TOLERANCE[name] / 2]
    daily = daily[np.isfinite(daily)]
    return float(np.median(daily)) if daily.size >= MIN_DAYS else 0.0


def _curve(wind_ms: FloatArray, power_kw: FloatArray, turbine: Turbine) -> PointCurve:
    """The binned curve of the records near a rough one, which serves wherever there are none."""
    grid_ms = np.arange(0, 40, 0.5)
    share = np.clip(
        (grid_ms - turbine.cut_in_ms + 1) / (ROUGH_RATED_MS - turbine.cut_in_ms + 1), 0, 1
    )
    rough = PointCurve(grid_ms, turbine.rated_power_kw * share**2)
    rough_kw = rough.power_at(wind_ms)
    near = (power_kw > rough_kw / ROUGH_FACTOR) & (power_kw < rough_kw * ROUGH_FACTOR)
    measured = bin_curve(wind_ms[near], power_kw[near])
    if measured.power_kw.size < 2:
        return rough
    seen = (grid_ms >= measured.wind_speed_ms[0]) & (grid_ms <= measured.wind_speed_ms[-1])
    curve_kw = np.where(seen, measured.power_at(grid_ms), rough.power_kw)
    return PointCurve(grid_ms, np.maximum.accumulate(curve_kw))
