"""The monthly table `controller_months`."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from windvitals.config.notes import Note
from windvitals.methods.controller.days import known_median
from windvitals.methods.controller.doubts import MIN_TRAVEL_DEG
from windvitals.methods.controller.settings import CUT_IN, CUT_OUT, LIMIT, PITCH, SPEED, TOP_SPEED
from windvitals.methods.records.readings import Readings
from windvitals.methods.records.turbine import Turbine

# A week of running has a start or a strong wind in it.
MIN_RUNNING_RECORDS = 1008

# For each setting, the columns of its value and of its change from the baseline.
COLUMNS = {
    PITCH: ("pitch_deg", "pitch_change_deg"),
    SPEED: ("rotor_speed_rpm", "rotor_speed_change_pct"),
    TOP_SPEED: ("top_rotor_speed_rpm", "top_rotor_speed_change_pct"),
    LIMIT: ("power_limit_kw", "power_limit_change_pct"),
    CUT_IN: ("cut_in_ms", "cut_in_change_ms"),
    CUT_OUT: ("cut_out_ms", "cut_out_change_ms"),
}


def typical_values(months: Sequence[Mapping[str, Any]]) -> dict[str, float]:
    """The median of these months' daily figures, for each setting that has any."""
    names, values = (np.concatenate([days[c] for days in months]) for c in ("setting", "value"))
    return {str(n): known_median(values[names == n]) for n in np.unique(names[~np.isnan(values)])}


def month_row(days: Mapping[str, Any], baseline: Mapping[str, float]) -> dict[str, float]:
    """From a month's daily figures and the baseline's `typical_values`."""
    values, row = typical_values([days]), dict[str, float]()
    for setting, (value_column, change_column) in COLUMNS.items():
        value, before = (of.get(setting.name, math.nan) for of in (values, baseline))
        change = 100 * (value / before - 1) if setting.is_relative else value - before
        row |= {value_column: value, change_column: change}
    return row


def unwatched(baseline: Mapping[str, float], turbine: Turbine) -> Iterator[Note]:
    """A note on the control curves that the baseline does not show."""
    wanted = (PITCH, SPEED) if turbine.regulation == "pitch" else (SPEED,)
    if missing := [setting for setting in wanted if setting.name not in baseline]:
        yield Note(
            "controller_not_watched",
            "info",
            f"A change of the {' or the '.join(s.title for s in missing)} cannot be found: the "
            f"baseline has too few usable values of {' and '.join(s.signal for s in missing)}. If "
            "the exports have such a column, name it under [scada.columns].",
        )


def lost_signals(baseline: Mapping[str, float], month: Readings) -> Iterator[Note]:
    """A note on each signal that the baseline was watched by, and that this month's running lacks.

    Blades feather at every stop, so a month's pitch that never moves is stuck or in radians.
    """
    if np.count_nonzero(month.power_kw > 0) < MIN_RUNNING_RECORDS:
        return
    for setting, least_range in ((PITCH, MIN_TRAVEL_DEG), (SPEED, 0)):
        values = getattr(month, setting.signal)
        known = values[np.isfinite(values)]
        if setting.name in baseline and not (known.size and np.ptp(known) > least_range):
            fault = "hardly moves, as if stuck or in another unit" if known.size else "is missing"
            yield Note(
                "controller_not_watched",
                "warning",
                f"A change of the {setting.title} cannot be found in this month: {setting.signal} "
                f"{fault}. Check the export and the sensor.",
            )
