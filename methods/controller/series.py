"""One setting's daily figures of a whole farm, on one calendar."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
import pandas as pd

from windvitals.methods.controller.figures import COLUMNS
from windvitals.methods.controller.settings import CUT_OUT, Setting
from windvitals.methods.records.arrays import BoolArray, FloatArray
from windvitals.methods.records.positions import nearest
from windvitals.methods.records.turbine import Turbine

# As many as the comparison of performance takes.
PEERS = 6
# A day without a storm stop speaks against a cut-out that it passed by this much.
PASSED_MS = 1.5


@dataclass(frozen=True)
class Series:
    """One turbine's columns of `control_days`, with a place for each day from `first_day` on.

    `value` is in the setting's unit, and the next four are levels. `is_bound` marks the days on
    which the value is only a lower bound. `peers` are the nearest of its type that have the figure.
    """

    setting: Setting
    turbine: Turbine
    peers: tuple[str, ...]
    first_day: date
    value: FloatArray
    level: FloatArray
    daytime: FloatArray
    night: FloatArray
    cross_check: FloatArray
    travel_deg: FloatArray
    coolest_c: FloatArray
    is_bound: BoolArray

    def day(self, place: int) -> date:
        return self.first_day + timedelta(days=int(place))

    def place(self, day: date) -> int:
        return (day - self.first_day).days

    def known(self, start: int, end: int) -> list[int]:
        """The places from start to before end that have a figure."""
        return (start + np.flatnonzero(np.isfinite(self.level[start:end]))).tolist()


Farm = dict[str, Series]


def model_of(turbine: Turbine) -> tuple[str, float, str]:
    """What turbines have in common if their controllers should be set alike."""
    return turbine.type, turbine.rated_power_kw, turbine.regulation


def farm_series(rows: pd.DataFrame, setting: Setting, turbines: Sequence[Turbine]) -> Farm:
    """The series of the turbines that have the figure, from its rows of `control_days`."""
    with_figure = set(rows.loc[rows["value"].notna(), "turbine"].unique())
    shown = [turbine for turbine in turbines if turbine.name in with_figure]
    if not shown:
        return {}
    day = rows["day"].to_numpy().astype("M8[D]")
    place, rows_of = (day - day.min()).astype(int), rows.groupby("turbine").indices
    table, farm = rows[list(COLUMNS)].to_numpy(float), {}
    first_day, length = day.min().item(), place.max() + 1
    for turbine in shown:
        columns = np.full((len(COLUMNS), length), np.nan)
        columns[:, place[rows_of[turbine.name]]] = table[rows_of[turbine.name]].T
        value, daytime, night, cross_check, travel_deg, coolest_c, ran_ms = columns
        is_bound = np.zeros(length, dtype=bool)
        if setting.name == CUT_OUT.name:
            value, cross_check, is_bound = _with_bounds(value, cross_check, ran_ms)
        alike = [other for other in shown if model_of(other) == model_of(turbine)]
        farm[turbine.name] = Series(
            setting=setting,
            turbine=turbine,
            peers=tuple(other.name for other in nearest(turbine, alike, PEERS)),
            first_day=first_day,
            value=value,
            level=setting.level(value),
            daytime=setting.level(daytime),
            night=setting.level(night),
            cross_check=setting.level(cross_check),
            travel_deg=travel_deg,
            coolest_c=coolest_c,
            is_bound=is_bound,
        )
    return farm


def _with_bounds(
    stop_ms: FloatArray, others_ms: FloatArray, ran_ms: FloatArray
) -> tuple[FloatArray, FloatArray, BoolArray]:
    """The cut-out, also for the days on which the turbine ran through more wind than stops it.

    Many turbines never reach their cut-out until it is lowered. So such a day gets the strongest
    wind that the turbine has run in so far, by its own anemometer and by the neighbours'.
    """
    nearest_stop_ms = pd.Series(stop_ms).ffill().bfill().to_numpy()
    is_bound = np.isnan(stop_ms) & (ran_ms > nearest_stop_ms + PASSED_MS)
    own_ms = np.where(is_bound, np.fmax.accumulate(ran_ms), stop_ms)
    reached_ms = np.fmax.accumulate(np.where(is_bound, others_ms, np.nan))
    others_ms = np.where(is_bound, reached_ms, np.where(np.isnan(stop_ms), np.nan, others_ms))
    return own_ms, others_ms, is_bound
