"""The ratio of two signals by wind direction and load, which is what wakes and terrain set."""

import numpy as np
from scipy.ndimage import gaussian_filter

from windvitals.methods.records.arrays import FloatArray, IntArray

# A wake is 20 to 30° wide. The last row of a table is for records without a direction.
SECTORS = 36
BANDS = 10
CELLS = (SECTORS + 1) * BANDS
# Widths of the smoothing, in sectors and in bands.
SMOOTHING = (0.7, 1.0)
# A cell with this many records counts as much as its band's mean over all directions.
SHRINK_RECORDS = 10


def sector_of(direction_deg: FloatArray) -> IntArray:
    """The sector of each direction; SECTORS where there is none."""
    known = np.isfinite(direction_deg)
    sector = np.floor(np.where(known, direction_deg, 0) * (SECTORS / 360)).astype(np.intp)
    return np.where(known, sector % SECTORS, SECTORS)


def cell_of(sector: IntArray, load: FloatArray) -> IntArray:
    """The index into a flat table by sector and band: band = ⌊BANDS √load⌋, at most the last.

    Load is a share of rated power. The root gives low loads finer bands.
    """
    band = (np.sqrt(np.maximum(load, 0)) * BANDS).astype(np.intp)
    return sector * BANDS + np.minimum(band, BANDS - 1)


def fit_ratios(
    actual: FloatArray, base: FloatArray, cell: IntArray, month: IntArray
) -> tuple[FloatArray, FloatArray]:
    """Fit actual ≈ base × table[cell] × level[month]. Returns the flat table and the levels.

    The two are fitted in turn, three times, as ratios of sums. The levels keep a fault that fills
    some months from being learnt as a property of those months' wind directions. The table is
    scaled so that Σ base × table = Σ actual.
    """
    months = int(month.max()) + 1
    place = month * CELLS + cell
    actuals, bases = (
        np.bincount(place, values, months * CELLS).reshape(months, CELLS)
        for values in (actual, base)
    )
    records = np.bincount(cell, minlength=CELLS)
    level = np.ones(months)
    for _ in range(3):
        table = _smooth_ratio(actuals.sum(axis=0), level @ bases, records)
        table *= _ratio(actuals.sum(), bases.sum(axis=0) @ table, 1.0)
        level = _ratio(actuals.sum(axis=1), bases @ table, 1.0)
    return table, level


def _smooth_ratio(actual: FloatArray, base: FloatArray, records: IntArray) -> FloatArray:
    """The table of actual over base, from each cell's sums and its number of records.

    A cell is its band's ratio over all directions, plus its Gaussian-smoothed departure from that,
    shrunk by n / (n + SHRINK_RECORDS), where n is the smoothed number of records.
    """
    actual, base, count = np.reshape(np.array([actual, base, records], float), (3, -1, BANDS))
    overall = _ratio(actual.sum(), base.sum(), 1.0)
    by_band = _ratio(actual.sum(axis=0), base.sum(axis=0), overall)
    by_band = np.where(count.sum(axis=0) >= SHRINK_RECORDS, by_band, overall)
    rough = np.array([actual - by_band * base, base, count])[:, :SECTORS]
    excess, weight, near = gaussian_filter(rough, SMOOTHING, mode=("wrap", "constant"), axes=(1, 2))
    by_cell = by_band + _ratio(excess, weight, 0.0) * near / (near + SHRINK_RECORDS)
    return np.vstack([by_cell, by_band]).ravel()


def _ratio(top: FloatArray, bottom: FloatArray, otherwise: FloatArray | float) -> FloatArray:
    return np.where(bottom > 0, top / np.where(bottom > 0, bottom, 1), otherwise)
