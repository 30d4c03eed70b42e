"""The product's boosted trees against scikit-learn's and LightGBM's, inside `boosted_neighbours`.

python -m benchmarks.boosting

Only the trees are exchanged. Needs WINDVITALS_REAL_DATA; LightGBM is tried if it is installed.
"""

import os
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np
import pandas as pd
from sklearn.ensemble import HistGradientBoostingRegressor
from threadpoolctl import threadpool_limits

from benchmarks import assessment
from benchmarks.curves import gain_pct, la_haute_borne
from windvitals.methods.fitting.boosting import fit_trees
from windvitals.methods.records.arrays import FloatArray

# As many trees as the product's, and four times as many that learn more slowly.
SIZES = ((50, 0.2), (200, 0.05))


@dataclass(frozen=True)
class Borrowed:
    """A library's regressor in the place of `BoostedTrees`."""

    regressor: Any

    def predict(self, features: FloatArray) -> FloatArray:
        if not features.size:
            return np.zeros(features.shape[1])
        return np.where(np.isfinite(features).all(axis=0), self.regressor.predict(features.T), 0)


def fit_borrowed(
    make: Callable[[], Any], features: FloatArray, target: FloatArray, weight: FloatArray, *_: Any
) -> tuple[Borrowed, FloatArray]:
    """`fit_trees` by a library."""
    used = np.isfinite(features).all(axis=0) & np.isfinite(target)
    model = Borrowed(make().fit(features.T[used], target[used], sample_weight=weight[used]))
    return model, model.predict(features)


def boosters() -> dict[str, Callable[..., Any]]:
    """Each candidate's `fit_trees`."""
    found: dict[str, Callable[..., Any]] = {
        "windvitals, 50 trees": fit_trees,
        "no trees": lambda *given: fit_trees(*given[:3], 0, 0),
    }
    for trees, rate in SIZES:
        make = partial(
            HistGradientBoostingRegressor, max_iter=trees, learning_rate=rate, early_stopping=False
        )
        found[f"scikit-learn, {trees} trees"] = partial(fit_borrowed, make)
        if find_spec("lightgbm"):
            regressor = import_module("lightgbm").LGBMRegressor
            make = partial(regressor, n_estimators=trees, learning_rate=rate, n_jobs=1, verbose=-1)
            found[f"LightGBM, {trees} trees"] = partial(fit_borrowed, make)
    return found


def main() -> None:
    real_data = os.environ.get("WINDVITALS_REAL_DATA")
    if not real_data:
        sys.exit("Set WINDVITALS_REAL_DATA to the folder of public data sets.")
    with assessment.prefect_server():
        cases = la_haute_borne(Path(real_data))
    rows = {}
    for name, fit in boosters().items():
        with patch("windvitals.methods.curves.residual.fit_trees", fit), threadpool_limits(1):
            start = time.process_time()
            rmse_kw = pd.concat([case.rmse_kw(case.fit()) for case in cases], axis=1)
            seconds = (time.process_time() - start) / len(cases)
        gains = (
            gain_pct(rmse_kw.loc["nacelle", evaluation])["boosted_neighbours"]
            for evaluation in ("cross_validated", "after_baseline")
        )
        rows[name] = *gains, seconds
    print(
        "Per cent less RMSE than iec_bins, and CPU seconds a turbine to fit and score all methods"
    )
    columns = ["cross-validated", "2015", "seconds"]
    print(pd.DataFrame.from_dict(rows, orient="index", columns=columns).round(2).to_string())


if __name__ == "__main__":
    main()
