"""A standstill that follows ice, with the frost that it needs."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from windvitals.config.signals import SLOT_H
from windvitals.simulator.faults import ColdSpell, IceStandstill
from windvitals.simulator.spec import FarmSpec
from windvitals.simulator.weather import simulate_weather

# Ice shows in the power only if there is wind while it grows.
GOOD_WIND_MS = 7.0
FROST_BEFORE = np.timedelta64(12, "h")


def ice_storm(
    spec: FarmSpec, turbine: str | None, after: str, days: float = 4.0, fade_h: float = 3.0
) -> tuple[ColdSpell, IceStandstill]:
    """The two faults that ice a turbine up in the first good wind after a date, for `days`.

    The wind depends on neither the spec's faults nor these, so they can be added to the same spec.
    """
    weather = simulate_weather(spec)
    slots = max(round(fade_h / SLOT_H), 1)
    windy = sliding_window_view(weather.wind_speed_ms > GOOD_WIND_MS, slots).all(axis=1)
    starts = weather.time[np.flatnonzero(windy)]
    starts = starts[starts >= np.datetime64(after)]
    if not starts.size:
        raise ValueError(f"No {fade_h:g} hours of good wind follow {after}. Name an earlier date.")
    start, thaw = starts[0], starts[0] + np.timedelta64(round(24 * days), "h")
    return (
        ColdSpell(None, str(start - FROST_BEFORE), str(thaw)),
        IceStandstill(turbine, str(start), str(thaw), fade_h=fade_h),
    )
