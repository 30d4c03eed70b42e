"""Why a filter that is switched on labels nothing."""

from collections.abc import Iterator, Sequence

import numpy as np

from windvitals.config.filters import FilterSettings
from windvitals.config.notes import Note
from windvitals.config.operating_rules import NIGHT, OperatingRule
from windvitals.config.section import did_you_mean
from windvitals.config.site import turbine_key
from windvitals.methods.filters.screen import Screen
from windvitals.methods.records.arrays import BoolArray
from windvitals.methods.records.readings import Readings


def signal_notes(baseline: Readings, screen: Screen, settings: FilterSettings) -> Iterator[Note]:
    """Signals that the baseline lacks."""
    if settings.alarms and np.isnan(baseline.alarm_s).all():
        message = "There is no alarm log or downtime_s, so every stop is 'stopped', not 'alarm'."
        yield Note("filter_alarms", "info", message)
    ordered = np.isfinite(baseline.power_setpoint_kw) | np.isfinite(baseline.curtailment_s)
    if settings.curtailment and not (ordered.any() or screen.rules):
        message = (
            "There is no power_setpoint_kw or alarm log, so an ordered limit is 'derated', "
            "not 'curtailed'."
        )
        yield Note("filter_curtailment", "info", message)
    if settings.curtailment and screen.setpoint_tracks:
        message = (
            "power_setpoint_kw follows the output, so it counts as an order only where it holds "
            "steady. Map the external power limit, if the export has one."
        )
        yield Note("filter_curtailment", "warning", message)
    elif settings.curtailment and screen.setpoint_echoes_stops:
        message = (
            "power_setpoint_kw drops to zero in every calm, so a zero is no order to stop. Map "
            "the external power limit, if the export has one."
        )
        yield Note("filter_curtailment", "warning", message)
    if settings.icing and np.isnan(baseline.temperature_c).all():
        message = "The baseline has no temperature_c, so ice counts as underperformance."
        yield Note("filter_icing", "info", message)


def setpoint_notes(ignored: BoolArray) -> Iterator[Note]:
    """A month's records whose set point is not believed."""
    if count := int(np.count_nonzero(ignored)):
        message = (
            f"The turbine does not obey power_setpoint_kw in {count} records, so it excuses "
            "nothing there. Check whether the signal is stuck, or is in another unit than kW."
        )
        yield Note("setpoint_ignored", "warning", message, count)


def fit_notes(baseline: Readings, screen: Screen, settings: FilterSettings) -> Iterator[Note]:
    """Curves for which the baseline has too little operation."""
    remedy = "Choose a longer [baseline], or wait for more data."
    if settings.derating and not screen.capability.power_kw.size:
        message = f"The baseline shows too little of the power curve to find derating. {remedy}"
        yield Note("filter_derating", "warning", message)
    if settings.outlier_method != "none" and not screen.outlier_band.fitted:
        message = f"The baseline has too little operation to find outliers. {remedy}"
        yield Note("filter_outliers", "warning", message)
    has_temperature = np.isfinite(baseline.temperature_c).any()
    fitted = screen.ice_limits.fitted and screen.capability.power_kw.size
    if settings.icing and has_temperature and not fitted:
        message = (
            f"The baseline has too little operation above {settings.icing_below_c:g} °C to find "
            f"icing. {remedy}"
        )
        yield Note("filter_icing", "warning", message)


def site_notes(baseline: Readings, screen: Screen, settings: FilterSettings) -> Iterator[Note]:
    """Settings that the site cannot honour."""
    by_sector = settings.wake_free or screen.wanted_sectors.size
    if by_sector and np.isnan(baseline.direction_deg).all():
        message = (
            "There is no direction, so no record is 'out_of_sector'. Map wind_direction_deg or "
            "nacelle_direction_deg, or add a mast."
        )
        yield Note("filter_sector", "warning", message)
    if settings.wake_free and screen.unplaced_turbines:
        message = (
            f"Wakes of and on {', '.join(screen.unplaced_turbines)} are not filtered. Give "
            "latitude and longitude under [turbines]."
        )
        yield Note("filter_wakes", "warning", message)
    known = {turbine_key(name) for name in screen.fleet_names}
    named = {name for entry in (*settings.sectors, *settings.exclude) for name in entry.turbines}
    for name in sorted(name for name in named if turbine_key(name) not in known):
        hint = did_you_mean(name, list(screen.fleet_names))
        message = f"[filters] names the turbine '{name}', which is not in the data. {hint}"
        yield Note("filter_turbines", "warning", message)


def rule_notes(
    baseline: Readings, screen: Screen, settings: FilterSettings, rules: Sequence[OperatingRule]
) -> Iterator[Note]:
    """Operating rules that cannot work. `rules` are the site's, and `screen` has the turbine's."""
    known = {turbine_key(name) for name in screen.fleet_names}
    problems = [
        f"'{rule.name}' names the turbine '{name}', which is not in the baseline's data. "
        + did_you_mean(name, list(screen.fleet_names))
        for rule in rules
        for name in rule.turbines
        if turbine_key(name) not in known
    ]
    for own in screen.rules:
        idle = f"'{own.name}' excuses nothing"
        if not settings.curtailment:
            problems.append(f"{idle}, since [filters] has curtailment = false. Remove one of them.")
        if own.hours == NIGHT and own.position is None:
            problems.append(
                f"{idle} without a position for the sunset. Give latitude and longitude under "
                "[turbines], or write its hours by the clock."
            )
        if own.temperature_above_c is not None and np.isnan(baseline.temperature_c).all():
            problems.append(
                f"{idle} without a temperature. Map temperature_c, add a mast, or remove "
                "temperature_above_c."
            )
        if own.sector_deg and np.isnan(baseline.direction_deg).all():
            problems.append(
                f"{idle} without a direction. Map wind_direction_deg or nacelle_direction_deg, "
                "or add a mast."
            )
    for problem in problems:
        yield Note("operating_rules", "warning", f"The operating rule {problem}")
