"""A turbine below its warranted curve, which neighbours that are as weak would hide.

This rests on the nacelle anemometer, where 1 % of wind is 2 % of energy. So it is confirmed only
where the power at full load is short too.
"""

import math
from collections import defaultdict
from dataclasses import replace
from datetime import date

import numpy as np

from windvitals.config.findings import FindingSettings
from windvitals.methods.changes.indices import Indices
from windvitals.methods.findings.finding import Finding, FindingMonth, unconfirmed
from windvitals.methods.findings.wording import energy_text, period_text
from windvitals.methods.records.calendar import add_months
from windvitals.methods.warranty.shortfalls import Guarantee, Shortfall
from windvitals.methods.warranty.windows import TotalsWindows, Windows

# To confirm a shortfall, the power at full load must show this share of it.
FULL_LOAD_SHARE = 0.7
ENDED_BY_SENSOR = "It ended when the anemometer changed, so the sensor is the likelier cause."


def below_warranty(
    indices: Indices,
    others: list[Finding],
    settings: FindingSettings,
    windows: Windows | None = None,
    anemometer_level: float = 0.0,
) -> list[Finding]:
    """The turbine's `others` with its shortfalls added, and without the gains that ended them.

    The energy that the others count as lost is given back first, so that none is counted twice.
    `anemometer_level` is the logarithm of the part of its curve that is put down to the sensor.
    """
    months = [indices.date_of(place) for place in range(indices.month.size)]
    made_kwh = dict(zip(months, indices.columns["own_energy_kwh"].tolist(), strict=True))
    hours = dict(zip(months, indices.columns["own_hours"].tolist(), strict=True))
    shifted = {m.month for f in others if f.kind == "anemometer_shift" for m in f.months}
    counted_kwh = _counted_kwh(others)
    factors = {
        month: 1 + counted_kwh[month] / made_kwh[month]
        for month in months
        if made_kwh[month] > 0 and hours[month] > 0 and month not in shifted
    }
    windows = (windows or _from_totals(indices, months)).scaled(factors)
    baseline = months[: indices.baseline_months]
    # As far as the air may explain the baseline, it is taken to. A later fall still shows.
    in_air = np.fmax(windows.ratio(baseline), windows.in_thinnest_air(baseline))
    excused = float(np.fmin(math.exp(anemometer_level), in_air))
    judged = {month: hours[month] for month in factors}
    whole_kwh = {month: made_kwh[month] * factor for month, factor in factors.items()}

    found = list(others)
    for shortfall in Guarantee(
        excused * settings.guarantee_pct / 100, windows, judged
    ).shortfalls():
        last, name = shortfall.months[-1], f"{indices.turbine}/first_day"
        if shortfall.detected not in baseline or any(f.finding_id == name for f in found):
            name = f"{indices.turbine}/warranty/{shortfall.detected:%Y-%m}"
        around_end = (last, add_months(last, 1), add_months(last, 2))
        ending = [f for f in others if f.first_month in around_end]
        unseen = not shortfall.ended and any(month > last for month in shifted)
        finding = _finding(name, indices.turbine, shortfall, windows, whole_kwh, unseen)
        by_sensor = any(f.kind == "anemometer_shift" and f.size_pct < 0 for f in ending)
        cures = {f.finding_id for f in ending if f.kind == "improvement" and shortfall.ended}
        found = [f for f in found if f.finding_id not in cures]
        found.append(_with_certainty(finding, windows, shortfall, by_sensor))
    return found


def _counted_kwh(others: list[Finding]) -> dict[date, float]:
    counted_kwh: dict[date, float] = defaultdict(float)
    for part in (m for f in others if f.kind == "underperformance" for m in f.months):
        if part.lost_kwh > 0:
            counted_kwh[part.month] += part.lost_kwh
    return counted_kwh


def _from_totals(indices: Indices, months: list[date]) -> TotalsWindows:
    totals = zip(
        *(indices.columns[n].tolist() for n in ("energy_kwh", "warranted_kwh")), strict=True
    )
    by_month = zip(months, totals, strict=True)
    return TotalsWindows({month: kwh for month, kwh in by_month if kwh[0] > 0 and kwh[1] > 0})


def _finding(
    name: str,
    turbine: str,
    shortfall: Shortfall,
    windows: Windows,
    made_kwh: dict[date, float],
    unseen: bool,
) -> Finding:
    """`unseen` says that a shifted anemometer hides how it went on."""
    months, ongoing = shortfall.months, not (shortfall.ended or unseen)
    ratio, margin = windows.ratio(months), windows.margin(months)
    size_pct = 100 * (ratio - 1)
    parts = tuple(FindingMonth(m, size_pct, made_kwh[m] * (1 / ratio - 1)) for m in months)
    lost_kwh = sum(part.lost_kwh for part in parts)
    period = period_text(months[0], months[-1], ongoing)
    return Finding(
        finding_id=name,
        turbine=turbine,
        kind="underperformance",
        first_month=months[0],
        last_month=months[-1],
        detected_month=shortfall.detected,
        ongoing=ongoing,
        evidence=f"It made {-size_pct:.1f} % less power than its warranted curve gives {period}"
        f"{', its first month' * (shortfall.from_start and ongoing)}: "
        f"{energy_text(lost_kwh)} in all, besides what its other findings count.",
        size_pct=size_pct,
        low_pct=size_pct - 100 * margin,
        high_pct=size_pct + 100 * margin,
        lost_kwh=lost_kwh,
        months=parts,
    )


def _with_certainty(
    finding: Finding, windows: Windows, shortfall: Shortfall, by_sensor: bool
) -> Finding:
    short_pct = 100 * (1 - windows.full_load(shortfall.months))
    if short_pct >= FULL_LOAD_SHARE * -finding.size_pct:
        proof = f"It is {short_pct:.1f} % short at full load too, which no anemometer explains."
        finding = replace(finding, evidence=f"{finding.evidence} {proof}")
    elif by_sensor:
        finding = unconfirmed(finding, ENDED_BY_SENSOR)
    else:
        doubt = "This rests on the nacelle anemometer, and the power at full load does not show it."
        advice = "Check the anemometer's calibration and transfer function before a claim."
        finding = unconfirmed(replace(finding, advice=advice), doubt)
    if assumed := windows.air.words:
        doubt = f"The air density rests on an assumed {assumed}, and the air may be thinner."
        finding = unconfirmed(finding, doubt)
    return finding
