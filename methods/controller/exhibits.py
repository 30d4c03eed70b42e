"""The charts that show a change of setting: the control curve, and the daily figure."""

from collections.abc import Sequence
from datetime import date, timedelta

import numpy as np
import pandas as pd

from windvitals.config.states import State
from windvitals.methods.controller.changes import Change
from windvitals.methods.controller.curves import MIN_POINT_RECORDS, median_points
from windvitals.methods.controller.days import column_medians
from windvitals.methods.controller.figures import FINE_PITCH, FREE, FULL_SPEED, VARIABLE_SPEED
from windvitals.methods.controller.series import Series
from windvitals.methods.controller.settings import CUT_IN, CUT_OUT, LIMIT, PITCH, SPEED, TOP_SPEED
from windvitals.methods.controller.wind_limits import MAX_WAIT_MS, STORM_SHARE, UNORDERED
from windvitals.methods.controller.wording import value_text
from windvitals.methods.filters.rules import is_standing
from windvitals.methods.findings.exhibits import Exhibit, Role, Trace
from windvitals.methods.findings.wording import day_text
from windvitals.methods.fitting.bins import BIN_WIDTH_MS
from windvitals.methods.records.arrays import FloatArray

# The daily figure is drawn from this long before the onset until this long after the end.
CONTEXT_DAYS = 180
LOAD_BIN = 0.05
# At full load the pitch rises so far that it would hide a degree at part load.
PITCH_DRAWN_SHARE = 0.75
RANGES = {PITCH.name: FINE_PITCH, SPEED.name: VARIABLE_SPEED, TOP_SPEED.name: FULL_SPEED}
WIND = "Wind speed (m/s)"
# The title and the axes of each setting's curve.
CURVES = {
    PITCH.name: ("Pitch against power", "Power (kW)", "Pitch angle (°)"),
    SPEED.name: ("Rotor speed against power", "Power (kW)", "Rotor speed (rpm)"),
    TOP_SPEED.name: ("Rotor speed against power", "Power (kW)", "Rotor speed (rpm)"),
    LIMIT.name: ("Power against wind speed", WIND, "Power (kW)"),
    CUT_IN.name: ("Running in light wind", WIND, "Time running (%)"),
    CUT_OUT.name: ("Running in strong wind", WIND, "Time running (%)"),
}


def compared_days(change: Change) -> tuple[tuple[date, date], tuple[date, date]]:
    """The first and the last day before the change, and after it."""
    series, before, after = change.series, change.contrast.before, change.contrast.after
    return (
        (series.day(before.start), series.day(before.stop - 1)),
        (series.day(after.start), series.day(after.stop - 1)),
    )


def curve_exhibit(
    change: Change, before: pd.DataFrame, after: pd.DataFrame, neighbours: pd.DataFrame
) -> Exhibit:
    """From the turbine's records on the `compared_days`, and its neighbours' on the later ones."""
    setting, turbine = change.series.setting, change.series.turbine
    title, x_label, y_label = CURVES[setting.name]
    earlier, later = (f"{day_text(a)} to {day_text(b)}" for a, b in compared_days(change))
    old, new = value_text(setting, change.before), value_text(setting, change.after)
    drawn: list[tuple[str, Role, pd.DataFrame]]
    if change.from_first_day:
        drawn = [(turbine.name, "own", after)]
        seen = f"is {new}, and that of its neighbours {old} ({later})"
    else:
        drawn = [(f"{turbine.name} before", "before", before)]
        drawn += [(f"{turbine.name} after", "after", after)]
        seen = f"was {old} before ({earlier}) and {new} after ({later})"
    drawn += [("Its neighbours" + " after" * (not change.from_first_day), "reference", neighbours)]
    curves = [(name, role, *_curve(change.series, rows)) for name, role, rows in drawn]
    how = "Each point stands for the 10-minute records of one bin, without orders or ice."
    shaded: tuple[tuple[float, float], ...] = ()
    if watched := RANGES.get(setting.name):
        rated_kw = turbine.rated_power_kw
        shaded = ((watched.low * rated_kw, min(watched.high, 1) * rated_kw),)
        how += (
            f" The figure is taken from the shaded range and quoted at {watched.at * rated_kw:,.0f}"
            " kW. No anemometer is needed for this curve."
        )
    return Exhibit(
        key=f"{setting.name}_curve",
        title=title,
        caption=f"The {setting.title} of {turbine.name} {seen}. {how}",
        x_label=x_label,
        y_label=y_label,
        traces=tuple(Trace(n, role, x.tolist(), y.tolist()) for n, role, x, y in curves if x.size),
        shaded=shaded,
    )


def daily_exhibit(changes: Sequence[Change], peers: Sequence[Series]) -> Exhibit:
    """The turbine's figure day by day, or the median of all that changed, and that of the peers."""
    change = changes[0]
    series, setting = change.series, change.series.setting
    start = min(series.place(change.onset - timedelta(CONTEXT_DAYS)), change.contrast.before.start)
    end = series.place(change.end + timedelta(CONTEXT_DAYS)) if change.end else len(series.value)
    places = np.arange(max(start, 0), min(end, len(series.value)))

    def trace(name: str, role: Role, of: Sequence[Series]) -> Trace:
        values = column_medians(np.array([one.value[places] for one in of]))
        known = np.isfinite(values)
        return Trace(
            name, role, [*map(series.day, places[known])], values[known].tolist(), "points"
        )

    who = series.turbine.name if len(changes) == 1 else f"Median of {len(changes)} turbines"
    traces = [trace(who, "own", [one.series for one in changes])]
    caption = f"One point for each day that had the wind to show the {setting.title}."
    if peers:
        traces.append(
            trace("Its neighbours" if len(changes) == 1 else "Others", "reference", peers)
        )
        caption += " The weather moves all turbines alike, and a setting only those that have it."
    if series.is_bound.any():
        caption += " A day without a storm stop shows the strongest wind that it had run in so far."
    return Exhibit(
        key=f"{setting.name}_days",
        title=f"{setting.title.capitalize()}, day by day",
        caption=caption,
        x_label="Day",
        y_label=f"{setting.title.capitalize()} ({setting.unit.strip()})",
        traces=tuple(traces),
    )


def _curve(series: Series, rows: pd.DataFrame) -> tuple[FloatArray, FloatArray]:
    name, turbine = series.setting.name, series.turbine
    rated_kw = turbine.rated_power_kw
    if name in RANGES:
        rows = rows[rows["state"].isin(FREE) & (rows["power_kw"] >= LOAD_BIN * rated_kw)]
        if name == PITCH.name:
            rows = rows[rows["power_kw"] < PITCH_DRAWN_SHARE * rated_kw]
        power_kw, signal = rows[["power_kw", series.setting.signal]].to_numpy(float).T
        return median_points(power_kw, signal, LOAD_BIN * rated_kw)
    if name == LIMIT.name:
        rows = rows[rows["state"].isin((*FREE, State.DERATED))]
        normalised_ms, power_kw = rows[["normalised_wind_ms", "power_kw"]].to_numpy(float).T
        return median_points(normalised_ms, power_kw, BIN_WIDTH_MS)
    wind_ms = rows["wind_speed_ms"]
    if name == CUT_IN.name:
        rows = rows[rows["state"].isin(UNORDERED) & (wind_ms < turbine.cut_in_ms + MAX_WAIT_MS)]
    else:
        shown = rows["state"].isin((State.ALARM, *UNORDERED))
        rows = rows[shown & (wind_ms > STORM_SHARE * turbine.cut_out_ms - MAX_WAIT_MS)]
    runs = pd.DataFrame({"x": rows["wind_speed_ms"], "y": ~is_standing(rows["power_kw"], rated_kw)})
    bins = runs.groupby((runs["x"] // BIN_WIDTH_MS).to_numpy())
    points = bins.mean()[bins.size() >= MIN_POINT_RECORDS]
    return points["x"].to_numpy(float), 100 * points["y"].to_numpy(float)
