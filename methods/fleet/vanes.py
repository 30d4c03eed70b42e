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
    """By how much the own vane is off on each day, as the largest groups of vanes have it.

    `offsets_deg` has a row per vane: that group's opinion, or NaN if it was outvoted.
    """

    offsets_deg: FloatArray
    tied: BoolArray

    @property
    def first_deg(self) -> FloatArray:
        """The winning opinion; in a tie, that of the vane nearest to the turbine."""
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
    """Each vane's difference as on the most typical day, so that all are from one period."""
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
    """Group the vanes that agree on each day. The own vane's group says that it is not off."""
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
