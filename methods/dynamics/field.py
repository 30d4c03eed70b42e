"""Drift and diffusion of one wind-speed bin, cell by cell of power."""

from dataclasses import dataclass

import numpy as np

from windvitals.methods.dynamics.drift import DriftLine
from windvitals.methods.dynamics.increments import Increments, lag_mean, wind_terms
from windvitals.methods.records.arrays import FloatArray, IntArray

# With fewer increments, a cell's own scatter is too uncertain to give an error.
MIN_CELL_INCREMENTS = 30


@dataclass(frozen=True)
class Field:
    """The cells that have enough increments, in rising order of the power at lag 0."""

    start_kw: FloatArray
    power_kw: FloatArray
    n: IntArray
    drift_kw_per_s: FloatArray
    drift_error_kw_per_s: FloatArray
    diffusion_kw2_per_s: FloatArray
    diffusion_error_kw2_per_s: FloatArray


@dataclass(frozen=True)
class Cells:
    """The power cell of each increment, and the size of each cell."""

    index: IntArray
    n: IntArray

    @classmethod
    def of(cls, power_kw: FloatArray, cell_kw: float) -> "Cells":
        """Cells centred on multiples of `cell_kw`."""
        index = np.floor(power_kw / cell_kw + 0.5).astype(np.intp)
        index -= index.min()
        return cls(index, np.bincount(index))

    @property
    def full(self) -> IntArray:
        """The cells that have enough increments."""
        return np.flatnonzero(self.n >= MIN_CELL_INCREMENTS)

    def mean(self, values: FloatArray) -> FloatArray:
        """A conditional moment (equation 4)."""
        return np.bincount(self.index, values) / np.maximum(self.n, 1)

    def centred(self, values: FloatArray) -> FloatArray:
        """The values less their cell's mean."""
        return values - self.mean(values)[self.index]

    def error(self, values: FloatArray) -> FloatArray:
        """Standard error of the mean. For ΔP/τ this is equation 7, with D2 = <ΔP²>/2τ."""
        return np.sqrt(self.mean(self.centred(values) ** 2) / np.maximum(self.n - 1, 1))


def drift_field(increments: Increments, line: DriftLine, cell_kw: float) -> Field:
    """The coefficients in a steady wind of the bin's mean speed.

    The line only takes the gusts out; the drift may have any shape along the power.
    """
    cells = Cells.of(increments.start_kw, cell_kw)
    change = increments.change_kw_per_s - line.wind_effect @ increments.wind_terms
    spreading = _spreading_kw2_per_s(increments, line, cells)
    full = cells.full
    return Field(
        start_kw=cells.mean(increments.start_kw)[full],
        power_kw=cells.mean(increments.level_kw)[full],
        n=cells.n[full],
        drift_kw_per_s=cells.mean(change)[full],
        drift_error_kw_per_s=cells.error(change)[full],
        diffusion_kw2_per_s=np.maximum(cells.mean(spreading)[full], 0),
        diffusion_error_kw2_per_s=cells.error(spreading)[full],
    )


def _spreading_kw2_per_s(increments: Increments, line: DriftLine, cells: Cells) -> FloatArray:
    """Equation 6 for D2 before averaging, on what the drift leaves of two steps s1 and s2.

    M2(2h) - M2(h) = <s²> + 2 <s1 s2>. Measurement noise raises the first term by as much as it
    lowers the second, once the 2 allows for the noise in the drift that was taken out.
    """
    step_s = increments.step_s
    first, second = (cells.centred(_kick_kw(increments, line, step)) for step in (0, 1))
    half = np.clip(-line.slope_per_s * step_s, 0, 1) / 2
    weight = 2 * (1 + half**2) / (1 - half**2)
    return ((first**2 + second**2) / 2 + weight * first * second) / (2 * step_s)


def _kick_kw(increments: Increments, line: DriftLine, step: int) -> FloatArray:
    """One step's change of power, less its drift."""
    power_kw = increments.power_kw[step : step + 2]
    terms = wind_terms(increments.wind_offset_ms[step : step + 2], increments.step_s)
    drift = line.drift_kw_per_s(lag_mean(power_kw), terms)
    return power_kw[1] - power_kw[0] - increments.step_s * drift
