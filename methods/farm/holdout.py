"""The test period record by record, and the statistics of its outliers (Kusiak et al., Table 5)."""

import numpy as np
import pandas as pd

# The paper calls a prediction that is off by more than this an outlier.
OUTLIER_PCT = 15.0
QUANTITIES = ("mean_wind_ms", "predicted_kw", "power_kw", "relative_error_pct")
STATISTICS = ("n", "mean", "std", "min", "max")


def outlier_statistics(predictions: pd.DataFrame) -> pd.DataFrame:
    """The rows of `farm_outliers`, from those of `farm_predictions`."""
    if predictions.empty:
        return pd.DataFrame(columns=["quantity", *STATISTICS])
    outliers = predictions[predictions.relative_error_pct > OUTLIER_PCT]
    rows = outliers[list(QUANTITIES)].agg(["count", *STATISTICS[1:]]).T
    rows.columns = list(STATISTICS)
    return rows.astype({"n": np.int64}).rename_axis("quantity").reset_index()
