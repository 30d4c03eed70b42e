"""The power curve at another turbulence, after IEC 61400-12-1 and the Power Curve Working Group.

A ten-minute mean is the curve of steady wind, averaged over the gusts. That raises it where it
bends upwards and lowers it at the knee. With S(v, I) as that average at the intensity I,

    P(v, I) = P_ref(v) + S(v, I) - S(v, I_ref)
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.ndimage import map_coordinates

from windvitals.methods.fitting.bins import PointCurve
from windvitals.methods.fitting.storage import stored
from windvitals.methods.records.arrays import FloatArray
from windvitals.methods.records.density import STANDARD_DENSITY_KGM3

GUSTS_MS = np.arange(1001) / 10
# The rounds end once rated power, the power coefficient and cut-in are met within these.
RATED_TOLERANCE, COEFFICIENT_TOLERANCE, CUT_IN_TOLERANCE_MS = 0.001, 0.01, 0.5
MAX_ROUNDS = 5
# A curve begins at the first wind speed with this share of its top.
CUT_IN_SHARE = 0.001
RECORDS_AT_A_TIME = 2000
# The steps and ends of the table in which many records are looked up.
TABLE_STEP_MS, TABLE_TOP_MS = 0.25, 30.0
TABLE_STEP, TABLE_TOP = 0.02, 0.4


def power_in_turbulence(
    curve_ms: FloatArray,
    curve_kw: FloatArray,
    reference_intensity: float,
    rotor_diameter_m: float,
    wind_speed_ms: FloatArray,
    intensity: FloatArray,
) -> FloatArray:
    """The power in kW at each wind speed and turbulence intensity.

    The curve holds at `reference_intensity`, and is 0 outside its points. An intensity is the
    standard deviation of the wind speed over its mean, such as 0.12. NaN gives NaN.
    """
    curve = PointCurve(np.asarray(curve_ms, float), np.asarray(curve_kw, float))
    steady = steady_curve(curve, reference_intensity, rotor_diameter_m)
    wind_ms, own = np.broadcast_arrays(np.asarray(wind_speed_ms, float), intensity)
    reference_kw = np.interp(wind_ms, curve.wind_speed_ms, curve.power_kw, left=0, right=0)
    change_kw = in_gusts(steady, wind_ms, own) - in_gusts(steady, wind_ms, reference_intensity)
    return np.asarray(np.clip(reference_kw + change_kw, 0, curve.power_kw.max()))


def in_gusts(
    steady: PointCurve, wind_speed_ms: FloatArray, intensity: FloatArray | float
) -> FloatArray:
    """S(v, I): the curve averaged over a normal distribution of mean v and deviation v I."""
    shape, steady_kw = np.shape(wind_speed_ms), steady.power_at(GUSTS_MS)
    mean_ms, deviation_ms = np.ravel(wind_speed_ms), np.ravel(wind_speed_ms * intensity)
    power_kw = np.where(np.isnan(deviation_ms), np.nan, steady.power_at(mean_ms))
    # A distribution much narrower than the steps would fall between them.
    gusty = np.flatnonzero((deviation_ms > GUSTS_MS[1] / 4) & (mean_ms <= GUSTS_MS[-1]))
    for start in range(0, gusty.size, RECORDS_AT_A_TIME):
        rows = gusty[start : start + RECORDS_AT_A_TIME]
        reach = GUSTS_MS.searchsorted((mean_ms[rows] + 6 * deviation_ms[rows]).max()) + 1
        sigmas = (GUSTS_MS[:reach] - mean_ms[rows, None]) / deviation_ms[rows, None]
        weights = np.exp(-np.minimum(sigmas**2, 100) / 2)
        power_kw[rows] = weights @ steady_kw[:reach] / weights.sum(axis=1)
    return power_kw.reshape(shape)


def steady_curve(curve: PointCurve, intensity: float, rotor_diameter_m: float) -> PointCurve:
    """The curve without turbulence.

    It is guessed as min(Cp ρ A v³ / 2, rated) from cut-in on. Each of those three is corrected
    until the guess, in gusts, has the curve's own. What the guess then still misses is added.
    """
    wind_ms = curve.wind_speed_ms
    per_ms3_kw = STANDARD_DENSITY_KGM3 * np.pi * rotor_diameter_m**2 / 8 / 1000

    def traits(power_kw: FloatArray) -> FloatArray:
        moving, top_kw = wind_ms > 0, power_kw.max()
        coefficient = (power_kw[moving] / (per_ms3_kw * wind_ms[moving] ** 3)).max()
        return np.array(
            [top_kw, coefficient, wind_ms[np.argmax(power_kw >= CUT_IN_SHARE * top_kw)]]
        )

    wanted = guessed = traits(curve.power_kw)
    tolerance = RATED_TOLERANCE * wanted[0], COEFFICIENT_TOLERANCE, CUT_IN_TOLERANCE_MS
    for _ in range(MAX_ROUNDS):
        rated_kw, coefficient, cut_in_ms = guessed
        ideal_kw = np.minimum(coefficient * per_ms3_kw * GUSTS_MS**3, rated_kw)
        guess = PointCurve(GUSTS_MS, np.where(cut_in_ms < GUSTS_MS, ideal_kw, 0))
        smoothed_kw = in_gusts(guess, wind_ms, intensity)
        miss = traits(smoothed_kw) - wanted
        if (np.abs(miss) <= tolerance).all():
            break
        guessed = guessed - miss
    return PointCurve(wind_ms, curve.power_kw - smoothed_kw + guess.power_at(wind_ms))


@stored("gust_table")
@dataclass(frozen=True)
class GustTable:
    """S(v, I) on a grid, with a row for each wind speed. It is quick for many records."""

    power_kw: FloatArray

    @classmethod
    def of(cls, curve: PointCurve, intensity: float, rotor_diameter_m: float) -> Self:
        """The table of a curve that holds at this intensity."""
        wind_ms = np.arange(0, TABLE_TOP_MS + TABLE_STEP_MS / 2, TABLE_STEP_MS)
        steady = steady_curve(curve, intensity, rotor_diameter_m)
        intensities = np.arange(0, TABLE_TOP + TABLE_STEP / 2, TABLE_STEP)
        return cls(np.column_stack([in_gusts(steady, wind_ms, own) for own in intensities]))

    def change_kw(
        self, wind_speed_ms: FloatArray, intensity: FloatArray, reference: FloatArray | float
    ) -> FloatArray:
        """S(v, I) - S(v, I_ref). It is 0 where the wind speed or the intensity is unknown."""
        known = np.isfinite(wind_speed_ms) & np.isfinite(intensity)
        row = np.where(known, wind_speed_ms, 0) / TABLE_STEP_MS
        own_kw, reference_kw = (
            map_coordinates(
                self.power_kw, [row, np.where(known, one, 0) / TABLE_STEP], order=1, mode="nearest"
            )
            for one in (intensity, reference)
        )
        return np.asarray(own_kw - reference_kw)


def intensity_of(wind_speed_ms: FloatArray, deviation_ms: FloatArray) -> FloatArray:
    """The deviation over the mean. A deviation of 0 is no wind's, and gives NaN."""
    known = (wind_speed_ms > 0) & (deviation_ms > 0)
    return np.divide(deviation_ms, wind_speed_ms, out=np.full(known.shape, np.nan), where=known)
