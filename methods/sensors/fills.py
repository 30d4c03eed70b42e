"""Gaps that a logger or an export has filled, with zeros or with a straight line."""

import numpy as np

from windvitals.config.signals import SLOTS_PER_DAY
from windvitals.methods.filters.runs import long_runs, run_bounds, runs_with
from windvitals.methods.records.arrays import BoolArray, FloatArray
from windvitals.methods.sensors.faults import (
    POWER,
    TEMPERATURE,
    WEATHER,
    WIND,
    Fault,
    Signals,
    Symptom,
    records_in,
)

# Neither the wind nor the air drops to exactly nought from this far, within ten minutes.
ABRUPT = {WIND: 3.0, TEMPERATURE: 3.0}
# No calm is without a breath for longer.
LONGEST_CALM_RECORDS = 2 * SLOTS_PER_DAY
# One or two in a month change no figure, and are left as they came.
MIN_ZERO_RECORDS = 3
# So many temperatures during a standstill show that the logger is alive.
LIVE_RECORDS = 6
# Hours for which a signal must be straight. Hourly values, interpolated, stay below the first.
TOGETHER_H, ALONE_H, WEATHER_H = 2, 6, 24
# A rounded line strays this many steps of the resolution: a step from its chord, two in its bend.
CHORD_STEPS, BEND_STEPS = 1.5, 2.5
# A line must rise or fall by this many steps, or it cannot be told from a steady value.
RISE_STEPS = 10


def zero_fills(signals: Signals, others_ms: FloatArray | None, cut_in_ms: float) -> list[Fault]:
    """Runs in which power, wind speed and temperature, where measured, are all exactly 0.

    A calm can look like that. So the run must begin or end abruptly, last for days, or lie in a
    wind that the other stations measure (`others_ms`). A thermometer that goes on measuring shows
    that the logger is alive: the turbine then stands, with a dead anemometer.
    """
    if WIND not in signals:
        return []
    still = (signals[WIND] == 0) & (signals.get(POWER, 0) == 0)
    zero = still & ~(np.abs(signals.get(TEMPERATURE, 0)) > 0)
    # A live thermometer passes through nought too, but does not stay there.
    zero &= long_runs(zero, records_in(ALONE_H)) | ~runs_with(still, ~zero, LIVE_RECORDS)
    for start, end in zip(*run_bounds(zero), strict=True):
        beside = [place for place in (start - 1, end) if 0 <= place < zero.size]
        abrupt = any(
            (np.abs(signals[name][beside]) > ABRUPT[name]).any()
            for name in ABRUPT
            if name in signals
        )
        windy = others_ms is not None and np.mean(others_ms[start:end] > cut_in_ms) > 0.5
        zero[start:end] = abrupt or windy or end - start > LONGEST_CALM_RECORDS
    if zero.sum() < MIN_ZERO_RECORDS:
        return []
    also = tuple(n for n in signals if n in (WIND, *WEATHER) and not np.any(signals[n][zero] > 0))
    return [Fault(POWER if POWER in signals else WIND, Symptom.ZEROS, zero, also=also)]


def line_fills(signals: Signals) -> list[Fault]:
    """Runs in which wind speed and power, or any one measured signal, lie on a sloping line."""
    faults, nothing = [], np.zeros(len(next(iter(signals.values()))), bool)
    both = nothing
    if WIND in signals and POWER in signals:
        both = on_line([signals[WIND], signals[POWER]], records_in(TOGETHER_H))
        faults.append(Fault(POWER, Symptom.LINE, both, also=(WIND,)))
    for name in (POWER, WIND, *WEATHER):
        if name in signals:
            hours = WEATHER_H if name in WEATHER else ALONE_H
            alone = on_line([signals[name]], records_in(hours))
            if name not in WEATHER:
                alone &= ~runs_with(alone, both, records_in(TOGETHER_H))
            faults.append(Fault(name, Symptom.LINE, alone))
    return [fault for fault in faults if fault.rows.any()]


def on_line(series: list[FloatArray], records: int) -> BoolArray:
    """Runs of at least so many records in which all the series are straight, and one slopes.

    Straight is a second difference, and a distance from the chord, within the rounding. A run's
    two end points were measured, and are not part of it.
    """
    steps = [resolution(values) for values in series]
    straight = np.zeros(len(series[0]), bool)
    straight[1:-1] = np.all(
        [np.abs(np.diff(v, 2)) <= BEND_STEPS * step for v, step in zip(series, steps, strict=True)],
        axis=0,
    )
    found = np.zeros_like(straight)
    for start, end in zip(*run_bounds(long_runs(straight, records)), strict=True):
        # By chance the records beside a line may bend as little, so its middle is judged.
        margin = min((end - start) // 8, records)
        runs = [v[start + margin : end - margin] / s for v, s in zip(series, steps, strict=True)]
        off = max(np.abs(run - np.linspace(run[0], run[-1], run.size)).max() for run in runs)
        found[start:end] = off <= CHORD_STEPS and max(map(np.ptp, runs)) >= RISE_STEPS
    return found


def resolution(values: FloatArray) -> float:
    """The step to which the values were rounded: the lower quartile of the gaps between them."""
    gaps = np.diff(np.unique(values[np.isfinite(values)]))
    # Six significant digits are the least that unrounded exports keep.
    finest = 1e-5 * float(np.nanmax(np.abs(values), initial=1))
    return max(float(np.quantile(gaps, 0.25)), finest) if gaps.size else finest
