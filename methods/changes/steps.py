"""Steps that fall inside a month, which shows only a share of them.

The detector tries a share of a half. A large step early or late in a month fits that so badly that
it is found as two, in successive months, and each part alone may be too small to attribute.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from windvitals.methods.changes.noise import IndexSeries
from windvitals.methods.changes.sizes import Change, fit_changes

# A step's first month shows at least a day or so of it.
LEAST_SHARE = 0.03


def within_months(series: IndexSeries, changes: Sequence[Change]) -> list[Change]:
    """The changes, with two steps of one sign in successive months as one, detected with the first.

    Each step that takes two months gets its `first_share`: the first month's move over the whole.
    """
    joined: list[Change] = []
    for change in changes:
        if joined and _completes(joined[-1], change):
            joined[-1] = replace(joined[-1], full=change.first)
        else:
            joined.append(change)
    return [
        replace(change, first_share=_first_share(series, joined, number))
        if change.full == change.first + 1
        else change
        for number, change in enumerate(joined)
    ]


def _completes(earlier: Change, later: Change) -> bool:
    return earlier.sign == later.sign and later.first == earlier.first + 1 and not later.gradual


def _first_share(series: IndexSeries, changes: Sequence[Change], number: int) -> float | None:
    step = changes[number]
    parts = [replace(step, full=step.first), replace(step, first=step.full)]
    first, second = fit_changes(series, [*parts, *changes[:number], *changes[number + 1 :]]).sizes[
        :2
    ]
    if (first + second) * step.sign <= 0:
        return None
    return float(np.clip(first / (first + second), LEAST_SHARE, 1))
