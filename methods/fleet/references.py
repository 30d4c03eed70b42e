"""Which turbines are fit to be compared with in a month.

Pairs show only differences. Each turbine's level against its own baseline is modelled as a season
that all share, plus a fault that most do not have, plus noise. All levels are logarithms.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array, diags_array
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import spsolve

from windvitals.methods.records.arrays import FloatArray, IntArray

# Chance that a sound turbine is at fault a month later, and that a fault is still there.
NEW_FAULT_CHANCE = 0.04
LASTING_CHANCE = 0.93
# Of the faults that last, this share keeps its size to within the noise of two months.
STEADY_SHARE = 0.85
# Rotors lose far more often than they gain; a gain is mostly an anemometer that reads low.
LOSS_SHARE = 0.85
# The typical size of a fault, and how far the shared season moves a month's energy ratio.
FAULT_SCALE = 0.05
SEASON_SCALE = 0.03
# A turbine's own ratio only anchors its group: it weighs as little as this many hours of a pair.
ANCHOR_HOURS = 1e-3
SEASON_GRID = np.linspace(-0.4, 0.4, 801)


@dataclass(frozen=True)
class FaultEstimate:
    """Per turbine, the probability that it is at fault, and its level less the season."""

    chance: FloatArray
    level: FloatArray


def common_levels(
    own: FloatArray, first: IntArray, second: IntArray, difference: FloatArray, hours: FloatArray
) -> tuple[FloatArray, IntArray]:
    """Each turbine's level, and the number of its group of turbines connected by pairs.

    Pair k measures level[first[k]] − level[second[k]] as difference[k]. The levels minimise

        Σ hours (level[first] − level[second] − difference)² + ANCHOR_HOURS Σ (level − own)²

    where `own`, the level against the turbine's own baseline, only fixes each group's mean.
    """
    count = own.size
    links = coo_array((hours, (first, second)), shape=(count, count)).tocsr()
    links = links + links.T
    pull = np.bincount(first, hours * difference, count)
    pull = pull - np.bincount(second, hours * difference, count)
    system = diags_array(links.sum(axis=1) + ANCHOR_HOURS) - links
    levels = spsolve(system.tocsc(), pull + ANCHOR_HOURS * own)
    return np.atleast_1d(levels), connected_components(links, directed=False)[1]


def estimate_faults(
    levels: FloatArray, group: IntArray, noise: FloatArray, before: FaultEstimate
) -> FaultEstimate:
    """Estimate each group's season, and from it each turbine's probability of a fault.

    Given a season, f = level − season has a mixture density, with weights from the estimates of the
    month `before`. If the turbine is sound, f is normal with standard deviation `noise`. A new
    fault follows Student's t with scale FAULT_SCALE, and is mostly a loss. A lasting fault mostly
    stays near its earlier level. Both fault densities are damped where f is within the noise.

    The season is the value on SEASON_GRID of highest posterior density, under a Student's t prior.
    The probability is the faults' share of the mixture at that season.
    """
    fault = levels[:, None] - SEASON_GRID
    spread = noise[:, None]
    lasting = LASTING_CHANCE * before.chance[:, None]
    sound = (1 - lasting) * (1 - NEW_FAULT_CHANCE) * _normal(fault, spread)
    side = np.where(fault < 0, LOSS_SHARE, 1 - LOSS_SHARE)
    # A fault no larger than the noise is no fault: without this, drifting healthy turbines stick.
    distinct = 1 - np.exp(-0.5 * (fault / (2 * spread)) ** 2)
    fresh = 2 * side * _heavy_tailed(fault, FAULT_SCALE)
    as_before = _normal(fault - before.level[:, None], np.sqrt(2) * spread)
    old = STEADY_SHARE * as_before + (1 - STEADY_SHARE) * fresh
    faulty = distinct * ((1 - lasting) * NEW_FAULT_CHANCE * fresh + lasting * old)
    support = np.tile(np.log(_heavy_tailed(SEASON_GRID, SEASON_SCALE, 6)), (group.max() + 1, 1))
    np.add.at(support, group, np.log(sound + faulty))
    best = np.arange(levels.size), support.argmax(axis=1)[group]
    return FaultEstimate(chance=faulty[best] / (sound + faulty)[best], level=fault[best])


def _normal(value: FloatArray, scale: FloatArray) -> FloatArray:
    return np.exp(-0.5 * np.minimum((value / scale) ** 2, 1000)) / (scale * np.sqrt(2 * np.pi))


def _heavy_tailed(value: FloatArray, scale: float, freedom: int = 3) -> FloatArray:
    """Student's density; its constant is within 4 % of 0.37 for the freedoms used here."""
    return 0.37 / scale * (1 + (value / scale) ** 2 / freedom) ** (-(freedom + 1) / 2)
