"""Every filtering strategy on the same records: what it rejects, and the scatter it leaves."""

from dataclasses import dataclass, fields
from itertools import pairwise
from typing import Literal

import numpy as np
import pandas as pd

from windvitals.config.filters import FilterSettings
from windvitals.config.states import State
from windvitals.methods.filters.celeska import celeska_criteria
from windvitals.methods.filters.labelling import label
from windvitals.methods.filters.outliers import OUTLIER_FILTERS
from windvitals.methods.filters.periods import in_periods
from windvitals.methods.filters.rules import StateArray
from windvitals.methods.filters.screen import Screen, find_out_of_sector
from windvitals.methods.fitting.bins import bin_curve
from windvitals.methods.records.arrays import BoolArray, FloatArray
from windvitals.methods.records.readings import Readings
from windvitals.methods.records.turbine import Turbine

COLUMNS = (
    "strategy",
    "source",
    "records",
    "rejected",
    "rejected_share",
    "scatter_kw",
    "rejected_in_wind_share",
)
LLOMBART_METHODS = ("three_sigma", "lmeds_cubics", "lmeds_polygon")


@dataclass(frozen=True)
class Verdict:
    """The records that one strategy rejects."""

    strategy: str
    source: Literal["llombart", "celeska", "poster", "windvitals"]
    rejected: BoolArray


def compare_filters(
    baseline: Readings,
    bad_value: BoolArray,
    screen: Screen,
    turbine: Turbine,
    settings: FilterSettings,
    states: StateArray | None = None,
) -> pd.DataFrame:
    """The rows of `filter_comparison`. Each strategy is offered the records that have values.

    `states` saves labelling the baseline again, if that has been done.
    """
    if states is None:
        states = label_by_month(baseline, bad_value, screen, turbine, settings)
    has_values = states > State.BAD_VALUE
    offered = baseline[has_values]
    wind_ms, power_kw, n = offered.normalised_wind_ms, offered.normalised_power_kw, len(offered)
    found = verdicts(offered, states[has_values], screen, turbine, settings)
    # Several strategies may reject the same records, most often none.
    # Calms have no scatter, and would flatter the strategies that keep them.
    in_wind = offered.wind_speed_ms >= turbine.cut_in_ms
    kept = {verdict.rejected.tobytes(): ~verdict.rejected & in_wind for verdict in found}
    scatter = {key: scatter_kw(wind_ms[rows], power_kw[rows]) for key, rows in kept.items()}
    rows = [
        (
            verdict.strategy,
            verdict.source,
            n,
            np.count_nonzero(verdict.rejected),
            verdict.rejected.mean() if n else np.nan,
            scatter[verdict.rejected.tobytes()],
            verdict.rejected[in_wind].mean() if in_wind.any() else np.nan,
        )
        for verdict in found
    ]
    return pd.DataFrame(rows, columns=COLUMNS)


def label_by_month(
    readings: Readings,
    bad_value: BoolArray,
    screen: Screen,
    turbine: Turbine,
    settings: FilterSettings,
) -> StateArray:
    """The states of any stretch of records, each UTC month labelled on its own."""
    month = readings.time.astype("datetime64[M]")
    edges = [0, *(np.flatnonzero(month[1:] != month[:-1]) + 1), len(month)]
    months = [slice(*ends) for ends in pairwise(edges)]
    return np.concatenate(
        [label(readings[rows], bad_value[rows], screen, turbine, settings) for rows in months]
    )


def verdicts(
    offered: Readings,
    states: StateArray,
    screen: Screen,
    turbine: Turbine,
    settings: FilterSettings,
) -> list[Verdict]:
    """What each strategy rejects of records that have a wind speed, a power and these states."""
    criteria = celeska_criteria(offered.wind_speed_ms, offered.power_kw, turbine)
    celeska = {field.name: getattr(criteria, field.name) for field in fields(criteria)}
    celeska["total"] = criteria.total
    poster = _poster(offered, states, screen, settings)
    return [
        *(Verdict(name, "llombart", flag) for name, flag in _llombart(offered, turbine).items()),
        *(Verdict(f"celeska_{name}", "celeska", flag) for name, flag in celeska.items()),
        *(Verdict(f"poster_{name}", "poster", flag) for name, flag in poster.items()),
        Verdict("unfiltered", "windvitals", np.zeros(len(offered), dtype=bool)),
        Verdict("rules", "windvitals", states <= State.CURTAILED),
        Verdict("default", "windvitals", states != State.NORMAL),
    ]


def scatter_kw(wind_speed_ms: FloatArray, power_kw: FloatArray) -> float:
    """The root mean square distance of records from their own binned curve."""
    if not power_kw.size:
        return np.nan
    residual_kw = power_kw - bin_curve(wind_speed_ms, power_kw).power_at(wind_speed_ms)
    return float(np.sqrt(np.mean(residual_kw**2)))


def _llombart(offered: Readings, turbine: Turbine) -> dict[str, BoolArray]:
    """His strategies, on the records as measured."""

    def outliers(method: str, among: BoolArray) -> BoolArray:
        chosen, wind_ms, power_kw = OUTLIER_FILTERS[method], offered.wind_speed_ms, offered.power_kw
        band = chosen.fit(wind_ms[among], power_kw[among], turbine.rated_power_kw)
        return chosen.rejects(band.sigmas_off(wind_ms, power_kw))

    everything = np.ones(len(offered), dtype=bool)
    alone = {method: outliers(method, everything) for method in LLOMBART_METHODS}
    if np.isnan(offered.alarm_s).all():
        return alone
    alarm = offered.alarm_s > 0
    after = {f"alarms_{method}": alarm | outliers(method, ~alarm) for method in LLOMBART_METHODS}
    return {"alarms": alarm} | after | alone


def _poster(
    offered: Readings, states: StateArray, screen: Screen, settings: FilterSettings
) -> dict[str, BoolArray]:
    """Each of the poster's filters that is switched on and has its input."""
    filters = {}
    has_sectors = screen.wanted_sectors.size or screen.wake_sectors.size
    if has_sectors and np.isfinite(offered.direction_deg).any():
        filters["sector"] = find_out_of_sector(offered, screen)
    if settings.icing and screen.ice_limits.fitted:
        filters["icing"] = states == State.ICING
    if settings.outlier_method != "none" and screen.outlier_band.fitted:
        filters["outliers"] = states == State.OUTLIER
    if screen.excluded_periods.size:
        filters["excluded"] = in_periods(offered.time, screen.excluded_periods)
    return filters
