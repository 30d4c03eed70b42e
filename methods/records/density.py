"""Air density, and normalisation to one fixed density, after IEC 61400-12-1."""

import numpy as np

from windvitals.methods.records.arrays import FloatArray

STANDARD_DENSITY_KGM3 = 1.225
DRY_AIR_J_KGK = 287.05
WATER_VAPOUR_J_KGK = 461.5
ZERO_CELSIUS_K = 273.15
# Without a hygrometer; the whole range of humidity moves density by about 1 %.
ASSUMED_HUMIDITY_PCT = 50.0


def standard_pressure_hpa(height_m: float) -> float:
    """Pressure of the standard atmosphere at a height above sea level."""
    return 1013.25 * (1 - 2.2557e-5 * height_m) ** 5.25588


def air_density(
    temperature_c: FloatArray, pressure_hpa: FloatArray, humidity_pct: FloatArray
) -> FloatArray:
    """Density of moist air in kg/m³."""
    kelvin = temperature_c + ZERO_CELSIUS_K
    vapour_pa = humidity_pct / 100 * 0.0000205 * np.exp(0.0631846 * kelvin)
    lighter = vapour_pa * (1 / DRY_AIR_J_KGK - 1 / WATER_VAPOUR_J_KGK)
    return (pressure_hpa * 100 / DRY_AIR_J_KGK - lighter) / kelvin


def normalise_wind_speed(
    wind_speed_ms: FloatArray,
    air_density_kgm3: FloatArray,
    reference_kgm3: float = STANDARD_DENSITY_KGM3,
) -> FloatArray:
    """Wind speed that carries the same power at the reference density (pitch regulation)."""
    return wind_speed_ms * np.cbrt(air_density_kgm3 / reference_kgm3)
