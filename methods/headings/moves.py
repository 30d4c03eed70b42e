"""Each jump of a heading, measured with all the days since and held against the power."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np
import pandas as pd

from windvitals.methods.findings.finding import OPEN_CAUSES, Finding
from windvitals.methods.findings.series import stretch_of
from windvitals.methods.fleet.vanes import wrap_deg
from windvitals.methods.headings.differences import SIGNALS, Differences
from windvitals.methods.headings.jumps import MIN_TURN_DEG, WINDOWS_DAYS, are_together
from windvitals.methods.headings.power import Periods, PowerChange, power_change
from windvitals.methods.headings.turns import Jump, Turn, stretches, turn_at
from windvitals.methods.headings.verdicts import MAX_YAW_DEG, Verdict, judge
from windvitals.methods.records.calendar import add_months
from windvitals.methods.sensors.faults import DIRECTION, NACELLE

CHANGES = ("underperformance", "improvement", "anemometer_shift", "setting_change")
# The power is compared over so long on each side. More would bring in another season.
SIDE = timedelta(days=120)
# The monthly index dates a small change to within so many months.
NEAR_MONTHS = 3
# A change that the daily figures put further than this from the jump is another one.
APART = timedelta(days=10)
# Unless it is no more than this many times the jump's own: then it was only dated badly.
SAME_SIZE = 1.5
# Work on the yaw system may leave the reading far off for so long, and then a little askew.
BRIEFLY = timedelta(days=31)


@dataclass(frozen=True)
class Move:
    """A jump with its `turns` by signal, the change of power, and what that says of it.

    `effect` is the detector's finding of the same loss or gain. `step_deg` is the jump by itself:
    after a reading that was briefly far off, `turns` are from the heading before that.
    """

    jump: Jump
    days: Sequence[date]
    turns: Mapping[str, Turn]
    change: PowerChange | None
    verdict: Verdict
    effect: Finding | None
    step_deg: float

    @property
    def signal(self) -> str:
        """The nacelle's direction if that turned, or else the wind's."""
        return next(iter(self.turns))

    @property
    def turn(self) -> Turn:
        return self.turns[self.signal]

    @property
    def day(self) -> date:
        return self.jump.day


def moves_of(
    turbine: str,
    differences: Differences,
    power_days: pd.DataFrame,
    jumps: Sequence[Jump],
    findings: Sequence[Finding],
) -> Iterator[Move]:
    """The turbine's jumps that the days since still bear out.

    Args:
        power_days: Its rows of `fleet_days`, one per day and neighbour.
        jumps: Those of the whole farm.
        findings: All so far.
    """
    changes = [f for f in findings if f.kind in CHANGES and f.turbine and not _is_level(f)]
    own = [f for f in changes if f.turbine == turbine]
    changed = defaultdict[str, list[date]](list)
    for finding in changes:
        changed[finding.turbine or ""] += _days_of(finding)
    last: Move | None = None
    for jump in (jump for jump in jumps if jump.turbine == turbine):
        place = int(np.searchsorted(differences.days, np.datetime64(jump.day)))
        measured = _turns(differences, jump, place, jumps)
        turns = {name: turn for name, turn in measured.items() if abs(turn.deg) >= MIN_TURN_DEG}
        if not turns:
            continue
        step_deg, began = next(iter(turns.values())).deg, jump.day
        if last and jump.day - last.day <= BRIEFLY and (net := _from_before(last, turns)):
            turns, began = net, last.day
        last_old = differences.days[differences.days < np.datetime64(began)][-1].item()
        periods = _periods(jump, last_old, jumps, own)
        # If all neighbours seem to have changed too, that is the mirror image of this change.
        change = power_change(power_days, turbine, periods, changed)
        change = change or power_change(power_days, turbine, periods, {})
        effect, angle_deg = _effect(jump.day, change, own), next(iter(turns.values())).deg
        verdict = judge(angle_deg, change, is_detected=effect is not None)
        if NACELLE in measured and NACELLE not in turns and DIRECTION in turns:
            verdict = Verdict.NACELLE_STAYED
        elif verdict.is_turbine and any(_is_rival(finding, jump.day) for finding in own):
            verdict = Verdict.OTHER_CAUSE
        last = Move(jump, differences.days.tolist(), turns, change, verdict, effect, step_deg)
        yield last


def _from_before(last: Move, turns: Mapping[str, Turn]) -> dict[str, Turn]:
    """The turns added to the last move's, if that was beyond any yaw error and the sum is not."""
    net = {}
    for signal in (signal for signal in turns if signal in last.turns):
        turn, earlier = turns[signal], last.turns[signal]
        deg = float(wrap_deg(np.array(turn.deg + earlier.deg)))
        if MIN_TURN_DEG <= abs(deg) <= MAX_YAW_DEG < abs(earlier.deg):
            error_deg = math.hypot(turn.error_deg, earlier.error_deg)
            daily_deg = wrap_deg(turn.daily_deg + earlier.deg)
            net[signal] = replace(turn, deg=deg, error_deg=error_deg, daily_deg=daily_deg)
    return net


def _turns(
    differences: Differences, jump: Jump, place: int, jumps: Sequence[Jump]
) -> dict[str, Turn]:
    """Of each signal that can tell. A neighbour serves only between its own jumps."""
    others = [j for j in jumps if j != jump and not (jump.tied and are_together(j, jump))]
    theirs = stretches(differences, jump.turbine, (j for j in others if j.turbine != jump.turbine))
    steady = replace(
        differences, deg=np.where(theirs == theirs[:, [place]], differences.deg, np.nan)
    )
    stretch = stretches(differences, jump.turbine, others)
    turns = (turn_at(steady, n, stretch, place, max(WINDOWS_DAYS)) for n in range(len(SIGNALS)))
    return {signal: turn for signal, turn in zip(SIGNALS, turns, strict=True) if turn}


def _periods(jump: Jump, last_old: date, jumps: Sequence[Jump], own: Sequence[Finding]) -> Periods:
    """Up to SIDE on each side, and no further than anything else that happened to the turbine."""
    bounds = [other.day for other in jumps if other.turbine == jump.turbine]
    for finding in own:
        began, *ended = _days_of(finding)
        bounds += [] if _began_with(finding, jump.day) else [began]
        bounds += [day for day in ended if abs(day - jump.day) > timedelta(days=31)]
    change = last_old + timedelta(days=1)
    start = max([change - SIDE, *(day for day in bounds if day <= last_old)])
    end = min([jump.day + SIDE, *(day for day in bounds if day > jump.day)])
    return Periods(start, change, jump.day, end)


def _effect(day: date, change: PowerChange | None, own: Sequence[Finding]) -> Finding | None:
    """The nearest finding that is this change of power, and has no cause yet."""
    if change is None:
        return None
    size_pct = 100 * change.performance.size
    same = [
        f
        for f in own
        if f.kind in ("underperformance", "improvement") and f.cause in OPEN_CAUSES
        if f.size_pct * size_pct > 0 and _is_near(f, day) and f.last_month >= add_months(day, 0)
        if _began_with(f, day) or abs(f.size_pct) <= SAME_SIZE * abs(size_pct)
    ]
    return min(same, key=lambda f: abs(_days_of(f)[0] - day), default=None)


def _is_rival(finding: Finding, day: date) -> bool:
    return finding.cause not in OPEN_CAUSES and _began_with(finding, day)


def _is_level(finding: Finding) -> bool:
    """Whether it is of a level that has always been so, and of no change."""
    rest = finding.finding_id.removeprefix(finding.turbine or "")
    return rest.startswith("/warranty/") or rest.endswith("/first_day")


def _days_of(finding: Finding) -> list[date]:
    """When it began and, if it is over, about when it ended."""
    began = finding.onset_date or finding.first_month.replace(day=15)
    return [began] if finding.ongoing else [began, finding.last_month.replace(day=15)]


def _is_near(finding: Finding, day: date) -> bool:
    stretch = stretch_of(finding.series)
    last = max(add_months(finding.first_month, NEAR_MONTHS), stretch.full if stretch else date.min)
    return add_months(finding.first_month, -NEAR_MONTHS) <= add_months(day, 0) <= last


def _began_with(finding: Finding, day: date) -> bool:
    """Whether it may have begun on that day, for all that its own dating says."""
    if finding.onset_date is None:
        return _is_near(finding, day)
    daily = finding.daily_onset
    if daily and daily.day == finding.onset_date:
        return daily.earliest - APART <= day <= daily.latest + APART
    return abs(finding.onset_date - day) <= APART
