"""All the checks of one turbine-month, and the repairs that follow from them.

A *station* is a neighbour or the mast. A month is checked on its own records and the baseline
alone, so the result does not depend on the run that computes it.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

import numpy as np

from windvitals.config.filters import FilterSettings
from windvitals.methods.filters.frozen import is_frozen
from windvitals.methods.records.arrays import BoolArray, FloatArray
from windvitals.methods.records.turbine import Turbine
from windvitals.methods.sensors.clock import wrong_clock
from windvitals.methods.sensors.dead import dead_anemometer, dead_power
from windvitals.methods.sensors.directions import across_north, astray
from windvitals.methods.sensors.faults import (
    POWER,
    TIME,
    WEATHER,
    WIND,
    Fault,
    Signals,
    Symptom,
    possible,
    without,
)
from windvitals.methods.sensors.fills import line_fills, zero_fills
from windvitals.methods.sensors.scale import rescaled
from windvitals.methods.sensors.stuck import frozen_records, impossible_runs, stuck_signals
from windvitals.methods.sensors.usual import Usual
from windvitals.methods.sensors.weather import (
    misreading,
    offsets,
    out_of_season,
    silences,
    stand_in,
)

# A fault that lies inside another but for this share of its records is part of that one.
OWN_SHARE = 0.05


@dataclass(frozen=True)
class Repair:
    """The records in which a signal is not believed, and what stands in for it there, or NaN."""

    rows: BoolArray
    values: FloatArray


@dataclass(frozen=True)
class MonthCheck:
    """A month's faults, none of which repeats another, and the repairs by signal."""

    faults: list[Fault]
    repairs: dict[str, Repair]


def check_turbine(
    as_read: Signals,
    others: Mapping[str, Signals],
    usual: Usual,
    month_of_year: int,
    turbine: Turbine,
    filters: FilterSettings,
    unchecked: Collection[str] = (),
) -> MonthCheck:
    """Checks one month of a turbine's signals, impossible values included.

    Args:
        others: The possible values of each other station, nearest first.
        unchecked: Signals that are to be believed as they are.
    """
    if not as_read:
        return MonthCheck([], {})
    slots, own = len(next(iter(as_read.values()))), possible(as_read, turbine.rated_power_kw)
    others_ms = stand_in(WIND, others, usual, slots)
    faults = _fills(own, others_ms, turbine)
    faults += rescaled(without(as_read, faults), others_ms, usual.curve, turbine)
    faults += frozen_records(without(own, faults), turbine, filters)
    faults += dead_anemometer(without(own, faults), others_ms)
    promised_kw = usual.curve.power_at(own.get(WIND, others_ms))
    faults += dead_power(without(own, faults), promised_kw, turbine.rated_power_kw)
    faults += impossible_runs(without(as_read, faults), own)
    faults += _stuck_or_averaged(without(own, faults), turbine)
    faults += silences(as_read, usual, slots)
    own = without(own, faults)

    def against(stations: Mapping[str, Signals]) -> list[Fault]:
        late = wrong_clock(own, stations)
        # Records of another hour cannot be compared.
        timely = without(own, [replace(fault, also=tuple(own)) for fault in late])
        return [
            *late,
            *offsets(timely, stations, usual, month_of_year),
            *misreading(timely, stations, usual, turbine),
            *astray(timely, stations),
        ]

    seasonal = out_of_season(own, usual, month_of_year)
    if faults or seasonal or against(others):
        # Only now is it worth looking for the other stations' own faults.
        others = {name: believable(signals, turbine) for name, signals in others.items()}
        others = {
            name: without(signals, out_of_season(signals, usual, month_of_year))
            for name, signals in others.items()
        }
        faults += [*against(others), *seasonal]
    faults = [fault for fault in faults if fault.signal not in unchecked]
    return MonthCheck(_distinct(faults), _repairs(faults, others, usual))


def check_mast(as_read: Signals, unchecked: Collection[str] = ()) -> MonthCheck:
    """The checks that need no other station."""
    own = possible(as_read, 0)
    faults = [*_evident_faults(own, Turbine("mast", 0)), *impossible_runs(as_read, own)]
    faults = [fault for fault in faults if fault.signal not in unchecked]
    return MonthCheck(_distinct(faults), _repairs(faults, {}, None))


def believable(signals: Signals, turbine: Turbine) -> dict[str, FloatArray]:
    """A station's possible values, less the faults that they show by themselves."""
    return without(signals, _evident_faults(signals, turbine))


def _evident_faults(signals: Signals, turbine: Turbine) -> list[Fault]:
    if not signals:
        return []
    faults = _fills(signals, None, turbine)
    if WIND in signals:
        wind_ms = without(signals, faults)[WIND]
        unknown_kw, at_rest = np.full(len(wind_ms), np.nan), np.ones(len(wind_ms), bool)
        if (frozen := is_frozen(wind_ms, unknown_kw, at_rest, turbine)).any():
            faults.append(Fault(WIND, Symptom.STUCK, frozen, float(np.median(wind_ms[frozen]))))
    return faults + _stuck_or_averaged(without(signals, faults), turbine)


def _fills(signals: Signals, others_ms: FloatArray | None, turbine: Turbine) -> list[Fault]:
    zeros = zero_fills(signals, others_ms, turbine.cut_in_ms)
    return zeros + line_fills(without(signals, zeros))


def _stuck_or_averaged(signals: Signals, turbine: Turbine) -> list[Fault]:
    return stuck_signals(signals, turbine) + across_north(signals)


def _distinct(faults: list[Fault]) -> list[Fault]:
    """A logger that fails takes every signal along, and is still one fault."""
    kept: list[Fault] = []
    for fault in faults:
        rows = fault.rows.copy()
        for earlier in kept:
            if earlier.also or earlier.signal == fault.signal:
                rows &= ~earlier.rows
        kept += [replace(fault, rows=rows)] if rows.sum() > OWN_SHARE * fault.rows.sum() else []
    return kept


def _repairs(
    faults: list[Fault], others: Mapping[str, Signals], usual: Usual | None
) -> dict[str, Repair]:
    """Only weather is replaced. A turbine's frozen wind and power are the filter's to label."""
    repairs: dict[str, Repair] = {}
    for fault in faults:
        is_frozen_record = fault.symptom is Symptom.STUCK and fault.signal in (POWER, WIND)
        if not fault.certain or fault.signal == TIME or (is_frozen_record and usual):
            continue
        for name in (fault.signal, *fault.also):
            if name not in repairs:
                slots = len(fault.rows)
                values = np.full(slots, np.nan)
                if usual and name in WEATHER:
                    values = stand_in(name, others, usual, slots)
                repairs[name] = Repair(np.zeros(slots, bool), values)
            repairs[name].rows[fault.rows] = True
            if fault.symptom is Symptom.ACROSS_NORTH:
                repairs[name].values[fault.rows] = 0.0
    return repairs
