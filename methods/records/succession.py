"""Names that end where others begin, as when an export starts to call a turbine something else."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np
from scipy.optimize import linear_sum_assignment

from windvitals.methods.records.arrays import FloatArray

# A change of the SCADA system leaves a gap of days. Replacing a turbine takes longer.
LONGEST_GAP = timedelta(days=14)
# Exports that are cut at different hours share up to a day, whatever their rows say.
LOOSE_OVERLAP = timedelta(days=1)
# Two monthly exports may both hold a month or two.
LONGEST_OVERLAP = timedelta(days=62)
# About 100 m. No two turbines stand closer, and no two surveys of one differ by more.
SAME_PLACE_DEG = 0.001
# A match by position, rows or number outweighs any difference in the turbines' traits.
SURE, IMPOSSIBLE = -1e6, 1e12


@dataclass(frozen=True)
class Presence:
    """The first and the last stamp at which a name has a power, and what site.toml says of it."""

    name: str
    first: datetime
    last: datetime
    rated_power_kw: float | None = None
    position: tuple[float, float] | None = None


@dataclass(frozen=True)
class Succession:
    """`guessed` says that several names changed together, and only their traits paired these."""

    old: Presence
    new: Presence
    guessed: bool = False


def successions(
    names: Sequence[Presence],
    same_rows: Callable[[str, str], bool],
    traits: Callable[[datetime], Mapping[str, FloatArray]],
) -> list[Succession]:
    """Each name that ends, with the one that most likely carries on.

    Args:
        same_rows: Whether two names have the same wind speeds where both have any.
        traits: Each name's usual difference from the farm in some signals, around a time.
    """
    cost: dict[tuple[int, int], float] = {}
    for row, old in enumerate(names):
        for column, new in enumerate(names):
            if _may_follow(old, new):
                twins = new.first < old.last and same_rows(old.name, new.name)
                if twins or old.last - new.first <= LOOSE_OVERLAP:
                    placed = bool(old.position and new.position)
                    cost[row, column] = SURE * (2 * (twins or placed) + _same_number(old, new))
    guessed = {
        pair
        for pair in cost
        if not cost[pair] and sum(r == pair[0] or c == pair[1] for r, c in cost) > 1
    }
    table = np.full((len(names), len(names)), IMPOSSIBLE)
    for (row, column), value in cost.items():
        old, new = names[row], names[column]
        unlike = _difference(traits(old.last), old, new) if (row, column) in guessed else 0
        table[row, column] = value + unlike
    pairs = [pair for pair in zip(*linear_sum_assignment(table), strict=True) if pair in cost]
    return [
        Succession(names[row], names[column], (row, column) in guessed) for row, column in pairs
    ]


def _may_follow(old: Presence, new: Presence) -> bool:
    if not -LONGEST_OVERLAP <= new.first - old.last <= LONGEST_GAP:
        return False
    if new.first - old.first < LOOSE_OVERLAP or new.last - old.last < LOOSE_OVERLAP:
        return False
    if old.rated_power_kw and new.rated_power_kw and old.rated_power_kw != new.rated_power_kw:
        return False
    if old.position and new.position:
        return bool(np.abs(np.subtract(old.position, new.position)).max() < SAME_PLACE_DEG)
    return True


def _same_number(old: Presence, new: Presence) -> bool:
    """As in T3 and WTG03."""
    before, after = ([n.lstrip("0") for n in re.findall(r"\d+", p.name)[-1:]] for p in (old, new))
    return bool(before) and before == after


def _difference(traits: Mapping[str, FloatArray], old: Presence, new: Presence) -> float:
    """The summed distances, with each trait in units of its spread over the farm."""
    if old.name not in traits or new.name not in traits:
        return 0.0
    spread = np.nan_to_num(np.array(list(traits.values()))).std(axis=0)
    apart = (traits[old.name] - traits[new.name]) / np.where(spread > 0, spread, np.nan)
    return float(np.nansum(np.abs(apart)))
