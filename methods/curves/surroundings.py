"""What the records before and after say of the air at each record.

Neighbours that have run above their curves for hours show stable air more surely than one record
does, and wind that jumps from record to record is gusty within them too.
"""

from dataclasses import replace

import numpy as np

from windvitals.methods.curves.conditions import Conditions
from windvitals.methods.curves.consensus import RESIDUAL, Consensus
from windvitals.methods.records.arrays import FloatArray, TimeArray
from windvitals.methods.records.calendar import SLOT

# How many records to either side each mean reaches.
NEXT, HOUR, SPELL, HALF_DAY = 1, 6, 9, 18
# The least steps that count, so that their logarithms stay finite and steady.
LEAST_STEP, LEAST_TURN_DEG = 0.01, 0.5
# Steps of the wind speed are taken against this at least.
LIGHT_WIND_MS = 3.0


def with_surroundings(
    conditions: Conditions, time: TimeArray, consensus: Consensus | None
) -> Conditions:
    """The conditions of records in time order, with `own_around` and `farm_around` filled in.

    Only the given records count, so a month sees none of the next. Each row varies by about 1.
    """
    wind_ms, slot = conditions.wind_speed_ms, (time - time[:1]) // SLOT
    follows = np.diff(slot, prepend=slot[:1]) == 1

    def mean(values: FloatArray, before: int, after: int | None = None) -> FloatArray:
        first = slot.searchsorted(slot - before)
        end = slot.searchsorted(slot + (before if after is None else after), side="right")
        known = np.isfinite(values)
        total, count = (np.append(0, np.cumsum(v)) for v in (np.where(known, values, 0), known))
        count = count[end] - count[first]
        return np.asarray((total[end] - total[first]) / np.where(count, count, np.nan))

    def changes(values: FloatArray) -> FloatArray:
        return np.where(follows, np.diff(values, prepend=values[:1]), np.nan)

    step = np.abs(changes(wind_ms)) / np.maximum(wind_ms, LIGHT_WIND_MS)
    turn_deg = np.abs((changes(conditions.direction_deg) + 180) % 360 - 180)
    own = [
        np.log(mean(step, 0, NEXT) + LEAST_STEP),
        np.log(mean(step, HOUR) + LEAST_STEP),
        mean(wind_ms, HOUR // 2) - wind_ms,
        mean(wind_ms, HALF_DAY) - wind_ms,
        np.log(mean(turn_deg, 0, NEXT) + LEAST_TURN_DEG),
        np.log(mean(turn_deg, HOUR) + LEAST_TURN_DEG),
    ]
    farm = []
    if consensus and consensus.neighbours:
        pooled = consensus.opinion(conditions).pooled
        farm = [mean(pooled[RESIDUAL], NEXT), *(mean(signal, SPELL) for signal in pooled)]
    return replace(
        conditions, own_around=np.array(own), farm_around=np.array(farm) if farm else None
    )
