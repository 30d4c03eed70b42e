"""One finding for an outage, a cap, ice or a gap that the whole farm shares."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from windvitals.config.farm import FarmSettings
from windvitals.methods.farm.findings import MAX_EPISODE_GAP
from windvitals.methods.findings.finding import Finding, FindingMonth, Kind
from windvitals.methods.findings.together import TIMINGS, shared_parts
from windvitals.methods.findings.wording import energy_text
from windvitals.methods.records.turbine import Turbine

# For each kind: what the turbines did, and what that points to.
WORDS: dict[Kind, tuple[str, str]] = {
    "downtime": ("stood still together", "That is what a grid or substation outage looks like."),
    "derating": ("were held below their power curves together", "No order is on record."),
    "icing": ("showed signs of ice together", "That is the weather, and no fault of a turbine."),
    "data_gap": ("sent no usable wind speed and power", "Performance in those hours is unknown."),
}
# With this share of a turbine's hours in a month, the farm's event is what raised its finding.
TWIN_SHARE = 0.5


@dataclass(frozen=True)
class Farm:
    """The turbines, their `spells` and `availability`, and the time at which the records end."""

    turbines: Sequence[Turbine]
    spells: pd.DataFrame
    availability: pd.DataFrame
    end: pd.Timestamp
    settings: FarmSettings


def farmwide_findings(farm: Farm, own: Sequence[Finding]) -> tuple[list[Finding], pd.DataFrame]:
    """The farm's findings, and the parts of the spells that they take from the turbines.

    `own` are the findings that the turbines would have without them. A shared event is reported if
    it is long and costly, or in place of such findings.
    """
    first_months = farm.availability.groupby("turbine")["month"].min()
    spells = _cut_at(farm.spells, farm.end)
    findings, taken = [], []
    for kind in WORDS:
        parts = shared_parts(spells, kind, first_months)
        reported = {*_costly(parts, kind, farm), *_with_twins(parts, spells, own, kind)}
        taken.append(parts := parts[parts["event"].isin(reported)])
        episodes = parts.groupby(parts["event"].map(_episodes(parts)))
        findings += [_finding(episode, kind, own, farm) for _, episode in episodes]
    return findings, pd.concat(taken, ignore_index=True)


def _cut_at(spells: pd.DataFrame, end: pd.Timestamp) -> pd.DataFrame:
    """The end of the site's records is no gap."""
    spells = spells[(spells["kind"] != "data_gap") | (spells["start_time"] < end)]
    beyond_h = (spells["end_time"] - end).dt.total_seconds().clip(lower=0) / 3600
    beyond_h = beyond_h.where(spells["kind"] == "data_gap", 0)
    return spells.assign(
        end_time=spells["end_time"].where(beyond_h == 0, end),
        **{name: spells[name] - beyond_h for name in ("hours", "unusable_hours")},
    )


def _costly(parts: pd.DataFrame, kind: Kind, farm: Farm) -> pd.Index:
    """The events that last `min_run_hours`, and lose what `low_output_pct` gives in that time.

    A cap or ice must lose that much in all of its hours, since a little ice is common.
    """
    least_hours = farm.settings.min_run_hours
    rated_kw = parts["turbine"].map({t.name: t.rated_power_kw for t in farm.turbines})
    amounts = parts.assign(full_load_hours=parts["lost_kwh"] / rated_kw.astype(float))
    names = ["hours", "full_load_hours", "unknown_hours"]
    mean = amounts.groupby(["event", "turbine"])[names].sum().groupby("event").mean().round(6)
    hours = mean["hours"] if TIMINGS[kind].is_fitful else least_hours
    costly = mean["full_load_hours"] >= hours * farm.settings.low_output_pct / 100
    return mean.index[
        (mean["hours"] >= least_hours) & (costly | (mean["unknown_hours"] >= least_hours))
    ]


def _with_twins(
    parts: pd.DataFrame, spells: pd.DataFrame, own: Sequence[Finding], kind: Kind
) -> pd.Series:
    """The events of the months in which they would raise a turbine's own finding."""
    keys = ["turbine", "month"]
    raised = {(f.turbine, pd.Timestamp(m.month)) for f in own if f.kind == kind for m in f.months}
    shared_hours = parts.groupby(keys)["hours"].sum()
    all_hours = spells[spells["kind"] == kind].groupby(keys)["hours"].sum()
    twins = shared_hours.index[shared_hours >= TWIN_SHARE * all_hours.reindex(shared_hours.index)]
    return parts.loc[parts["month"].isin([key[1] for key in twins if key in raised]), "event"]


def _episodes(parts: pd.DataFrame) -> pd.Series:
    """A number for each event, the same for those within a month or MAX_EPISODE_GAP."""
    events = parts.groupby("event").agg(
        start=("start_time", "min"),
        end=("end_time", "max"),
        first_month=("month", "min"),
        last_month=("month", "max"),
    )
    apart = events["start"] - events["end"].shift() > MAX_EPISODE_GAP
    return (apart & (events["first_month"] > events["last_month"].shift())).cumsum()


def _finding(parts: pd.DataFrame, kind: Kind, own: Sequence[Finding], farm: Farm) -> Finding:
    start, end = parts["start_time"].min(), parts["end_time"].max()
    turbines, farm_size = parts["turbine"].nunique(), parts["farm_size"].max()
    months = _months(parts, kind, farm)
    hours, unknown_hours = months["hours"].sum(), months["unknown_hours"].sum()
    lost_kwh = float(months["lost_kwh"].sum(min_count=1))
    everyone = "Both" if turbines == 2 else f"All {turbines}"
    who = f"{turbines} of {farm_size}" if turbines < farm_size else everyone
    spells = f" in {count} spells" if (count := parts["event"].nunique()) > 1 else ""
    evidence = (
        f"{who} turbines {WORDS[kind][0]} for "
        f"{hours:,.0f} hours{spells} between {start:%Y-%m-%d %H:%M} and {end:%Y-%m-%d %H:%M} UTC"
    )
    if math.isfinite(lost_kwh):
        evidence += f", and lost {energy_text(lost_kwh)}"
    if unknown_hours >= 1:
        evidence += f". The loss in {unknown_hours:,.0f} of those hours is unknown"
    return Finding(
        finding_id=f"farm-{start:%Y-%m-%dT%H%M}-{kind}",
        turbine=None,
        kind=kind,
        first_month=months.index[0].date(),
        last_month=months.index[-1].date(),
        detected_month=_detected(parts, months, kind, own, farm),
        ongoing=_is_ongoing(parts, kind, farm),
        evidence=f"{evidence}. {WORDS[kind][1]}",
        size_pct=float(months["size_pct"].iloc[-1]),
        lost_kwh=lost_kwh,
        months=tuple(
            FindingMonth(m.Index.date(), m.size_pct, m.lost_kwh, m.hours, m.unknown_hours)
            for m in months.itertuples()
        ),
    )


def _is_ongoing(parts: pd.DataFrame, kind: Kind, farm: Farm) -> bool:
    """Whether at least two turbines are still in it when the records end."""
    timing = TIMINGS[kind]
    pause = MAX_EPISODE_GAP if timing.is_fitful else timing.pause
    return bool(parts.loc[parts["until"] >= farm.end - pause, "turbine"].nunique() >= 2)


def _detected(
    parts: pd.DataFrame, months: pd.DataFrame, kind: Kind, own: Sequence[Finding], farm: Farm
) -> date:
    """The first month by which it was costly, or in which a turbine would have had a finding."""
    raised = {f.detected_month for f in own if f.kind == kind}
    for month in months.index:
        if month.date() in raised or len(_costly(parts[parts["month"] <= month], kind, farm)):
            return month.date()
    return months.index[0].date()


def _months(parts: pd.DataFrame, kind: Kind, farm: Farm) -> pd.DataFrame:
    """Hours are those of the mean turbine. The size so far is a share of energy, or of time."""
    turbines = parts.groupby("event")["turbine"].transform("nunique")
    hours = {name: parts[name] / turbines for name in ("hours", "unknown_hours")}
    months = parts.assign(**hours).groupby("month")[[*hours, "lost_kwh", "made_kwh"]].sum()
    if kind == "data_gap":
        period_hours = farm.availability.groupby("month")["period_hours"].max()[months.index]
        share = months["hours"].cumsum() / period_hours.cumsum()
        return months.assign(size_pct=-100 * share, lost_kwh=math.nan)
    potential_kwh = (months["lost_kwh"] + months["made_kwh"]).cumsum()
    # A standing farm draws power, which would make the loss a little more than everything.
    share = (months["lost_kwh"].cumsum() / potential_kwh.where(potential_kwh > 0)).clip(upper=1)
    unknown = np.isclose(months["unknown_hours"], months["hours"])
    return months.assign(size_pct=-100 * share, lost_kwh=months["lost_kwh"].mask(unknown))
