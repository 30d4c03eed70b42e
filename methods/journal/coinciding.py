"""A loss that began with a new anemometer.

The tie's error blurs a step on that day, so the detector, which tries every month, may miss it. But
the day is known, and the power beside the neighbours' needs no anemometer. So both are tested
for a step on that one day.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from windvitals.config.findings import FindingSettings
from windvitals.methods.changes.indices import Indices
from windvitals.methods.changes.sizes import Estimate
from windvitals.methods.findings.finding import Finding, FindingMonth, unconfirmed
from windvitals.methods.findings.performance import COVERAGE_FACTOR
from windvitals.methods.findings.wording import energy_text, percent, period_text
from windvitals.methods.journal.steps import KnownStep
from windvitals.methods.records.calendar import add_months

# The curve and the power must both have fallen by so many standard errors.
SIGMAS = 2.0
ADVICE = (
    "Check what else was touched during the work on the sensor, such as the vane's alignment, the "
    "pitch or the controller's settings."
)
DOUBT = "Its anemometer was changed at the same time, so the size rests on the new tie."


def with_coinciding_loss(
    findings: Sequence[Finding], indices: Indices, day: date, settings: FindingSettings
) -> list[Finding]:
    """The findings, with an unconfirmed loss from `day` on if both series bear one out.

    If the detector has found it since, its finding takes the earlier id and month of detection.
    """
    if (known := KnownStep.on(day, indices, settings)) is None:
        return list(findings)
    first = known.step.first

    def sizes(month: int) -> list[Estimate]:
        return [known.size(series, month) for series in (indices.fleet, indices.power)]

    def shows(month: int) -> bool:
        return all(e.size < -max(known.min_size, SIGMAS * e.error) for e in sizes(month))

    # Until the turbine next gains, and no longer than it takes the seasons to come round.
    gains = [change.first for change in known.others if change.first > first and change.sign > 0]
    last = min(gains, default=indices.month.size) - 1
    detected = next(filter(shows, range(known.step.full, min(last, first + 11) + 1)), None)
    if detected is None:
        return list(findings)
    loss = _finding(indices, day, (first, last, detected), *sizes(last))
    near = add_months(loss.first_month, -1), add_months(loss.first_month, 1)
    same = [
        f
        for f in findings
        if (f.turbine, f.kind) == (loss.turbine, loss.kind) and near[0] <= f.first_month <= near[1]
    ]
    if any(f.finding_id == loss.finding_id for f in findings):
        return list(findings)
    if not same:
        return [*findings, loss] if shows(last) and not known.is_detected else list(findings)
    is_later = same[0].detected_month > loss.detected_month
    renamed = replace(same[0], finding_id=loss.finding_id, detected_month=loss.detected_month)
    return [renamed if f is same[0] and is_later else f for f in findings]


def _finding(
    indices: Indices, day: date, places: tuple[int, int, int], curve: Estimate, power: Estimate
) -> Finding:
    """`places` are its first and last month, and that of its detection."""
    first, last, detected = map(indices.date_of, places)
    rows, ongoing = range(places[0], places[1] + 1), places[1] + 1 == indices.month.size
    lost_kwh = indices.columns["own_energy_kwh"][rows] * math.expm1(-curve.size)
    lost_kwh[0] *= min((add_months(first, 1) - day) / (add_months(first, 1) - first), 1)
    finding = Finding(
        finding_id=f"{indices.turbine}/performance/{detected:%Y-%m}",
        turbine=indices.turbine,
        kind="underperformance",
        first_month=first,
        last_month=last,
        detected_month=detected,
        ongoing=ongoing,
        evidence=f"Against its neighbours, it made {-percent(curve.size):.1f} % less power in the "
        f"same wind {period_text(first, last, ongoing)}: {energy_text(lost_kwh.sum())} in all. Its "
        f"power beside theirs, which needs no anemometer, moved {percent(power.size):+z.1f} %.",
        size_pct=percent(curve.size),
        low_pct=percent(curve.size - COVERAGE_FACTOR * curve.error),
        high_pct=percent(curve.size + COVERAGE_FACTOR * curve.error),
        lost_kwh=float(lost_kwh.sum()),
        months=tuple(
            FindingMonth(indices.date_of(row), percent(curve.size), float(kwh))
            for row, kwh in zip(rows, lost_kwh, strict=True)
        ),
        advice=ADVICE,
        cause="unknown",
    )
    return unconfirmed(finding, DOUBT)
