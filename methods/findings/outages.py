"""Findings whose cause the records' states already name: stops, derating, ice and gaps."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from windvitals.config.findings import FindingSettings
from windvitals.methods.findings.caps import with_lasting_caps
from windvitals.methods.findings.finding import Finding, FindingMonth, Kind
from windvitals.methods.findings.wording import energy_text, period_text

# In a calm or short month a few hours are a large share of the energy, and still routine.
MIN_HOURS = 12.0
# A month next to a reported one joins its episode at this share of the threshold.
JOINING_SHARE = 0.5


@dataclass(frozen=True)
class _Rule:
    kind: Kind
    causes: tuple[str, ...]
    verb: str
    lost_pct: float
    hours: float = math.inf


def known_losses(
    losses: pd.DataFrame, availability: pd.DataFrame, settings: FindingSettings
) -> list[Finding]:
    """Runs of months in which one cause took a large share of the potential energy."""
    if losses.empty or availability.empty:
        return []
    rules = (
        _Rule(
            "downtime",
            ("alarm", "stopped"),
            "Stood still",
            settings.downtime_pct,
            settings.downtime_hours,
        ),
        _Rule("derating", ("derated",), "Held below its power curve", settings.derating_pct),
        _Rule("icing", ("icing",), "Showed signs of ice", settings.icing_pct),
    )
    totals = availability.set_index(["turbine", "month"])[["potential_kwh", "unavailable_hours"]]
    latest = availability.groupby("turbine")["month"].max()
    findings = []
    for rule in rules:
        rows = losses[losses["cause"].isin(rule.causes)].set_index(["turbine", "month"])
        months = rows[["hours", "lost_kwh", "unknown_hours"]].astype(float)
        months = months.groupby(["turbine", "month"]).sum(min_count=1)
        # Rows that cancel leave a trace of rounding.
        months = months.mask(months.abs() < 1e-6, 0.0).join(totals.astype(float))
        lost_pct = 100 * months["lost_kwh"] / months["potential_kwh"].where(lambda kwh: kwh > 0)
        by_energy = (lost_pct / rule.lost_pct).where(months["hours"] >= MIN_HOURS)
        # Waiting for wind is logged as a stop by some turbines, and is no downtime.
        long_hours = np.fmin(months["hours"], months["unavailable_hours"] + months["unknown_hours"])
        months["severity"] = np.fmax(by_energy, long_hours / rule.hours)
        if rule.kind == "derating":
            months = with_lasting_caps(months, availability, JOINING_SHARE, MIN_HOURS)
        findings += [_loss_finding(run, rule, latest) for run in _runs(months.reset_index())]
    return findings


def data_gaps(
    availability: pd.DataFrame,
    settings: FindingSettings,
    explained: pd.DataFrame | None = None,
    latest_hours: float | None = None,
) -> list[Finding]:
    """Runs of months in which much of the time has no usable wind speed and power.

    `explained` has the `hours` by `turbine` and `month` that another finding is about.
    `latest_hours` is how far the site's records reach into its latest month: by default, as far as
    the best turbine's usable hours.
    """
    if availability.empty:
        return []
    months = availability[["turbine", "month", "covered_hours", "period_hours"]].astype(
        {"covered_hours": float, "period_hours": float}
    )
    months = months.fillna({"covered_hours": 0.0}).sort_values(["turbine", "month"])
    # The site's data may simply end before its last month does.
    last = months["month"] == months["month"].max()
    if reached := latest_hours or months.loc[last, "covered_hours"].max():
        months.loc[last, "period_hours"] = reached
    earlier_hours = months.groupby("turbine")["covered_hours"].cumsum() - months["covered_hours"]
    months = months[earlier_hours > 0]
    missing = months["period_hours"] - months["covered_hours"]
    if explained is not None and len(explained):
        keys = ["turbine", "month"]
        hours = explained.astype({"month": months["month"].dtype}).groupby(keys)["hours"].sum()
        missing -= months[keys].join(hours, on=keys)["hours"].fillna(0)
    severity = 100 * missing / months["period_hours"] / settings.data_gap_pct
    months = months.assign(hours=missing, severity=severity.where(missing >= 2 * MIN_HOURS))
    latest = availability.groupby("turbine")["month"].max()
    findings = []
    for run in _runs(months):
        so_far_pct = 100 * run["hours"].cumsum() / run["period_hours"].cumsum()
        share_pct = so_far_pct.iloc[-1]
        evidence = (
            f"No usable wind speed and power for {run['hours'].sum():,.0f} hours {_period(run)}, "
            f"{share_pct:.0f} % of the time. Performance in those hours is unknown."
        )
        run = run.assign(size_pct=-so_far_pct, lost_kwh=math.nan, unknown_hours=math.nan)
        findings.append(_finding(run, "data_gap", latest, evidence))
    return findings


def _runs(months: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """A turbine's consecutive months, of which at least one has a severity of 1 or more."""
    months = months[months["severity"] >= JOINING_SHARE]
    number = months["month"].to_numpy().astype("datetime64[M]").astype(int)
    turbine = months["turbine"].to_numpy()
    breaks = np.flatnonzero((np.diff(number) != 1) | (turbine[1:] != turbine[:-1])) + 1
    severe = months["severity"].to_numpy() >= 1
    for rows in np.split(np.arange(len(months)), breaks):
        if severe[rows].any():
            yield months.iloc[rows]


def _loss_finding(run: pd.DataFrame, rule: _Rule, latest: pd.Series) -> Finding:
    so_far_kwh, potential_kwh = (
        run["lost_kwh"].cumsum().ffill(),
        run["potential_kwh"].fillna(0).cumsum(),
    )
    # A standing turbine also draws power, but cannot lose more than all of its potential.
    so_far_pct = (100 * so_far_kwh / potential_kwh.where(potential_kwh > 0)).clip(upper=100)
    lost_kwh, share_pct = so_far_kwh.iloc[-1], so_far_pct.iloc[-1]
    evidence = f"{rule.verb} for {run['hours'].sum():,.0f} hours {_period(run)}"
    if math.isfinite(share_pct):
        evidence += f" and lost {energy_text(lost_kwh)}, {share_pct:.1f} % of its potential energy"
    if (unknown_hours := run["unknown_hours"].sum()) >= 1:
        evidence += f". The loss in {unknown_hours:,.0f} of those hours is unknown"
    return _finding(run.assign(size_pct=-so_far_pct), rule.kind, latest, f"{evidence}.")


def _period(run: pd.DataFrame) -> str:
    return period_text(run["month"].iloc[0].date(), run["month"].iloc[-1].date())


def _finding(run: pd.DataFrame, kind: Kind, latest: pd.Series, evidence: str) -> Finding:
    turbine, months = run["turbine"].iloc[0], run["month"]
    detected = months.iloc[(run["severity"].to_numpy() >= 1).argmax()].date()
    return Finding(
        finding_id=f"{turbine}/{kind}/{detected:%Y-%m}",
        turbine=turbine,
        kind=kind,
        first_month=months.iloc[0].date(),
        last_month=months.iloc[-1].date(),
        detected_month=detected,
        ongoing=bool(months.iloc[-1] == latest[turbine]),
        evidence=evidence,
        size_pct=float(run["size_pct"].iloc[-1]),
        lost_kwh=float(run["lost_kwh"].sum(min_count=1)),
        months=tuple(
            FindingMonth(m.month.date(), m.size_pct, m.lost_kwh, m.hours, m.unknown_hours)
            for m in run.itertuples()
        ),
    )
