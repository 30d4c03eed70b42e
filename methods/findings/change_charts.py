"""The exhibits that every change in performance has: its days, its months and its curves."""

import math
from collections.abc import Mapping, Sequence
from datetime import date

import numpy as np
import pandas as pd

from windvitals.methods.findings.exhibits import Exhibit, Role, Trace
from windvitals.methods.findings.finding import Finding
from windvitals.methods.findings.series import SeriesMonth, Stretch
from windvitals.methods.findings.wording import day_text, month_text
from windvitals.methods.fitting.bins import PointCurve
from windvitals.methods.records.arrays import FloatArray

# A day with less than this share of the median day's energy scatters too widely to be drawn.
CALM_SHARE = 0.3
# The wind speeds at which curves are compared.
GRID_MS = np.arange(0, 30, 0.5)
# Below this share of the curve's top, a few kW are many per cent.
MIN_LOAD = 0.05


def daily_chart(
    finding: Finding, stretch: Stretch, days: pd.DataFrame, neighbours: Sequence[str]
) -> Exhibit | None:
    """Each day's `ratio` against the level before. Levels are weighted by `expected_kwh`."""
    start = pd.Timestamp(finding.onset_date or stretch.first)
    settled = pd.Timestamp(finding.onset_date or stretch.full)
    before, after = days[days.index < start], days[days.index >= settled]
    if before.empty or after.empty:
        return None
    old, new = (np.average(d["ratio"], weights=d["expected_kwh"]) for d in (before, after))
    change_pct = 100 * (new / old - 1)
    shown = 100 * (days["ratio"] / old - 1)
    shown = shown[days["expected_kwh"] >= CALM_SHARE * days["expected_kwh"].median()]
    early, late = shown[shown.index < start], shown[shown.index >= start]
    levels = Trace(
        "Mean level",
        "fit",
        [day.date() for day in (before.index[0], start, settled, after.index[-1])],
        [0, 0, change_pct, change_pct],
    )
    against = f"that of {', '.join(neighbours)}" if neighbours else "the baseline curve"
    since = day_text(finding.onset_date) if finding.onset_date else month_text(stretch.full)
    return Exhibit(
        "daily_ratio",
        "Performance day by day",
        f"Energy for the measured wind, held against {against}. From {since} these days are "
        f"{_moved(change_pct)} those before. Stops, caps and ice are left out, and calm days are "
        "not drawn.",
        "Day",
        "Against the level before (%)",
        (
            Trace("Before", "before", list(early.index.date), early.tolist(), "points"),
            Trace("After", "after", list(late.index.date), late.tolist(), "points"),
            levels,
        ),
    )


def monthly_chart(series: Sequence[SeriesMonth]) -> Exhibit | None:
    """The tested ratio and its fit, against the level before."""
    if not series or (tested := series[0].tested) is None:
        return None
    months = [_middle(month.month) for month in series]
    measured, fitted = (
        [100 * (getattr(month, name) / month.level_before - 1) for month in series]
        for name in (tested, "fitted_ratio")
    )
    against = "the neighbours" if tested == "fleet_ratio" else "the baseline curve"
    return Exhibit(
        "monthly_ratio",
        "The months that were tested",
        f"Energy for the measured wind against {against}, and the levels fitted to it. A sound "
        f"month scatters by about {100 * series[-1].scatter:.1f} %.",
        "Month",
        "Against the level before (%)",
        (Trace("Month", "own", months, measured, "points"), Trace("Fit", "fit", months, fitted)),
    )


def power_and_wind_chart(finding: Finding, stretch: Stretch) -> Exhibit | None:
    """Power and wind speed against the neighbours', each over its mean before the change."""
    series = [m for m in finding.series if stretch.steady_from <= m.month <= stretch.steady_to]
    if not series:
        return None
    ratios = pd.DataFrame(
        [(m.neighbour_power_ratio, m.neighbour_wind_ratio) for m in series],
        pd.DatetimeIndex([m.month for m in series]),
        ["power", "wind"],
    )
    moved = 100 * (ratios / ratios[ratios.index < pd.Timestamp(finding.first_month)].mean() - 1)
    if moved[pd.Timestamp(stretch.full) :].isna().all().any():
        return None
    months = [_middle(month.month) for month in series]
    # The one that is said to have moved stands out.
    roles: tuple[Role, Role] = ("own", "reference")
    if finding.kind == "anemometer_shift":
        roles = ("reference", "own")
    return Exhibit(
        "power_and_wind",
        "Rotor or anemometer?",
        "Each is held against what the neighbours' own power or wind speed predicts. A change of "
        "the rotor moves the power and leaves the wind speed. A change of the anemometer moves "
        "the wind speed and leaves the power; 1 % of wind speed looks like 2 to 3 % of energy.",
        "Month",
        "Against the months before (%)",
        (
            Trace("Power", roles[0], months, moved["power"].tolist()),
            Trace("Measured wind speed", roles[1], months, moved["wind"].tolist()),
        ),
    )


def curve_charts(
    turbine: str | None,
    before: Mapping[str, PointCurve],
    after: Mapping[str, PointCurve],
    periods: tuple[str, str],
) -> list[Exhibit]:
    """A turbine's curves before and after, and their difference beside the other turbines'.

    Without a `turbine` they are the median turbine's. `periods` names the months of each.
    """
    names = [name for name in before if name in after]
    own = [name for name in names if turbine in (name, None)]
    if not own:
        return []
    old, new = ({n: _on_grid(curves[n]) for n in names} for curves in (before, after))
    change = {name: _deviation_pct(new[name], old[name]) for name in names}
    curves = (
        _trace("Before", "before", [old[name] for name in own]),
        _trace("After", "after", [new[name] for name in own]),
    )
    who = "This turbine" if turbine else "The median turbine"
    changes = [_trace(who, "own", [change[name] for name in own])]
    note = ""
    if others := [change[name] for name in names if name not in own]:
        changes.append(_trace("Its neighbours", "reference", others))
        note = " The neighbours' median shows what the weather did over the same months."
    return _pair_of(
        curves,
        changes,
        ("Power curve before and after", f"Before is {periods[0]}, and after is {periods[1]}."),
        ("Change by wind speed", f"The curve after, against the curve before.{note}"),
    )


def level_charts(
    own: PointCurve, references: Sequence[PointCurve], name: str, period: str
) -> list[Exhibit]:
    """A curve that has no before, beside the median of the `references`, called `name`."""
    reference_kw = pd.DataFrame([_on_grid(curve) for curve in references]).median().to_numpy()
    own_kw = _on_grid(own)
    return _pair_of(
        (_trace(name, "reference", [reference_kw]), _trace("This turbine", "own", [own_kw])),
        [_trace("This turbine", "own", [_deviation_pct(own_kw, reference_kw)])],
        (f"Power curve beside {name.lower()}", f"Measured {period}."),
        (
            "Difference by wind speed",
            f"The turbine's curve against {name.lower()}. An anemometer's error fades where the "
            "curve is flat; a shortfall there is the turbine's own.",
        ),
    )


def _pair_of(
    curves: Sequence[Trace],
    differences: Sequence[Trace],
    of_curves: tuple[str, str],
    of_differences: tuple[str, str],
) -> list[Exhibit]:
    wind = "Wind speed at the reference air density (m/s)"
    caption = f"{of_curves[1]} Means of 0.5 m/s bins, without stops, caps and ice."
    return [
        Exhibit("power_curves", of_curves[0], caption, wind, "Power (kW)", tuple(curves)),
        Exhibit("curve_change", *of_differences, wind, "Power (%)", tuple(differences)),
    ]


def _on_grid(curve: PointCurve) -> FloatArray:
    return np.interp(GRID_MS, curve.wind_speed_ms, curve.power_kw, left=math.nan, right=math.nan)


def _deviation_pct(power_kw: FloatArray, reference_kw: FloatArray) -> FloatArray:
    loaded = reference_kw > MIN_LOAD * np.fmax.reduce(reference_kw, initial=0)
    return 100 * (power_kw / np.where(loaded, reference_kw, math.nan) - 1)


def _trace(name: str, role: Role, rows: Sequence[FloatArray]) -> Trace:
    """The median of the rows, where any is known."""
    median = pd.DataFrame(rows, columns=GRID_MS).median().dropna()
    return Trace(name, role, median.index.tolist(), median.tolist())


def _middle(month: date) -> date:
    return month.replace(day=15)


def _moved(change_pct: float) -> str:
    return f"{abs(change_pct):.1f} % {'below' if change_pct < 0 else 'above'}"
