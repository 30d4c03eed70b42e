"""Changes of setting as findings. One that comes with a loss or a gain is joined to that."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import date

from windvitals.methods.controller.changes import NO_THERMOMETER, Change
from windvitals.methods.controller.episodes import Episode
from windvitals.methods.controller.settings import CUT_IN, CUT_OUT, LIMIT
from windvitals.methods.controller.wording import NO_ENERGY, advice, also_on, evidence
from windvitals.methods.findings.exhibits import Exhibit
from windvitals.methods.findings.finding import (
    OPEN_CAUSES,
    PATTERN_CAUSES,
    Finding,
    FindingMonth,
    confirmed,
    unconfirmed,
)
from windvitals.methods.findings.performance import doubts_only_the_anemometer
from windvitals.methods.records.calendar import add_months, months_between

# The monthly index dates a change to within a month, and one of under SMALL_PCT to within three.
NEAR_MONTHS, SMALL_NEAR_MONTHS, SMALL_PCT = 1, 3, 3.0
# A limit binds only in strong wind, so energy changes by less than this share of its change.
MAX_LIMIT_EFFECT = 0.75
SETTLED = (
    "The change of setting, which owes nothing to the anemometer, shows that it is the turbine."
)


def with_episodes(
    findings: Sequence[Finding],
    episodes: Sequence[Episode],
    last_months: Mapping[str, date],
    exhibits_of: Callable[[Episode], tuple[Exhibit, ...]] = lambda episode: (),
) -> list[Finding]:
    """The findings with the episodes, each as a `setting_change` or as the cause of another.

    `last_months` has each turbine's last month of data.
    """
    others, told, ids = list(findings), [], Counter[str]()
    episodes = sorted(episodes, key=lambda episode: episode.onset)
    for episode in episodes:
        last = max(last_months[change.series.turbine.name] for change in episode.changes)
        own = replace(_finding(episode, last), exhibits=exhibits_of(episode))
        ids[own.finding_id] += 1
        if ids[own.finding_id] > 1:
            own = replace(own, finding_id=f"{own.finding_id}/{ids[own.finding_id]}")
        effects = [f for f in others if _is_effect(f, episode, own)]
        if effects:
            effect = min(effects, key=lambda f: (f.kind != "derating", f.detected_month))
            others.remove(effect)
            told.append(_joined(effect, episode, own))
        else:
            own = replace(own, evidence=f"{own.evidence} {NO_ENERGY}{also_on(episode, episodes)}")
            told.append(unconfirmed(own, episode.doubt) if episode.doubt else own)
    return [*others, *told]


def is_pattern(change: Change, findings: Sequence[Finding]) -> bool:
    """Whether a limit moved while the turbine was held back by the hour, the sector or the heat."""
    if not change.series.setting.needs_wind and change.end is None:
        return False
    first, last = add_months(change.onset, 0), add_months(change.onset, NEAR_MONTHS)
    return any(
        f.cause in PATTERN_CAUSES
        and f.kind in ("derating", "underperformance")
        and f.turbine in (change.series.turbine.name, None)
        and f.first_month <= last
        and first <= f.last_month
        for f in findings
    )


def is_loss_at_every_wind(change: Change, findings: Sequence[Finding]) -> bool:
    """Whether the highest power moved with a loss or a gain that is too large for a limit's."""
    return change.series.setting.name == LIMIT.name and any(
        f.kind in ("underperformance", "improvement")
        and f.turbine == change.series.turbine.name
        and f.first_month <= change.detected_month
        and add_months(change.last_seen, -NEAR_MONTHS) <= f.first_month
        and f.size_pct / change.series.setting.change(change.contrast.size) > MAX_LIMIT_EFFECT
        for f in findings
    )


def _finding(episode: Episode, last_month: date) -> Finding:
    first, setting = add_months(episode.onset, 0), episode.lead.series.setting
    last = last_month
    if episode.end:
        last = add_months(episode.end, -1 if episode.end.day == 1 else 0)
    return Finding(
        finding_id=episode.finding_id,
        turbine=episode.turbine,
        kind="setting_change",
        first_month=first,
        last_month=last,
        detected_month=episode.detected_month,
        ongoing=episode.end is None,
        evidence=evidence(episode),
        months=tuple(FindingMonth(month) for month in months_between(first, last)),
        signal=setting.signal,
        onset_date=episode.onset_date,
        advice=advice(episode),
        cause=episode.cause,
    )


def _is_effect(other: Finding, episode: Episode, own: Finding) -> bool:
    """Whether a loss, a gain, a cap or stops began with the episode, and did not outlast it."""
    causes = {change.cause for change in episode.changes} - {"unknown"}
    if other.turbine != own.turbine or other.cause not in OPEN_CAUSES:
        return False
    if other.kind == "derating":
        # A cap binds, and is labelled, in less wind than shows the limit.
        return any(
            change.series.setting.name == LIMIT.name
            and change.contrast.size < 0
            and add_months(change.last_seen, -NEAR_MONTHS) <= other.first_month <= own.last_month
            for change in episode.changes
        )
    if other.kind == "downtime":
        return any(_stops_it(change, other, own) for change in episode.changes)
    if not causes or other.kind not in ("underperformance", "improvement"):
        return False
    if episode.lead.from_first_day != other.finding_id.endswith("/first_day"):
        return False
    if causes == {LIMIT.cause} and other.size_pct * episode.lead.contrast.size < 0:
        return False
    near = SMALL_NEAR_MONTHS if abs(other.size_pct) < SMALL_PCT else NEAR_MONTHS
    earliest = add_months(max(change.last_seen for change in episode.changes), -near)
    latest = min(add_months(own.first_month, near), own.last_month)
    began_with = episode.lead.from_first_day or earliest <= other.first_month <= latest
    return began_with and other.last_month <= add_months(own.last_month, near)


def _stops_it(change: Change, downtime: Finding, own: Finding) -> bool:
    """Whether the downtime began with a later start or an earlier storm stop."""
    narrowing = {CUT_IN.name: 1, CUT_OUT.name: -1}.get(change.series.setting.name, 0)
    latest = min(add_months(change.onset, NEAR_MONTHS), own.last_month)
    return (
        narrowing * change.contrast.size > 0
        and add_months(change.onset, 0) <= downtime.first_month <= latest
    )


def _joined(effect: Finding, episode: Episode, own: Finding) -> Finding:
    """The effect's kind, size and energy, with the setting's cause and onset.

    Its id is that of the one that was reported first. If they came together, it is that of the
    one that later months cannot withdraw.
    """
    is_cap = effect.kind == "derating"
    first = min(*((effect, own) if is_cap else (own, effect)), key=lambda f: f.detected_month)
    # The effect may have been seen on a day that had too little wind to show the setting.
    onset, seen = own.onset_date, effect.onset_date
    if seen and episode.lead.last_seen <= seen <= episode.onset and (is_cap or not onset):
        onset = seen
    joined = replace(
        effect,
        finding_id=first.finding_id,
        detected_month=first.detected_month,
        evidence=f"{effect.evidence} {own.evidence}",
        signal=LIMIT.signal if is_cap else own.signal,
        onset_date=onset,
        advice=own.advice,
        cause=LIMIT.cause if is_cap else own.cause,
        exhibits=(*own.exhibits, *effect.exhibits),
    )
    if episode.doubt not in (None, NO_THERMOMETER) or not doubts_only_the_anemometer(effect):
        return joined
    settled = confirmed(joined, SETTLED)
    return unconfirmed(settled, episode.doubt) if episode.doubt else settled
