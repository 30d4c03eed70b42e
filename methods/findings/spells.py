"""When a turbine stood, was capped, had ice or sent nothing, and the energy of the rest."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from windvitals.config.signals import SLOT_H
from windvitals.config.states import RUNNING, State
from windvitals.methods.filters.runs import long_runs
from windvitals.methods.losses.availability import UNUSABLE
from windvitals.methods.losses.energy import NO_CAUSE, Losses
from windvitals.methods.records.arrays import BoolArray, FloatArray, IntArray, TimeArray
from windvitals.methods.records.calendar import SLOT

CAUSES = {
    "downtime": (State.ALARM, State.STOPPED),
    "derating": (State.DERATED,),
    "icing": (State.ICING,),
}
# The turbine does not run, or the operator has set the time aside.
APART = (State.EXCLUDED, State.LOW_WIND, State.HIGH_WIND)
# After an hour without data or alarm, nothing says that a turbine still stands.
UNSEEN_RECORDS = 6


@dataclass(frozen=True)
class MonthRecords:
    """One turbine's month, on a grid without gaps."""

    time: TimeArray
    state: IntArray
    power_kw: FloatArray
    losses: Losses


@dataclass(frozen=True)
class MonthExtent:
    """A row of `month_extents`."""

    recorded_until: np.datetime64
    recorded_hours: float
    explained_kwh: float


def month_extent(records: MonthRecords) -> MonthExtent:
    """How far the records reach, and the energy that a change in performance is not sized on.

    A record with a known cause has its whole shortfall in `energy_loss` already.
    """
    slots = int(np.flatnonzero(records.state != State.MISSING).max(initial=-1)) + 1
    explained = (records.losses.cause != NO_CAUSE) | np.isin(records.state, APART)
    explained &= ~np.isin(records.state, UNUSABLE)
    explained_kwh = float(np.nansum(records.power_kw[explained]) * SLOT_H)
    return MonthExtent(records.time[0] + slots * SLOT, slots * SLOT_H, explained_kwh)


def find_spells(records: MonthRecords) -> list[dict[str, np.ndarray]]:
    """The columns of `loss_spells` for each kind: a row per spell and UTC day.

    A calm shows nothing of a stop, so a stop lasts until the turbine is seen to run, or is no
    longer seen at all. A cap or ice shows only now and then, and is taken to last the day.
    """
    cause, unusable = records.losses.cause, np.isin(records.state, UNUSABLE)
    stood, never = np.isin(cause, CAUSES["downtime"]), np.zeros(len(cause), dtype=bool)
    running = np.isin(records.state, RUNNING) | (cause == State.CURTAILED)
    unseen = long_runs(unusable & ~stood, UNSEEN_RECORDS)
    return [
        _spells(records, "downtime", stood, ended_by=(running & ~stood) | unseen),
        _spells(records, "data_gap", unusable & ~stood, ended_by=~unusable),
        *(_spells(records, k, np.isin(cause, CAUSES[k]), never) for k in ("derating", "icing")),
    ]


def losses_without(losses: pd.DataFrame, parts: pd.DataFrame) -> pd.DataFrame:
    """Rows of `energy_loss`, with a negative row for each of these parts of `spells`."""
    parts = parts[parts["kind"].isin(CAUSES) & ((parts["hours"] > 0) | (parts["lost_kwh"] > 0))]
    rows = parts[["turbine", "month"]].assign(
        cause=parts["kind"].map({kind: causes[0].label for kind, causes in CAUSES.items()}),
        hours=-parts["hours"],
        lost_kwh=-parts["lost_kwh"].where(parts["lost_kwh"] > 0),
        unknown_hours=-parts["unknown_hours"],
    )
    return pd.concat([losses, rows], ignore_index=True) if len(rows) else losses


def _spells(
    records: MonthRecords, kind: str, marked: BoolArray, ended_by: BoolArray
) -> dict[str, np.ndarray]:
    rows, ends = np.flatnonzero(marked), np.flatnonzero(ended_by)
    if not rows.size:
        return {}
    time, day = records.time[rows], records.time[rows].astype("datetime64[D]")
    spell = np.searchsorted(ends, rows)
    first = np.flatnonzero(np.append(True, (np.diff(spell) > 0) | (day[1:] > day[:-1])))
    last = np.append(first[1:], rows.size) - 1
    if kind in ("derating", "icing"):
        since, until = day[first], day[first] + 1
    else:
        bounds = records.time[0] + np.concatenate([[-1], ends, [len(marked)]]) * SLOT
        since, until = bounds[spell[first]] + SLOT, bounds[spell[first] + 1]

    def total(values: np.ndarray) -> FloatArray:
        return np.add.reduceat(np.nan_to_num(values[rows].astype(float)), first) * SLOT_H

    unusable = np.isin(records.state, UNUSABLE)
    return {
        "kind": np.full(first.size, kind, dtype=object),
        "start_time": time[first],
        "end_time": time[last] + SLOT,
        "since": since.astype(time.dtype),
        "until": until.astype(time.dtype),
        "hours": total(marked),
        "lost_kwh": total(records.losses.lost_kw),
        "made_kwh": total(np.where(unusable, 0, records.power_kw)),
        "unknown_hours": total(np.isnan(records.losses.lost_kw)),
        "unusable_hours": total(unusable),
    }
