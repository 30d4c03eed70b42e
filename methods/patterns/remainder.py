"""The monthly tables as they would be had a pattern been declared, so that no loss counts twice."""

from dataclasses import replace

import numpy as np
import pandas as pd

from windvitals.config.signals import SLOT_H
from windvitals.config.states import State
from windvitals.methods.findings.history import History
from windvitals.methods.findings.spells import CAUSES, MonthRecords, find_spells, losses_without
from windvitals.methods.losses.energy import NO_CAUSE, Losses
from windvitals.methods.patterns.energy import Share
from windvitals.methods.patterns.samples import Operation
from windvitals.methods.records.calendar import Span


def as_ordered(losses: Losses, share: Share) -> Losses:
    """The losses, with the pattern's records counted as curtailed."""
    return Losses(np.where(share.rows, State.CURTAILED, losses.cause), losses.lost_kw)


def history_without(
    history: History, span: Span, operation: Operation, losses: Losses, share: Share
) -> History:
    """Takes the pattern's records out of `losses` and `spells`, and its energy out of `runs`."""
    readings, name, left = operation.readings, operation.turbine.name, as_ordered(losses, share)
    parts, spells, redrawn = [], [], []
    for month, rows in span.by_month():
        if not (share.rows[rows] & (losses.cause[rows] != NO_CAUSE)).any():
            continue
        key = {"turbine": name, "month": pd.Timestamp(month)}
        for kind, causes in CAUSES.items():
            lost_kw = losses.lost_kw[rows][share.rows[rows] & np.isin(losses.cause[rows], causes)]
            sums = lost_kw.size, np.nansum(lost_kw), np.isnan(lost_kw).sum()
            names = "hours", "lost_kwh", "unknown_hours"
            parts.append(
                key | {"kind": kind} | dict(zip(names, SLOT_H * np.array(sums), strict=True))
            )
        records = MonthRecords(
            readings.time[rows],
            operation.state[rows],
            readings.power_kw[rows],
            Losses(left.cause[rows], left.lost_kw[rows]),
        )
        spells += [pd.DataFrame(columns | key) for columns in find_spells(records) if columns]
        redrawn.append(key["month"])
    history = replace(history, runs=_runs_without(history.runs, span, share))
    if not redrawn:
        return history
    old = history.spells
    kept = old[(old["turbine"] != name) | ~old["month"].isin(redrawn)]
    return replace(
        history,
        losses=losses_without(history.losses, pd.DataFrame(parts)).astype(history.losses.dtypes),
        spells=pd.concat([kept, *spells], ignore_index=True).astype(old.dtypes),
    )


def runs_left(before: pd.DataFrame, after: pd.DataFrame) -> pd.DataFrame:
    """The control chart's runs that have kept most of their loss."""
    return after if after.empty else after[after["lost_kwh"] >= before["lost_kwh"] / 2]


def _runs_without(runs: pd.DataFrame, span: Span, share: Share) -> pd.DataFrame:
    if runs.empty:
        return runs
    so_far_kwh = np.append(0, np.nancumsum(share.lost_kw) * SLOT_H)
    start, end = (
        np.clip(span.slot_of(runs[edge].to_numpy()), 0, len(share.rows))
        for edge in ("start_time", "end_time")
    )
    return runs.assign(lost_kwh=runs["lost_kwh"] - (so_far_kwh[end] - so_far_kwh[start]))
