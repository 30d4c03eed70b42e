"""One finding for each recurring pattern, of a turbine or of the farm."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

import pandas as pd

from windvitals.methods.findings.finding import Finding, FindingMonth, Kind, unconfirmed
from windvitals.methods.findings.together import FARM_SHARE
from windvitals.methods.findings.wording import day_text, energy_text
from windvitals.methods.patterns.episodes import Episode
from windvitals.methods.patterns.rules import as_toml
from windvitals.methods.patterns.wording import (
    DISTURBED_SECTOR,
    LOGGED,
    WAKE_OR_SENSOR,
    order_text,
    pattern_text,
    rule_advice,
    rule_name,
)


def pattern_findings(
    episodes: Sequence[Episode],
    replaced: Sequence[Finding],
    availability: pd.DataFrame,
    farm: Sequence[str],
    zone: str,
) -> list[Finding]:
    """The episodes' findings. One that most turbines of the `farm` share is the farm's.

    A finding carries on the id and kind of one that it has `replaced`, if that had been raised by
    the time the pattern was clear.
    """
    findings: list[Finding] = []
    unclaimed = sorted(replaced, key=lambda f: (f.detected_month, f.finding_id))
    least = max(2, math.ceil(FARM_SHARE * len(farm)))
    for group in _groups(episodes, least):
        finding = _finding(group, least, availability, farm, zone)
        if earlier := next((f for f in unclaimed if _carries_on(finding, f)), None):
            unclaimed.remove(earlier)
            finding = replace(
                finding,
                finding_id=earlier.finding_id,
                kind=earlier.kind,
                detected_month=earlier.detected_month,
            )
        elif twins := sum(f.finding_id.startswith(finding.finding_id) for f in findings):
            finding = replace(finding, finding_id=f"{finding.finding_id}/{twins + 1}")
        findings.append(finding)
    return findings


def _carries_on(finding: Finding, earlier: Finding) -> bool:
    kinds = ("downtime",) if finding.kind == "downtime" else ("derating", "underperformance")
    in_time = finding.first_month <= earlier.detected_month <= finding.detected_month
    return earlier.turbine == finding.turbine and earlier.kind in kinds and in_time


def _groups(episodes: Sequence[Episode], least: int) -> Iterator[list[Episode]]:
    """Those alike that overlap in time, if `least` turbines have one. All others singly."""
    alike: dict[tuple[str, ...], list[list[Episode]]] = defaultdict(list)
    for episode in sorted(episodes, key=lambda e: (e.pattern.onset, e.turbine)):
        groups = alike[episode.loss, episode.pattern.cause, episode.origin]
        for group in groups:
            is_new = all(other.turbine != episode.turbine for other in group)
            if is_new and episode.pattern.onset <= max(other.last_day for other in group):
                group.append(episode)
                break
        else:
            groups.append([episode])
    for group in (group for groups in alike.values() for group in groups):
        yield from [group] if len(group) >= least else ([episode] for episode in group)


def _finding(
    group: list[Episode], least: int, availability: pd.DataFrame, farm: Sequence[str], zone: str
) -> Finding:
    worst = max(group, key=lambda episode: episode.months["lost_kwh"].sum())
    pattern, stops, is_farm = worst.pattern, worst.loss == "stops", len(group) > 1
    months = _months(group, availability)
    lost_kwh, size_pct = float(months["lost_kwh"].sum(min_count=1)), months["size_pct"].iloc[-1]
    # The farm's finding exists from the month in which enough turbines have the pattern.
    nth = least - 1 if is_farm else 0
    sign_month = sorted(episode.sign_month for episode in group)[nth]
    kind: Kind = "derating" if 2 * months["labelled_kwh"].sum() > lost_kwh else "underperformance"
    subject = worst.turbine if is_farm else "it"
    finding = Finding(
        finding_id=f"{'farm' if is_farm else worst.turbine}/{worst.loss}/{pattern.cause}/"
        f"{sign_month:%Y-%m}",
        turbine=None if is_farm else worst.turbine,
        kind="downtime" if stops else kind,
        first_month=months.index[0],
        last_month=months.index[-1],
        detected_month=sorted(episode.detected_month for episode in group)[nth],
        ongoing=any(episode.ongoing for episode in group),
        evidence=f"{_amounts_text(group, months, len(farm))} "
        f"{pattern_text(pattern, zone, stops, subject)}",
        size_pct=float(size_pct),
        lost_kwh=lost_kwh,
        months=tuple(
            FindingMonth(m.Index, m.size_pct, m.lost_kwh, m.hours, m.unknown_hours)
            for m in months.itertuples()
        ),
        onset_date=group[0].pattern.onset,
        cause=pattern.cause,
        exhibits=worst.exhibits,
    )
    if worst.origin == "fault":
        return replace(finding, advice=LOGGED)
    if worst.origin == "inflow":
        return unconfirmed(replace(finding, advice=DISTURBED_SECTOR), WAKE_OR_SENSOR)
    rule = as_toml(rule_name(pattern, stops), {e.turbine: e.entry for e in group}, farm, stops)
    finding = replace(finding, suggested_rule=rule, advice=rule_advice(pattern))
    return unconfirmed(finding, order_text(pattern)) if worst.origin == "order" else finding


def _months(group: list[Episode], availability: pd.DataFrame) -> pd.DataFrame:
    """Hours are those of the mean turbine. The size so far is a share of the potential energy."""
    months = pd.concat(episode.months for episode in group).groupby(level=0).sum(min_count=1)
    months[["hours", "unknown_hours"]] /= len(group)
    own = availability[availability["turbine"].isin([episode.turbine for episode in group])]
    labelled = own.groupby(own["month"].dt.date)["potential_kwh"].sum().astype(float)
    # The potential of `availability` lacks what running records lost without a label.
    potential_kwh = labelled.reindex(months.index).fillna(0) - months["labelled_kwh"]
    so_far_kwh = months["lost_kwh"].fillna(0).cumsum()
    whole_kwh = potential_kwh.cumsum() + so_far_kwh
    return months.assign(
        size_pct=-100 * (so_far_kwh / whole_kwh.where(whole_kwh > 0)).clip(upper=1)
    )


def _amounts_text(group: list[Episode], months: pd.DataFrame, farm_size: int) -> str:
    first, count = group[0], len(group)
    text = "stood still" if first.loss == "stops" else "ran at reduced output"
    if count > 1:
        everyone = "Both" if count == 2 else f"All {count}"
        text = f"{everyone if count == farm_size else f'{count} of {farm_size}'} turbines {text}"
    text += f" for {months['hours'].sum():,.0f} hours{' each' * (count > 1)} {_period_text(group)}"
    if math.isfinite(size_pct := months["size_pct"].iloc[-1]):
        text += (
            f" and lost {energy_text(months['lost_kwh'].sum())}, {-size_pct:.1f} % of "
            f"{'their' if count > 1 else 'its'} potential energy"
        )
    if (unknown_hours := months["unknown_hours"].sum()) >= 1:
        text += f". The loss in {unknown_hours:,.0f} of those hours is unknown"
    if not first.entry.keys() & {"from", "months"}:
        text += ". It may be older than the records"
    return f"{text[0].upper()}{text[1:]}."


def _period_text(group: list[Episode]) -> str:
    onset = day_text(group[0].pattern.onset)
    if any(episode.ongoing for episode in group):
        return f"since {onset}"
    last: date = max(episode.last_day for episode in group)
    return f"from {onset} to {day_text(last)}"
