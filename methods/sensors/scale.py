"""A power or wind speed whose unit or sign changes inside an export.

Each is held against what the other promises on the turbine's usual curve, so no neighbour is
needed. A cap or a stop leaves the power flat; a changed unit leaves it following the wind.
"""

from collections.abc import Sequence

import numpy as np

from windvitals.methods.filters.runs import long_runs, run_bounds
from windvitals.methods.fitting.bins import PointCurve
from windvitals.methods.records.arrays import BoolArray, FloatArray
from windvitals.methods.records.turbine import Turbine
from windvitals.methods.sensors.faults import (
    POWER,
    TEMPERATURE,
    WIND,
    Fault,
    Signals,
    Symptom,
    records_in,
)

# MW, W, tens and hundreds of kW, kWh in ten minutes, and each the other way round.
POWER_FACTORS = (1e-6, 1e-3, 0.01, 0.1, 1 / 6, 6, 10, 100, 1000)
# Knots, miles and kilometres an hour, and tenths of a metre a second.
WIND_FACTORS = (1.944, 2.237, 3.6, 10, 1 / 1.944, 1 / 2.237, 1 / 3.6, 0.1)
# Between these shares of rated power, wind speed and power tell of each other.
SLOPE_SHARES = (0.05, 0.85)
# A sound record lies within this factor of the curve, in power and in wind speed.
POWER_SCATTER, WIND_SCATTER = 1.6, 1.2
# This share of a stretch must fit the factor, and its median lie within this part of the scatter.
FITTING_SHARE, MEDIAN_PART = 0.7, 0.45
MIN_CORRELATION = 0.8
# A wind speed that is like the other stations' in this share of its records has kept its unit.
BORNE_OUT_SHARE = 0.3
# Hours of wind that prove a factor. One that ice or an order could mimic takes more.
PROOF_H, MIMICKED_PROOF_H = 3, 12
# Heavy ice leaves no less than this share of the power, and forms below this temperature.
MIMICKED_ABOVE, ICE_BELOW_C = 0.03, 3.0


def rescaled(
    signals: Signals, others_ms: FloatArray, curve: PointCurve, turbine: Turbine
) -> list[Fault]:
    """Stretches in which power or wind speed is a unit's factor times what it should be.

    `others_ms` is the wind speed by the other stations, or NaN.
    """
    if not (POWER in signals and WIND in signals):
        return []
    rated_kw, wind_ms, power_kw = turbine.rated_power_kw, signals[WIND], signals[POWER]
    absent = np.full(len(wind_ms), np.nan)
    hindered = signals.get(TEMPERATURE, absent) < ICE_BELOW_C
    hindered |= signals.get("power_setpoint_kw", absent) < SLOPE_SHARES[1] * rated_kw
    promised_kw = np.where(wind_ms < turbine.cut_out_ms, curve.power_at(wind_ms), np.nan)
    promised_kw[promised_kw < SLOPE_SHARES[0] * rated_kw] = np.nan
    shares = (*POWER_FACTORS, 1 / rated_kw, 100 / rated_kw)
    factors = (-1, *shares, *(-share for share in shares))
    of_power = _stretches(POWER, power_kw, promised_kw, factors, POWER_SCATTER, hindered)
    implied_ms = implied_wind_ms(power_kw, curve, rated_kw)
    of_wind = _stretches(WIND, wind_ms, implied_ms, WIND_FACTORS, WIND_SCATTER, hindered)
    # Too much wind for the power is also too little power for the wind, or a real loss.
    taken = np.any([np.zeros(len(wind_ms), bool), *(fault.rows for fault in of_power)], axis=0)
    with np.errstate(divide="ignore", invalid="ignore"):
        borne_out = _near_one(wind_ms / others_ms, WIND_SCATTER)
    return of_power + [
        fault
        for fault in of_wind
        if not taken[fault.rows].any() and borne_out[fault.rows].mean() < BORNE_OUT_SHARE
    ]


def implied_wind_ms(power_kw: FloatArray, curve: PointCurve, rated_power_kw: float) -> FloatArray:
    """The wind speed at which the curve gives this power. NaN off the curve's slope."""
    low_kw, high_kw = np.multiply(SLOPE_SHARES, curve.power_kw.max(initial=rated_power_kw))
    wind_ms = np.interp(power_kw, np.maximum.accumulate(curve.power_kw), curve.wind_speed_ms)
    return np.where((power_kw > low_kw) & (power_kw < high_kw), wind_ms, np.nan)


def follows_closely(first: FloatArray, second: FloatArray, correlation: float) -> bool:
    """Whether both vary, and correlate better than this."""
    return bool(np.ptp(first) and np.ptp(second) and np.corrcoef(first, second)[0, 1] > correlation)


def _stretches(
    name: str,
    values: FloatArray,
    expected: FloatArray,
    factors: Sequence[float],
    scatter: float,
    hindered: BoolArray,
) -> list[Fault]:
    """Each stretch in which `values` over `expected` is one of the factors."""
    ratio = values / expected
    telling = np.flatnonzero(np.isfinite(ratio))
    # Two sound records in a row end a stretch; one may be chance.
    sound = long_runs(_near_one(ratio[telling], scatter), 2)
    found = []
    for start, end in zip(*run_bounds(long_runs(~sound, records_in(PROOF_H))), strict=True):
        rows = telling[start:end]
        fits = [_fit(values[rows], expected[rows], factor, scatter) for factor in factors]
        best = int(np.argmax([share for share, _ in fits]))
        (share, fitting), factor = fits[best], factors[best]
        mimicked = MIMICKED_ABOVE < factor < 1 if name == POWER else 1 < factor < 3
        proof = fitting & ~hindered[rows] if mimicked else fitting
        if share and proof.sum() >= records_in(MIMICKED_PROOF_H if mimicked else PROOF_H):
            first, last = np.flatnonzero(fitting)[[0, -1]]
            # It takes in the calm on either side, but not a stop of some hours.
            since = telling[start - 1] + 1 if start else 0
            until = telling[end] if end < telling.size else len(values)
            since = rows[first] if first >= records_in(PROOF_H) else since
            until = rows[last] + 1 if rows.size - last > records_in(PROOF_H) else until
            inside = np.zeros(len(values), bool)
            inside[since:until] = np.isfinite(values[since:until])
            found.append(Fault(name, Symptom.RESCALED, inside, factor))
    return found


def _fit(
    values: FloatArray, expected: FloatArray, factor: float, scatter: float
) -> tuple[float, BoolArray]:
    """The share of the running records that fit the factor, or 0 if it does not hold, and which."""
    ratio = values / expected / factor
    fitting = _near_one(ratio, scatter)
    if fitting.sum() < records_in(PROOF_H):
        return 0.0, fitting
    first, last = np.flatnonzero(fitting)[[0, -1]]
    # A turbine may stand for part of the stretch, which says nothing of the factor.
    share = fitting.sum() / np.sum(np.abs(ratio[first : last + 1]) > SLOPE_SHARES[0])
    follows = follows_closely(values[fitting] / factor, expected[fitting], MIN_CORRELATION)
    miss = abs(np.log(np.median(ratio[fitting])))
    holds = share >= FITTING_SHARE and follows and miss < MEDIAN_PART * np.log(scatter)
    return float(share - miss) if holds else 0.0, fitting


def _near_one(ratio: FloatArray, factor: float) -> BoolArray:
    return (ratio > 1 / factor) & (ratio < factor)
