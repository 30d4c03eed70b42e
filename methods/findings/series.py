"""The monthly series behind a change in performance, and what can be read from it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Literal

Tested = Literal["fleet_ratio", "own_ratio"]


@dataclass(frozen=True)
class SeriesMonth:
    """A row of `finding_series`, which describes the columns. What is unknown is NaN."""

    month: date
    fleet_ratio: float = math.nan
    fleet_error: float = math.nan
    strong_ratio: float = math.nan
    strong_error: float = math.nan
    neighbour_power_ratio: float = math.nan
    power_error: float = math.nan
    neighbour_wind_ratio: float = math.nan
    wind_error: float = math.nan
    own_ratio: float = math.nan
    own_error: float = math.nan
    tested: Tested | None = None
    scatter: float = math.nan
    weight: float = math.nan
    level_before: float = math.nan
    fitted_ratio: float = math.nan
    share: float = math.nan
    sized_on_kwh: float = math.nan


@dataclass(frozen=True)
class Stretch:
    """A change from the month `first` to the month `full`, with the steady months around it.

    No other change lies from `steady_from` to `steady_to`.
    """

    steady_from: date
    first: date
    full: date
    steady_to: date
    is_gradual: bool = False
    sign: float = -1


def stretch_of(series: Sequence[SeriesMonth]) -> Stretch | None:
    """Where the fitted change lies in the series. None without a fit."""
    begun = [place for place, month in enumerate(series) if month.share > 0]
    if not begun:
        return None
    first, full = begun[0], next((n for n in begun if series[n].share >= 1), begun[-1])
    start, end = max(first - 1, 0), full
    old, new = series[start].fitted_ratio, series[end].fitted_ratio
    while start > 0 and math.isclose(series[start - 1].fitted_ratio, old):
        start -= 1
    while end + 1 < len(series) and math.isclose(series[end + 1].fitted_ratio, new):
        end += 1
    return Stretch(
        series[start].month,
        series[first].month,
        series[full].month,
        series[end].month,
        is_gradual=full - first > 1,
        sign=math.copysign(1, new - old),
    )


def gives_size(series: Sequence[SeriesMonth], size_pct: float) -> bool:
    """Whether Σ weight × ln(tested ratio) is this size. That of an anemometer's shift is not."""
    terms = [m.weight * math.log(getattr(m, m.tested)) for m in series if m.tested and m.weight]
    return bool(terms) and math.isclose(100 * math.expm1(sum(terms)), size_pct, abs_tol=1e-3)
