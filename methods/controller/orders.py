"""The records in which an order may have moved the blades, the speed or the limit."""

import numpy as np

from windvitals.config.states import State
from windvitals.methods.filters.curtailment import OVERSHOOT_SHARE, UNLIMITED_SHARE
from windvitals.methods.filters.operating_rules import near_any, rule_windows
from windvitals.methods.filters.screen import Screen
from windvitals.methods.records.arrays import BoolArray, IntArray
from windvitals.methods.records.readings import Readings

# Gusts reach a set point while the 10-minute mean is still this share of it.
REACHED_SHARE = 0.8


def under_orders(readings: Readings, state: IntArray, screen: Screen, rated_kw: float) -> BoolArray:
    """Curtailed, near a declared operating rule, or near a set point.

    The label `curtailed` alone is too narrow: it needs a visible loss, and a mode turns the blades
    even where it costs next to nothing. A set point that followed the output in the baseline is
    the controller's own demand, and no order.
    """
    ordered = (state == State.CURTAILED) | near_any(
        rule_windows(readings, screen.rules), len(state)
    )
    if screen.setpoint_tracks:
        return ordered
    setpoint_kw, power_kw = readings.power_setpoint_kw, readings.power_kw
    limited = (setpoint_kw < UNLIMITED_SHARE * rated_kw) & (power_kw > 0)
    obeyed = power_kw <= setpoint_kw + OVERSHOOT_SHARE * rated_kw
    return np.asarray(ordered | (limited & obeyed & (power_kw >= REACHED_SHARE * setpoint_kw)))
