"""What the sensor checks take and give."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from windvitals.config.signals import SIGNALS, SLOT_H
from windvitals.methods.records.arrays import BoolArray, FloatArray

# A signal's values on a grid of slots, by its name. One that is absent throughout is left out.
Signals = Mapping[str, FloatArray]

POWER, WIND, TEMPERATURE = "power_kw", "wind_speed_ms", "temperature_c"
DIRECTION, NACELLE, TIME = "wind_direction_deg", "nacelle_direction_deg", "time"
# The signals that are alike all over a farm, so that a neighbour's can stand in.
WEATHER = (TEMPERATURE, "pressure_hpa", "humidity_pct", "air_density_kgm3", DIRECTION)


class Symptom(StrEnum):
    """What is wrong with a signal. The values are stored."""

    ZEROS = "zeros"
    LINE = "line"
    STUCK = "stuck"
    DEAD = "dead"
    RESCALED = "rescaled"
    MISREADS = "misreads"
    OFFSET = "offset"
    OUT_OF_SEASON = "out_of_season"
    IMPOSSIBLE = "impossible"
    SILENT = "silent"
    ASTRAY = "astray"
    ACROSS_NORTH = "across_north"
    CLOCK = "clock"


@dataclass(frozen=True)
class Fault:
    """The records of one month in which one signal shows one symptom.

    `size` is the stuck or typical value, the factor, the offset in the signal's unit, or the
    clock's lead in minutes. It is not `certain` if another station's sensor may be the wrong one.
    `also` names the signals that fail with it.
    """

    signal: str
    symptom: Symptom
    rows: BoolArray
    size: float = math.nan
    certain: bool = True
    also: tuple[str, ...] = ()


def records_in(hours: float) -> int:
    """The number of records in so many hours."""
    return round(hours / SLOT_H)


def possible(signals: Signals, rated_power_kw: float) -> dict[str, FloatArray]:
    """The signals with NaN for each value outside its physical range."""
    kept = {}
    for name, values in signals.items():
        low, high = SIGNALS[name].limits(rated_power_kw)
        kept[name] = np.where((values >= low) & (values <= high), values, np.nan)
    return kept


def without(signals: Signals, faults: list[Fault]) -> dict[str, FloatArray]:
    """The signals with NaN wherever one of the faults certainly lies."""
    kept = dict(signals)
    for fault in faults:
        for name in kept.keys() & {fault.signal, *fault.also} if fault.certain else ():
            kept[name] = np.where(fault.rows, np.nan, kept[name])
    return kept
