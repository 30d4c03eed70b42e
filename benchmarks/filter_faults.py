"""Adds runs of bad data to real records, and says which records are then clearly bad or good."""

from dataclasses import dataclass

import numpy as np

from windvitals.methods.fitting.bins import bin_curve
from windvitals.methods.records.arrays import BoolArray, FloatArray, IntArray
from windvitals.methods.records.turbine import Turbine

KINDS = ("stop", "part_stop", "derating", "frozen", "shaded")
UNTOUCHED = -1
# Runs last from an hour to three days, evenly on a log scale.
RUN_RECORDS = (6, 432)
CAP_SHARES = (0.2, 0.85)
CAP_RIPPLE_SHARE = 0.003
RUNNING_SHARES = (0.1, 0.9)
SHADE_FACTORS = (0.6, 0.9)
# About three times the scatter on the slope. A record moved by less counts neither way.
CLEAR_SHARE = 0.1
# Blades beyond this are feathered: the real record holds a stop of its own.
PITCHED_OUT_DEG = 25.0


@dataclass(frozen=True)
class Spoiled:
    """Records with faults. `kind` indexes KINDS. `bad` and `good` leave out the doubtful ones."""

    wind_speed_ms: FloatArray
    power_kw: FloatArray
    kind: IntArray
    bad: BoolArray
    good: BoolArray


def spoil(
    wind_ms: FloatArray,
    power_kw: FloatArray,
    pitch_deg: FloatArray,
    turbine: Turbine,
    share: float,
    seed: int,
    clear_share: float = CLEAR_SHARE,
) -> Spoiled:
    """Faults in runs that cover a share of the records. The truth uses no filter under test."""
    rng, rated_kw = np.random.default_rng(seed), turbine.rated_power_kw
    wind, power, kind = wind_ms.copy(), power_kw.copy(), np.full(len(wind_ms), UNTOUCHED)
    while np.mean(kind != UNTOUCHED) < share:
        length = int(np.exp(rng.uniform(*np.log(RUN_RECORDS))))
        start = rng.integers(len(kind) - length)
        rows = slice(start, start + length)
        if (kind[rows] == UNTOUCHED).all():
            kind[rows] = rng.integers(len(KINDS))
            wind[rows], power[rows] = _fault(
                KINDS[kind[start]], wind[rows], power[rows], rated_kw, rng
            )

    sound = (power_kw > 0) & (pitch_deg < PITCHED_OUT_DEG)
    curve = bin_curve(wind_ms[sound], power_kw[sound])
    moved_kw = np.abs(power - power_kw) + np.abs(curve.power_at(wind) - curve.power_at(wind_ms))
    # Below cut-in every strategy would drop a record unseen.
    scored = (wind >= turbine.cut_in_ms) & np.isfinite(power_kw) & np.isfinite(wind_ms)
    power[np.isnan(power_kw)] = np.nan
    bad = scored & (moved_kw > clear_share * rated_kw)
    return Spoiled(wind.round(2), power.round(2), kind, bad, scored & sound & (kind == UNTOUCHED))


def _fault(
    kind: str, wind_ms: FloatArray, power_kw: FloatArray, rated_kw: float, rng: np.random.Generator
) -> tuple[FloatArray, FloatArray]:
    n = len(wind_ms)
    match kind:
        case "stop":
            return wind_ms, rng.uniform(-5, 0, n)
        case "part_stop":
            return wind_ms, power_kw * rng.uniform(*RUNNING_SHARES, n)
        case "derating":
            cap_kw = rated_kw * rng.normal(rng.uniform(*CAP_SHARES), CAP_RIPPLE_SHARE, n)
            return wind_ms, np.minimum(power_kw, cap_kw)
        case "frozen":
            return np.full(n, wind_ms[0]), power_kw
        case _:
            return wind_ms * rng.uniform(*SHADE_FACTORS), power_kw
