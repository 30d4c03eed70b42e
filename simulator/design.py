"""The simulated turbine's data sheet, the farm's layout and its wakes."""

from collections.abc import Sequence

import numpy as np

from windvitals.methods.fitting.bins import BIN_WIDTH_MS, PointCurve
from windvitals.methods.records.arrays import FloatArray
from windvitals.methods.records.positions import METRES_PER_DEGREE, offsets_m
from windvitals.methods.records.turbine import Turbine
from windvitals.simulator.clock import ORIGIN_DEG
from windvitals.simulator.spec import FarmSpec

CUT_IN_MS = 3.5
CUT_OUT_MS = 25.0
HUB_HEIGHT_M = 80.0
ROTOR_DIAMETER_M = 82.0
# Where the rotor starts to give power, and where it would reach rated power in steady wind.
START_MS = 3.0
RATED_MS = 11.0
# Turbulence rounds the knee of a 10-minute curve; a higher number keeps it sharper.
KNEE = 5.0
# Rows run north to south, across the prevailing wind.
SPACING_IN_ROW_M = 5 * ROTOR_DIAMETER_M
SPACING_OF_ROWS_M = 8 * ROTOR_DIAMETER_M


def rotor_share(wind_speed_ms: FloatArray) -> FloatArray:
    """What the rotor could deliver if nothing limited it, as a share of rated power."""
    above_start = np.maximum(wind_speed_ms - START_MS, 0) / (RATED_MS - START_MS)
    return above_start * (0.15 + 0.85 * above_start)


def limit_to_rated(share: FloatArray) -> FloatArray:
    """The share of rated power that the controller lets through."""
    return share / (1 + share**KNEE) ** (1 / KNEE)


def limit_in_gusts(share: FloatArray, intensity: FloatArray) -> FloatArray:
    """The same for a sharp knee in gusty wind: the mean of what each moment lets through."""
    # The steady wind that gives this share, from the quadratic in `rotor_share`.
    above_start = (np.sqrt(0.15**2 + 4 * 0.85 * share) - 0.15) / (2 * 0.85)
    wind_ms = START_MS + above_start * (RATED_MS - START_MS)
    gusts = np.linspace(-4, 4, 33)
    weights = np.exp(-(gusts**2) / 2)
    moments = (np.minimum(rotor_share(wind_ms * (1 + gust * intensity)), 1) for gust in gusts)
    mean = sum(weight * kept for weight, kept in zip(weights, moments, strict=True)) / weights.sum()
    return np.where(share > 0, mean, 0)


def design_curve(rated_power_kw: float) -> PointCurve:
    """The curve of a healthy turbine with a perfect anemometer, at 1.225 kg/m³."""
    wind_ms = np.arange(START_MS, CUT_OUT_MS + BIN_WIDTH_MS, BIN_WIDTH_MS)
    return PointCurve(wind_ms, (rated_power_kw * limit_to_rated(rotor_share(wind_ms))).round(1))


def lay_out(spec: FarmSpec) -> tuple[Turbine, ...]:
    """The turbines in staggered rows, about twice as many in a row as there are rows."""
    per_row = max(4, int(np.ceil(np.sqrt(2 * spec.turbines))))
    row, place = np.divmod(np.arange(spec.turbines), per_row)
    north_m = -SPACING_IN_ROW_M * (place + row % 2 / 2)
    east_m = SPACING_OF_ROWS_M * row + ROTOR_DIAMETER_M * place
    latitude = ORIGIN_DEG[0] + north_m / METRES_PER_DEGREE
    longitude = ORIGIN_DEG[1] + east_m / METRES_PER_DEGREE / np.cos(np.radians(ORIGIN_DEG[0]))
    return tuple(
        Turbine(
            name=name,
            rated_power_kw=spec.rated_power_kw,
            cut_in_ms=CUT_IN_MS,
            cut_out_ms=CUT_OUT_MS,
            type="SIM82",
            warranted=design_curve(spec.rated_power_kw) if spec.warranted else None,
            hub_height_m=HUB_HEIGHT_M,
            rotor_diameter_m=ROTOR_DIAMETER_M,
            latitude=round(float(latitude[i]), 6),
            longitude=round(float(longitude[i]), 6),
        )
        for i, name in enumerate(spec.names)
    )


def wake_deficit(turbine: Turbine, fleet: Sequence[Turbine]) -> FloatArray:
    """The share of the wind lost to wakes at full thrust, for each whole degree of direction.

    Each wake decays as in Jensen's model and has a Gaussian profile; they add in squares.
    """
    east_m, north_m = offsets_m(turbine, [t for t in fleet if t.name != turbine.name])
    diameters = np.hypot(east_m, north_m) / ROTOR_DIAMETER_M
    bearing_deg = np.degrees(np.arctan2(east_m, north_m))
    off_deg = (np.arange(360)[:, None] - bearing_deg + 180) % 360 - 180
    width_deg = np.degrees(0.5 / diameters + 0.05)
    deficits = 0.55 / (1 + 0.12 * diameters) ** 2 * np.exp(-0.5 * (off_deg / width_deg) ** 2)
    return np.sqrt((deficits**2).sum(axis=1))
