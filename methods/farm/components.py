"""Principal components of the turbines' wind speeds."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from windvitals.methods.farm.readings import Matrix
from windvitals.methods.fitting.storage import stored
from windvitals.methods.records.arrays import FloatArray

# The most that any model uses.
KEPT_COMPONENTS = 10
# Rows converted to double precision at a time, so that a large farm is never copied whole.
BLOCK_ROWS = 4096


@stored("principal_components")
@dataclass(frozen=True)
class Components:
    """The correlation matrix's eigenvalues, largest first, and the first eigenvectors as columns.

    Each vector points towards more wind.
    """

    mean_ms: FloatArray
    std_ms: FloatArray
    eigenvalues: FloatArray
    vectors: FloatArray

    def project(self, wind_speed_ms: Matrix, count: int) -> FloatArray:
        """The first components of each row."""
        weights = self.vectors[:, :count] / self.std_ms[:, None]
        return np.vstack([(block - self.mean_ms) @ weights for block in _blocks(wind_speed_ms)])


def fit_components(wind_speed_ms: Matrix) -> Components:
    """The components of complete rows of wind speeds."""
    mean_ms = wind_speed_ms.mean(axis=0, dtype=np.float64)
    centred = (block - mean_ms for block in _blocks(wind_speed_ms))
    covariance = np.asarray(sum(block.T @ block for block in centred)) / len(wind_speed_ms)
    std_ms = np.sqrt(np.diag(covariance))
    std_ms[std_ms == 0] = 1
    eigenvalues, vectors = np.linalg.eigh(covariance / np.outer(std_ms, std_ms))
    vectors = vectors[:, ::-1][:, :KEPT_COMPONENTS]
    vectors = vectors * np.where(vectors.sum(axis=0) < 0, -1, 1)
    return Components(mean_ms, std_ms, np.maximum(eigenvalues[::-1], 0), vectors)


def explained_variance(eigenvalues: FloatArray) -> pd.DataFrame:
    """The rows of `farm_components`."""
    explained_pct = 100 * eigenvalues / eigenvalues.sum()
    return pd.DataFrame(
        {
            "component": np.arange(1, len(eigenvalues) + 1),
            "eigenvalue": eigenvalues,
            "explained_pct": explained_pct,
            "cumulative_pct": explained_pct.cumsum(),
        }
    )


def _blocks(matrix: Matrix) -> list[Matrix]:
    return np.array_split(matrix, len(matrix) // BLOCK_ROWS + 1)
