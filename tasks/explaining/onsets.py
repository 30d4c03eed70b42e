"""The first step: the day on which each finding began, where the daily figures can fix it."""

import re
from dataclasses import replace
from datetime import date, datetime, timedelta

import numpy as np

from windvitals.methods.findings.finding import Finding
from windvitals.methods.findings.onsets import Onset, spell_onset, step_onset
from windvitals.methods.findings.series import stretch_of
from windvitals.methods.records.calendar import add_months, day_of
from windvitals.tasks.explaining.days import SPELLS, Days
from windvitals.tasks.explaining.inquiry import Inquiry

# An event of the whole farm has its UTC start in its id.
FARM_EVENT = re.compile(r"farm-(\d{4}-\d\d-\d\dT\d{4})-\w+")


def with_onsets(inquiry: Inquiry, findings: list[Finding]) -> list[Finding]:
    """Sets `onset_date`. The last step makes the months and the evidence agree with it."""
    days, zone = Days(inquiry, findings), inquiry.run.zone
    shared = {(f.kind, part.month) for f in findings if f.turbine is None for part in f.months}

    def with_onset(finding: Finding) -> Finding:
        if finding.onset_date:
            return finding
        if finding.turbine is None and (event := FARM_EVENT.fullmatch(finding.finding_id)):
            onset = _exactly(day_of(datetime.strptime(event[1], "%Y-%m-%dT%H%M"), zone))
        elif finding.kind in SPELLS:
            onset = _of_spells(finding, days, (finding.kind, finding.first_month) in shared)
        else:
            onset = _of_change(finding, days, zone)
        day = onset.day if onset and onset.is_sharp else None
        return replace(finding, onset_date=day, daily_onset=onset)

    return [with_onset(finding) for finding in findings]


def _of_spells(finding: Finding, days: Days, is_shared: bool) -> Onset | None:
    """Hours that the other turbines had too belong to the farm's finding, if there is one."""
    spells = days.spells(finding)
    hours = (spells["hours"] - spells["others_hours"].fillna(0) * is_shared).clip(lower=0)
    return _exactly(spell_onset(hours, spells["past_midnight"] > 0, finding.first_month))


def _of_change(finding: Finding, days: Days, zone: str) -> Onset | None:
    """The monthly fit may be a month out either way, but no change begins after its detection."""
    stretch = stretch_of(finding.series)
    if stretch is None or stretch.is_gradual:
        return None
    ratios, _ = days.ratios(finding)
    last_month = min(add_months(stretch.full, 1), finding.detected_month, finding.last_month)
    first, last = add_months(stretch.first, -1), add_months(last_month, 1) - timedelta(days=1)
    level, weight = np.log(ratios["ratio"]), ratios["expected_kwh"]
    onset = step_onset(level, weight, first, last, stretch.sign, zone, ratios["elasticity"])
    return onset and onset.not_just_before(finding.first_month)


def _exactly(day: date | None) -> Onset | None:
    return Onset(day, day, day) if day else None
