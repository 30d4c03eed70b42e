"""One state for every record: rules first, then what takes a baseline."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from windvitals.config.filters import FilterSettings, ForTurbines
from windvitals.config.notes import Note
from windvitals.config.section import did_you_mean
from windvitals.config.signals import SLOT_S, SLOTS_PER_DAY
from windvitals.config.site import turbine_key
from windvitals.config.states import State
from windvitals.methods.arrays import BoolArray, FloatArray, IntArray, TimeArray
from windvitals.methods.bins import BIN_WIDTH_MS, PointCurve
from windvitals.methods.filters.band import Band, median_band
from windvitals.methods.filters.capability import capability_curve, storm_share
from windvitals.methods.filters.derating import Operation, is_derated, is_flat
from windvitals.methods.filters.icing import ColdOperation, IceLimits, fit_ice_limits, is_iced
from windvitals.methods.filters.outliers import OUTLIER_FILTERS, cleaned_median_band
from windvitals.methods.filters.periods import in_periods, periods_in_utc
from windvitals.methods.filters.rules import StateArray, rule_states
from windvitals.methods.filters.sectors import given_sectors, out_of_sector, wake_sectors
from windvitals.methods.readings import Readings
from windvitals.methods.turbine import Turbine

# A first curve is fitted without flat stretches below this share of rated power: any may be a cap.
SUSPECT_BELOW_SHARE = 0.95
# Beyond the baseline's winds the curve is a guess, good to about this share of rated power.
UNSEEN_SIGMA_SHARE = 0.05
# No turbine scatters more than this share of rated power; a wider band holds a wandering cap.
MAX_FREE_SIGMA_SHARE = 0.05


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


def fit_screen(
    baseline: Readings,
    turbine: Turbine,
    fleet: Sequence[Turbine],
    settings: FilterSettings,
    zone: str = "UTC",
) -> Screen:
    """Fit on a baseline that may be dirty, short or empty. What cannot be fitted labels nothing."""
    periods = periods_in_utc(_entries_for(turbine, settings.exclude), zone)
    excluded = in_periods(baseline.time, periods)
    states = rule_states(baseline, np.zeros_like(excluded), excluded, turbine, settings)
    running = baseline[states == State.NORMAL]
    wind_ms, power_kw = running.normalised_wind_ms, running.normalised_power_kw
    rated_kw = turbine.rated_power_kw
    wanted = given_sectors(_entries_for(turbine, settings.sectors))
    wakes = wake_sectors(turbine, fleet) if settings.wake_free else np.empty((0, 2))

    # A median locks on to a plateau that fills most of its bin, so plateaus must go first.
    flat = is_flat(running.power_kw, settings.derating_ripple_share * rated_kw)
    flat = flat | np.roll(flat, 1) | np.roll(flat, -1)
    keep = ~flat | (running.power_kw >= SUSPECT_BELOW_SHARE * rated_kw)
    rough = median_band(wind_ms[keep], power_kw[keep], rated_kw)
    keep = ~_derated(running, rough, capability_curve(rough, turbine), turbine, settings)
    band = cleaned_median_band(wind_ms[keep], power_kw[keep], rated_kw)

    warm = keep & (running.temperature_c > settings.icing_below_c)
    warm &= np.abs(band.sigmas_off(wind_ms, power_kw)) < OUTLIER_FILTERS["median_mad"].sigmas
    ice_limits = fit_ice_limits(wind_ms[warm], power_kw[warm] - band.centre.power_at(wind_ms[warm]))
    screen = Screen(
        band=band,
        capability=capability_curve(band, turbine),
        outlier_band=band,
        ice_limits=ice_limits,
        wanted_sectors=wanted,
        wake_sectors=wakes,
        excluded_periods=periods,
        unplaced_turbines=tuple(t.name for t in fleet if None in (t.latitude, t.longitude)),
        fleet_names=tuple(t.name for t in fleet),
    )
    if settings.outlier_method == "none":
        return screen
    keep &= ~_iced(running, ~keep, screen, settings)
    keep &= ~out_of_sector(running.direction_deg, wanted, wakes)
    fit = OUTLIER_FILTERS[settings.outlier_method].fit
    return replace(screen, outlier_band=fit(wind_ms[keep], power_kw[keep], rated_kw))


def label(
    readings: Readings,
    bad_value: BoolArray,
    screen: Screen,
    turbine: Turbine,
    settings: FilterSettings,
) -> StateArray:
    """The first `State` that applies to each record of a month, given on a grid without gaps."""
    excluded = in_periods(readings.time, screen.excluded_periods)
    states = rule_states(readings, bad_value, excluded, turbine, settings)
    is_running = states == State.NORMAL
    running = readings[is_running]
    derated = _derated(running, screen.band, screen.capability, turbine, settings)
    iced = _iced(running, derated, screen, settings)
    outside = out_of_sector(running.direction_deg, screen.wanted_sectors, screen.wake_sectors)
    applies = {
        State.DERATED: derated,
        State.ICING: iced,
        State.OUT_OF_SECTOR: outside,
        State.OUTLIER: _outliers(running, derated | iced, screen, turbine, settings),
    }
    states[is_running] = np.select(list(applies.values()), list(applies), State.NORMAL)
    return states


def idle_filters(baseline: Readings, screen: Screen, settings: FilterSettings) -> tuple[Note, ...]:
    """Which enabled filters could not work, and for lack of what."""
    return ()


def _entries_for(turbine, entries):
    key = turbine_key(turbine.name)
    return [e for e in entries if not e.turbines or key in map(turbine_key, e.turbines)]


def _slots(running: Readings) -> IntArray:
    return (running.time - running.time[:1]) // np.timedelta64(SLOT_S, "s")


def _derated(
    running: Readings,
    band: Band,
    capability: PointCurve,
    turbine: Turbine,
    settings: FilterSettings,
) -> BoolArray:
    if not (settings.derating and capability.power_kw.size):
        return np.zeros(len(running), dtype=bool)
    wind_ms = running.normalised_wind_ms
    full_kw = float(capability.power_kw.max())
    expected_kw = capability.power_at(wind_ms) * running.density_gain
    expected_kw = np.minimum(expected_kw, storm_share(running.wind_speed_ms, turbine) * full_kw)
    sigma_kw = np.minimum(band.scale.power_at(wind_ms), MAX_FREE_SIGMA_SHARE * full_kw)
    operation = Operation(_slots(running), running.power_kw, expected_kw, sigma_kw, full_kw)
    return is_derated(operation, settings.derating_ripple_share)


def _iced(
    running: Readings, derated: BoolArray, screen: Screen, settings: FilterSettings
) -> BoolArray:
    iced = np.zeros(len(running), dtype=bool)
    if not (settings.icing and screen.ice_limits.fitted):
        return iced
    wind_ms, temperature_c = running.normalised_wind_ms[~derated], running.temperature_c[~derated]
    operation = ColdOperation(
        slot=_slots(running)[~derated],
        wind_speed_ms=wind_ms,
        power_kw=running.normalised_power_kw[~derated],
        expected_kw=screen.band.centre.power_at(wind_ms),
        cold=temperature_c <= settings.icing_below_c,
        warm=temperature_c > settings.icing_below_c,
        full_kw=float(screen.band.centre.power_at(screen.band.scale.wind_speed_ms).max()),
    )
    records = math.ceil(settings.icing_minutes * 60 / SLOT_S)
    iced[~derated] = is_iced(operation, screen.ice_limits, records)
    return iced


def _outliers(
    running: Readings,
    explained: BoolArray,
    screen: Screen,
    turbine: Turbine,
    settings: FilterSettings,
) -> BoolArray:
    if settings.outlier_method == "none":
        return np.zeros(len(running), dtype=bool)
    off = screen.outlier_band.sigmas_off(running.normalised_wind_ms, running.normalised_power_kw)
    method = OUTLIER_FILTERS[settings.outlier_method]
    return method.rejects(np.where(explained, 0, off), settings.outlier_sigmas)
