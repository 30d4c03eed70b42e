"""One wind direction from the neighbours' vanes, which holds when one of them jumps.

`vanes_deg` has a row for each neighbour, and a last row for a witness that only votes.
"""

import numpy as np

from windvitals.methods.fleet.vanes import (
    AGREEMENT_DEG,
    daily_differences_deg,
    usual_differences_deg,
    wrap_deg,
)
from windvitals.methods.records.arrays import FloatArray, IntArray

# The witness outvotes one vane, and two that agree outvote the witness.
WITNESS_VOTES = 1.5


def north_offsets_deg(vanes_deg: FloatArray, day: IntArray) -> FloatArray:
    """What to add to each vane so that it usually agrees with the fullest one. NaN if unknown."""
    fullest = vanes_deg[np.isfinite(vanes_deg).sum(axis=1).argmax()]
    daily_deg = daily_differences_deg(np.vstack([fullest, vanes_deg]), day, day[-1] + 1)
    return usual_differences_deg(daily_deg)[1:]


def without_jumps_deg(vanes_deg: FloatArray, day: IntArray) -> FloatArray:
    """The neighbours' vanes, given with a common north, with each day's jumps taken out.

    Vanes within AGREEMENT_DEG of each other over a day form a group. Those outside the group with
    the most votes are turned back to it. If two groups tie, the day's directions are NaN.
    """
    first = vanes_deg[np.isfinite(vanes_deg).argmax(axis=0), np.arange(day.size)]
    days = np.arange(day[-1] + 1)
    daily_deg = daily_differences_deg(np.vstack([first, vanes_deg]), day, days.size)[1:]
    agrees = np.abs(wrap_deg(daily_deg[:, None] - daily_deg)) < AGREEMENT_DEG
    support = agrees[:, :-1].sum(axis=1) + WITNESS_VOTES * agrees[:, -1]
    best = support.argmax(axis=0)
    with_best = agrees[:, best, days]
    jump_deg = np.where(with_best, 0.0, daily_deg - daily_deg[best, days])
    rival = (support == support.max(axis=0)) & ~(agrees & with_best).any(axis=1)
    jump_deg[:, rival.any(axis=0)] = np.nan
    return vanes_deg[:-1] + jump_deg[:-1, day]


def mean_direction_deg(vanes_deg: FloatArray) -> FloatArray:
    """The circular mean of each column, from 0 to 360°. NaN where no vane has a value."""
    angle = np.radians(vanes_deg, dtype=np.float32)
    east, north = (np.nansum(part(angle), axis=0, dtype=float) for part in (np.sin, np.cos))
    return np.where(
        np.isfinite(angle).any(axis=0), np.degrees(np.arctan2(east, north)) % 360, np.nan
    )
