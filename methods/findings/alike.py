"""A lasting change that all turbines show against their own baselines.

It cancels between neighbours. It may be every anemometer, as after a software update, or every
rotor, and nacelle data cannot tell which.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from windvitals.config.findings import FindingSettings
from windvitals.config.notes import Note
from windvitals.methods.changes.episodes import Episode, group_changes
from windvitals.methods.changes.indices import Indices
from windvitals.methods.changes.sizes import fit_changes
from windvitals.methods.findings.finding import Finding, unconfirmed
from windvitals.methods.findings.performance import COVERAGE_FACTOR, Course
from windvitals.methods.findings.tested import tested_series
from windvitals.methods.findings.together import FARM_SHARE
from windvitals.methods.findings.wording import energy_text, month_text, percent, period_text
from windvitals.methods.records.calendar import add_months

# The plain comparison with the neighbours bears a change out if it shows this share of it.
BORNE_OUT_SHARE = 0.5
# Equal changes of the anemometers set turbines apart by about this share of the farm's change.
UNEVEN_SHARE = 0.25
ADVICE = (
    "Ask whether the anemometers, their transfer function or the controllers were changed then. A "
    "mast, a lidar or a farm nearby can show whether energy is at stake. If none is, set "
    "[baseline] to the time since."
)


def common_changes(turbines: Sequence[Indices], settings: FindingSettings) -> list[Finding]:
    """One unconfirmed finding for each episode in the median turbine's index that all share."""
    if len(turbines) < 2:
        return []
    own_ratios = _side_by_side(turbines, "own_ratio")
    farm = _median_turbine(turbines)
    if np.isnan(farm.columns["own_ratio"]).all():
        return []
    course = Course.of(farm, [farm.own, farm.own_as_wind], settings)
    episodes = group_changes(course.changes, course.fit, course.min_size, lambda _: False)
    groups: list[list[Episode]] = []
    for episode in episodes:
        if episode.inside_another:
            groups[-1].append(episode)
        else:
            groups.append([episode])
    return [
        _finding(course, group)
        for group in groups
        if course.holds(group[0]) and _is_shared(course, group[0], own_ratios)
    ]


def beside_common(
    indices: Indices, changes: Sequence[Finding], common: Sequence[Finding]
) -> tuple[list[Finding], list[tuple[date, Note]]]:
    """A turbine's `changes` in the light of the farm's, and a note for each that is part of those.

    No two curves bend alike when all anemometers change. So a change that began in such a time
    must be large beside the farm's, and show in the plain comparison with the neighbours too.
    """
    kept, notes = [], []
    for change in changes:
        began = change.first_month
        farms = (f for f in common if add_months(f.first_month, -1) <= began)
        farm = next((f for f in farms if began <= add_months(f.last_month, 2)), None)
        if farm is None:
            kept.append(change)
            continue
        share = math.inf if change.kind == "anemometer_shift" else change.size_pct / farm.size_pct
        if abs(share) < UNEVEN_SHARE or not _is_borne_out(indices, change):
            message = (
                f"The change of {change.size_pct:+z.1f} % since {month_text(began)} is taken to be "
                f"part of the finding {farm.finding_id}, which all turbines share."
            )
            notes.append((change.detected_month, Note("part_of_farm_change", "info", message)))
        elif abs(share) < 2 * UNEVEN_SHARE:
            kept.append(
                unconfirmed(change, "It may be part of the change that all turbines share.")
            )
        else:
            kept.append(change)
    return kept, notes


def is_settled(common: Finding, of_turbines: Sequence[Finding], farm_size: int) -> bool:
    """Whether most turbines have a confirmed finding of its kind that began with it."""
    near = (add_months(common.first_month, -2), add_months(common.first_month, 2))
    confirmed = {
        f.turbine
        for f in of_turbines
        if (f.kind, f.certainty) == (common.kind, "confirmed")
        and near[0] <= f.first_month <= near[1]
    }
    return len(confirmed) >= FARM_SHARE * farm_size


def _is_borne_out(indices: Indices, change: Finding) -> bool:
    """Whether its power, or for an anemometer its wind speed, moved against the neighbours'."""
    name = "wind" if change.kind == "anemometer_shift" else "power"
    level = pd.Series(np.log(indices.columns[f"neighbour_{name}_ratio"]))
    first, last = np.datetime64(change.first_month, "M"), np.datetime64(change.last_month, "M")
    during = level[(indices.month >= first) & (indices.month <= last)].mean()
    moved = during - level[indices.month < first].mean()
    return bool(moved / math.log1p(change.size_pct / 100) >= BORNE_OUT_SHARE)


def _side_by_side(turbines: Sequence[Indices], name: str) -> pd.DataFrame:
    """A row per month and a column per turbine."""
    columns = {t.turbine: pd.Series(t.columns[name], t.month.astype(int)) for t in turbines}
    return pd.DataFrame(columns).sort_index()


def _median_turbine(turbines: Sequence[Indices]) -> Indices:
    """With the whole farm's energy. It has an index in the months in which two turbines have."""
    ratios = _side_by_side(turbines, "own_ratio")
    columns = {
        name: _side_by_side(turbines, name).where(ratios.notna()).median(axis=1)
        for name in ("own_ratio", "own_error", "elasticity")
    }
    columns["own_ratio"] = columns["own_ratio"].where(ratios.count(axis=1) >= 2)
    columns["own_energy_kwh"] = _side_by_side(turbines, "own_energy_kwh").sum(axis=1)
    month = ratios.index.to_numpy().astype("datetime64[M]")
    baseline_end = min(t.month[t.baseline_months - 1] for t in turbines)
    values = {name: column.to_numpy() for name, column in columns.items()}
    return Indices("farm", month, values, int((month <= baseline_end).sum()))


def _is_shared(course: Course, episode: Episode, own_ratios: pd.DataFrame) -> bool:
    """Whether FARM_SHARE of the turbines, and at least two, moved as the median one did."""
    onset, levels = course.onset(episode), np.log(own_ratios)
    during = slice(onset.full, max(course.last_month(episode), onset.full) + 1)
    moved = (levels.iloc[during].mean() - levels.iloc[: onset.first].mean()).dropna() * onset.sign
    alike = (moved >= (1 - UNEVEN_SHARE) * max(moved.median(), course.min_size)).sum()
    return bool(alike >= max(2, FARM_SHARE * moved.size))


def _finding(course: Course, episodes: Sequence[Episode]) -> Finding:
    """The first episode, with the further steps inside it."""
    episode, farm = episodes[0], course.indices
    lasting = [e for e in episodes if e.ended_by == episode.ended_by]
    parts = [number for e in lasting for number in e.parts]
    size = course.fit.total(parts)
    wind = fit_changes(farm.own_as_wind, course.changes).total(parts)
    by_month_kwh = np.zeros(course.last_month(episode) + 1)
    for lost_kwh in map(course.lost_kwh, episodes):
        by_month_kwh[: lost_kwh.size] += lost_kwh[: by_month_kwh.size]
    onset, is_loss = course.onset(episode), size.size < 0
    first, last = farm.date_of(onset.first), farm.date_of(course.last_month(episode))
    detected, ongoing = farm.date_of(onset.detected), episode.ended_by is None
    finding = Finding(
        finding_id=f"farm/performance/{detected:%Y-%m}",
        turbine=None,
        kind="underperformance" if is_loss else "improvement",
        first_month=first,
        last_month=last,
        detected_month=detected,
        ongoing=ongoing,
        evidence="Against their own earlier months, the turbines made "
        f"{abs(percent(size.size)):.1f} % {'less' if is_loss else 'more'} power "
        "for the wind that they measured "
        f"{period_text(first, last, ongoing)}: {energy_text(by_month_kwh.sum())} in all.",
        size_pct=percent(size.size),
        low_pct=percent(size.size - COVERAGE_FACTOR * size.error),
        high_pct=percent(size.size + COVERAGE_FACTOR * size.error),
        lost_kwh=float(by_month_kwh.sum()),
        months=course.months(episode, size.size, by_month_kwh),
        series=tested_series(farm, "own_ratio", course.changes, parts, episode.parts[-1]),
    )
    verb, reading = ("lost", "higher") if is_loss else ("gained", "lower")
    both = (
        f"Either all anemometers changed and read about {abs(100 * math.expm1(-wind.size)):.0f} % "
        f"{reading}, and nothing is {verb}, or all turbines {verb} alike."
    )
    return replace(unconfirmed(finding, both), advice=ADVICE)
