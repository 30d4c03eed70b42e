"""Findings without a turbine, from the shared runs of all months."""

from datetime import date

import numpy as np
import pandas as pd

from windvitals.methods.farm.runs import MAX_PAUSE
from windvitals.methods.findings.finding import Finding, FindingMonth, Kind, unconfirmed

# A cause that returns within this time is one episode: a nightly limit is not a finding a night.
MAX_EPISODE_GAP = np.timedelta64(14, "D")
# A loss without a cause may last and show only in strong wind, which can stay away for a season.
MAX_UNEXPLAINED_GAP = np.timedelta64(120, "D")
# An ordered limit is not among them: it is no fault.
MEANINGS: dict[str, tuple[Kind, str]] = {
    "stopped": ("downtime", "They stood still together, as in a grid or substation outage."),
    "derated": ("derating", "Their power was capped, with no order on record."),
    "icing": ("icing", "The cold and the shortfall point to ice on the blades."),
    "unexplained": ("underperformance", "The records name no cause."),
}
BOTH_READINGS = (
    "Either all anemometers changed and nothing is lost, or all turbines lost alike, as to a grid "
    "limit or to ice."
)


def shared_findings(runs: pd.DataFrame, last_month: date | None = None) -> tuple[Finding, ...]:
    """One finding per episode of long runs with the same cause, joined across month ends.

    An episode is ongoing if it reaches the end of `last_month`, the latest month monitored. That
    is by default the latest month with a run.
    """
    if runs.empty:
        return ()
    runs = runs.sort_values("start_time", ignore_index=True)
    latest = runs["month"].max() if last_month is None else pd.Timestamp(last_month)
    runs["ongoing"] = runs["open_ended"] & (runs["month"] == latest)
    runs["run"] = _chains(runs, MAX_PAUSE)
    runs["long"] = runs.groupby("run")["hours"].cumsum().round(6) >= runs["min_hours"]
    # A run keeps the cause that it had when it became long, whatever later months add.
    runs["cause"] = runs["cause"].where(runs["long"]).groupby(runs["run"]).transform("first")
    findings = [
        _finding(episode)
        for cause, alike in runs[runs["cause"].isin(MEANINGS)].groupby("cause")
        for _, episode in alike.groupby(
            _chains(alike, MAX_UNEXPLAINED_GAP if cause == "unexplained" else MAX_EPISODE_GAP)
        )
    ]
    return tuple(sorted(findings, key=lambda finding: finding.finding_id))


def _chains(runs: pd.DataFrame, max_gap: np.timedelta64) -> pd.Series:
    """A number that rises at each gap longer than allowed."""
    return (runs["start_time"] - runs["end_time"].shift() > max_gap).cumsum()


def _finding(episode: pd.DataFrame) -> Finding:
    first, last = episode.iloc[0], episode.iloc[-1]
    kind, explanation = MEANINGS[first["cause"]]
    lost_kwh, hours = episode["lost_kwh"].sum(), episode["hours"].sum()
    months = episode.groupby("month")[["lost_kwh", "potential_kwh", "hours"]].sum()
    # A standing farm draws power, which would make the loss a little more than everything.
    so_far = (months["lost_kwh"].cumsum() / months["potential_kwh"].cumsum()).clip(upper=1)
    loss_pct = 100 * so_far.iloc[-1]
    turbines_pct = 100 * np.average(episode["turbine_share"], weights=episode["hours"])
    count = episode["run"].nunique()
    spells = f" in {count} runs" if count > 1 else ""
    finding = Finding(
        finding_id=f"farm-{first['start_time']:%Y-%m-%dT%H%M}-{kind}",
        turbine=None,
        kind=kind,
        first_month=first["month"].date(),
        last_month=last["month"].date(),
        detected_month=episode.loc[episode["long"], "month"].iloc[0].date(),
        ongoing=bool(last["ongoing"]),
        evidence=(
            f"The farm was below its control limit for {hours:.0f} h{spells} between "
            f"{first['start_time']:%Y-%m-%d %H:%M} and {last['end_time']:%Y-%m-%d %H:%M} UTC, and "
            f"produced {loss_pct:.0f} % less than its turbines' curves give. "
            f"{turbines_pct:.0f} % of the turbines shared the loss. {explanation}"
        ),
        size_pct=-float(loss_pct),
        lost_kwh=float(lost_kwh),
        months=tuple(
            FindingMonth(m.Index.date(), -100 * share, m.lost_kwh, m.hours)
            for m, share in zip(months.itertuples(), so_far, strict=True)
        ),
    )
    return unconfirmed(finding, BOTH_READINGS) if kind == "underperformance" else finding
