"""The changes of one setting on a farm: against each turbine's past, and against its peers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from windvitals.methods.controller.days import column_medians, known_median
from windvitals.methods.controller.doubts import (
    SHOWN_SHARE,
    Contrast,
    holds_in_cool_air,
    is_setting,
    spares_part_load,
)
from windvitals.methods.controller.series import Farm, Series
from windvitals.methods.controller.settings import CUT_OUT, LIMIT, PITCH
from windvitals.methods.controller.steps import LEVEL_DAYS, Step, find_steps, noise_limit
from windvitals.methods.findings.finding import Cause
from windvitals.methods.records.arrays import FloatArray
from windvitals.methods.records.calendar import add_months, months_between

# A step is sized on so many known days on either side. It is sudden if the nearest few show it.
SIZING_DAYS, SUDDEN_DAYS = 30, 10
# Its size must stay at this share of the limit as those days come in.
KEPT_SHARE = 0.8
# A setting is back when it is within this share of the change from where it was.
BACK_SHARE = 1 / 3

LONE_SPEED = (
    "No turbine of its type ran unchanged beside it, and the weather moves this figure too."
)
LONE_WIND = "No neighbour's wind bears it out, so it may be the anemometer."
MAY_BE_SCALE = (
    "So small a change may also be a loss at every wind speed, or an error of the power signal."
)
LOST_SIGN = "The new angle is the old one with the other sign, so the export may have changed."
# Exports round the pitch to a tenth of a degree at worst.
SAME_ANGLE_DEG = 0.1
NO_THERMOMETER = "Without a temperature, derating in heat cannot be ruled out."


@dataclass(frozen=True)
class Change:
    """One turbine's setting, different from `onset` until `end`, or until now.

    Attributes:
        contrast: The days that are compared, and the size as a level.
        last_seen: The last day before the onset that shows the old setting.
        found: The day on which the step was sure. It names the finding.
        detected_month: The month by whose end nothing else explained it.
        before, after: The figure in its unit. With `from_first_day`, `before` is the peers'.
        peers: Those that it is held against, and `peers_moved` their own change as a level.
        doubt: A sentence on why the data cannot settle it.
    """

    contrast: Contrast
    onset: date
    last_seen: date
    found: date
    detected_month: date
    before: float
    after: float
    peers: tuple[str, ...]
    peers_moved: float = np.nan
    end: date | None = None
    is_gradual: bool = False
    from_first_day: bool = False
    doubt: str | None = None

    @property
    def series(self) -> Series:
        return self.contrast.series

    @property
    def cause(self) -> Cause:
        """That of its setting, unless the doubt is which of two causes it has."""
        return "unknown" if self.doubt == MAY_BE_SCALE else self.series.setting.cause


@dataclass(frozen=True)
class Stretch:
    """The days after a step, until the next. `old` and `new` are levels, less the weather."""

    step: Step
    contrast: Contrast
    old: float
    new: float


def farm_stretches(farm: Farm) -> dict[str, list[Stretch]]:
    """Each turbine's steps, whatever caused them.

    First each turbine is searched alone, with the wide limit, and its sudden steps are taken out.
    The median of what is left of its peers is the weather. The turbine less that weather is then
    searched with the narrow limit. So a change that all turbines share does not cancel.
    """
    alone = {name: _stretches(series, np.nan * series.level) for name, series in farm.items()}
    if any(series.setting.needs_wind for series in farm.values()):
        return alone
    left = {name: _without_steps(series, alone[name]) for name, series in farm.items()}
    return {
        name: _stretches(series, column_medians(np.array([left[peer] for peer in series.peers])))
        if series.peers
        else alone[name]
        for name, series in farm.items()
    }


def changes_of(
    farm: Farm, stretches: dict[str, list[Stretch]], name: str, first: Change | None = None
) -> list[Change]:
    """The turbine's steps that are settings, each until a later step takes it back.

    A step that only ends an earlier one is no change, whether that one was a setting or not.
    `first` is its difference from its peers since the first day, which a step may end too.
    """
    series, own = farm[name], stretches[name]
    changes = [first] if first else []
    # For each step that is not yet taken back: the level before it, and its place in `changes`.
    pending: list[tuple[float, int | None]] = []
    if first and own:
        pending.append((own[0].old - first.contrast.size, 0))
    for stretch in own:
        back = [abs(stretch.new - old) <= BACK_SHARE * abs(stretch.old - old) for old, _ in pending]
        if any(back):
            for _, place in pending[back.index(True) :]:
                if place is not None:
                    changes[place] = replace(changes[place], end=series.day(stretch.step.onset))
            del pending[back.index(True) :]
            continue
        change = _change(stretch, farm, stretches)
        is_drifting_on = change and change.is_gradual and any(p is not None for _, p in pending)
        if change and not is_drifting_on:
            changes.append(change)
        pending.append((stretch.old, len(changes) - 1 if change and not is_drifting_on else None))
    return changes


def _stretches(series: Series, weather: FloatArray) -> list[Stretch]:
    """On the days on which the weather is unknown, the wide limit holds."""
    setting, level = series.setting, series.level - np.nan_to_num(weather)
    limit = np.where(np.isnan(weather), setting.alone_factor, 1) * setting.least
    if setting.name != CUT_OUT.name:
        limit = np.maximum(limit, noise_limit(level, setting.days))
    steps = find_steps(level, limit, setting.days)
    edges = [0, *(step.onset for step in steps), len(level)]
    stretches = []
    for step, start, end in zip(steps, edges, edges[2:], strict=False):
        # The days between the last old figure and the first new one may belong to either side.
        old_days = series.known(start, step.onset)
        before = slice(old_days[-SIZING_DAYS:][0], old_days[-1] + 1)
        after = slice(step.onset, series.known(step.onset, end)[:SIZING_DAYS][-1] + 1)
        after = slice(step.onset, max(after.stop, step.found + 1))
        contrast, new = Contrast(series, before, after, np.nan), known_median(level[after])
        if not _is_sudden(replace(contrast, size=step.limit * np.sign(contrast.moved(level, 1)))):
            before = slice(start, min(old_days[0] + LEVEL_DAYS, before.stop))
        old = known_median(level[before])
        stretches.append(Stretch(step, Contrast(series, before, after, new - old), old, new))
    return stretches


def _is_sudden(contrast: Contrast) -> bool:
    """Whether the turbine's own figure shows the change between the days nearest to its onset."""
    series, onset = contrast.series, contrast.after.start
    before = series.known(0, onset)[-SUDDEN_DAYS:]
    before = [place for place in before if place >= contrast.before.start] or before
    after = series.known(onset, contrast.after.stop)[:SUDDEN_DAYS]
    moved = np.median(series.level[after]) - np.median(series.level[before])
    return bool(contrast.size) and contrast.shows(float(moved))


def _without_steps(series: Series, stretches: Sequence[Stretch]) -> FloatArray:
    """The level without its sudden steps, about the median of its first year."""
    level = series.level.copy()
    for stretch in stretches:
        if _is_sudden(stretch.contrast):
            level[stretch.step.onset :] -= stretch.contrast.size
    first = np.isfinite(level).argmax()
    return level - known_median(level[first : first + LEVEL_DAYS])


def _change(stretch: Stretch, farm: Farm, stretches: dict[str, list[Stretch]]) -> Change | None:
    """The step as a change of the setting, unless something else explains it."""
    step, contrast = stretch.step, stretch.contrast
    series, setting = contrast.series, contrast.series.setting
    if abs(contrast.size) < KEPT_SHARE * step.limit:
        return None
    peers = list(_unchanged(contrast, farm, stretches))
    # Its own figure must have moved: the difference also moves when the peers do.
    is_gradual = not _is_sudden(contrast)
    if is_gradual and (
        setting.follows_weather or not peers or not contrast.shows(contrast.moved(series.level))
    ):
        return None
    if not is_setting(contrast, peers):
        return None
    return Change(
        contrast=contrast,
        onset=series.day(step.onset),
        last_seen=series.day(series.known(0, step.onset)[-1]),
        found=series.day(step.found),
        detected_month=_first_month_shown(contrast, step, peers),
        before=known_median(series.value[contrast.before]),
        after=known_median(series.value[contrast.after]),
        peers=tuple(peer.turbine.name for peer in peers),
        peers_moved=known_median(np.array([contrast.moved(peer.level) for peer in peers])),
        is_gradual=is_gradual,
        doubt=_doubt(contrast, peers),
    )


def _unchanged(
    contrast: Contrast, farm: Farm, stretches: dict[str, list[Stretch]]
) -> Iterator[Series]:
    """The peers that have figures on both sides, and no like step of their own between them."""
    for name in contrast.series.peers:
        own_step = any(
            contrast.before.start < s.step.onset < contrast.after.stop
            and s.contrast.size / contrast.size >= SHOWN_SHARE
            for s in stretches[name]
        )
        if not own_step and contrast.covers(farm[name]):
            yield farm[name]


def _first_month_shown(contrast: Contrast, step: Step, peers: Sequence[Series]) -> date:
    series, after = contrast.series, contrast.after
    first, last = (series.day(place).replace(day=1) for place in (step.found, after.stop - 1))
    for month in months_between(first, last)[:-1]:
        so_far = slice(after.start, series.place(add_months(month, 1)))
        if is_setting(replace(contrast, after=so_far), peers):
            return month
    return last


def _doubt(contrast: Contrast, peers: Sequence[Series]) -> str | None:
    setting = contrast.series.setting
    if setting.name == LIMIT.name:
        if spares_part_load(contrast, peers) is None:
            return MAY_BE_SCALE
        return NO_THERMOMETER if holds_in_cool_air(contrast) is None else None
    if setting.name == PITCH.name:
        before, after = (
            known_median(contrast.series.value[days]) for days in (contrast.before, contrast.after)
        )
        return LOST_SIGN if abs(before + after) < SAME_ANGLE_DEG else None
    if not setting.follows_weather:
        return None
    if setting.is_relative:
        return None if peers else LONE_SPEED
    return LONE_WIND if np.isnan(contrast.moved(contrast.series.cross_check)) else None
