"""Keeps a cap one episode until it is seen lifted, through months too calm to reach it."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from windvitals.methods.filters.runs import run_bounds
from windvitals.methods.findings.finding import Finding, unconfirmed
from windvitals.methods.losses.availability import LIFTED_SHARE
from windvitals.methods.records.arrays import BoolArray, FloatArray
from windvitals.methods.records.calendar import add_months
from windvitals.methods.records.turbine import Turbine

KEYS = ["turbine", "month"]
# A loss that began in the baseline is sized low, so the top may fall this many times as far.
DEPTH_PER_LOSS = 3.0
# The most that a low cap takes from the records that stay below it.
GUST_LOSS_PCT = 4.0


def with_lasting_caps(
    derated: pd.DataFrame, availability: pd.DataFrame, joining: float, min_hours: float
) -> pd.DataFrame:
    """The months of derating by turbine and month, with those in which a cap stayed in force.

    Each of them gets a `severity` of `joining` at least. A cap that has held through a whole month
    and has bound for `min_hours` gets 1: it is a setting to correct, however little it has cost.
    """
    if derated.empty or "open_cap_kw" not in availability:
        return derated
    levels = availability.set_index(KEYS)[["peak_kw", "open_cap_kw", "potential_kwh"]].astype(float)
    months = levels.join(derated.drop(columns="potential_kwh")).sort_index()
    months.loc[months["hours"].isna(), ["hours", "lost_kwh", "unknown_hours"]] = 0.0
    severity = months["severity"].to_numpy(float, copy=True)
    for rows in months.groupby("turbine").indices.values():
        own = months.iloc[rows]
        hours = own["hours"].to_numpy()
        carried, held = _carried_over(own["peak_kw"].to_numpy(), own["open_cap_kw"].to_numpy())
        for first, end in zip(*run_bounds(carried), strict=True):
            if not hours[first - 1 : end].any():
                # Its hours have gone to a finding of the whole farm.
                continue
            # The episode begins in the month before, and ends with the last month that showed it.
            if not (end == len(rows) and held[-1]):
                end = first + int(np.flatnonzero(hours[first - 1 : end])[-1])
            span = slice(first - 1, end)
            lasting = np.logical_or.accumulate(held[span] & (hours[span] > 0))
            lasting &= hours[span].cumsum() >= min_hours
            severity[rows[span]] = np.fmax(severity[rows[span]], np.where(lasting, 1, joining))
    return months.assign(severity=severity)


def beside_losses(
    findings: Sequence[Finding], availability: pd.DataFrame, turbines: Sequence[Turbine]
) -> list[Finding]:
    """The findings, with a cap unconfirmed where a loss in performance may have lowered the top.

    A turbine that loses 10 % at every wind speed levels off at 90 %, just as one that is capped.
    """
    losses = [f for f in findings if (f.kind, f.certainty) == ("underperformance", "confirmed")]
    rated_kw = {turbine.name: turbine.rated_power_kw for turbine in turbines}

    def checked(cap: Finding) -> Finding:
        loss_pct = -sum(
            f.size_pct
            for f in losses
            if f.turbine == cap.turbine and f.first_month <= cap.first_month <= f.last_month
        )
        if cap.kind != "derating" or cap.turbine not in rated_kw or not loss_pct:
            return cap
        own = availability[availability["turbine"] == cap.turbine].set_index("month")["peak_kw"]
        capped_kw = own[own.index.isin([pd.Timestamp(part.month) for part in cap.months])]
        depth_pct = 100 * (1 - capped_kw.median() / rated_kw[cap.turbine])
        if loss_pct / 2 < depth_pct < DEPTH_PER_LOSS * loss_pct:
            return unconfirmed(cap, "That ceiling may be part of its underperformance, and no cap.")
        return cap

    return [checked(finding) for finding in findings] if "peak_kw" in availability else [*findings]


def beside_caps(findings: Sequence[Finding]) -> list[Finding]:
    """The findings, with a small loss unconfirmed if it came and went with a cap.

    Gusts reach a cap while the ten-minute mean stays below it, and no filter can label those.
    """
    caps = [f for f in findings if (f.kind, f.certainty) == ("derating", "confirmed")]

    def checked(loss: Finding) -> Finding:
        is_small = loss.kind == "underperformance" and loss.size_pct > -GUST_LOSS_PCT
        if is_small and any(
            cap.turbine in (loss.turbine, None)
            and cap.first_month <= loss.first_month
            and loss.last_month <= add_months(cap.last_month, 1)
            for cap in caps
        ):
            return unconfirmed(loss, "The turbine was capped meanwhile, which may explain it.")
        return loss

    return [checked(finding) for finding in findings]


def _carried_over(peak_kw: FloatArray, open_cap_kw: FloatArray) -> tuple[BoolArray, BoolArray]:
    """The months that begin under a cap, and those of them whose power never rose above it."""
    carried, held = np.zeros((2, len(peak_kw)), dtype=bool)
    cap_kw = math.nan
    for month, (peak, open_cap) in enumerate(zip(peak_kw, open_cap_kw, strict=True)):
        carried[month] = not math.isnan(cap_kw)
        held[month] = carried[month] and not peak > (1 + LIFTED_SHARE) * cap_kw
        cap_kw = np.fmax(cap_kw, open_cap) if held[month] else open_cap
    return carried, held
