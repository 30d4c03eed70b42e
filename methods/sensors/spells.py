"""A month's faults as rows of `sensor_spells`."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from windvitals.config.signals import SLOT_H, SLOTS_PER_DAY
from windvitals.methods.records.arrays import BoolArray, TimeArray
from windvitals.methods.records.calendar import SLOT
from windvitals.methods.sensors.checks import MonthCheck
from windvitals.methods.sensors.faults import Symptom

# A fault that pauses for less is one spell, and one that ends this near the data's end may go on.
PAUSE_RECORDS = 2 * SLOTS_PER_DAY


@dataclass(frozen=True)
class Spell:
    """A stretch of one symptom. `hours` are those of the records that show it."""

    signal: str
    symptom: str
    start_time: np.datetime64
    end_time: np.datetime64
    hours: float
    replaced_hours: float
    size: float
    certain: bool
    whole_record: bool
    open_ended: bool


def spells_of(checked: MonthCheck, time: TimeArray, reported: BoolArray) -> Iterator[Spell]:
    """`reported` marks the slots for which the station sent anything."""
    last_reported = np.flatnonzero(reported).max(initial=0)
    for fault in checked.faults:
        rows, repair = np.flatnonzero(fault.rows), checked.repairs.get(fault.signal)
        # Averaging across north shows only while the wind is there.
        by_chance = fault.symptom is Symptom.ACROSS_NORTH
        pauses = np.flatnonzero((np.diff(rows) > PAUSE_RECORDS) & (not by_chance)) + 1
        for run in np.split(rows, pauses):
            replaced = repair.rows[run] & np.isfinite(repair.values[run]) if repair else False
            yield Spell(
                signal=fault.signal,
                symptom=fault.symptom.value,
                start_time=time[run[0]],
                end_time=time[run[-1]] + SLOT,
                hours=run.size * SLOT_H,
                replaced_hours=float(np.sum(replaced)) * SLOT_H,
                size=float(fault.size),
                certain=fault.certain,
                whole_record=bool(fault.also),
                open_ended=by_chance or bool(last_reported - run[-1] <= PAUSE_RECORDS),
            )
