"""Changes of heading as findings: `yaw` if the power moved with them, or else a `sensor_fault`."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta

import pandas as pd

from windvitals.config.findings import FindingSettings
from windvitals.methods.findings.finding import Finding, FindingMonth, confirmed, unconfirmed
from windvitals.methods.findings.performance import COVERAGE_FACTOR, doubts_only_the_anemometer
from windvitals.methods.findings.series import stretch_of
from windvitals.methods.findings.wording import energy_text, percent, period_text
from windvitals.methods.headings import wording
from windvitals.methods.headings.episodes import Episode
from windvitals.methods.headings.exhibits import exhibits_of
from windvitals.methods.headings.moves import APART
from windvitals.methods.headings.power import PowerChange
from windvitals.methods.headings.verdicts import Verdict
from windvitals.methods.records.calendar import add_months, months_between
from windvitals.methods.sensors.faults import DIRECTION

GRADUALLY = re.compile(r", reached gradually by \w+ \d+")


def with_episodes(
    findings: Sequence[Finding],
    episodes: Sequence[Episode],
    energy_kwh: Mapping[str, pd.Series],
    last_months: Mapping[str, date],
    settings: FindingSettings,
) -> list[Finding]:
    """The findings with one for each episode, which takes the place of its loss's or gain's.

    Args:
        energy_kwh: By turbine, the energy of its judged records on each day.
        last_months: Each turbine's last month of data.
    """
    others, told = list(findings), list[Finding]()
    for episode in episodes:
        first, name = episode.first, episode.first.jump.turbine
        own = _of_reading(episode, last_months[name])
        if any(finding.finding_id == own.finding_id for finding in told):
            own = replace(own, finding_id=f"{own.finding_id}-{first.day:%d}")
        doubts = [wording.TIED] * first.jump.tied
        if not (episode.is_turbine and first.change):
            if _is_told(own, findings):
                continue
            doubts = [*filter(None, [wording.DOUBTS.get(first.verdict)]), *doubts]
        elif first.effect and any(first.effect is other for other in others):
            others = [other for other in others if other is not first.effect]
            own = _joined(first.effect, own, episode, energy_kwh[name], settings)
        elif first.verdict.is_yaw and abs(first.turn.deg) >= _least_yaw_deg(settings):
            own = _of_loss(own, episode, first.change, energy_kwh[name])
            if first.verdict is Verdict.LIKELY_YAW or -own.size_pct < settings.min_change_pct:
                doubts.insert(0, wording.LIKELY)
        else:
            continue
        for doubt in doubts:
            own = unconfirmed(own, doubt)
        told.append(own)
    return [*others, *told]


def _least_yaw_deg(settings: FindingSettings) -> float:
    """Asking for fewer sensor faults hides no loss."""
    return min(settings.min_turn_deg, FindingSettings().min_turn_deg)


def _of_reading(episode: Episode, last_month: date) -> Finding:
    first, end = episode.first, episode.end
    last = add_months(end.day - timedelta(days=1), 0) if end else last_month
    months = months_between(add_months(first.day, 0), max(last, first.jump.month))
    return Finding(
        # Also the id of a yaw error, which the months after may show this jump to be.
        finding_id=f"{first.jump.turbine}/sensor/north/{first.jump.month:%Y-%m}",
        turbine=first.jump.turbine,
        kind="sensor_fault",
        first_month=months[0],
        last_month=months[-1],
        detected_month=first.jump.month,
        ongoing=end is None,
        evidence=wording.reading_evidence(episode),
        lost_kwh=0.0,
        months=tuple(FindingMonth(month, lost_kwh=0.0) for month in months),
        signal=DIRECTION if DIRECTION in first.turns else first.signal,
        onset_date=first.day,
        advice=wording.CHECK_READING,
        exhibits=tuple(exhibits_of(episode)),
    )


def _is_told(jump: Finding, findings: Sequence[Finding]) -> bool:
    """Whether the sensor checks have a fault of that direction at that time."""
    day = jump.onset_date or jump.first_month
    return any(
        f.kind == "sensor_fault"
        and f.turbine in (jump.turbine, None)
        and (f.onset_date or f.first_month) - APART <= day < add_months(f.last_month, 1) + APART
        and f.signal == jump.signal
        for f in findings
    )


def _of_loss(own: Finding, episode: Episode, change: PowerChange, energy_kwh: pd.Series) -> Finding:
    """A yaw error that the monthly index has not found, with the size across its day."""
    size, margin = change.performance.size, COVERAGE_FACTOR * change.performance.error
    months = tuple(_month(m.month, percent(size), episode, energy_kwh) for m in own.months)
    lost_kwh = sum(month.lost_kwh for month in months)
    return replace(
        own,
        kind="underperformance",
        cause="yaw",
        evidence=(
            f"Against its neighbours, it made {-percent(size):.1f} % less power in the same wind "
            f"{period_text(own.first_month, own.last_month, own.ongoing)}: "
            f"{energy_text(lost_kwh)} in all. {wording.turbine_evidence(episode)}"
        ),
        size_pct=percent(size),
        low_pct=percent(size - margin),
        high_pct=percent(size + margin),
        lost_kwh=lost_kwh,
        months=months,
        signal=episode.first.signal,
        advice=wording.turbine_advice(episode),
    )


def _joined(
    effect: Finding,
    own: Finding,
    episode: Episode,
    energy_kwh: pd.Series,
    settings: FindingSettings,
) -> Finding:
    """The effect's size and energy with the turn's days, under the id that was reported first."""
    is_reported = abs(episode.first.turn.deg) >= _least_yaw_deg(settings)
    first = own if is_reported and own.detected_month <= effect.detected_month else effect
    is_sure = episode.first.verdict is Verdict.YAW and doubts_only_the_anemometer(effect)
    effect = _between_turns(effect, own, episode, energy_kwh)
    evidence = f"{effect.evidence} {wording.turbine_evidence(episode)}"
    if own.ongoing and not effect.ongoing:
        evidence += " The power has come back, though the heading has not."
    if is_sure:
        effect = confirmed(replace(effect, evidence=evidence), wording.SETTLED)
        evidence = effect.evidence
    return replace(
        effect,
        finding_id=first.finding_id,
        detected_month=first.detected_month,
        evidence=evidence,
        signal=episode.first.signal,
        onset_date=own.onset_date,
        daily_onset=None,
        advice=wording.turbine_advice(episode),
        cause="yaw",
        exhibits=(*own.exhibits, *effect.exhibits),
    )


def _between_turns(loss: Finding, own: Finding, episode: Episode, energy_kwh: pd.Series) -> Finding:
    """The loss from the day of the turn to that of its repair, which the index sees only later."""
    is_repaired = not own.ongoing and own.last_month <= add_months(loss.last_month, 1)
    last, ongoing = (own.last_month, False) if is_repaired else (loss.last_month, loss.ongoing)
    first, whole = own.first_month, {month.month: month for month in loss.months}
    # A drift that the index has fitted is this step, blurred.
    stretch = stretch_of(loss.series)
    blurred = months_between(first, stretch.full) if stretch and stretch.is_gradual else []
    for month in (first, *blurred, *[last] * is_repaired):
        whole.pop(month, None)
    months = tuple(
        whole.get(month) or _month(month, loss.size_pct, episode, energy_kwh)
        for month in months_between(first, last)
    )
    lost_kwh = sum(month.lost_kwh for month in months if not math.isnan(month.lost_kwh))
    evidence = (
        GRADUALLY.sub("", loss.evidence, 1)
        .replace(
            period_text(loss.first_month, loss.last_month, loss.ongoing),
            period_text(first, last, ongoing),
            1,
        )
        .replace(f" {energy_text(loss.lost_kwh)}", f" {energy_text(lost_kwh)}", 1)
    )
    return replace(
        loss,
        first_month=first,
        last_month=last,
        ongoing=ongoing,
        months=months,
        lost_kwh=lost_kwh,
        evidence=evidence,
    )


def _month(month: date, size_pct: float, episode: Episode, energy_kwh: pd.Series) -> FindingMonth:
    """Lost energy = energy made on the episode's days × (1 / (1 + size) - 1)."""
    start = max(month, episode.first.day)
    end = min(add_months(month, 1), episode.end.day if episode.end else date.max)
    days = energy_kwh.index
    made_kwh = energy_kwh[(days >= pd.Timestamp(start)) & (days < pd.Timestamp(end))].sum()
    return FindingMonth(month, size_pct, float(made_kwh) * (1 / (1 + size_pct / 100) - 1))
