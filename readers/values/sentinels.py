"""Numbers that loggers write for "no value"."""

from collections.abc import Sequence

import numpy as np

from windvitals.methods.records.arrays import BoolArray, FloatArray

NEVER_MEASURED = (-99.99, -999, -999.9, -999.99, -9999, -9999.9, -9999.99, -99999, -999999, -32768)
# 999 is also a power or a pressure, and 9999 the power of a 10 MW turbine.
SOMETIMES_MEASURED = (
    *(-99, -99.9, 99.99, 999, 999.9, 999.99, 9999, 9999.9, 9999.99),
    *(99999, 999999, 32767, 65535, 6553.5, 7999, -7999, -6999),
)
# The largest 32-bit float and its kin.
OVERFLOW = 1e30


def _among(values: FloatArray, marks: Sequence[float]) -> BoolArray:
    """Compared in single precision, in which many loggers keep their numbers."""
    with np.errstate(over="ignore"):
        return np.isin(values.astype(np.float32), np.array(marks, np.float32))


def may_be_sentinel(values: FloatArray, own: Sequence[float]) -> BoolArray:
    """Values that say nothing about a column's unit."""
    return _among(values, [*NEVER_MEASURED, *SOMETIMES_MEASURED, *own]) | (abs(values) > OVERFLOW)


def is_never_measured(values: FloatArray, own: Sequence[float]) -> BoolArray:
    """The marks that are safe to drop from a signal that may have any size, as a counter may."""
    return np.isin(values, [*NEVER_MEASURED, *own]) | (abs(values) > OVERFLOW)


def is_sentinel(
    values: FloatArray, impossible: BoolArray, wind_speed: FloatArray, own: Sequence[float]
) -> BoolArray:
    """A number that may be measured counts where it is impossible, or is the wind speed too."""
    found = np.zeros(len(values), bool)
    rows = np.flatnonzero(impossible | (values <= -99) | (values == wind_speed))
    doubtful = impossible[rows] | (values[rows] == wind_speed[rows])
    found[rows] = _among(values[rows], NEVER_MEASURED) | (
        doubtful & may_be_sentinel(values[rows], ())
    )
    return found | _among(values, own) if own else found
