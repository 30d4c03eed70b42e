"""Sensors that show a calm or a standstill which everything else denies."""

import numpy as np

from windvitals.methods.filters.frozen import CALM_MS
from windvitals.methods.filters.runs import long_runs, runs_with
from windvitals.methods.records.arrays import FloatArray
from windvitals.methods.sensors.faults import POWER, WIND, Fault, Signals, Symptom, records_in

# No wake or shelter leaves a calm while the rest of the site has this wind, for so many hours.
FRESH_WIND_MS, FRESH_WIND_H = 6.0, 3
# An idling rotor stays below this share of its usual speed in production. A run-up takes minutes.
PRODUCING_SPEED_SHARE, TURNING_H = 0.7, 2
# The largest rotors produce at no less.
SLOWEST_PRODUCING_RPM = 4.0
# Below this share of rated power, a rotor may turn at full speed and make next to nothing.
PRODUCING_SHARE = 0.1


def dead_anemometer(signals: Signals, others_ms: FloatArray) -> list[Fault]:
    """Runs in which the anemometer shows a calm, while the other stations have a fresh wind."""
    if WIND not in signals:
        return []
    calm = signals[WIND] < CALM_MS
    rows = runs_with(calm, others_ms > FRESH_WIND_MS, records_in(FRESH_WIND_H))
    return [Fault(WIND, Symptom.DEAD, rows)] if rows.any() else []


def dead_power(signals: Signals, promised_kw: FloatArray, rated_power_kw: float) -> list[Fault]:
    """Runs of exactly 0 kW in which, in good wind, the rotor turns as it does in production."""
    if not (POWER in signals and "rotor_speed_rpm" in signals):
        return []
    power_kw, speed_rpm = signals[POWER], signals["rotor_speed_rpm"]
    producing_rpm = speed_rpm[(power_kw > PRODUCING_SHARE * rated_power_kw) & (speed_rpm > 0)]
    # A month without any power has only the rotor's own top speed to go by.
    usual_rpm = np.median(producing_rpm) if producing_rpm.size else np.nanmax(speed_rpm, initial=0)
    turning = (speed_rpm > max(PRODUCING_SPEED_SHARE * usual_rpm, SLOWEST_PRODUCING_RPM)) & (
        promised_kw > PRODUCING_SHARE * rated_power_kw
    )
    # A speed that does not move is the stuck signal, and says nothing.
    turning &= np.diff(speed_rpm, prepend=np.nan) != 0
    zero = power_kw == 0
    rows = runs_with(zero, long_runs(zero & turning, records_in(1)), records_in(TURNING_H))
    return [Fault(POWER, Symptom.DEAD, rows)] if rows.any() else []
