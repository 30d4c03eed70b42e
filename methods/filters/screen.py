"""What is frozen on the baseline, and the filters that judge running records by it."""

import math
from dataclasses import dataclass

import numpy as np

from windvitals.config.filters import FilterSettings
from windvitals.config.signals import SLOT_S
from windvitals.methods.filters.band import Band
from windvitals.methods.filters.capability import free_scale, storm_share
from windvitals.methods.filters.celeska import out_of_range
from windvitals.methods.filters.derating import Operation, is_derated
from windvitals.methods.filters.icing import ColdOperation, IceLimits, is_iced
from windvitals.methods.filters.operating_rules import Rule
from windvitals.methods.filters.outliers import OUTLIER_FILTERS
from windvitals.methods.filters.sectors import out_of_sector
from windvitals.methods.fitting.bins import BIN_WIDTH_MS, PointCurve
from windvitals.methods.fitting.storage import stored
from windvitals.methods.records.arrays import BoolArray, FloatArray, IntArray, TimeArray
from windvitals.methods.records.north import North, true_direction_deg
from windvitals.methods.records.readings import Readings
from windvitals.methods.records.turbine import Turbine

# Beyond the baseline's winds the curve is a guess, good to about this share of rated power.
UNSEEN_SIGMA_SHARE = 0.05
# From this share of full power on, gusts reach it.
KNEE_SHARE = 0.8
# Caps in the baseline widen its σ there too. Up to this share, a cap a tenth deep stays 3σ short.
GUST_SIGMA_SHARE = 0.033


@stored("screen")
@dataclass(frozen=True)
class Screen:
    """All that labelling takes from the baseline and the site. Curves are at reference density."""

    band: Band
    capability: PointCurve
    outlier_band: Band
    ice_limits: IceLimits
    wanted_sectors: FloatArray
    wake_sectors: FloatArray
    excluded_periods: TimeArray
    unplaced_turbines: tuple[str, ...]
    fleet_names: tuple[str, ...]
    setpoint_tracks: bool
    setpoint_ignored: bool = False
    setpoint_echoes_stops: bool = False
    rules: tuple[Rule, ...] = ()
    north: North | None = None
    # The σ below the curve, which gusts widen at its knee.
    sigma_below: PointCurve | None = None


def find_out_of_sector(running: Readings, screen: Screen) -> BoolArray:
    """Which running records have the wind from outside the measurement sector."""
    direction_deg = true_direction_deg(running, screen.north)
    return out_of_sector(direction_deg, screen.wanted_sectors, screen.wake_sectors)


def find_derating(
    running: Readings,
    band: Band,
    capability: PointCurve,
    turbine: Turbine,
    settings: FilterSettings,
    sigma_below: PointCurve | None = None,
) -> BoolArray:
    """Which running records lie on a cap. With `sigma_below`, a gusty spell at the knee is none."""
    if not (settings.derating and capability.power_kw.size):
        return np.zeros(len(running), dtype=bool)
    wind_ms = running.normalised_wind_ms
    full_kw = float(capability.power_kw.max())
    in_storm_kw = storm_share(running.wind_speed_ms, turbine) * full_kw
    sigma_kw = free_scale(band, capability).power_at(wind_ms)
    if sigma_below is not None and sigma_below.power_kw.size:
        at_knee = capability.power_at(wind_ms) > KNEE_SHARE * full_kw
        at_knee &= wind_ms <= sigma_below.wind_speed_ms[-1]
        gusts_kw = np.minimum(sigma_below.power_at(wind_ms), GUST_SIGMA_SHARE * full_kw)
        sigma_kw = np.maximum(sigma_kw, at_knee * gusts_kw)
    operation = Operation(
        slot=_slots(running),
        power_kw=running.power_kw,
        expected_kw=np.minimum(capability.power_at(wind_ms), in_storm_kw) * running.density_gain,
        sigma_kw=sigma_kw,
        full_kw=full_kw,
    )
    return is_derated(operation, settings.derating_ripple_share)


def find_icing(
    running: Readings, derated: BoolArray, screen: Screen, settings: FilterSettings
) -> BoolArray:
    """Which running records show ice. A plateau among them is ice, not derating."""
    iced = np.zeros(len(running), dtype=bool)
    if not (settings.icing and screen.ice_limits.fitted and screen.capability.power_kw.size):
        return iced
    rows = _is_seen(running.normalised_wind_ms, screen.band)
    wind_ms, temperature_c = running.normalised_wind_ms[rows], running.temperature_c[rows]
    operation = ColdOperation(
        slot=_slots(running)[rows],
        wind_speed_ms=wind_ms,
        power_kw=running.normalised_power_kw[rows],
        expected_kw=screen.band.centre.power_at(wind_ms),
        cold=temperature_c <= settings.icing_below_c,
        warm=temperature_c > settings.icing_below_c,
        full_kw=float(screen.capability.power_kw.max()),
    )
    records = math.ceil(settings.icing_minutes * 60 / SLOT_S)
    iced[rows] = is_iced(operation, derated[rows], screen.ice_limits, records)
    return iced


def find_outliers(
    running: Readings,
    explained: BoolArray,
    screen: Screen,
    turbine: Turbine,
    settings: FilterSettings,
) -> BoolArray:
    """Which running records lie too far from the baseline's curve, and are not yet explained."""
    if settings.outlier_method == "none" or not screen.outlier_band.fitted:
        return np.zeros(len(running), dtype=bool)
    wind_ms, power_kw = running.normalised_wind_ms, running.normalised_power_kw
    unseen_sigma_kw = UNSEEN_SIGMA_SHARE * turbine.rated_power_kw
    sigmas_off = np.where(
        _is_seen(wind_ms, screen.outlier_band),
        screen.outlier_band.sigmas_off(wind_ms, power_kw),
        (power_kw - screen.capability.power_at(wind_ms)) / unseen_sigma_kw,
    )
    method = OUTLIER_FILTERS[settings.outlier_method]
    far = method.rejects(np.where(explained, np.nan, sigmas_off), settings.outlier_sigmas)
    if settings.outlier_method == "celeska":
        far |= np.any(out_of_range(running.wind_speed_ms, power_kw, turbine), axis=0) & ~explained
    return far


def _is_seen(wind_ms: FloatArray, band: Band) -> BoolArray:
    lowest_ms, highest_ms = band.scale.wind_speed_ms[[0, -1]]
    return (wind_ms >= lowest_ms - BIN_WIDTH_MS) & (wind_ms <= highest_ms + BIN_WIDTH_MS)


def _slots(running: Readings) -> IntArray:
    return (running.time - running.time[:1]) // np.timedelta64(SLOT_S, "s")
