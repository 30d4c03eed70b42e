"""Adds to a finding of the monthly tables what its records say about where the loss sits."""

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from statistics import median

from windvitals.methods.findings.finding import Finding, FindingMonth, unconfirmed
from windvitals.methods.findings.wording import day_text, energy_text, month_text, period_text
from windvitals.methods.patterns.inspection import Inspection
from windvitals.methods.patterns.load import ByLoad
from windvitals.methods.patterns.pattern import OCCASION_DAYS, Pattern
from windvitals.methods.patterns.rules import as_toml
from windvitals.methods.patterns.wording import (
    AT_LOAD,
    DISTURBED_SECTOR,
    load_text,
    order_text,
    pattern_text,
    rule_advice,
    rule_name,
)
from windvitals.methods.records.calendar import add_months

# With this share of a loss outside a limit, the limit's part of it is within the noise.
WHOLE_SHARE = 0.9


def what_is_left(finding: Finding, seen: Sequence[Inspection]) -> Finding | None:
    """The finding beside the recurring limits. None if less than half of it shows outside them."""
    limited = [inspection for inspection in seen if math.isfinite(inspection.beside)]
    if 2 * len(limited) <= len(seen):
        return finding
    share = -100 * median(inspection.beside for inspection in limited) / finding.size_pct
    if share < 1 / 2:
        return None
    began_together = any(inspection.began_with_limit for inspection in limited)
    return _cut(finding, share) if began_together and share < WHOLE_SHARE else finding


def explained(finding: Finding, seen: Sequence[Inspection], farm: Sequence[str]) -> Finding:
    """The finding with the pattern that most turbines `seen` show, or else with its loads."""
    for inspection in seen:
        if pattern := inspection.pattern:
            alike = [
                other for other in seen if other.pattern and other.pattern.cause == pattern.cause
            ]
            if 2 * len(alike) > len(seen):
                return _named(finding, inspection, pattern, farm)
    plain = next((inspection for inspection in seen if not inspection.pattern), None)
    # One turbine's loads say little of the farm's, and without neighbours the season moves them.
    if plain is None or finding.turbine is None:
        return finding
    finding = replace(finding, exhibits=(*finding.exhibits, *plain.exhibits))
    return _with_load(finding, plain.load) if plain.load else finding


def _named(finding: Finding, seen: Inspection, pattern: Pattern, farm: Sequence[str]) -> Finding:
    """With a rule the loss may be ordered, unless it is heat's."""
    rule, subject = None, "it" if finding.turbine else seen.turbine
    if seen.entry:
        entries = dict.fromkeys([finding.turbine] if finding.turbine else farm, seen.entry)
        rule = as_toml(rule_name(pattern, stops=False), entries, farm, stops=False)
    text = pattern_text(pattern, seen.zone, False, subject)
    if pattern.occasions[-1] >= add_months(finding.last_month, 1) + timedelta(OCCASION_DAYS):
        last = day_text(pattern.occasions[-1])
        text += f" It outlasts the months counted, and last showed on {last}."
    finding = replace(
        finding,
        cause=pattern.cause,
        onset_date=pattern.onset,
        evidence=f"{finding.evidence} {text}",
        suggested_rule=rule,
        advice=rule_advice(pattern) if rule else DISTURBED_SECTOR,
        exhibits=(*seen.exhibits, *finding.exhibits),
    )
    return (
        unconfirmed(finding, order_text(pattern)) if rule and pattern.cause != "heat" else finding
    )


def _with_load(finding: Finding, loss: ByLoad) -> Finding:
    """The finding, saying so if only one load has the loss.

    An anemometer's error is also seen at part load only, so a doubt about it keeps its advice.
    """
    if loss.only_at is None:
        return finding
    advice = finding.advice or AT_LOAD[loss.only_at]
    return replace(finding, evidence=f"{finding.evidence} {load_text(loss)}", advice=advice)


def _cut(finding: Finding, share: float) -> Finding:
    """A loss that began with a pattern, cut to the `share` of it that shows outside the pattern."""
    size_pct, lost_kwh = share * finding.size_pct, share * finding.lost_kwh
    period = period_text(finding.first_month, finding.last_month, finding.ongoing)
    cut = replace(
        finding,
        certainty="confirmed",
        evidence=f"Outside the pattern of another finding it made {-size_pct:.1f} % less power in "
        f"the same wind {period}: {energy_text(lost_kwh)} in all.",
        size_pct=size_pct,
        low_pct=finding.low_pct + size_pct - finding.size_pct,
        high_pct=finding.high_pct + size_pct - finding.size_pct,
        lost_kwh=lost_kwh,
        months=tuple(
            replace(part, size_pct=share * part.size_pct, lost_kwh=share * part.lost_kwh)
            for part in finding.months
        ),
        cause="unknown",
    )
    return unconfirmed(
        cut, "Declare or end that pattern, and the next run will size this by itself."
    )


def merged(findings: Sequence[Finding]) -> list[Finding]:
    """The findings, with those of one turbine, cause and time made one.

    Their energies add up, since a record counts in one of them only. The first raised stays.
    """
    kept: list[Finding] = []
    for finding in sorted(findings, key=lambda f: (f.detected_month, f.finding_id)):
        for place, first in enumerate(kept):
            if _are_one(first, finding):
                kept[place] = _sum(first, finding)
                break
        else:
            kept.append(finding)
    return kept


def _are_one(first: Finding, other: Finding) -> bool:
    overlap = first.first_month <= other.last_month and other.first_month <= first.last_month
    alike = (first.turbine, first.cause) == (other.turbine, other.cause)
    # An unconfirmed loss must not enter a confirmed one.
    is_as_sure = other.certainty == "confirmed" or first.certainty == "unconfirmed"
    return alike and overlap and is_as_sure


def _sum(first: Finding, other: Finding) -> Finding:
    months = {part.month: part for part in first.months}
    for part in other.months:
        own = months.get(part.month, FindingMonth(part.month, part.size_pct, 0.0))
        months[part.month] = replace(own, lost_kwh=own.lost_kwh + part.lost_kwh)
    lost_kwh = first.lost_kwh + other.lost_kwh
    shown = "as a cap" if other.kind == "derating" else f"from {month_text(other.first_month)}"
    return replace(
        first,
        first_month=min(first.first_month, other.first_month),
        last_month=max(first.last_month, other.last_month),
        ongoing=first.ongoing or other.ongoing,
        evidence=f"{first.evidence} The same pattern took another {energy_text(other.lost_kwh)} "
        f"{shown}, which makes {energy_text(lost_kwh)}.",
        lost_kwh=lost_kwh,
        months=tuple(months[month] for month in sorted(months)),
    )
