"""Sensor faults as findings, and the doubt that they cast on others."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from windvitals.config.notes import Note
from windvitals.methods.findings.finding import Finding, FindingMonth, unconfirmed
from windvitals.methods.findings.wording import day_text
from windvitals.methods.records.calendar import SLOT, add_months, day_of
from windvitals.methods.sensors.faults import POWER, TEMPERATURE, TIME, WIND, Symptom
from windvitals.methods.sensors.wording import NAMES, consequence, describe

# A fault that comes back within this time is one episode. The wind may avoid north for longer.
MAX_GAP, MAX_GAP_ACROSS_NORTH = pd.Timedelta(days=31), pd.Timedelta(days=120)
# A calm can hide the start of one fault for this much longer on one turbine than on another.
TOGETHER = pd.Timedelta(days=2)
# The signals whose faults move a turbine's power curve or its comparison with the neighbours.
BEAR_ON_PERFORMANCE = (TEMPERATURE, "pressure_hpa", "air_density_kgm3", TIME)
EITHER = "No majority of the site's sensors is against it, so the fault may be another's."


@dataclass(frozen=True)
class SensorFaults:
    """The findings, the notes on shorter faults, and the `hours` without data that the findings
    explain, by `turbine` and `month`."""

    findings: list[Finding]
    notes: list[tuple[str | None, date, Note]]
    unmeasured: pd.DataFrame


def sensor_faults(
    spells: pd.DataFrame, turbines: int, last_month: date, zone: str, min_hours: float
) -> SensorFaults:
    """A finding for each episode in `sensor_spells`, and a note for one of under `min_hours`.

    An episode that most of the site's `turbines` begin together is one, of the whole farm.
    """
    findings, notes, reported = [], [], [spells[:0]]
    for episode in _joined(list(_episodes(_without_mirror_images(spells))), turbines):
        finding = _finding(episode, last_month, zone, min_hours)
        if sum(part.hours for part in finding.months) >= min_hours:
            findings.append(finding)
            reported.append(episode)
        else:
            note = Note("sensor_glitch", "info", finding.evidence)
            notes.append((finding.turbine, finding.first_month, note))
    unusable = pd.concat(reported).loc[lambda rows: rows["signal"].isin((POWER, WIND))]
    hours = unusable.groupby(["turbine", "month"], as_index=False)["hours"].sum()
    return SensorFaults(findings, notes, hours)


def doubted(findings: Sequence[Finding], spells: pd.DataFrame) -> list[Finding]:
    """The findings, with a change in performance unconfirmed if an unmended fault began with it."""
    unmended = spells[~spells["certain"] | (spells["signal"] == TIME)]
    starts = [e.iloc[0] for e in _episodes(unmended[unmended["signal"].isin(BEAR_ON_PERFORMANCE)])]

    def checked(finding: Finding) -> Finding:
        near = [add_months(finding.first_month, step) for step in (-1, 0, 1)]
        for spell in starts if finding.kind in ("underperformance", "improvement") else ():
            if spell["turbine"] == finding.turbine and spell["month"].date() in near:
                part = NAMES[spell["signal"]][1]
                return unconfirmed(finding, f"Its {part} parted from the others' at that time.")
        return finding

    return [checked(finding) for finding in findings]


def _without_mirror_images(spells: pd.DataFrame) -> pd.DataFrame:
    """Drops a tied spell if another turbine's sensor is known to be at fault around that time."""
    mirrored = pd.Series(False, spells.index)
    for episode in _episodes(spells[spells["signal"].isin(spells["signal"][~spells["certain"]])]):
        first = episode.iloc[0]
        if (known := episode[episode["certain"]]).size:
            other = (spells["signal"] == first["signal"]) & (spells["turbine"] != first["turbine"])
            during = spells["start_time"].between(
                known["start_time"].min(), episode["end_time"].max()
            )
            mirrored |= other & during & ~spells["certain"]
    return spells[~mirrored]


def _episodes(spells: pd.DataFrame) -> Iterator[pd.DataFrame]:
    for _, own in spells.sort_values("start_time").groupby(["turbine", "signal"], dropna=False):
        gap = own["start_time"] - own["end_time"].cummax().shift()
        longest = np.where(own["symptom"] == Symptom.ACROSS_NORTH, MAX_GAP_ACROSS_NORTH, MAX_GAP)
        yield from (episode for _, episode in own.groupby((gap > longest).cumsum()))


def _joined(episodes: list[pd.DataFrame], turbines: int) -> Iterator[pd.DataFrame]:
    """The episodes, with those that most turbines begin on one day and in one way put together."""
    alike = defaultdict(list)
    for episode in episodes:
        first = episode.iloc[0]
        if pd.isna(first["turbine"]) or not first["certain"]:
            yield episode
        else:
            alike[first["signal"], _symptom(episode)].append(episode)
    for (_, symptom), group in alike.items():
        within = MAX_GAP if symptom is Symptom.ACROSS_NORTH else TOGETHER
        group.sort(key=lambda episode: episode["start_time"].iloc[0])
        while group:
            limit = group[0]["start_time"].iloc[0] + within
            count = sum(episode["start_time"].iloc[0] <= limit for episode in group)
            count = count if count > max(1, turbines / 2) else 1
            yield pd.concat(group[:count])
            del group[:count]


def _symptom(episode: pd.DataFrame) -> Symptom:
    return Symptom(episode.groupby("symptom")["hours"].sum().idxmax())


def _finding(episode: pd.DataFrame, last_month: date, zone: str, min_hours: float) -> Finding:
    first, count = episode.iloc[0], max(episode["turbine"].nunique(), 1)
    by_month = episode.groupby("month")["hours"].sum() / count
    hours, symptom = by_month.sum(), _symptom(episode)
    turbine, signal = (None if pd.isna(first["turbine"]) else first["turbine"]), first["signal"]
    typical = episode[episode["symptom"] == symptom].sort_values("hours").iloc[-1]
    seen, advice = describe(signal, symptom, typical["size"], typical["whole_record"])
    since, until = day_of(first["start_time"], zone), day_of(episode["end_time"].max() - SLOT, zone)
    ongoing = bool((episode["open_ended"] & (episode["month"] == pd.Timestamp(last_month))).any())
    period = f"from {day_text(since)} to {day_text(until)}"
    period = f"on {day_text(since)}" if since == until else period
    certain = bool(episode["certain"].any())
    effect = consequence(signal, certain, episode["replaced_hours"].sum() > count * hours / 2)
    if symptom is Symptom.ACROSS_NORTH:
        effect = "Those records are taken as north."
    if turbine is None:
        seen, signal = f"On the mast, {seen[0].lower()}{seen[1:]}", f"mast_{signal}"
        effect = "Those values are not used."
    place = turbine or "mast"
    if count > 1:
        seen, turbine, place = f"On {count} turbines, {seen[0].lower()}{seen[1:]}", None, "farm"
    finding = Finding(
        finding_id=f"{place}/sensor/{signal}/{since}",
        turbine=turbine,
        kind="sensor_fault",
        first_month=by_month.index[0].date(),
        last_month=by_month.index[-1].date(),
        detected_month=by_month.index[(by_month.cumsum() >= min_hours).argmax()].date(),
        ongoing=ongoing,
        evidence=(
            f"{seen} {f'since {day_text(since)}' if ongoing else period}, "
            f"for {hours:,.{0 if hours >= 10 else 1}f} hours "
            f"{'each' if count > 1 else 'in all'}. {effect}"
        ),
        lost_kwh=0.0,
        months=tuple(FindingMonth(m.date(), lost_kwh=0.0, hours=h) for m, h in by_month.items()),
        signal=signal,
        onset_date=since,
        advice=advice,
    )
    return finding if certain else unconfirmed(finding, EITHER)
