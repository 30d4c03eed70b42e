"""Why a turbine stands or is held back, where that is no fault of its own."""

from collections.abc import Sequence
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

ReasonArray = NDArray[np.int16]


class Reason(IntEnum):
    """Stored with each record. The site's operating rules count on from `FIRST_RULE`."""

    NONE = 0
    ICE = 1
    SET_POINT = 2
    ALARM_LOG = 3
    FIRST_RULE = 4


def is_order(reason: NDArray[np.integer]) -> NDArray[np.bool_]:
    """Whether each reason is an order: a set point, a logged curtailment or a rule."""
    return reason >= Reason.SET_POINT


def order_name(reason: int, rule_names: Sequence[str]) -> str:
    """An order's spelling in the published tables."""
    return ("set point", "alarm log", *rule_names)[reason - Reason.SET_POINT]
