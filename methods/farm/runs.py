"""Runs of out-of-control records in which most turbines lose power together."""

from dataclasses import astuple, dataclass, fields, replace

import numpy as np
import pandas as pd

from windvitals.config.farm import FarmSettings
from windvitals.config.signals import SLOT_H, SLOT_S
from windvitals.config.states import JUDGED, State
from windvitals.methods.farm.readings import (
    HELD_BACK,
    STANDING,
    FarmReadings,
    Matrix,
    most,
    row_sum,
)
from windvitals.methods.records.arrays import BoolArray

# A loss slips inside the limits whenever the wind drops. A pause up to this long ends no run.
MAX_PAUSE = np.timedelta64(2, "h")
SLOT = np.timedelta64(SLOT_S, "s")
# The season moves power on the slope of the curve by less than this. More is no season, but a loss
# that lasts all month.
MAX_SEASON = 0.12
CAUSES = {
    "stopped": STANDING,
    "curtailed": (State.CURTAILED,),
    "derated": (State.DERATED,),
    "icing": (State.ICING,),
    "unexplained": (*JUDGED, State.OUT_OF_SECTOR),
}


@dataclass(frozen=True)
class Run:
    """A row of `farm_runs`."""

    start_time: np.datetime64
    end_time: np.datetime64
    hours: float
    min_hours: float
    open_ended: bool
    cause: str
    turbine_share: float
    potential_kwh: float
    lost_kwh: float


def shared_runs(
    readings: FarmReadings, losing: BoolArray, farm_size: int, settings: FarmSettings
) -> pd.DataFrame:
    """The long runs among the stamps at which the chart shows a loss and most turbines share it.

    A short run is kept too if it may be the end or the start of a longer one in another month.
    """
    readings = replace(readings, baseline_kw=_in_season_kw(readings, losing))
    time = readings.time
    judged = readings.reporting() & (readings.baseline_kw > 0)
    short = judged & (readings.power_kw < readings.baseline_kw * (1 - settings.min_loss_pct / 100))
    short = _alike(readings, short, farm_size)
    shared = np.flatnonzero(losing & most(short, farm_size))
    pauses = np.flatnonzero(np.diff(time[shared]) > MAX_PAUSE + SLOT) + 1
    runs = []
    for rows in np.split(shared, pauses) if shared.size else []:
        hours = len(rows) * SLOT_H
        open_ended = bool(time[-1] - time[rows[-1]] <= MAX_PAUSE)
        if hours >= settings.min_run_hours or open_ended or time[rows[0]] - time[0] <= MAX_PAUSE:
            cause = _main_cause(readings[rows], short[rows])
            potential_kwh, lost_kwh = _energy(readings[rows[0] : rows[-1] + 1], cause)
            run = Run(
                start_time=time[rows[0]],
                end_time=time[rows[-1]] + SLOT,
                hours=hours,
                min_hours=settings.min_run_hours,
                open_ended=open_ended,
                cause=cause,
                turbine_share=short[rows].sum() / judged[rows].sum(),
                potential_kwh=potential_kwh,
                lost_kwh=lost_kwh,
            )
            runs.append(run)
    return run_table(runs)


def run_table(runs: list[Run]) -> pd.DataFrame:
    """The runs as a frame, typed even when there are none."""
    types = {f.name: "M8[s]" if f.type is np.datetime64 else f.type for f in fields(Run)}
    return pd.DataFrame(map(astuple, runs), columns=list(types)).astype(types)


def _in_season_kw(readings: FarmReadings, losing: BoolArray) -> Matrix:
    """The turbines' curves, moved by what the rest of the month shows them all to gain or lose.

    The season acts like a change of wind speed, so its effect fades towards rated power.
    """
    rated_kw = np.array([turbine.rated_power_kw for turbine in readings.turbines])
    load = np.clip(readings.baseline_kw / rated_kw, 0, 1)
    sensitive_kw = rated_kw * load * (1 - load**3)
    usual = readings.reporting() & readings.in_state(JUDGED) & ~losing[:, None] & (load > 0)
    gained = row_sum((readings.power_kw - readings.baseline_kw).T, usual.T)
    sensitive = row_sum(sensitive_kw.T, usual.T)
    gains = gained[sensitive > 0] / sensitive[sensitive > 0]
    season = np.median(gains) if gains.size else 0
    return readings.baseline_kw + (season if abs(season) < MAX_SEASON else 0) * sensitive_kw


def _alike(readings: FarmReadings, short: BoolArray, farm_size: int) -> BoolArray:
    """The `short` records, less those that stand or follow an order while most turbines do not."""
    for states in (STANDING, CAUSES["curtailed"]):
        marked = short & readings.in_state(states)
        short = short & (~marked | most(marked, farm_size)[:, None])
    return short


def _energy(run: FarmReadings, cause: str) -> tuple[float, float]:
    """Potential and lost energy against the turbines' own curves, pauses included.

    What another known cause took belongs to that cause.
    """
    others = [state for state in HELD_BACK if state not in CAUSES[cause]]
    counted = run.counted(STANDING) & ~run.in_state(others) & np.isfinite(run.baseline_kw)
    potential_kwh = row_sum(run.baseline_kw, counted).sum() * SLOT_H
    return potential_kwh, potential_kwh - row_sum(run.power_kw, counted).sum() * SLOT_H


def _main_cause(run: FarmReadings, short: BoolArray) -> str:
    """The label under which most of the shortfall lies, of those that two turbines or more have."""
    shortfall_kw = run.baseline_kw - run.power_kw
    marked = {cause: short & run.in_state(states) for cause, states in CAUSES.items()}
    shared = [cause for cause in CAUSES if marked[cause].any(axis=0).sum() >= 2]
    return max(shared, key=lambda c: row_sum(shortfall_kw, marked[c]).sum(), default="unexplained")
