"""One state for every record: rules first, then what takes a baseline."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np
from scipy.ndimage import binary_dilation

from windvitals.config.filters import FilterSettings, ForTurbines
from windvitals.config.notes import Note
from windvitals.config.operating_rules import OperatingRule
from windvitals.config.states import JUDGED, State
from windvitals.methods.filters.band import Band, median_band
from windvitals.methods.filters.capability import capability_curve
from windvitals.methods.filters.curtailment import (
    STOP_SHARE,
    UNLIMITED_SHARE,
    is_setpoint_ignored,
    setpoint_echoes_stops,
    setpoint_tracks_output,
)
from windvitals.methods.filters.derating import is_flat
from windvitals.methods.filters.ice_stops import has_faded, ice_stops, iced_plateaus
from windvitals.methods.filters.icing import fit_ice_limits
from windvitals.methods.filters.idle import fit_notes, rule_notes, signal_notes, site_notes
from windvitals.methods.filters.limits import with_limits
from windvitals.methods.filters.operating_rules import holds_for, inside_any, rule_windows, rules_of
from windvitals.methods.filters.outliers import (
    MAD_SIGMAS,
    OUTLIER_FILTERS,
    cleaned_median_band,
    skewed_band,
)
from windvitals.methods.filters.periods import in_periods, periods_in_utc
from windvitals.methods.filters.reasons import Reason
from windvitals.methods.filters.rule_north import with_north_of_stops
from windvitals.methods.filters.rules import (
    Labels,
    StateArray,
    is_standing,
    rule_labels,
    rule_states,
)
from windvitals.methods.filters.screen import (
    Screen,
    find_derating,
    find_icing,
    find_out_of_sector,
    find_outliers,
)
from windvitals.methods.filters.sectors import given_sectors, wake_sectors
from windvitals.methods.filters.throttling import free_of_rules
from windvitals.methods.records.arrays import BoolArray, FloatArray, TimeArray
from windvitals.methods.records.north import North
from windvitals.methods.records.readings import Readings
from windvitals.methods.records.turbine import Turbine

# A first curve is fitted without flat stretches below this share of rated power: any may be a cap.
SUSPECT_BELOW_SHARE = 0.95

Entry = TypeVar("Entry", bound=ForTurbines)


def fit_screen(
    baseline: Readings,
    turbine: Turbine,
    fleet: Sequence[Turbine],
    settings: FilterSettings,
    zone: str = "UTC",
    rules: Sequence[OperatingRule] = (),
    north: North | None = None,
) -> Screen:
    """Fit on a baseline that may be dirty, short or empty. What cannot be fitted labels nothing."""
    rated_kw = turbine.rated_power_kw
    periods = periods_in_utc(_entries_for(turbine, settings.exclude), zone)
    excluded = in_periods(baseline.time, periods)
    ignored = is_setpoint_ignored(baseline, rated_kw)
    setpoints = np.count_nonzero(np.isfinite(baseline.power_setpoint_kw))
    baseline = _without_setpoint(baseline, ignored)
    own_rules = rules_of(turbine, fleet, rules, zone, north)
    north = north if settings.true_north else None
    windows = rule_windows(baseline, own_rules if settings.curtailment else ())
    states = rule_states(baseline, np.zeros_like(excluded), excluded, turbine, settings)
    is_running = states == State.NORMAL
    running, inside = baseline[is_running], inside_any(windows, len(baseline))[is_running]
    running = running[free_of_rules(running.normalised_wind_ms, inside)]
    wind_ms, power_kw = running.normalised_wind_ms, running.normalised_power_kw

    # A median locks on to a plateau that fills most of its bin, so plateaus must go first.
    rough = _band_without_flats(running, rated_kw, settings)
    derated = find_derating(running, rough, capability_curve(rough, turbine), turbine, settings)
    band = cleaned_median_band(wind_ms[~derated], power_kw[~derated], rated_kw)

    warm = ~derated & (running.temperature_c > settings.icing_below_c)
    warm &= np.abs(band.sigmas_off(wind_ms, power_kw)) < MAD_SIGMAS
    residual_kw = power_kw[warm] - band.centre.power_at(wind_ms[warm])
    standing = is_standing(baseline.power_kw, rated_kw)
    screen = Screen(
        band=band,
        capability=capability_curve(band, turbine),
        outlier_band=band,
        ice_limits=fit_ice_limits(wind_ms[warm], residual_kw, rated_kw),
        wanted_sectors=given_sectors(_entries_for(turbine, settings.sectors)),
        wake_sectors=wake_sectors(turbine, fleet if settings.wake_free else ()),
        excluded_periods=periods,
        unplaced_turbines=tuple(t.name for t in fleet if None in (t.latitude, t.longitude)),
        fleet_names=tuple(t.name for t in fleet),
        setpoint_tracks=setpoint_tracks_output(baseline, standing, rated_kw),
        setpoint_ignored=bool(ignored.sum() > setpoints / 2),
        setpoint_echoes_stops=setpoint_echoes_stops(
            baseline, standing, rated_kw, turbine.cut_in_ms
        ),
        rules=with_north_of_stops(baseline, own_rules, north, band, turbine),
        north=north,
        sigma_below=skewed_band(wind_ms[~derated], power_kw[~derated], rated_kw).below,
    )
    if settings.outlier_method == "none":
        return screen
    keep = ~derated & ~find_icing(running, derated, screen, settings)
    keep &= ~find_out_of_sector(running, screen)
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
    return label_with_reasons(readings, bad_value, screen, turbine, settings).state


def label_with_reasons(
    readings: Readings,
    bad_value: BoolArray,
    screen: Screen,
    turbine: Turbine,
    settings: FilterSettings,
    fault_s: FloatArray | None = None,
    true_time: TimeArray | None = None,
) -> Labels:
    """The same states with their reasons.

    `fault_s` is the part of `alarm_s` that is no order, and `true_time` corrects a wrong clock.
    """
    no_order = ignored_setpoints(readings, screen, turbine) | _echoes(readings, screen, turbine)
    readings = _without_setpoint(readings, no_order)
    excluded = in_periods(readings.time, screen.excluded_periods)
    rules = with_north_of_stops(readings, screen.rules, screen.north, screen.band, turbine)
    windows = rule_windows(readings, rules if settings.curtailment else (), true_time)
    first = rule_labels(
        readings,
        bad_value,
        excluded,
        turbine,
        settings,
        windows,
        fault_s,
    )
    labels = with_limits(first, readings, windows, screen, turbine, settings)
    states, reason = labels.state, labels.reason
    is_running = states == State.NORMAL
    running = readings[is_running]
    derated = find_derating(
        running, screen.band, screen.capability, turbine, settings, screen.sigma_below
    )
    iced = find_icing(running, derated, screen, settings)
    outside = find_out_of_sector(running, screen)
    applies = {
        State.DERATED: derated & ~iced,
        State.ICING: iced,
        State.OUT_OF_SECTOR: outside,
        State.OUTLIER: find_outliers(running, derated | iced, screen, turbine, settings),
    }
    states[is_running] = np.select(list(applies.values()), list(applies), State.NORMAL)
    if settings.icing:
        stopped, capped = states == State.STOPPED, states == State.DERATED
        states[iced_plateaus(readings, stopped, capped, settings.icing_below_c)] = State.ICING
    reason[_stands_iced(readings, labels, screen, turbine, settings)] = Reason.ICE
    states[(reason == Reason.ICE) & (states == State.STOPPED)] = State.ICING
    return labels


def ignored_setpoints(readings: Readings, screen: Screen, turbine: Turbine) -> BoolArray:
    """Where a month's set point is not believed.

    A month of standstill cannot show that, so the baseline's verdict holds until it is lifted.
    """
    setpoint_kw, rated_kw = readings.power_setpoint_kw, turbine.rated_power_kw
    if screen.setpoint_ignored and not (setpoint_kw >= UNLIMITED_SHARE * rated_kw).any():
        return np.isfinite(setpoint_kw)
    return is_setpoint_ignored(readings, rated_kw)


def idle_filters(
    baseline: Readings,
    screen: Screen,
    settings: FilterSettings,
    rules: Sequence[OperatingRule] = (),
) -> tuple[Note, ...]:
    """Which enabled filters could not work on the baseline, and for lack of what."""
    return (
        *signal_notes(baseline, screen, settings),
        *fit_notes(baseline, screen, settings),
        *site_notes(baseline, screen, settings),
        *rule_notes(baseline, screen, settings, rules),
    )


def _echoes(readings: Readings, screen: Screen, turbine: Turbine) -> BoolArray:
    """The zeros of a set point that drops whenever the turbine stands."""
    rated_kw = turbine.rated_power_kw
    standing = is_standing(readings.power_kw, rated_kw)
    in_month = setpoint_echoes_stops(readings, standing, rated_kw, turbine.cut_in_ms)
    zero = readings.power_setpoint_kw < STOP_SHARE * rated_kw
    return zero & (in_month or screen.setpoint_echoes_stops)


def _without_setpoint(readings: Readings, rows: BoolArray) -> Readings:
    return replace(readings, power_setpoint_kw=np.where(rows, np.nan, readings.power_setpoint_kw))


def _stands_iced(
    readings: Readings, labels: Labels, screen: Screen, turbine: Turbine, settings: FilterSettings
) -> BoolArray:
    """The records of stops due to icing, with the one in which the turbine starts again."""
    state, rated_kw = labels.state, turbine.rated_power_kw
    cold = readings.temperature_c <= settings.icing_below_c
    if not (settings.icing and screen.band.fitted and cold.any()):
        return np.zeros(len(readings), dtype=bool)
    standstill = is_standing(readings.power_kw, rated_kw) | np.isnan(readings.power_kw)
    faded = has_faded(readings, np.isin(state, JUDGED), screen.band, rated_kw)
    faded &= np.isin(state, (*JUDGED, State.OUT_OF_SECTOR, State.STOPPED))
    iced = state == State.ICING
    stands = ice_stops(readings, standstill, iced, faded, settings.icing_below_c)
    edges = binary_dilation(stands) & ~standstill & (state == State.STOPPED)
    return (stands | edges) & (labels.reason == Reason.NONE)


def _band_without_flats(running: Readings, rated_power_kw: float, settings: FilterSettings) -> Band:
    flat = binary_dilation(
        is_flat(running.power_kw, settings.derating_ripple_share * rated_power_kw)
    )
    keep = ~flat | (running.power_kw >= SUSPECT_BELOW_SHARE * rated_power_kw)
    return median_band(
        running.normalised_wind_ms[keep], running.normalised_power_kw[keep], rated_power_kw
    )


def _entries_for(turbine: Turbine, entries: Sequence[Entry]) -> list[Entry]:
    return [entry for entry in entries if holds_for(entry, turbine)]
