"""Signals that hold one value, or no possible one, for longer than the weather allows."""

import numpy as np

from windvitals.config.filters import FilterSettings
from windvitals.methods.filters.frozen import is_frozen, is_power_held
from windvitals.methods.filters.rules import is_standing
from windvitals.methods.filters.runs import long_runs, repeat_lengths, run_bounds
from windvitals.methods.records.arrays import BoolArray, FloatArray
from windvitals.methods.records.turbine import Turbine
from windvitals.methods.sensors.faults import (
    DIRECTION,
    NACELLE,
    POWER,
    TEMPERATURE,
    WIND,
    Fault,
    Signals,
    Symptom,
    records_in,
)

# A signal whose usual step is below this is logged finely enough to move every few hours.
FINE_STEP = {TEMPERATURE: 0.3, "pressure_hpa": 0.3, "humidity_pct": 0.6, "air_density_kgm3": 0.002}
# Hours on one value that are a fault: for such a signal, and for one in whole degrees or the like.
FINE_H, COARSE_H = 18, 120
# Fog holds a hygrometer here for days.
SATURATED_PCT = 95.0
# Hours of production on one value that are a fault. A nacelle rests while the wind is steady.
PRODUCING_H = {"wind_speed_std_ms": 72, DIRECTION: 48, NACELLE: 120}
# The controller moves these between light wind and full load: so many hours of each on one value.
CONTROLLED, EACH_LOAD_H = ("pitch_deg", "rotor_speed_rpm"), 12
LIGHT_LOAD_SHARE, FULL_LOAD_SHARE = 0.2, 0.98
# Shorter runs of impossible values are spikes, which the range check drops.
IMPOSSIBLE_H = 6


def frozen_records(signals: Signals, turbine: Turbine, settings: FilterSettings) -> list[Fault]:
    """The wind speeds and powers that the filter will label `frozen`."""
    if not (settings.frozen and WIND in signals and POWER in signals):
        return []
    wind_ms, power_kw = signals[WIND], signals[POWER]
    standing = is_standing(power_kw, turbine.rated_power_kw)
    frozen = is_frozen(wind_ms, power_kw, standing, turbine, settings.frozen_minutes)
    frozen &= np.isfinite(wind_ms + power_kw)
    held = is_power_held(wind_ms, power_kw, frozen)
    return [
        *_faults(POWER, Symptom.STUCK, held, power_kw, also=(WIND,)),
        *_faults(WIND, Symptom.STUCK, frozen & ~held, wind_ms),
    ]


def stuck_signals(signals: Signals, turbine: Turbine) -> list[Fault]:
    """Every other signal that is stuck. Without power, as on a mast, wind stands for it."""
    faults = []
    for name, values in signals.items():
        # Gaps do not end a run: a stuck sensor comes back with the same value.
        known = np.flatnonzero(np.isfinite(values))
        rows = np.zeros(len(values), bool)
        if known.size:
            rows[known] = _is_stuck(name, {n: v[known] for n, v in signals.items()}, turbine)
        faults += _faults(name, Symptom.STUCK, rows, values)
    return faults


def impossible_runs(as_read: Signals, checked: Signals) -> list[Fault]:
    """Hours on end of values outside the physical range, as after a change of unit."""
    faults = []
    for name, values in as_read.items():
        outside = np.isfinite(values) & np.isnan(checked[name])
        if outside.any():
            rows = long_runs(outside, records_in(IMPOSSIBLE_H))
            faults += _faults(name, Symptom.IMPOSSIBLE, rows, values)
    return faults


def _is_stuck(name: str, signals: Signals, turbine: Turbine) -> BoolArray:
    values = signals[name]
    run = np.cumsum(np.diff(values, prepend=np.nan) != 0)

    def lasts(counted: BoolArray, hours: float) -> BoolArray:
        return np.bincount(run, counted)[run] >= records_in(hours)

    if name in FINE_STEP:
        steps = np.abs(np.diff(values))
        is_fine = steps.any() and np.median(steps[steps > 0]) < FINE_STEP[name]
        stuck = repeat_lengths(values) >= records_in(FINE_H if is_fine else COARSE_H)
        return stuck & ~((name == "humidity_pct") & (values >= SATURATED_PCT))
    if POWER not in signals:
        windy = signals.get(WIND, np.zeros(len(values))) > turbine.cut_in_ms
        return lasts(windy, PRODUCING_H[name]) if name in PRODUCING_H else np.zeros_like(windy)
    load = signals[POWER] / turbine.rated_power_kw
    producing = np.isfinite(load) & ~is_standing(load, 1)
    if name in PRODUCING_H:
        return lasts(producing, PRODUCING_H[name])
    if name in CONTROLLED and turbine.regulation == "pitch":
        light = producing & (load < LIGHT_LOAD_SHARE)
        return lasts(light, EACH_LOAD_H) & lasts(load > FULL_LOAD_SHARE, EACH_LOAD_H)
    return np.zeros_like(producing)


def _faults(
    name: str, symptom: Symptom, rows: BoolArray, values: FloatArray, also: tuple[str, ...] = ()
) -> list[Fault]:
    """One fault if there are such rows, sized by the value in its longest run."""
    starts, ends = run_bounds(rows)
    if not starts.size:
        return []
    longest = np.argmax(ends - starts)
    typical = float(np.median(values[starts[longest] : ends[longest]]))
    return [Fault(name, symptom, rows, typical, also=also)]
