"""The logistic curve of Kusiak, Zheng and Song, Models for monitoring wind farm power.

y = a (1 + m exp(-x/τ)) / (1 + n exp(-x/τ))
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares
from scipy.special import expit

from windvitals.methods.fitting.storage import stored
from windvitals.methods.records.arrays import FloatArray

PARAMETERS = 4
# The paper's search had converged after 400 generations. It gives no population sizes.
GENERATIONS = 400
PARENTS = 10
CHILDREN = 60
# The search runs on x and y scaled to 0..1, over top, bottom, midpoint and ln τ. The bounds only
# keep a curve finite when the data show just one of its bends.
LOWER = np.array([-5.0, -5.0, -2.0, np.log(0.002)])
UPPER = np.array([6.0, 6.0, 3.0, np.log(2.0)])
FIRST_STEP = 0.1


@stored("logistic")
@dataclass(frozen=True)
class Logistic:
    """The curve by its two levels and midpoint, which unlike m and n cannot overflow."""

    a: float
    bottom: float
    midpoint: float
    tau: float

    @property
    def n(self) -> float:
        """The paper's n."""
        with np.errstate(over="ignore"):
            return float(np.exp(self.midpoint / self.tau))

    @property
    def m(self) -> float:
        """The paper's m."""
        return self.n * self.bottom / self.a if self.a else np.nan

    def at(self, x: FloatArray) -> FloatArray:
        """The curve's value."""
        return self.bottom + (self.a - self.bottom) * expit((x - self.midpoint) / self.tau)


def fit_least_squares(
    x: FloatArray, y: FloatArray, weights: FloatArray | None = None
) -> Logistic | None:
    """The least-squares curve by SciPy's trust-region method. None if the points define none.

    For speed, pass bin means with their counts as weights.
    """
    points = _Points.scaled(x, y, weights)
    if points is None:
        return None
    best = least_squares(points.residuals, points.guess(), points.slopes, bounds=(LOWER, UPPER))
    return points.unscaled(best.x)


def fit_evolution(
    x: FloatArray,
    y: FloatArray,
    weights: FloatArray | None = None,
    *,
    seed: int = 0,
    generations: int = GENERATIONS,
) -> Logistic | None:
    """The least-squares curve by a (μ+λ) evolution strategy. None if the points define none.

    Each child is the mean of two parents, mutated with step sizes that it inherits and mutates
    too. The best of parents and children together become the next parents.
    """
    points = _Points.scaled(x, y, weights)
    if points is None:
        return None
    rng = np.random.default_rng(seed)
    steps = np.full((PARENTS, PARAMETERS), FIRST_STEP)
    genes = np.clip(points.guess() + steps * rng.standard_normal(steps.shape), LOWER, UPPER)
    cost = points.cost(genes)
    for _ in range(generations):
        child_genes, child_steps = _breed(genes, steps, rng)
        cost = np.concatenate([cost, points.cost(child_genes)])
        best = np.argsort(cost, kind="stable")[:PARENTS]
        genes, steps = np.vstack([genes, child_genes])[best], np.vstack([steps, child_steps])[best]
        cost = cost[best]
    return points.unscaled(genes[0])


def _breed(
    genes: FloatArray, steps: FloatArray, rng: np.random.Generator
) -> tuple[FloatArray, FloatArray]:
    couples = rng.integers(PARENTS, size=(2, CHILDREN))
    # The customary learning rates for step sizes: one draw for the child, one for each gene.
    change = rng.standard_normal((CHILDREN, 1)) / np.sqrt(2 * PARAMETERS)
    change = change + rng.standard_normal((CHILDREN, PARAMETERS)) / np.sqrt(2 * np.sqrt(PARAMETERS))
    child_steps = steps[couples].mean(axis=0) * np.exp(change)
    child_genes = genes[couples].mean(axis=0) + child_steps * rng.standard_normal(change.shape)
    return np.clip(child_genes, LOWER, UPPER), child_steps


@dataclass(frozen=True)
class _Points:
    """The data scaled to 0..1, with what it takes to scale a curve back."""

    x: FloatArray
    y: FloatArray
    root_weights: FloatArray
    low: FloatArray
    span: FloatArray

    @classmethod
    def scaled(cls, x: FloatArray, y: FloatArray, weights: FloatArray | None) -> "_Points | None":
        weights = np.ones(len(x)) if weights is None else weights
        known = np.isfinite(x) & np.isfinite(y) & (weights > 0)
        pairs = np.column_stack([x, y])[known].astype(float)
        if len(np.unique(pairs[:, 0])) < PARAMETERS or not np.ptp(pairs[:, 1]):
            return None
        low, span = pairs.min(axis=0), np.ptp(pairs, axis=0)
        x, y = ((pairs - low) / span).T
        return cls(x, y, np.sqrt(weights[known]), low, span)

    def guess(self) -> FloatArray:
        return np.array([1, 0, self.x[np.abs(self.y - 0.5).argmin()], np.log(0.1)])

    def residuals(self, genes: FloatArray) -> FloatArray:
        top, bottom, midpoint, log_tau = genes.T[..., None]
        rise = 0.5 + 0.5 * np.tanh((self.x - midpoint) / (2 * np.exp(log_tau)))
        return (bottom + (top - bottom) * rise - self.y) * self.root_weights

    def slopes(self, genes: FloatArray) -> FloatArray:
        """The residuals' derivatives, a column per gene."""
        top, bottom, midpoint, log_tau = genes
        tau = np.exp(log_tau)
        rise = expit((self.x - midpoint) / tau)
        by_midpoint = (bottom - top) * rise * (1 - rise) / tau
        columns = np.array([rise, 1 - rise, by_midpoint, by_midpoint * (self.x - midpoint)])
        return (columns * self.root_weights).T

    def cost(self, genes: FloatArray) -> FloatArray:
        return (self.residuals(genes) ** 2).sum(axis=-1)

    def unscaled(self, genes: FloatArray) -> Logistic:
        top, bottom = self.low[1] + self.span[1] * genes[:2]
        midpoint, tau = self.low[0] + self.span[0] * genes[2], self.span[0] * np.exp(genes[3])
        return Logistic(float(top), float(bottom), float(midpoint), float(tau))
