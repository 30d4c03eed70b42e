"""Bins within which power follows a power law of wind speed.

After Llombart-Estopiñan, Improving the operation and maintenance of wind farms, 4.1 B and C.
"""

from dataclasses import dataclass

import numpy as np

from windvitals.methods.curves.interface import SpeedOnly, Training
from windvitals.methods.curves.sectors import BySector, fit_by_sector
from windvitals.methods.fitting.bins import BIN_WIDTH_MS, MIN_BIN_RECORDS, bin_index
from windvitals.methods.fitting.storage import stored
from windvitals.methods.records.arrays import FloatArray, IntArray

# The paper's 0.5 to 3, and 0: without it the level top of the curve becomes a saw.
EXPONENT_STEP = 0.5
EXPONENTS = np.arange(7) * EXPONENT_STEP


@stored("normalised_bins")
@dataclass(frozen=True)
class NormalisedBins:
    """P = P_i (V / V_i)^k_i, where V_i is the centre of bin i. Level beyond the last bin."""

    power_kw: FloatArray
    exponent: FloatArray

    def power_at(self, wind_speed_ms: FloatArray) -> FloatArray:
        last = self.power_kw.size - 1
        index, ratio = _place(np.minimum(wind_speed_ms, (last + 0.499) * BIN_WIDTH_MS))
        return self.power_kw[index] * ratio ** self.exponent[index]


def normalised_bins(wind_speed_ms: FloatArray, power_kw: FloatArray) -> NormalisedBins:
    """For each bin, P_i = mean of P (V_i / V)^k with the k that leaves the least squared error."""
    index, ratio = _place(wind_speed_ms)
    n = np.bincount(index)
    centre_kw, error = np.empty((2, EXPONENTS.size, n.size))
    step, growth = ratio**EXPONENT_STEP, np.ones(ratio.size)
    for k in range(EXPONENTS.size):
        centre_kw[k] = np.bincount(index, power_kw / growth) / np.maximum(n, 1)
        error[k] = np.bincount(index, (power_kw - centre_kw[k].take(index) * growth) ** 2)
        growth *= step
    best, bins = error.argmin(axis=0), np.arange(n.size)
    # A thin bin takes the level that its filled neighbours give it.
    full = n >= MIN_BIN_RECORDS
    level_kw = np.interp(bins, bins[full], centre_kw[best, bins][full])
    return NormalisedBins(level_kw, np.where(full, EXPONENTS[best], 0.0))


def fit_normalised_bins(training: Training) -> SpeedOnly:
    """Llombart's method A1."""
    return SpeedOnly(normalised_bins(training.wind_speed_ms, training.power_kw))


def fit_normalised_bins_by_sector(training: Training) -> BySector:
    """Llombart's method A2."""
    return fit_by_sector(training, normalised_bins, training.fitted(fit_normalised_bins))


def _place(wind_speed_ms: FloatArray) -> tuple[IntArray, FloatArray]:
    """Each speed's bin, and its ratio to the centre. The bin centred on 0 joins the next."""
    wind_speed_ms = np.maximum(wind_speed_ms, BIN_WIDTH_MS / 2)
    index = bin_index(wind_speed_ms)
    return index, wind_speed_ms / (index * BIN_WIDTH_MS)
