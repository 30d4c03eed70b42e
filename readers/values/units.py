"""The unit of each column: what site.toml or the header says, checked by the size of the values."""

import re
from collections.abc import Sequence

import numpy as np

from windvitals.config.signals import SIGNALS, SLOT_S
from windvitals.config.units import UNITS, Unit, find_unit
from windvitals.methods.records.arrays import FloatArray

# Signals whose units lie so far apart that the size of the values decides.
EVIDENT = ("temperature_c", "pressure_hpa", "air_density_kgm3")
# Most turbines make 0.6 to 1.9 times the power of a cubic curve that is rated at this speed.
TYPICAL_RATED_MS = 11.5
TELLING_WIND_MS = (5.0, 20.0)
# Below this a turbine limited to a sixth of its rating still runs freely.
LIGHT_WIND_MS = 6.0
MIN_TELLING_RECORDS = 3
# The ratio to the typical curve that a right unit gives. The next wrong unit is 6 times off.
PLAUSIBLE_RATIO = (0.4, 2.6)
# A standing or limited turbine has low power too, but it does not follow the wind.
MIN_CORRELATION = 0.6
# Such bare words in a header are as likely a blade, a height or a statistic as a unit.
NOT_ALONE = ("c", "k", "f", "w", "h", "d", "s", "min", "pa", "mb", "bar", "rad", "kn", "ms", "day")


def stated_unit(signal: str, header: str, unit_row: str = "") -> Unit | None:
    """The unit in a row under the header, in brackets, or as a word of the header."""
    bracketed = re.findall(r"[(\[{]([^()\[\]{}]*)[)\]}]", header)[::-1]
    words = re.findall(r"[^\s_,;.:()\[\]-]+", header)[::-1]
    words += re.findall(r"(?<=[a-z])/?([kKM]Wh?)$", header)
    alone = NOT_ALONE if signal not in ("duration", "downtime_s") else ()
    texts = [*unit_row.split(" | ")[:1], *bracketed, *(w for w in words if w.lower() not in alone)]
    return next(filter(None, (find_unit(signal, text) for text in texts)), None)


def convert(values: FloatArray, unit: Unit, step_s: float, rated_power_kw: float) -> FloatArray:
    """Canonical values. Rounding removes the noise of the conversion itself."""
    factor = unit.factor * (3600 / step_s if unit.is_energy else 1)
    if unit is UNITS["power_setpoint_kw"][-1]:
        factor = rated_power_kw / 100
    if factor == 1 and not unit.offset:
        return values
    with np.errstate(over="ignore", invalid="ignore"):
        return np.round(values * factor + unit.offset, 9)


def evident_unit(signal: str, values: FloatArray, stated: Unit | None) -> Unit:
    """The stated or canonical unit, unless only another makes the values possible."""
    units = UNITS[signal]
    assumed = stated or units[0]
    if not values.size:
        return assumed
    if signal == "humidity_pct" and not stated:
        return units[1] if 0.1 < np.quantile(values, 0.9) <= 1.05 else assumed
    if signal not in EVIDENT:
        return assumed
    median, known = np.array([np.median(values)]), SIGNALS[signal]
    # A failed sensor at 70 °C must not pass for Fahrenheit, nor one at 0 for anything.
    others = [unit for unit in units if unit.name not in ("°F", "mmHg")]
    fitting = (u for u in (assumed, *others) if known.low < convert(median, u, 1, 1) < known.high)
    return next(fitting, assumed)


def power_unit_by_size(
    power: FloatArray,
    wind_speed_ms: FloatArray,
    assumed: Unit,
    step_s: float,
    ratings_kw: Sequence[float],
) -> Unit | None:
    """The assumed unit if the values can be in it, else the one that fits, else None."""
    low, high = TELLING_WIND_MS
    telling = (wind_speed_ms >= low) & (wind_speed_ms <= high) & (power > 0)
    wind_speed_ms, power = wind_speed_ms[telling], power[telling]
    if len(power) < MIN_TELLING_RECORDS or not ratings_kw:
        return assumed
    typical = np.minimum(wind_speed_ms / TYPICAL_RATED_MS, 1) ** 3
    size = float(np.quantile(power / typical, 0.75))
    top = float(np.quantile(power, 0.9))
    light = wind_speed_ms < LIGHT_WIND_MS
    light_size = float(np.median((power / typical)[light])) if light.any() else size

    def ratio(value: float, unit: Unit, rating_kw: float) -> float:
        return value * unit.factor * (3600 / step_s if unit.is_energy else 1) / rating_kw

    lowest, highest = PLAUSIBLE_RATIO
    too_large = ratio(size, assumed, max(ratings_kw)) > highest and (
        ratio(top, assumed, max(ratings_kw)) > SIGNALS["power_kw"].high
    )
    too_small = (
        ratio(max(size, light_size), assumed, min(ratings_kw)) < lowest
        and ratio(float(np.quantile(power, 0.999)), assumed, min(ratings_kw)) < lowest
        and _follows_the_wind(power, typical)
    )
    if not (too_large or too_small):
        return assumed
    candidates = UNITS["power_kw"] if step_s >= SLOT_S / 10 else UNITS["power_kw"][:3]
    fitting = (
        unit
        for unit in candidates
        if ratio(size, unit, min(ratings_kw)) >= lowest
        and ratio(size, unit, max(ratings_kw)) <= highest
        and ratio(top, unit, max(ratings_kw)) <= SIGNALS["power_kw"].high
    )
    return next(fitting, None)


def _follows_the_wind(power: FloatArray, typical: FloatArray) -> bool:
    if np.ptp(power) == 0 or np.ptp(typical) == 0:
        return False
    capped = np.minimum(power, np.quantile(power, 0.95))
    return bool(np.ptp(capped) > 0 and np.corrcoef(capped, typical)[0, 1] > MIN_CORRELATION)
