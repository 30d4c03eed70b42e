"""Prediction errors as sums, which add up over folds, months and turbines."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import Literal, Self

import numpy as np
import pandas as pd

from windvitals.methods.curves.conditions import WindSource
from windvitals.methods.fitting.storage import stored
from windvitals.methods.records.arrays import FloatArray

Evaluation = Literal["in_sample", "cross_validated", "after_baseline"]


@stored("error_sums")
@dataclass(frozen=True)
class ErrorSums:
    """One method's predicted less measured power, summed as it is, absolute and squared."""

    wind_source: WindSource
    method: str
    evaluation: Evaluation
    n: int
    error_kw: float
    absolute_kw: float
    squared_kw2: float

    @classmethod
    def of(
        cls, wind_source: WindSource, method: str, evaluation: Evaluation, error_kw: FloatArray
    ) -> Self:
        sums = error_kw.sum(), np.abs(error_kw).sum(), np.square(error_kw).sum()
        return cls(wind_source, method, evaluation, error_kw.size, *map(float, sums))


def error_table(rows: Iterable[ErrorSums]) -> pd.DataFrame:
    """A table with the fields of ErrorSums as its columns, typed even when it is empty."""
    rows = list(rows)
    numbers: dict[object, str] = {int: "int64", float: "float64"}
    return pd.DataFrame(
        {
            column.name: pd.array(
                [getattr(row, column.name) for row in rows], dtype=numbers.get(column.type, "str")
            )
            for column in fields(ErrorSums)
        }
    )
