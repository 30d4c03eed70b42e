"""A wind direction that has jumped against the neighbours', as a sensor fault."""

from collections.abc import Iterator, Sequence
from datetime import date

import numpy as np
import pandas as pd

from windvitals.methods.findings.finding import Finding, FindingMonth, unconfirmed
from windvitals.methods.findings.wording import day_text
from windvitals.methods.fleet.vanes import wrap_deg
from windvitals.methods.records.arrays import FloatArray
from windvitals.methods.records.calendar import add_months, months_between
from windvitals.methods.sensors.faults import DIRECTION

ADVICE = "Have the vane's alignment and the yaw encoder's north checked."
# Among so few, vanes that have jumped the same way can outvote a sound one.
FEW_NEIGHBOURS = 4


def vane_jumps(offsets_deg: FloatArray, least_deg: float) -> Iterator[tuple[int, float]]:
    """The place and size of each jump between the known values of a monthly series."""
    checked = np.flatnonzero(np.isfinite(offsets_deg))
    for place, jump_deg in zip(checked[1:], wrap_deg(np.diff(offsets_deg[checked])), strict=True):
        if abs(jump_deg) >= least_deg:
            yield int(place), float(jump_deg)


def vane_findings(
    fleet: pd.DataFrame, days: pd.DataFrame, others: Sequence[Finding], least_deg: float
) -> list[Finding]:
    """A finding from each jump until one that brings the direction back to its first north.

    Args:
        fleet: The rows of `fleet_months`.
        days: `turbine`, `day` and `vane_offset_deg` from `fleet_days`, which date the jump.
        others: The findings so far. One on the same signal at that time says it already.
    """
    episodes = [
        (months, *episode)
        for _, months in fleet.sort_values("month").groupby("turbine")
        for episode in _turned(months["vane_offset_deg"].to_numpy(float), least_deg)
    ]
    starts = pd.DataFrame([months.iloc[start] for months, start, *_ in episodes])
    findings = []
    for months, start, end, turned_deg in episodes:
        first = months.iloc[start]
        own_days = days[days["turbine"] == first["turbine"]]
        since, until = _onset(own_days, first, turned_deg), None
        if end is not None:
            later = own_days[own_days["day"] >= pd.Timestamp(since)]
            until = _onset(later, months.iloc[end], turned_deg)
        finding = _finding(months.iloc[start:end], since, until, turned_deg)
        before, after = (add_months(finding.first_month, step) for step in (-1, 1))
        own = [f for f in others if f.turbine in (finding.turbine, None) and f.first_month <= after]
        if any(f.signal == DIRECTION and f.last_month >= before for f in own):
            continue
        turned = starts.loc[starts["month"] <= first["month"], "turbine"].nunique() - 1
        if not first["neighbours"] > 1:
            finding = unconfirmed(finding, "It may be its only neighbour's vane.")
        elif first["neighbours"] <= min(2 * turned, FEW_NEIGHBOURS):
            finding = unconfirmed(finding, "Its few neighbours' vanes have jumped before.")
        elif any(
            f.turbine and f.kind == "underperformance" and f.first_month >= before for f in own
        ):
            finding = unconfirmed(finding, "A loss began with it: the nacelle may stand askew.")
        findings.append(finding)
    return findings


def _turned(offsets_deg: FloatArray, least_deg: float) -> Iterator[tuple[int, int | None, float]]:
    """The first month, the month after the last or None, and the first jump of each episode."""
    start, first_deg, total_deg = None, 0.0, 0.0
    for place, jump_deg in vane_jumps(offsets_deg, least_deg):
        if start is None:
            start, first_deg, total_deg = place, jump_deg, jump_deg
        elif abs(wrap_deg(np.array(total_deg := total_deg + jump_deg))) < least_deg:
            yield start, place, first_deg
            start = None
    if start is not None:
        yield start, None, first_deg


def _onset(days: pd.DataFrame, month: pd.Series, jump_deg: float) -> date:
    """The day that best parts the old offset from the new, in this month or the one before."""
    first = month["month"].date()
    near = days[days["day"].between(*(pd.Timestamp(add_months(first, n)) for n in (-1, 1)), "left")]
    off_deg = wrap_deg(near["vane_offset_deg"].to_numpy(float) - month["vane_offset_deg"])
    old_days_ahead = np.cumsum(np.where(np.abs(off_deg) > abs(jump_deg) / 2, 1, -1)[::-1])[::-1]
    return near["day"].iloc[old_days_ahead.argmin()].date() if len(near) else first


def _finding(episode: pd.DataFrame, since: date, until: date | None, turned_deg: float) -> Finding:
    turbine, detected = episode["turbine"].iloc[0], episode["month"].iloc[0].date()
    months = months_between(
        since.replace(day=1), max(episode["month"].iloc[-1].date(), until or since)
    )
    back = f", and came back on {day_text(until)}" if until else ""
    return Finding(
        finding_id=f"{turbine}/sensor/north/{detected:%Y-%m}",
        turbine=turbine,
        kind="sensor_fault",
        first_month=months[0],
        last_month=months[-1],
        detected_month=detected,
        ongoing=until is None,
        evidence=(
            f"The wind direction jumped by about {turned_deg:+.0f}° against the neighbours on "
            f"{day_text(since)}{back}. The comparison "
            "with the neighbours allows for it, and no energy is counted as lost."
        ),
        lost_kwh=0.0,
        months=tuple(FindingMonth(month, lost_kwh=0.0) for month in months),
        signal=DIRECTION,
        onset_date=since,
        advice=ADVICE,
    )
