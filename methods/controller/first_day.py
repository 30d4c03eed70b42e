"""A turbine that has been set unlike its peers from the first day, which its own past hides."""

import numpy as np

from windvitals.methods.controller.changes import Change, Stretch
from windvitals.methods.controller.days import column_medians, known_median
from windvitals.methods.controller.doubts import (
    MAX_SPEED_LEVEL,
    MIN_VIEW_DAYS,
    SHOWN_SHARE,
    Contrast,
    direction_of_travel,
)
from windvitals.methods.controller.series import Farm
from windvitals.methods.controller.settings import LIMIT, PITCH, SPEED, TOP_SPEED
from windvitals.methods.controller.steps import noise_limit
from windvitals.methods.records.arrays import FloatArray

# It is judged on its first days beside its peers: so many times the days that show a change.
FIRST_WINDOWS = 4
# Most of its peers, and two at least, must agree to within this share of its distance from them.
AGREEING_SHARE, MIN_PEERS = 1 / 3, 2
OTHER_VARIANT = "It may be another variant of the type, or be meant to run so."
DOUBTS = {
    PITCH.name: "The zero of its pitch encoders may differ from theirs, with the blades set alike.",
    SPEED.name: OTHER_VARIANT,
    TOP_SPEED.name: OTHER_VARIANT,
    LIMIT.name: OTHER_VARIANT,
}


def from_first_day(farm: Farm, stretches: dict[str, list[Stretch]], name: str) -> Change | None:
    """The turbine's difference from its peers on its first days, if that is one of setting.

    The difference is the median over those days of its level less the peers' median. It must be
    there by day and by night. It is unconfirmed, since no earlier days show what was meant.
    """
    series, setting = farm[name], farm[name].setting
    peers = [farm[peer] for peer in series.peers]
    if setting.peer_factor is None or len(peers) < MIN_PEERS:
        return None

    def apart(view: str) -> FloatArray:
        return getattr(series, view) - column_medians(np.array([getattr(p, view) for p in peers]))

    gap, count = apart("level"), FIRST_WINDOWS * setting.days
    end = stretches[name][0].step.onset if stretches[name] else len(gap)
    places = np.flatnonzero(np.isfinite(gap[:end]))[:count]
    if places.size < count:
        return None
    days = slice(int(places[0]), int(places[-1]) + 1)
    size = known_median(gap[days])
    if abs(size) < max(setting.peer_factor * setting.least, noise_limit(gap[:end], setting.days)):
        return None
    contrast = Contrast(series, days, days, size)
    to_each = np.array([known_median((series.level - p.level)[days], setting.days) for p in peers])
    agree = np.abs(to_each - size) <= AGREEING_SHARE * abs(size)
    by_day, by_night, checked = (
        known_median(apart(view)[days], MIN_VIEW_DAYS)
        for view in ("daytime", "night", "cross_check")
    )
    if agree.sum() < MIN_PEERS or agree.sum() <= np.isfinite(to_each).sum() / 2:
        return None
    if not (contrast.shows(by_day) and contrast.shows(by_night)):
        return None
    agreeing = [peer for peer, agrees in zip(peers, agree, strict=True) if agrees]
    if setting.name == PITCH.name:
        ways = {direction_of_travel(one, days) for one in (series, *agreeing)}
        is_real = ways in ({1}, {-1})
    elif setting.name == LIMIT.name:
        is_real = checked / size < SHOWN_SHARE
    else:
        is_real = abs(size) <= MAX_SPEED_LEVEL and not checked / size < SHOWN_SHARE
    if not is_real:
        return None
    first, found = series.day(series.known(0, end)[0]), series.day(days.stop - 1)
    return Change(
        contrast=contrast,
        onset=first,
        last_seen=first,
        found=found,
        detected_month=found.replace(day=1),
        before=known_median(np.array([peer.value[places] for peer in agreeing])),
        after=known_median(series.value[places]),
        peers=tuple(peer.turbine.name for peer in agreeing),
        from_first_day=True,
        doubt=DOUBTS[setting.name],
    )
