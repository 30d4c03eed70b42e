"""A fall that the turbines share, season for season. It cancels between neighbours."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from windvitals.methods.ageing.years import WINDOW_MONTHS
from windvitals.methods.findings.exhibits import Exhibit, Trace
from windvitals.methods.findings.finding import (
    OPEN_CAUSES,
    PATTERN_CAUSES,
    Finding,
    FindingMonth,
    unconfirmed,
)
from windvitals.methods.findings.together import FARM_SHARE
from windvitals.methods.findings.wording import energy_text, month_text, period_text
from windvitals.methods.records.calendar import add_months

# A turbine shares the fall, and the fall goes on, at this share of its size and of the threshold.
HALF = 0.5
DOUBT = (
    "Worn or dirty blades would look like this, and so would anemometers that have come to read "
    "higher, or a year of unusual weather."
)
ADVICE = (
    "Have the blades' leading edges inspected, and ask whether the anemometers or the controllers "
    "were changed. A mast, a lidar or the meter against a reanalysis can show whether energy is "
    "lost."
)
OVER = (
    "The yearly figure has come back since. Ask whether blades were cleaned or repaired, or "
    "anemometers changed; if not, it was probably the weather."
)


def with_falls(
    ageing: pd.DataFrame, findings: Sequence[Finding], least_pct: float
) -> list[Finding]:
    """The findings, and an unconfirmed one for each fall in `ageing` that none of them tells.

    A fall is raised when the farm's ratio is `least_pct` or more below 1, its whole interval is
    below 1, and the turbines share it. It ends when less than half of `least_pct` is left.
    """
    found = list(findings)
    farm = ageing[ageing["turbine"].isna()].sort_values("month", ignore_index=True)
    turbines = ageing.dropna(subset="turbine")
    for first, raised, last in _falls(farm, _net_of(turbines, findings), least_pct / 100):
        found = _with_fall(_finding(farm, turbines, first, raised, last), found)
    return found


def _with_fall(fall: Finding, findings: list[Finding]) -> list[Finding]:
    """One finding for the fall: the one that tells it already, or else this one.

    The detector may see only the worst months of a lasting fall, and call it over. Such findings
    become part of this one. The id is that of whichever was announced first.
    """
    alongside = [f for f in findings if _overlaps(f, fall)]
    if any(f.cause not in OPEN_CAUSES and _covers(f, fall) for f in alongside):
        return findings
    detected = [f for f in alongside if _is_detectors(f) and f.cause in OPEN_CAUSES]
    if told := next((f for f in detected if _covers(f, fall)), None):
        kept, parts = replace(told, exhibits=(*told.exhibits, *fall.exhibits)), [told]
    else:
        kept, parts = fall, [f for f in detected if f.first_month >= fall.first_month]
    first = min([*parts, fall], key=lambda f: f.detected_month)
    kept = replace(kept, finding_id=first.finding_id, detected_month=first.detected_month)
    return [*(f for f in findings if f not in parts), kept]


def _net_of(turbines: pd.DataFrame, findings: Sequence[Finding]) -> pd.DataFrame:
    """The turbines' months, with the energy given back that a finding of their own calls lost."""
    told: dict[tuple[str | None, date], float] = {}
    for finding in findings:
        if _is_detectors(finding) or finding.cause in PATTERN_CAUSES:
            for part in finding.months if finding.kind != "downtime" else ():
                key = finding.turbine, part.month
                told[key] = told.get(key, 0.0) + float(np.nan_to_num(part.lost_kwh))
    keys = zip(turbines["turbine"], pd.DatetimeIndex(turbines["month"]).date, strict=True)
    return turbines.assign(energy_kwh=turbines["energy_kwh"] + [told.get(k, 0.0) for k in keys])


def _falls(
    farm: pd.DataFrame, turbines: pd.DataFrame, least: float
) -> Iterator[tuple[int, int, int]]:
    """The rows of `farm` in which each fall began, was raised and was last seen."""
    ratio, place, earliest = farm["ratio"].to_numpy(float), 0, 0
    while place < len(farm):
        row = farm.iloc[place]
        if row["ratio"] <= 1 - least and row["ratio_high"] < 1 and _is_shared(row, turbines):
            over = np.flatnonzero(ratio[place:] > 1 - HALF * least)
            end = place + int(over[0]) if over.size else len(farm)
            # Months below half of the fall add to this sum, so it is least where they begin.
            short_kwh = farm["expected_kwh"] * (1 - HALF * (1 - row["ratio"])) - farm["energy_kwh"]
            behind = np.append(0, np.cumsum(short_kwh.to_numpy(float)))
            first = earliest + int(behind[earliest : place + 1].argmin())
            last = first + int(behind[first + 1 : end + 1].argmax()) if over.size else end - 1
            yield first, place, last
            place = earliest = end
        else:
            place += 1


def _is_shared(year: pd.Series, turbines: pd.DataFrame) -> bool:
    since = pd.Timestamp(add_months(year["month"].date(), 1 - WINDOW_MONTHS))
    window = turbines[turbines["month"].between(since, year["month"])]
    sums = window.groupby("turbine")[["energy_kwh", "expected_kwh"]].sum()
    fallen = sums["energy_kwh"] / sums["expected_kwh"] <= 1 - HALF * (1 - year["ratio"])
    return bool(fallen.mean() >= FARM_SHARE)


def _is_detectors(finding: Finding) -> bool:
    """Whether it is a change of level, and not a deficit that the baseline has too."""
    return finding.kind == "underperformance" and "/performance/" in finding.finding_id


def _overlaps(other: Finding, fall: Finding) -> bool:
    """Whether it is a loss of the farm, or of the lone turbine, in the same months."""
    return (
        other.turbine == fall.turbine
        and other.kind in ("underperformance", "derating")
        and other.first_month <= fall.last_month
        and fall.first_month <= other.last_month
    )


def _covers(other: Finding, fall: Finding) -> bool:
    """Whether it spans most of the fall, and goes on if the fall does."""
    inside = [other.first_month <= part.month <= other.last_month for part in fall.months]
    return bool(np.mean(inside) >= HALF and (other.ongoing or not fall.ongoing))


def _finding(
    farm: pd.DataFrame, turbines: pd.DataFrame, first: int, raised: int, last: int
) -> Finding:
    months, ongoing = farm.iloc[first : last + 1], last == len(farm) - 1
    years = farm.iloc[raised : max(raised, last) + 1].dropna(subset="ratio")
    year = years.iloc[-1] if ongoing else years.loc[years["ratio"].idxmin()]
    size, low, high = (100 * (year[name] - 1) for name in ("ratio", "ratio_low", "ratio_high"))
    lost_kwh = (months["expected_kwh"] - months["energy_kwh"]).to_numpy(float)
    days, names = pd.DatetimeIndex(months["month"]).date, turbines["turbine"].unique()
    lone, detected = names[0] if len(names) == 1 else None, farm["month"].iloc[raised].date()
    sizes = (100 * (months["ratio"].bfill() - 1)).fillna(size)
    finding = Finding(
        finding_id=f"{lone or 'farm'}/ageing/{detected:%Y-%m}",
        turbine=lone,
        kind="underperformance",
        first_month=days[0],
        last_month=days[-1],
        detected_month=detected,
        ongoing=ongoing,
        evidence=(
            f"In the {year['months']:.0f} months to {month_text(year['month'].date())}, "
            f"{'it' if lone else 'the typical turbine'} made {-size:.1f} % less than on the "
            "baseline in the same season and weather. The fall shows "
            f"{period_text(days[0], days[-1], ongoing)}: {energy_text(lost_kwh.sum())} in all."
        ),
        size_pct=size,
        low_pct=low,
        high_pct=high,
        lost_kwh=float(lost_kwh.sum()),
        months=tuple(map(FindingMonth, days, sizes.tolist(), lost_kwh.tolist())),
        advice=ADVICE if ongoing else OVER,
        cause="unknown",
        exhibits=(_exhibit(farm, turbines),),
    )
    return unconfirmed(finding, DOUBT)


def _exhibit(farm: pd.DataFrame, turbines: pd.DataFrame) -> Exhibit:
    days = pd.DatetimeIndex(farm["month"]).date.tolist()
    each = (turbines["energy_kwh"] / turbines["expected_kwh"]).groupby(turbines["month"])

    def change_pct(ratio: pd.Series) -> list[float]:
        return list(100 * (ratio.to_numpy(float) - 1))

    traces = [
        Trace(
            "Each month", "own", days, change_pct(farm.eval("energy_kwh / expected_kwh")), "bars"
        ),
        Trace("Twelve months up to it", "after", days, change_pct(farm["ratio"])),
    ]
    if turbines["turbine"].nunique() > 1:
        name = f"{100 * FARM_SHARE:.0f} % of the turbines lie below"
        traces.append(Trace(name, "reference", days, change_pct(each.quantile(FARM_SHARE))))
    return Exhibit(
        key="ageing",
        title="Against the baseline, season for season",
        caption=(
            f"{'Its' if turbines['turbine'].nunique() == 1 else 'The median'} energy against the "
            "baseline's in the same season, at the same measured wind and, where it is known, "
            "temperature. Zero is as on the baseline. Weather moves single months by a per cent or "
            "two; a fall stays below zero."
        ),
        x_label="Month",
        y_label="Change (%)",
        traces=tuple(traces),
    )
