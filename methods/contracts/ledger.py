"""Every second of one turbine under one contract: its category, and how it counts."""

import numpy as np
import pandas as pd

from windvitals.config.states import Category
from windvitals.methods.contracts.terms import Terms
from windvitals.methods.records.arrays import IntArray, TimeArray

HOUR = np.timedelta64(1, "h")
RUNNING = {"category": Category.FULL_PERFORMANCE.value, "source": "running"}
# What tells one row of `contract_stops` from the next.
KEYS = ["stop_id", "line", "period", "category", "counts_as", "in_allowance"]


def ledger_of(
    pieces: pd.DataFrame, agreed: pd.DataFrame, periods: pd.DataFrame, terms: Terms
) -> pd.DataFrame:
    """A row for each stretch of time in which nothing changes, running time included.

    All three tables have `start_time` and `end_time`, are in order, and have no overlaps.

    Args:
        pieces: The stops and gaps, with `stop_id`, `category`, `source` and `lost_kwh`.
        agreed: The reallocations, with `category`, `line` and `note`. One holds for all of its
            period, whatever the turbine did.
        periods: From `periods_of`. Each `year` has its allowances, which are used up in the order
            of time.
    """
    tables = (pieces, agreed, periods)
    edges = np.concatenate([_times(t, end) for t in tables for end in ("start_time", "end_time")])
    first, last = _times(periods, "start_time")[0], _times(periods, "end_time")[-1]
    edges = np.unique(np.clip(edges, first, last))
    used_up = _used_up(_stretches(edges, *tables), terms)
    rows = _stretches(np.union1d(edges, used_up.to_numpy("M8[us]")), *tables)
    ends = used_up.reindex(pd.MultiIndex.from_frame(rows[["category", "year"]]))
    rows["in_allowance"] = _times(rows, "start_time") < ends.to_numpy("M8[us]")
    within = rows.category.map({name: how for name, (_, how) in terms.allowances.items()})
    rows["counts_as"] = np.where(rows.in_allowance, within, rows.category.map(terms.counts_as))
    return rows


def traced(ledger: pd.DataFrame) -> pd.DataFrame:
    """The rows of `contract_stops`: each stop, once for each way in which it counts."""
    rows = ledger[(ledger.source != RUNNING["source"]) | ledger.line.notna()]
    rows = rows.assign(unknown_loss_hours=rows.hours * rows.lost_kwh.isna())
    by_stop = rows.groupby(KEYS, dropna=False, sort=False)
    return (
        by_stop.agg(
            {"start_time": "min", "end_time": "max", "hours": "sum", "unknown_loss_hours": "sum"}
            | dict.fromkeys(("month", "year", "original_category", "source", "note"), "first")
        )
        .assign(lost_kwh=by_stop.lost_kwh.sum(min_count=1))
        .reset_index()
        .drop(columns="period")
    )


def _times(table: pd.DataFrame, name: str) -> TimeArray:
    return np.asarray(table[name].to_numpy("M8[us]"))


def _row_at(table: pd.DataFrame, time: TimeArray) -> IntArray:
    """The row that holds each time, or -1."""
    row = np.searchsorted(_times(table, "start_time"), time, side="right") - 1
    ends = np.append(_times(table, "end_time"), time[:1])
    return np.where(time < ends[row], row, -1)


def _stretches(
    edges: TimeArray, pieces: pd.DataFrame, agreed: pd.DataFrame, periods: pd.DataFrame
) -> pd.DataFrame:
    def at_each(table: pd.DataFrame) -> pd.DataFrame:
        rows = table.reset_index(drop=True).reindex(_row_at(table, edges[:-1]))
        return rows.rename_axis("row").reset_index()

    piece, moved, period = at_each(pieces), at_each(agreed), at_each(periods)
    runs, hours = piece.row < 0, np.diff(edges) / HOUR
    original = piece.category.astype(object).mask(runs, RUNNING["category"])
    share = hours / ((_times(piece, "end_time") - _times(piece, "start_time")) / HOUR)
    return pd.DataFrame(
        {
            "start_time": edges[:-1],
            "end_time": edges[1:],
            "hours": hours,
            "period": period.row,
            "month": period.month,
            "year": period.year,
            "stop_id": piece.stop_id,
            "source": piece.source.astype(object).mask(runs, RUNNING["source"]),
            "original_category": original,
            "category": original.where(moved.row < 0, moved.category),
            "line": moved.line,
            "note": moved.note,
            "lost_kwh": (piece.lost_kwh.astype(float) * share).mask(runs, 0),
        }
    )


def _used_up(rows: pd.DataFrame, terms: Terms) -> pd.Series:
    """By category and year, the moment after which the allowance covers no more."""
    own = rows[rows.category.isin(terms.allowances)]
    allowed_h = own.category.map({name: hours for name, (hours, _) in terms.allowances.items()})
    left_h = allowed_h.astype(float) - own.groupby(["category", "year"]).hours.cumsum() + own.hours
    covered = (left_h.clip(0, own.hours) * 3.6e9).round().to_numpy(np.int64).astype("m8[us]")
    own = own.assign(until=_times(own, "start_time") + covered)[covered > np.timedelta64(0)]
    return own.groupby(["category", "year"]).until.max()
