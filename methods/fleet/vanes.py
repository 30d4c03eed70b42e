"""A wind direction that survives a vane's jump, from the vanes of a group of turbines.

Row 0 of `directions_deg` is the turbine's own vane; the other rows are its neighbours'.
"""

from dataclasses import dataclass

import numpy as np

from windvitals.methods.records.arrays import BoolArray, FloatArray, IntArray

# Healthy vanes differ by a few degrees from day to day, with wakes and terrain.
AGREEMENT_DEG = 10.0
# Two hours of common operation fix a day's offset to a degree or two.
MIN_DAY_RECORDS = 12


@dataclass(frozen=True)
class Vote:
    """The offset of the turbine's own vane on each day, by the largest group of vanes that agree.

    `offsets_deg` has a row per vane and a column per day: the offset if that vane's group is right,
    or NaN if another group is larger. `tied` marks the days on which the largest groups disagree.
    """

    offsets_deg: FloatArray
    tied: BoolArray

    @property
    def first_deg(self) -> FloatArray:
        """Each day's offset. In a tie, by the first vane: the turbine's own, then the nearest."""
        winner = np.isfinite(self.offsets_deg).argmax(axis=0)
        return self.offsets_deg[winner, np.arange(winner.size)]


def wrap_deg(angle_deg: FloatArray) -> FloatArray:
    """The same angle between -180° and 180°."""
    return angle_deg - 360 * np.round(angle_deg / 360)


def daily_differences_deg(directions_deg: FloatArray, day: IntArray, days: int) -> FloatArray:
    """The own vane less each vane, as a circular mean per day. NaN without enough records."""
    differences = np.full((len(directions_deg), days), np.nan)
    differences[0] = 0
    for row in range(1, len(directions_deg)):
        angle = np.radians(directions_deg[0] - directions_deg[row])
        known = np.isfinite(angle)
        angle, on_day = angle[known], day[known]
        east, north = (np.bincount(on_day, part(angle), days) for part in (np.sin, np.cos))
        enough = np.hypot(east, north) >= MIN_DAY_RECORDS
        differences[row, enough] = np.degrees(np.arctan2(east, north))[enough]
    return differences


def usual_differences_deg(differences_deg: FloatArray) -> FloatArray:
    """Each vane's usual difference from the turbine's own, given the daily differences.

    The typical day is the one that most other days agree with, over all vanes. A vane's result is
    the median of its days within AGREEMENT_DEG of that day, so that all describe one period even if
    a vane jumped. A vane without a value on that day takes its own most typical day.
    """
    if not differences_deg.size:
        return np.full(len(differences_deg), np.nan)
    alike = np.array([np.abs(wrap_deg(d[:, None] - d)) < AGREEMENT_DEG for d in differences_deg])
    support = alike.sum(axis=2)
    typical_day = support.sum(axis=0).argmax()
    usual = np.full(len(differences_deg), np.nan)
    for row, daily in enumerate(differences_deg):
        day = typical_day if support[row, typical_day] else support[row].argmax()
        if support[row, day]:
            usual[row] = daily[day] + np.median(wrap_deg(daily[alike[row, day]] - daily[day]))
    return usual


def vote(differences_deg: FloatArray, usual_deg: FloatArray) -> Vote:
    """Estimate the own vane's offset on each day, from the daily and the usual differences.

    Vanes whose differences have moved alike, within AGREEMENT_DEG, form a group. If the own vane is
    in the largest group its offset is 0, and otherwise it is that group's mean move.
    """
    change = wrap_deg(differences_deg - usual_deg[:, None])
    change[0] = 0
    apart = wrap_deg(change[None] - change[:, None])
    agrees = np.abs(apart) < AGREEMENT_DEG
    support = agrees.sum(axis=1)
    opinion = change + np.where(agrees, apart, 0).sum(axis=1) / np.maximum(support, 1)
    opinion[agrees[0]] = 0
    opinion[support < support.max(axis=0)] = np.nan
    disagreement = np.abs(wrap_deg(opinion[None] - opinion[:, None])) >= AGREEMENT_DEG
    return Vote(opinion, np.asarray(disagreement.any(axis=(0, 1))))


def fill_from_neighbours(directions_deg: FloatArray, usual_deg: FloatArray) -> FloatArray:
    """The directions, with gaps in the own vane filled from the nearest vane that has a value."""
    filled = directions_deg.copy()
    for other, difference in zip(directions_deg[1:], usual_deg[1:], strict=True):
        gaps = np.isnan(filled[0])
        filled[0, gaps] = other[gaps] + difference
    return filled
