"""Findings from changes in a turbine's performance: losses, gains and anemometer shifts."""

import math
from dataclasses import dataclass

import numpy as np

from windvitals.config.findings import FindingSettings
from windvitals.methods.health.changes import Change, Estimate, Fit, fit_changes
from windvitals.methods.health.detection import detect
from windvitals.methods.health.diagnosis import Diagnosis, diagnose, is_own_change
from windvitals.methods.health.episodes import Episode, group_changes
from windvitals.methods.health.finding import Finding, Kind
from windvitals.methods.health.noise import Series
from windvitals.methods.health.record import Record
from windvitals.methods.health.wording import energy_text, month_text, percent, period_text

# Student's 97.5 % point for the dozen or so months from which the noise is learnt.
COVERAGE_FACTOR = 2.2
# A change that later months shrink to this share of the least reported size is over.
FADED_SHARE = 0.5


@dataclass(frozen=True)
class _Course:
    """The changes found in one of a turbine's series, with their sizes."""

    record: Record
    series: Series
    changes: list[Change]
    fit: Fit
    min_size: float

    @classmethod
    def of(cls, record: Record, views: list[Series], settings: FindingSettings) -> "_Course":
        """Sizes are those of the first view."""
        min_size = -math.log1p(-settings.min_change_pct / 100)
        changes = detect(views, settings.threshold_sigma, min_size)
        return cls(record, views[0], changes, fit_changes(views[0], changes), min_size)

    def has_faded(self, episode: Episode) -> bool:
        sign = self.changes[episode.parts[-1]].sign
        return sign * self.fit.total(episode.parts).size < FADED_SHARE * self.min_size

    def last_month(self, episode: Episode) -> int:
        if episode.ended_by is not None:
            end = self.changes[episode.ended_by].full
        elif self.has_faded(episode):
            end = self.changes[episode.parts[-1]].detected + 1
        else:
            end = self.series.known.size
        return int(np.flatnonzero(self.series.known[:end])[-1])

    def lost_kwh(self, episode: Episode) -> float:
        """What the turbine would have made without this episode, less what it made."""
        months = self.series.known.size
        level = self.fit.total(episode.parts).size * self.changes[episode.parts[-1]].progress(
            months
        )
        for number in episode.eased_by:
            level += self.fit.sizes[number] * self.changes[number].progress(months)
        if episode.ended_by is not None:
            level *= 1 - self.changes[episode.ended_by].progress(months)
        # An episode on top of this one has its own loss, and must not hide this one's.
        later = [
            n for n in range(episode.parts[-1] + 1, len(self.changes)) if n != episode.ended_by
        ]
        on_top = sum(
            self.fit.sizes[n] * self.changes[n].progress(months)
            for n in later
            if n not in episode.eased_by and self.changes[n].first <= self.last_month(episode)
        )
        lost_kwh = self.record.columns["own_energy_kwh"] * np.exp(-on_top) * np.expm1(-level)
        return float(lost_kwh[: self.last_month(episode) + 1].sum())


def performance_findings(record: Record, settings: FindingSettings) -> list[Finding]:
    """Episodes against the neighbours and, where there were none, against the own baseline."""
    findings = _against_neighbours(record, settings) if record.fleet.known.any() else []
    alone = ~record.fleet.known & np.isfinite(record.columns["own_ratio"])
    if not alone.any():
        return findings
    course = _Course.of(record, [record.own], settings)
    for episode in group_changes(course.changes, course.fit, course.min_size, lambda _: False):
        change = course.changes[episode.parts[-1]]
        first, detected = record.date_of(change.first), record.date_of(change.detected)
        same = any(first <= f.detected_month <= detected for f in findings)
        if alone[change.first] and alone[change.detected] and not same:
            findings.append(_finding(course, episode, None))
    return findings


def _against_neighbours(record: Record, settings: FindingSettings) -> list[Finding]:
    course = _Course.of(record, [record.fleet, record.strong], settings)

    def is_own(episode: Episode) -> bool:
        return is_own_change(record, course.changes, episode.parts)

    def diagnosis(episode: Episode) -> Diagnosis:
        return diagnose(record, course.changes, episode.parts)

    def is_lasting(gain: Episode) -> bool:
        return is_own(gain) and diagnosis(gain).cause != "anemometer"

    episodes = group_changes(course.changes, course.fit, course.min_size, is_lasting)
    return [_finding(course, episode, diagnosis(episode)) for episode in filter(is_own, episodes)]


def _finding(course: _Course, episode: Episode, diagnosis: Diagnosis | None) -> Finding:
    record, change = course.record, course.changes[episode.parts[-1]]
    size = course.fit.total(episode.parts)
    first, last = record.date_of(change.first), record.date_of(course.last_month(episode))
    ongoing = episode.ended_by is None and not course.has_faded(episode)
    period = period_text(first, last, ongoing)
    kind: Kind
    if diagnosis and diagnosis.cause == "anemometer":
        evidence = _sensor_evidence(size, diagnosis, period)
        kind, size, lost_kwh = "anemometer_shift", diagnosis.shift, 0.0
    else:
        kind = "improvement" if change.sign > 0 else "underperformance"
        lost_kwh = course.lost_kwh(episode)
        against = "its neighbours" if diagnosis else "its own earlier months"
        amount = f"{'a further ' * episode.inside_another}{abs(percent(size.size)):.1f} %"
        evidence = (
            f"Against {against}, it made {amount} {'more' if size.size > 0 else 'less'} power in "
            f"the same wind {period}{_history_text(course, episode)}: {energy_text(lost_kwh)} in "
            f"all. {_cause_evidence(record, diagnosis)}"
        )
    detected = record.date_of(change.detected)
    return Finding(
        # Without the kind or the onset, both of which later months may correct.
        finding_id=f"{record.turbine}/performance/{detected:%Y-%m}",
        turbine=record.turbine,
        kind=kind,
        first_month=first,
        last_month=last,
        detected_month=detected,
        ongoing=ongoing,
        evidence=evidence,
        size_pct=percent(size.size),
        low_pct=percent(size.size - COVERAGE_FACTOR * size.error),
        high_pct=percent(size.size + COVERAGE_FACTOR * size.error),
        lost_kwh=lost_kwh,
    )


def _history_text(course: _Course, episode: Episode) -> str:
    change, remarks = course.changes[episode.parts[-1]], []
    if change.gradual:
        remarks.append(f"reached gradually by {month_text(course.record.date_of(change.full))}")
    if episode.eased_by:
        eased = course.record.date_of(course.changes[episode.eased_by[-1]].first)
        remarks.append(f"partly reversed in {month_text(eased)}")
    if course.has_faded(episode):
        remarks.append("which later months did not bear out")
    return "".join(f", {remark}" for remark in remarks)


def _cause_evidence(record: Record, diagnosis: Diagnosis | None) -> str:
    if diagnosis is None:
        return "Without a neighbour the data cannot tell the rotor from the anemometer."
    others = "its only neighbour" if record.has_one_neighbour else "the neighbours"
    seen = (
        f"Beside {others} its power moved {percent(diagnosis.power.size):+.1f} % and its wind "
        f"speed {percent(diagnosis.wind.size):+.1f} %"
    )
    if diagnosis.cause == "rotor" and diagnosis.even:
        return f"{seen}, and the change holds in strong wind: the rotor, not the anemometer."
    if diagnosis.cause == "rotor":
        return f"{seen}, which points to the rotor, not the anemometer."
    return f"{seen}, which cannot tell the rotor from the anemometer."


def _sensor_evidence(size: Estimate, diagnosis: Diagnosis, period: str) -> str:
    shift = percent(diagnosis.shift.size)
    return (
        f"The anemometer read {abs(shift):.1f} % {'high' if shift > 0 else 'low'} {period}, which "
        f"makes the turbine seem {abs(percent(size.size)):.1f} % "
        f"{'worse' if size.size < 0 else 'better'}. Beside the neighbours its wind speed moved "
        f"{percent(diagnosis.wind.size):+.1f} % and its power {percent(diagnosis.power.size):+.1f} "
        "%, so no energy is counted as lost."
    )
