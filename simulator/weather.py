"""The weather that all turbines share, and the mast that measures it."""

from dataclasses import dataclass
from math import gamma

import numpy as np
from scipy.special import log_ndtr

from windvitals.config.signals import SLOT_S
from windvitals.methods.records.arrays import FloatArray, IntArray, TimeArray
from windvitals.methods.records.density import (
    ASSUMED_HUMIDITY_PCT,
    air_density,
    standard_pressure_hpa,
)
from windvitals.simulator.design import HUB_HEIGHT_M
from windvitals.simulator.faults import CalmSpell, ColdSpell
from windvitals.simulator.noise import Noise
from windvitals.simulator.spec import FarmSpec

WEIBULL_SHAPE = 2.3
MEAN_TURBULENCE = 0.12
# Shear and stability change what a rotor makes of the hub's wind. This amplitude, in wind speed,
# gives monthly energy ratios a standard deviation of about 3 %.
SEASONAL_SWING = 0.018
# The mast stands in terrain of its own, some way from the turbines.
MAST_TERRAIN = 0.05
MAST_SCATTER_MS = 0.35
# A cold spell comes and goes within hours, and its cloud leaves little of the daily cycle.
COOLING_H = 6.0
COLD_SWING_C = 1.0


@dataclass(frozen=True)
class Weather:
    """The free stream at hub height, slot by slot.

    `rotor_gain` and `shared_scatter` are what no anemometer sees: the first multiplies the wind
    that every rotor feels, the second is the standard normal part of the scatter that all share.
    """

    time: TimeArray
    wind_speed_ms: FloatArray
    direction_deg: FloatArray
    turbulence: FloatArray
    temperature_c: FloatArray
    pressure_hpa: FloatArray
    air_density_kgm3: FloatArray
    rotor_gain: FloatArray
    shared_scatter: FloatArray
    mast_wind_speed_ms: FloatArray
    mast_direction_deg: FloatArray
    has_gusts: bool = False


def simulate_weather(spec: FarmSpec) -> Weather:
    """Autocorrelated Weibull wind with a prevailing south-west, seasons and a daily cycle."""
    first = np.datetime64(spec.first_month, "M")
    time = np.arange(first, first + spec.months, np.timedelta64(SLOT_S, "s"), dtype="M8[s]")
    noise = Noise(spec.seed, "weather", len(time))
    days = time.astype(np.int64) / 86_400
    winter = np.cos(2 * np.pi * (days - 18) / 365.25)
    afternoon = np.cos(2 * np.pi * (days - 14 / 24))

    wind_ms = spec.mean_wind_ms * _unit_weibull(noise) * (1 + 0.14 * winter + 0.04 * afternoon)
    from_east, from_north = noise.red("east", 40) - 0.55, noise.red("north", 40) - 0.4
    direction_deg = np.degrees(np.arctan2(from_east, from_north)) % 360
    mixing = 0.18 * afternoon - 0.08 * winter + 0.2 * noise.red("turbulence", 3)
    temperature_c = spec.mean_temperature_c - 9 * winter + (3 - winter) * afternoon
    temperature_c += 3 * noise.slow("temperature", 4)
    for spell in spec.faults:
        if isinstance(spell, CalmSpell):
            wind_ms = wind_ms * (1 - spell.by_pct / 100 * spell.active(time))
        if isinstance(spell, ColdSpell):
            away_h = np.maximum(spell.since - time, time - spell.until) / np.timedelta64(1, "h")
            cold_c = spell.mean_c + COLD_SWING_C * (afternoon + 0.5 * noise.red("cold", 6))
            temperature_c += np.clip(1 - away_h / COOLING_H, 0, 1) * (cold_c - temperature_c)
    pressure_hpa = standard_pressure_hpa(spec.elevation_m + HUB_HEIGHT_M) + 7 * noise.slow(
        "pressure", 4
    )
    humidity_pct = np.full(len(time), ASSUMED_HUMIDITY_PCT)
    spells = 0.006 * noise.slow("spells", 10)

    mast_ms = wind_ms * (1 + MAST_TERRAIN * noise.rose("mast")[whole_degrees(direction_deg)])
    mast_ms += MAST_SCATTER_MS * noise.red("mast speed", 0.3)
    return Weather(
        time=time,
        wind_speed_ms=wind_ms,
        direction_deg=direction_deg,
        turbulence=(spec.turbulence or MEAN_TURBULENCE) * np.exp(mixing),
        temperature_c=temperature_c,
        pressure_hpa=pressure_hpa,
        air_density_kgm3=air_density(temperature_c, pressure_hpa, humidity_pct),
        rotor_gain=1 + SEASONAL_SWING * winter - 0.03 * (mixing + 0.08 * winter) + spells,
        shared_scatter=noise.red("scatter", 2.5),
        mast_wind_speed_ms=np.abs(mast_ms).round(2),
        mast_direction_deg=((direction_deg + 3 * noise.white("mast vane")) % 360).round(1),
        has_gusts=spec.turbulence is not None,
    )


def whole_degrees(direction_deg: FloatArray) -> IntArray:
    """Each direction's place in a table of 360 degrees."""
    return direction_deg.astype(np.intp) % 360


def _unit_weibull(noise: Noise) -> FloatArray:
    """Weibull values of mean 1, from passing weather systems and faster changes within them."""
    normal = np.sqrt(0.8) * noise.slow("systems", 1.5) / np.sqrt((2 + np.exp(-1 / 1.5)) / 3)
    normal += np.sqrt(0.2) * noise.red("gusts", 3)
    return (-log_ndtr(-normal)) ** (1 / WEIBULL_SHAPE) / gamma(1 + 1 / WEIBULL_SHAPE)
