"""The whole-farm stage, after Kusiak, Zheng and Song, Models for monitoring wind farm power.

`fit_farm` learns the baseline, `monitor_month` charts a month against it, and `shared_findings`
turns the runs of all months into findings.
"""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from windvitals.config.farm import FarmSettings
from windvitals.config.notes import Note
from windvitals.config.signals import SLOTS_PER_DAY
from windvitals.methods.farm.chart import Limits
from windvitals.methods.farm.comparison import (
    CHECK,
    compare_and_predict,
    relative_error_pct,
    score_table,
)
from windvitals.methods.farm.components import explained_variance
from windvitals.methods.farm.curve import MIN_PRODUCING_STAMPS, FarmCurve, fit_curve
from windvitals.methods.farm.findings import shared_findings
from windvitals.methods.farm.readings import HELD_BACK, FarmReadings
from windvitals.methods.farm.runs import shared_runs
from windvitals.methods.farm.totals import Shares, Totals, complete, fit_shares
from windvitals.methods.fitting.storage import stored
from windvitals.methods.records.arrays import FloatArray, TimeArray

__all__ = [
    "FarmFit",
    "FarmModel",
    "FarmMonth",
    "FarmReadings",
    "fit_farm",
    "monitor_month",
    "shared_findings",
]

MIN_TURBINES = 2
# A turbine that ran freely for less than this share of the best one's time is left out. It would
# be stood in for most of the time, on a share learnt from one season.
MIN_PRESENCE = 0.25
CURVE_COLUMNS = ["a_kw", "m", "n", "tau", "rmse_kw"]


@stored("farm_model")
@dataclass(frozen=True)
class FarmModel:
    """Everything that is frozen on the baseline. `shares.turbines` names its turbines."""

    shares: Shares
    curve: FarmCurve


@dataclass(frozen=True)
class FarmFit:
    """The model, and the rows of `farm_model_comparison`, `farm_components` and `farm_curve`."""

    model: FarmModel | None
    comparison: pd.DataFrame
    components: pd.DataFrame
    curve: pd.DataFrame
    notes: tuple[Note, ...]
    # The rows of `farm_predictions`.
    predictions: pd.DataFrame = field(default_factory=pd.DataFrame)


@dataclass(frozen=True)
class FarmMonth:
    """One month's rows of `farm_control_chart` and `farm_runs`."""

    chart: pd.DataFrame
    runs: pd.DataFrame


def fit_farm(baseline: FarmReadings, settings: FarmSettings) -> FarmFit:
    """The farm curve with its limits, and the comparison of models. Or the reason for none."""
    baseline, notes = _established(baseline)
    if len(baseline.turbines) < MIN_TURBINES:
        return _skipped(notes, f"it needs {MIN_TURBINES} turbines that ran during the baseline")
    capacity_kw = sum(turbine.rated_power_kw for turbine in baseline.turbines)
    shares = fit_shares(baseline)
    totals = complete(shares, baseline)
    floor_kw = capacity_kw * settings.low_output_pct / 100
    curve = fit_curve(totals, np.isfinite(totals.power_kw), floor_kw, settings)
    if curve is None:
        days = MIN_PRODUCING_STAMPS / SLOTS_PER_DAY
        need = f"{days:g} days of varying output above {settings.low_output_pct:g} % of capacity"
        return _skipped(notes, f"the baseline needs {need}, with half of the turbines reporting")
    scores, skipped, predicted_kw = compare_and_predict(totals, capacity_kw, settings)
    tested = np.isfinite(predicted_kw)
    power_kw, predicted_kw = totals.power_kw[tested], predicted_kw[tested]
    predictions = {
        "time": baseline.time[tested],
        "mean_wind_ms": totals.wind_speed_ms[tested].mean(axis=1, dtype=float),
        "power_kw": power_kw,
        "predicted_kw": predicted_kw,
        "relative_error_pct": relative_error_pct(predicted_kw, power_kw, capacity_kw),
    }
    logistic = curve.logistic
    parameters = [logistic.a, logistic.m, logistic.n, logistic.tau, curve.rmse_kw]
    return FarmFit(
        model=FarmModel(shares, curve),
        comparison=score_table(scores),
        components=explained_variance(curve.components.eigenvalues),
        curve=pd.DataFrame([parameters], columns=CURVE_COLUMNS),
        notes=(*notes, *skipped),
        predictions=pd.DataFrame(predictions),
    )


def monitor_month(model: FarmModel, readings: FarmReadings, settings: FarmSettings) -> FarmMonth:
    """The control chart and the shared runs. Turbines that the model does not know are ignored."""
    readings = readings.only(model.shares.turbines)
    totals, limits = complete(model.shares, readings), model.curve.limits
    chart = _chart(readings.time, totals, model.curve.expected_kw(totals.wind_speed_ms), limits)
    first = model.curve.components.project(totals.wind_speed_ms, 1)[:, 0]
    chart["first_component"] = limits.groups(first).mean(axis=1)
    too_low = chart["residual_mean_kw"].to_numpy() > limits.mean_upper_kw
    losing = limits.records(too_low, len(readings.time))
    runs = shared_runs(readings, losing, len(model.shares.turbines), settings)
    return FarmMonth(chart.dropna(subset="power_kw", ignore_index=True), runs)


def _chart(
    time: TimeArray, totals: Totals, expected_kw: FloatArray, limits: Limits
) -> pd.DataFrame:
    residual_kw = expected_kw - totals.shared_power_kw
    return pd.DataFrame(
        {
            "time": limits.groups(time)[:, 0],
            "n": limits.group_size,
            "turbines": limits.groups(totals.turbines).min(axis=1),
            "power_kw": limits.groups(totals.shared_power_kw).mean(axis=1),
            "expected_kw": limits.groups(expected_kw).mean(axis=1),
            "residual_mean_kw": limits.groups(residual_kw).mean(axis=1),
            "mean_lower_kw": limits.mean_lower_kw,
            "mean_upper_kw": limits.mean_upper_kw,
            "residual_variance_kw2": limits.groups(residual_kw).var(axis=1, ddof=1),
            "variance_upper_kw2": limits.variance_upper_kw2,
            "out_of_control": limits.out_of_control(residual_kw),
        }
    )


def _established(baseline: FarmReadings) -> tuple[FarmReadings, list[Note]]:
    """The baseline without the turbines that it hardly shows."""
    stamps = (baseline.reporting() & ~baseline.in_state(HELD_BACK)).sum(axis=0)
    present = stamps > MIN_PRESENCE * stamps.max(initial=0)
    names = np.array(baseline.names, dtype=object)
    why = f"The farm model leaves out {', '.join(names[~present])}: too little baseline operation."
    return baseline.only(list(names[present])), [] if present.all() else [Note(CHECK, "info", why)]


def _skipped(notes: list[Note], why: str) -> FarmFit:
    return FarmFit(
        model=None,
        comparison=score_table([]),
        components=explained_variance(np.empty(0)),
        curve=pd.DataFrame(columns=CURVE_COLUMNS, dtype=float),
        notes=(*notes, Note(CHECK, "info", f"The whole-farm stage was skipped: {why}.")),
    )
