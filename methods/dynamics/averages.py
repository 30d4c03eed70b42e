"""The curves that ignore the dynamics: bin averages, Rauh's maximum and 10-minute bins."""

import numpy as np

from windvitals.methods.dynamics.drift import block_error
from windvitals.methods.dynamics.field import Cells
from windvitals.methods.dynamics.samples import BLOCK_S, Samples, block_index
from windvitals.methods.fitting.bins import BinnedCurve, bin_curve, bin_index
from windvitals.methods.records.arrays import FloatArray, IntArray

# A mean over less of its ten minutes has seen too little of the turbulence.
MIN_BLOCK_COVERAGE = 0.8
# The blocks are dealt into this many sets to see how far the densest cell wanders.
MODE_SETS = 8


def raw_curves(
    samples: Samples, width_ms: float, cell_kw: float, min_samples: float
) -> tuple[BinnedCurve, BinnedCurve]:
    """The mean power of each bin's samples, and the power at which they lie densest."""
    bins = bin_index(samples.wind_speed_ms, width_ms).astype(np.int16)
    n = np.bincount(bins)
    full = np.flatnonzero(n >= min_samples)
    bin_ms, wind_speed_ms = full.astype(float) * width_ms, np.empty(full.size)
    means, modes = np.empty((2, full.size)), np.empty((2, full.size))
    for column, index in enumerate(full):
        inside = samples.take(np.flatnonzero(bins == index))
        block = block_index(inside.time_us)
        wind_speed_ms[column] = inside.wind_speed_ms.mean()
        means[:, column] = _mean_kw(inside.power_kw, block)
        modes[:, column] = _mode_kw(inside.power_kw, block, cell_kw)
    return (
        BinnedCurve(wind_speed_ms, means[0], bin_ms, n[full], means[1]),
        BinnedCurve(wind_speed_ms, modes[0], bin_ms, n[full], modes[1]),
    )


def ten_minute_curve(samples: Samples, interval_s: float, width_ms: float) -> BinnedCurve:
    """The method of bins on the means of the clock's 10-minute blocks."""
    block = block_index(samples.time_us)
    n = np.bincount(block)
    full = n >= MIN_BLOCK_COVERAGE * BLOCK_S / interval_s
    return bin_curve(
        np.bincount(block, samples.wind_speed_ms)[full] / n[full],
        np.bincount(block, samples.power_kw)[full] / n[full],
        width_ms,
    )


def _mean_kw(power_kw: FloatArray, block: IntArray) -> tuple[float, float]:
    mean_kw = float(power_kw.mean())
    return mean_kw, block_error((power_kw - mean_kw) / power_kw.size, block)


def _mode_kw(power_kw: FloatArray, block: IntArray, cell_kw: float) -> tuple[float, float]:
    """Mean power of the fullest cell (equation 10 of Gottschall and Peinke), and its error."""
    cells = Cells.of(power_kw, cell_kw)
    counts = np.bincount(
        block % MODE_SETS * cells.n.size + cells.index, minlength=MODE_SETS * cells.n.size
    ).reshape(MODE_SETS, -1)
    modes = counts[counts.any(axis=1)].argmax(axis=1)
    # A histogram's mode settles with the cube root of the data, and never within its cell.
    wander = modes.std(ddof=1) / np.cbrt(modes.size) if modes.size > 1 else np.nan
    return cells.mean(power_kw)[cells.n.argmax()], cell_kw * np.sqrt(wander**2 + 1 / 12)
