"""The wind at one turbine: as it blows, as the rotor feels it and as the nacelle measures it."""

from dataclasses import dataclass

import numpy as np

from windvitals.methods.records.arrays import FloatArray
from windvitals.methods.records.density import normalise_wind_speed
from windvitals.simulator.noise import Noise
from windvitals.simulator.weather import Weather, whole_degrees

# Standard deviations, as shares of the wind speed unless a unit says otherwise. Together they
# give about the noise of La Haute Borne; a share of wind speed is worth twice that in energy.
TERRAIN = 0.03
LOCAL_SPELLS = 0.012
LOCAL_GUSTS = 0.05
CALIBRATION = 0.006
ANEMOMETER_BY_DIRECTION = 0.008
ANEMOMETER_WANDER = 0.0025
ROTOR_WANDER = 0.0035
# Scatter about the power curve, as wind speed: it is widest in power where the curve is steepest.
SCATTER_MS = 0.08
SCATTER = 0.02
SHARED_VARIANCE = 0.45
# In a wake the rotor's wind differs from the hub's by this share of the deficit.
WAKE_BIAS = 0.08


@dataclass(frozen=True)
class Inflow:
    """`rotor_ms` is density-normalised, and the only wind that sets the power."""

    true_ms: FloatArray
    rotor_ms: FloatArray
    measured_ms: FloatArray
    std_ms: FloatArray


def simulate_inflow(weather: Weather, wake_by_degree: FloatArray, noise: Noise) -> Inflow:
    """The free stream after terrain, wakes and the turbine's own noise."""
    degree = whole_degrees(weather.direction_deg)
    # Thrust falls once the blades pitch, and the wakes with it.
    thrust = np.interp(weather.wind_speed_ms, [2, 4, 9, 16], [0, 1, 1, 0.2])
    wake = wake_by_degree[degree] * thrust
    local = 1 + TERRAIN * noise.rose("terrain")[degree] + LOCAL_SPELLS * noise.slow("spells", 20)
    true_ms = weather.wind_speed_ms * (1 - wake) * (local + LOCAL_GUSTS * noise.red("gusts", 0.4))

    own = 0.7 * noise.red("scatter", 2) + 0.7 * noise.white("jitter")
    scatter = np.sqrt(SHARED_VARIANCE) * weather.shared_scatter + np.sqrt(1 - SHARED_VARIANCE) * own
    gain = weather.rotor_gain + WAKE_BIAS * wake + ROTOR_WANDER * noise.slow("rotor", 12)
    rotor_ms = true_ms * gain + (SCATTER_MS + SCATTER * true_ms) * scatter

    reads = 1 + CALIBRATION * noise.stream("calibration").standard_normal()
    by_direction = ANEMOMETER_BY_DIRECTION * noise.rose("nacelle")[degree]
    wander = ANEMOMETER_WANDER * noise.slow("anemometer", 12)
    turbulence = np.hypot(weather.turbulence, 0.5 * wake) * np.exp(0.15 * noise.white("std"))
    return Inflow(
        true_ms=true_ms,
        rotor_ms=normalise_wind_speed(rotor_ms, weather.air_density_kgm3),
        measured_ms=true_ms * (reads + by_direction + wander),
        std_ms=turbulence * (0.75 * true_ms + 2),
    )
