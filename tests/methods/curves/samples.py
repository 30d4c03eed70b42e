"""Records from a known power curve."""

from dataclasses import replace

import numpy as np

from windvitals.config.curves import CurveSettings
from windvitals.config.states import State
from windvitals.methods.curves.comparison import fit_models
from windvitals.methods.curves.conditions import Sensors
from windvitals.methods.curves.interface import Training
from windvitals.methods.records.readings import Neighbours, Readings
from windvitals.methods.records.turbine import Turbine

TURBINE = Turbine("A", 2000)
OTHERS = (Turbine("B", 2000), Turbine("C", 3000), Turbine("D", 850))


def true_kw(wind_ms):
    """A smooth step from 0 at 3 m/s to rated power at 13 m/s."""
    x = np.clip((wind_ms - 3) / 10, 0, 1)
    return 2000 * x**2 * (3 - 2 * x)


def records(wind_ms, power_kw, turbine=TURBINE, **signals):
    time = np.datetime64("2022-01-01", "s") + 600 * np.arange(len(wind_ms))
    return Readings.of(turbine, time, wind_speed_ms=wind_ms, power_kw=power_kw, **signals)


def farm(count=4000, seed=0, shared_ms=0.2):
    """Every rotor feels `shared_ms` of wind that no anemometer reads; power has 15 kW of noise."""
    rng = np.random.default_rng(seed)
    wind_ms, unseen_ms = rng.uniform(3.5, 17, count), rng.normal(0, shared_ms, count)
    direction_deg = rng.uniform(0, 360, count)
    readings = records(
        wind_ms,
        true_kw(wind_ms + unseen_ms) + rng.normal(0, 15, count),
        wind_speed_std_ms=wind_ms * rng.uniform(0.08, 0.16, count),
        wind_direction_deg=direction_deg,
        temperature_c=rng.uniform(0, 20, count),
        mast_wind_speed_ms=wind_ms + rng.normal(0, 0.5, count),
        mast_direction_deg=direction_deg,
    )
    their_ms = wind_ms + rng.normal(0, 0.4, (len(OTHERS), count))
    sizes = np.array([[other.rated_power_kw / 2000] for other in OTHERS])
    their_kw = sizes * (true_kw(their_ms + unseen_ms) + rng.normal(0, 15, their_ms.shape))
    usable = rng.random(their_ms.shape) < 0.9
    directions = np.tile(direction_deg, (len(OTHERS), 1))
    return readings, Neighbours(OTHERS, their_ms, their_kw, directions, usable)


def without(readings, *signals):
    return replace(readings, **dict.fromkeys(signals, np.full(len(readings), np.nan)))


def normal(readings):
    return np.full(len(readings), State.NORMAL)


def alone(readings):
    return Neighbours.none(len(readings))


def fit(readings, neighbours=None, turbine=TURBINE, **settings):
    neighbours = neighbours or alone(readings)
    settings = CurveSettings(**settings)
    return fit_models(readings, normal(readings), neighbours, turbine, [turbine], settings)


def conditions_of(readings, neighbours=None):
    sensors = Sensors("nacelle", "wind_direction_deg", None)
    return sensors.conditions(readings, neighbours or alone(readings), TURBINE)


def training_of(readings, neighbours=None, row_deg=0.0, **settings):
    conditions = conditions_of(readings, neighbours)
    return Training(conditions, readings.power_kw, TURBINE, row_deg, CurveSettings(**settings))


def rms(values):
    return np.sqrt(np.mean(np.square(values)))
