"""Findings from changes in a turbine's performance: losses, gains and anemometer shifts."""

import math
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from windvitals.config.findings import FindingSettings
from windvitals.config.notes import Note
from windvitals.methods.changes.detection import detect
from windvitals.methods.changes.diagnosis import ROTOR_ODDS, Diagnosis, diagnose, is_own_change
from windvitals.methods.changes.episodes import Episode, group_changes
from windvitals.methods.changes.indices import Indices
from windvitals.methods.changes.noise import IndexSeries
from windvitals.methods.changes.sizes import Change, ChangeFit, Estimate, fit_changes
from windvitals.methods.changes.steps import within_months
from windvitals.methods.findings.finding import Finding, FindingMonth, Kind, unconfirmed
from windvitals.methods.findings.tested import tested_series
from windvitals.methods.findings.wording import energy_text, month_text, percent, period_text
from windvitals.methods.records.arrays import BoolArray, FloatArray

# Student's 97.5 % point for the dozen or so months from which the noise is learnt.
COVERAGE_FACTOR = 2.2
# A finding is withdrawn when later months shrink it to this share of the least reported size,
# or to within its own interval of nothing.
FADED_SHARE = 0.5
# Power against the neighbours' must fall by so many standard errors to be a loss of its own.
LOST_POWER_SIGMAS = 2.5
# A season's wakes can hide an anemometer's shift from the neighbours for less than this long.
SEASON_MONTHS = 4
TOO_EARLY = (
    "But strong wind does not bear that out, and in so few months the season's wakes may hide a "
    "shift of the anemometer."
)
CHECK_ANEMOMETER = (
    "Check the anemometer and its transfer function, against a mast or lidar if there is one, "
    "before any claim."
)
CHECK_ROTOR = (
    "Have the blades inspected for dirt, damage and lost add-ons, and their zero pitch and the yaw "
    "alignment measured. Ask what was done to the turbine or its software at that time."
)
EXPLAIN_GAIN = (
    "Ask what was done to the turbine or its software at that time. If it was meant, and is within "
    "the turbine's limits, the other turbines may gain from it too."
)
CHECK_BOTH = (
    "Have the anemometer checked first. If the power stays low beside the neighbours, have the "
    "blades, their zero pitch and the yaw alignment checked."
)
CHECK_NEIGHBOUR = "Ask what was done to either turbine at that time, and check both anemometers."


@dataclass(frozen=True)
class Course:
    """The changes in one of a turbine's indices, with their sizes in each view of it."""

    indices: Indices
    known: BoolArray
    changes: list[Change]
    fits: list[ChangeFit]
    min_size: float

    @classmethod
    def of(cls, indices: Indices, views: list[IndexSeries], settings: FindingSettings) -> "Course":
        min_size = -math.log1p(-settings.min_change_pct / 100)
        changes = within_months(views[0], detect(views, settings.threshold_sigma, min_size))
        fits = [fit_changes(view, changes) for view in views]
        return cls(indices, views[0].known, changes, fits, min_size)

    @property
    def fit(self) -> ChangeFit:
        """The first view is the one in energy, which gives the sizes."""
        return self.fits[0]

    def onset(self, episode: Episode) -> Change:
        return self.changes[episode.parts[-1]]

    def follows_work(self, episode: Episode) -> bool:
        """Whether it began with an upgrade or repair in the journal."""
        renewed = self.indices.renewed
        return renewed is not None and bool(renewed[self.onset(episode).first])

    def holds(self, episode: Episode) -> bool:
        """Whether all the months since still bear the episode out."""
        sign, sizes = self.onset(episode).sign, [fit.total(episode.parts) for fit in self.fits]
        clear = any(sign * size.size > COVERAGE_FACTOR * size.error for size in sizes)
        return clear and sign * sizes[0].size > FADED_SHARE * self.min_size

    def last_month(self, episode: Episode) -> int:
        end = None if episode.ended_by is None else self.changes[episode.ended_by].full
        return int(np.flatnonzero(self.known[:end])[-1])

    def lost_kwh(self, episode: Episode) -> FloatArray:
        """By month, what the turbine would have made without this episode, less what it made."""
        months, last = self.known.size, self.last_month(episode)
        level = self.fit.total(episode.parts).size * self.onset(episode).progress(months)
        level += self._effect(episode.eased_by)
        if episode.ended_by is not None:
            level *= 1 - self.changes[episode.ended_by].progress(months)
        # An episode on top of this one has its own loss, and must not hide this one's.
        later = range(episode.parts[-1] + 1, episode.ended_by or len(self.changes))
        on_top = self._effect([number for number in later if number not in episode.eased_by])
        lost_kwh = self.indices.columns["own_energy_kwh"] * np.exp(-on_top) * np.expm1(-level)
        return lost_kwh[: last + 1]

    def months(
        self, episode: Episode, size: float, lost_kwh: FloatArray
    ) -> tuple[FindingMonth, ...]:
        """The episode month by month. A drift has its full size only once it has arrived."""
        onset = self.onset(episode)
        share = onset.progress(lost_kwh.size) if onset.gradual else np.ones(lost_kwh.size)
        return tuple(
            FindingMonth(self.indices.date_of(n), percent(size * share[n]), float(lost_kwh[n]))
            for n in range(onset.first, lost_kwh.size)
        )

    def _effect(self, numbers: list[int]) -> FloatArray:
        months = self.known.size
        parts = (self.fit.sizes[n] * self.changes[n].progress(months) for n in numbers)
        return sum(parts, np.zeros(months))


def performance_findings(
    indices: Indices, settings: FindingSettings
) -> tuple[list[Finding], list[tuple[date, Note]]]:
    """Episodes against the neighbours and, where there were none, against the own baseline.

    One that was raised and did not hold becomes a note.
    """
    raised = _against_neighbours(indices, settings) if indices.fleet.known.any() else []
    alone = ~indices.fleet.known & np.isfinite(indices.columns["own_ratio"])
    if alone.any():
        course = Course.of(indices, [indices.own], settings)
        episodes = group_changes(
            course.changes, course.fit, course.min_size, lambda _: False, None, course.follows_work
        )
        for episode in episodes:
            onset, found = course.onset(episode), _finding(course, episode, None)
            told = any(
                found.first_month <= f.detected_month <= found.detected_month for f, _ in raised
            )
            if alone[onset.first] and alone[onset.detected] and not told:
                raised.append((found, course.holds(episode)))
    withdrawn = [(f.detected_month, _withdrawal(f)) for f, holds in raised if not holds]
    return [finding for finding, holds in raised if holds], withdrawn


def _against_neighbours(indices: Indices, settings: FindingSettings) -> list[tuple[Finding, bool]]:
    """Each finding that was raised, and whether it holds."""
    course = Course.of(indices, [indices.fleet, indices.strong], settings)

    def is_own(episode: Episode) -> bool:
        return is_own_change(indices, course.changes, episode.parts)

    def diagnosis(episode: Episode) -> Diagnosis:
        return diagnose(indices, course.changes, episode.parts)

    def is_lasting(gain: Episode) -> bool:
        return is_own(gain) and diagnosis(gain).cause != "anemometer"

    def is_masked(episode: Episode, number: int) -> bool:
        """An anemometer that starts to read low is no repair of a weak rotor."""
        is_loss = course.onset(episode).sign < 0 and diagnosis(episode).cause == "rotor"
        return is_loss and diagnosis(Episode([number])).cause == "anemometer"

    def is_expected(gain: Episode) -> bool:
        return course.follows_work(gain) and is_lasting(gain)

    episodes = group_changes(
        course.changes, course.fit, course.min_size, is_lasting, is_masked, is_expected
    )
    diagnosed = [(episode, diagnosis(episode)) for episode in filter(is_own, episodes)]
    by_sensor = [episode for episode, found in diagnosed if found.cause == "anemometer"]
    raised = [
        (finding, course.holds(episode))
        for episode, found in diagnosed
        if not _is_season_of(by_sensor, course, episode)
        for finding in _findings(course, episode, found)
    ]
    shifts = [f for f, holds in raised if holds and f.kind == "anemometer_shift"]
    return [(f, holds) for f, holds in raised if not _is_swing_of(shifts, f)]


def _is_season_of(shifts: list[Episode], course: Course, episode: Episode) -> bool:
    """Whether the episode fades once an anemometer's earlier shift may swing with the season."""
    began = episode.parts[-1]
    earlier = [s for s in shifts if s.parts[-1] < began < (s.ended_by or len(course.changes))]
    if not earlier or episode in shifts:
        return False
    of_wind = {number for s in earlier for number in (s.parts[-1], *s.eased_by, s.ended_by)}
    as_wind = [n in of_wind and n not in episode.parts for n in range(len(course.changes))]
    views = course.indices.fleet, course.indices.strong
    fits = [fit_changes(view, course.changes, as_wind) for view in views]
    return not replace(course, fits=fits).holds(episode)


def _is_swing_of(shifts: list[Finding], gain: Finding) -> bool:
    """A low anemometer flatters most in calm months, which looks like a gain on top of it."""
    return (gain.kind, gain.certainty) == ("improvement", "unconfirmed") and any(
        shift.size_pct < 0 and shift.first_month < gain.first_month <= shift.last_month
        for shift in shifts
    )


def _findings(course: Course, episode: Episode, diagnosis: Diagnosis) -> list[Finding]:
    """The episode's finding, and a possible loss beside it if a shifted anemometer hides one."""
    finding, power = _finding(course, episode, diagnosis), diagnosis.power
    if finding.kind != "anemometer_shift" or not _has_lost_power(diagnosis):
        return [finding]
    first, last = course.onset(episode).first, course.last_month(episode)
    lost_kwh = course.indices.columns["own_energy_kwh"][first : last + 1] * math.expm1(-power.size)
    period = period_text(finding.first_month, finding.last_month, finding.ongoing)
    loss = replace(
        finding,
        finding_id=f"{finding.finding_id}/power",
        kind="underperformance",
        cause="unknown",
        advice=CHECK_BOTH,
        evidence=(
            f"Beside its neighbours it made {-percent(power.size):.1f} % less power {period}: "
            f"{energy_text(lost_kwh.sum())} in all."
        ),
        size_pct=percent(power.size),
        low_pct=percent(power.size - COVERAGE_FACTOR * power.error),
        high_pct=percent(power.size + COVERAGE_FACTOR * power.error),
        lost_kwh=float(lost_kwh.sum()),
        months=tuple(
            FindingMonth(part.month, percent(power.size), float(kwh))
            for part, kwh in zip(finding.months, lost_kwh, strict=True)
        ),
    )
    return [
        finding,
        unconfirmed(loss, "Its anemometer shifted too, so its curve cannot show this."),
    ]


def _has_lost_power(diagnosis: Diagnosis) -> bool:
    return diagnosis.power.size < -LOST_POWER_SIGMAS * diagnosis.power.error


def _finding(course: Course, episode: Episode, diagnosis: Diagnosis | None) -> Finding:
    indices, onset, size = course.indices, course.onset(episode), course.fit.total(episode.parts)
    first, last = indices.date_of(onset.first), indices.date_of(course.last_month(episode))
    period = period_text(first, last, ongoing=episode.ended_by is None)
    kind: Kind
    if diagnosis and diagnosis.cause == "anemometer":
        evidence = _sensor_evidence(size, diagnosis, period)
        kind, size = "anemometer_shift", diagnosis.shift
        by_month_kwh = np.zeros(course.last_month(episode) + 1)
    else:
        kind = "improvement" if onset.sign > 0 else "underperformance"
        by_month_kwh = course.lost_kwh(episode)
        lost_kwh = float(by_month_kwh.sum())
        against = "its neighbours" if diagnosis else "its own earlier months"
        amount = f"{'a further ' * episode.inside_another}{abs(percent(size.size)):.1f} %"
        evidence = (
            f"Against {against}, it made {amount} {'more' if size.size > 0 else 'less'} power in "
            f"the same wind {period}{_course_text(course, episode)}: {energy_text(lost_kwh)} in "
            "all."
        )
        if diagnosis and diagnosis.cause == "rotor":
            evidence += f" {_cause_evidence(indices, diagnosis)}"
    detected = indices.date_of(onset.detected)
    finding = Finding(
        # Without the kind or the onset, both of which later months may correct.
        finding_id=f"{indices.turbine}/performance/{detected:%Y-%m}",
        turbine=indices.turbine,
        kind=kind,
        first_month=first,
        last_month=last,
        detected_month=detected,
        ongoing=episode.ended_by is None,
        evidence=evidence,
        size_pct=percent(size.size),
        low_pct=percent(size.size - COVERAGE_FACTOR * size.error),
        high_pct=percent(size.size + COVERAGE_FACTOR * size.error),
        lost_kwh=float(by_month_kwh.sum()),
        months=course.months(episode, size.size, by_month_kwh),
        series=tested_series(
            indices, "fleet_ratio" if diagnosis else "own_ratio", course.changes, episode.parts
        ),
        cause=diagnosis.cause if diagnosis else "unknown",
        advice=EXPLAIN_GAIN if kind == "improvement" else CHECK_ROTOR,
    )
    if kind == "anemometer_shift":
        finding = replace(finding, advice="Have the anemometer and its transfer function checked.")
    elif diagnosis is None or diagnosis.cause == "unknown":
        doubt = _cause_evidence(indices, diagnosis)
        finding = replace(unconfirmed(finding, doubt), advice=CHECK_ANEMOMETER)
    elif diagnosis.cause == "rotor" and not diagnosis.even and len(finding.months) < SEASON_MONTHS:
        finding = replace(unconfirmed(finding, TOO_EARLY), advice=CHECK_ANEMOMETER)
    if diagnosis and diagnosis.may_be_neighbours:
        finding = unconfirmed(finding, "It may be its only neighbour that changed, the other way.")
        finding = replace(finding, advice=CHECK_NEIGHBOUR)
    return finding


def _course_text(course: Course, episode: Episode) -> str:
    text, onset = "", course.onset(episode)
    if onset.gradual:
        text += f", reached gradually by {month_text(course.indices.date_of(onset.full))}"
    if episode.eased_by:
        eased = course.indices.date_of(course.changes[episode.eased_by[-1]].first)
        left = course.fit.total([*episode.parts, *episode.eased_by]).size
        text += f", partly reversed in {month_text(eased)} to {abs(percent(left)):.1f} %"
    return text


def _cause_evidence(indices: Indices, diagnosis: Diagnosis | None) -> str:
    if diagnosis is None:
        return "Without a neighbour the data cannot tell the rotor from the anemometer."
    others = "its only neighbour" if indices.has_one_neighbour else "the neighbours"
    seen = (
        f"Beside {others} its power moved {percent(diagnosis.power.size):+z.1f} % and its wind "
        f"speed {percent(diagnosis.wind.size):+z.1f} %"
    )
    if diagnosis.log_odds > math.log(ROTOR_ODDS):
        return f"{seen}: probably the anemometer and not the rotor, but not yet surely."
    if diagnosis.cause != "rotor":
        return f"{seen}, which cannot tell the rotor from the anemometer."
    if diagnosis.even:
        return f"{seen}, and the change holds in strong wind: the rotor, not the anemometer."
    return f"{seen}, which points to the rotor, not the anemometer."


def _sensor_evidence(size: Estimate, diagnosis: Diagnosis, period: str) -> str:
    shift = percent(diagnosis.shift.size)
    return (
        f"The anemometer read {abs(shift):.1f} % {'high' if shift > 0 else 'low'} {period}, which "
        f"makes the turbine seem {abs(percent(size.size)):.1f} % "
        f"{'worse' if size.size < 0 else 'better'}. Beside the neighbours its wind speed moved "
        f"{percent(diagnosis.wind.size):+z.1f} % and its power "
        f"{percent(diagnosis.power.size):+z.1f} %"
        f"{'' if _has_lost_power(diagnosis) else ', so no energy is counted as lost'}."
    )


def _withdrawal(finding: Finding) -> Note:
    return Note(
        "finding_withdrawn",
        "info",
        f"The finding {finding.finding_id} is withdrawn: with the months since, the change is "
        f"{finding.size_pct:+z.1f} % ({finding.low_pct:+z.1f} to {finding.high_pct:+z.1f} %).",
    )


def doubts_only_the_anemometer(loss: Finding) -> bool:
    """That doubt is the first to be given, so any other would stand after it."""
    return (
        (loss.kind, loss.certainty) == ("underperformance", "unconfirmed")
        and loss.advice == CHECK_ANEMOMETER
        and loss.evidence.endswith("anemometer.")
    )
