"""A change of setting in words."""

import math
from collections.abc import Sequence

import numpy as np

from windvitals.methods.controller.changes import Change
from windvitals.methods.controller.episodes import Episode
from windvitals.methods.controller.settings import (
    CUT_IN,
    CUT_OUT,
    LIMIT,
    PITCH,
    SPEED,
    TOP_SPEED,
    Setting,
)
from windvitals.methods.findings.wording import day_text, names_text

# What a technician should look at.
PARAMETERS = {
    PITCH.name: "the fine pitch, the pitch table and the blades' zero marks",
    SPEED.name: "the torque curve and any noise or load mode",
    TOP_SPEED.name: "the rated speed and any noise or load mode",
    LIMIT.name: "the controller's power limit",
    CUT_IN.name: "the start and stop wind speeds",
    CUT_OUT.name: "the storm cut-out and restart wind speeds",
}
NO_ENERGY = "No energy is counted, since the monthly index shows no loss beyond its noise so far."
NEW_ZERO = " A new zero of the pitch encoders would look the same."
MAX_NAMED = 3


def value_text(setting: Setting, value: float) -> str:
    """Such as "-1.0°", "14.25 rpm" or "2,050 kW"."""
    digits = 0 if abs(value) >= 100 else 2 if setting.is_relative else 1
    return f"{round(value, digits) + 0.0:,.{digits}f}{setting.unit}"


def change_text(setting: Setting, level: float) -> str:
    """Such as "+1.5°" or "-3.0 %"."""
    size = round(float(setting.change(level)), 1) + 0.0
    return f"{size:+z.1f}{' %' if setting.is_relative else setting.unit}"


def evidence(episode: Episode) -> str:
    """A sentence or two for each setting that changed."""
    return " ".join(
        _of_turbine(part[0]) if len(part) == 1 else _of_farm(part) for part in episode.parts
    )


def advice(episode: Episode) -> str:
    """What to ask, and what to have checked."""
    looked_at = "; ".join(PARAMETERS[part[0].series.setting.name] for part in episode.parts)
    if episode.lead.from_first_day:
        return f"Have its parameters compared with those of {episode.lead.peers[0]}: {looked_at}."
    what = "parameter change, software update or service visit"
    if episode.turbine is None:
        what = "software update or order"
    when = f"around {day_text(episode.onset)}"
    if episode.onset_date is None and not episode.lead.is_gradual:
        when = _when(min(episode.changes, key=lambda change: change.onset))
    return (
        f"Ask the service provider which {what} took place {when}, and "
        f"have this checked against the earlier parameters: {looked_at}."
    ) + NEW_ZERO * (episode.cause == PITCH.cause)


def also_on(episode: Episode, episodes: Sequence[Episode]) -> str:
    """A sentence on the other turbines that have the same change from another day, if any do."""

    def kind(one: Episode) -> tuple[str, bool, bool]:
        return one.lead.series.setting.name, one.lead.contrast.size > 0, one.lead.from_first_day

    others = [
        f"{other.turbine} ({day_text(other.onset)})"
        for other in episodes
        if other.turbine not in (None, episode.turbine)
        and kind(other) == kind(episode)
        and not (other.end or episode.end or episode.lead.from_first_day)
    ]
    if not others:
        return ""
    return (
        f" It moved the same way on {names_text(others, MAX_NAMED)}, and a loss that "
        "neighbours share cancels between them."
    )


def _of_turbine(change: Change) -> str:
    setting, size = change.series.setting, change.contrast.size
    back = f" It was set back by {day_text(change.end)}." if change.end else ""
    if change.from_first_day:
        return (
            f"From its first days its {setting.title} was {value_text(setting, change.after)}, "
            f"against {value_text(setting, change.before)} on {len(change.peers)} neighbours of "
            f"the same type.{back.replace('set back', 'brought into line')}"
        )
    beside = ""
    if math.isfinite(change.peers_moved) and setting.name != CUT_OUT.name:
        whose = "Its neighbour's" if len(change.peers) == 1 else "Its neighbours'"
        beside = f" {whose} moved by {change_text(setting, change.peers_moved)}."
    if setting.is_relative:
        size = 100 * math.log(change.after / change.before)
    else:
        size = change.after - change.before
    return (
        f"Its {setting.title} went {_from_to([change])} ({change_text(setting, size)}) "
        f"{_when(change)}.{beside}{back}"
    )


def _of_farm(changes: Sequence[Change]) -> str:
    first, last = min(c.onset for c in changes), max(c.onset for c in changes)
    when = f"between {day_text(first)} and {day_text(last)}"
    text = (
        f"On {len(changes)} turbines the {changes[0].series.setting.title} went "
        f"{_from_to(changes)} {_when(changes[0]) if first == last else when}, as after a software "
        "update."
    )
    ends = [change.end for change in changes if change.end]
    if len(ends) == len(changes):
        return f"{text} All were set back by {day_text(max(ends))}."
    still = ", ".join(sorted(c.series.turbine.name for c in changes if not c.end))
    return f"{text} It has been set back, except on {still}." if ends else text


def _from_to(changes: Sequence[Change]) -> str:
    series, contrast = changes[0].series, changes[0].contrast
    before, after = (
        "at least " * bool(series.is_bound[days].any())
        + value_text(series.setting, float(np.median([getattr(c, side) for c in changes])))
        for side, days in (("before", contrast.before), ("after", contrast.after))
    )
    return f"from {before} to {after}"


def _when(change: Change) -> str:
    if change.is_gradual:
        return f"gradually, from about {day_text(change.onset)}"
    if (change.onset - change.last_seen).days > 1:
        return f"between {day_text(change.last_seen)} and {day_text(change.onset)}"
    return f"on {day_text(change.onset)}"
