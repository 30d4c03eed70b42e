"""A turbine's power from its references' power: a linear model, cheap enough to refit often."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from windvitals.methods.events.records import Records, mean_of
from windvitals.methods.events.schedule import DAY
from windvitals.methods.records.arrays import BoolArray, FloatArray, TimeArray

# Points of the line from the references' load to the turbine's.
LOAD_KNOTS = 9
# A wake is 20 to 30° wide, so its shape takes a point every 10°.
WAKE_KNOTS = 36
# Which reference stands in the most similar wind changes more slowly with the direction.
WEIGHT_KNOTS = 12
# Holds a term at zero until it has been seen in about an hour of medium wind.
RIDGE_HOURS = 0.1
# Temperatures are divided by this, to be of the size of the other terms.
TEMPERATURE_SCALE_C = 20.0
# Below this share of rated power the references stand, and say nothing of the wind.
CALM_SHARE = 0.005


@dataclass(frozen=True)
class Comparison:
    """A turbine beside its references, with a row for each stretch in which all were usable.

    `wind_ms` is the references' mean, and `terms` are the model's inputs. A row lasts `row_hours`.
    """

    time: TimeArray
    load: FloatArray
    wind_ms: FloatArray
    terms: FloatArray
    row_hours: float

    def __getitem__(self, rows: BoolArray) -> "Comparison":
        return Comparison(
            self.time[rows], self.load[rows], self.wind_ms[rows], self.terms[rows], self.row_hours
        )

    def expected(self, fitted_on: BoolArray) -> FloatArray:
        """The load for all rows, by ridge regression on some: (XᵀX + λI)⁻¹ Xᵀy."""
        terms = self.terms[fitted_on]
        ridge = np.full(terms.shape[1], RIDGE_HOURS / self.row_hours)
        # The line itself is not held back, or little data would predict little power.
        ridge[:LOAD_KNOTS] *= 1e-5
        weights = np.linalg.solve(terms.T @ terms + np.diag(ridge), terms.T @ self.load[fitted_on])
        return np.asarray(self.terms @ weights)


def compare_with(
    time: TimeArray,
    load: FloatArray,
    usable: BoolArray,
    references: Sequence[Records],
    direction_deg: FloatArray,
    records_per_row: int,
) -> Comparison:
    """Means over so many records, of those stretches in which every record is `usable`."""
    rows = len(time) // records_per_row

    def mean(values: np.ndarray) -> np.ndarray:
        return values[: rows * records_per_row].reshape(rows, records_per_row).mean(axis=1)

    loads = np.array([mean(r.load) for r in references])
    wind_ms = mean(mean_of([r.normalised_wind_ms for r in references]))
    kept = (mean(usable) == 1) & (loads.mean(axis=0) > CALM_SHARE) & np.isfinite(wind_ms)
    start = time[::records_per_row][:rows][kept]
    terms = _terms(
        loads[:, kept],
        np.angle(mean(np.exp(1j * np.radians(direction_deg)))[kept], deg=True),
        mean(mean_of([r.temperature_c for r in references]))[kept],
        (start - start.astype("datetime64[D]")) / DAY,
    )
    row_hours = records_per_row * float((time[1] - time[0]) / np.timedelta64(1, "h"))
    return Comparison(start, mean(load)[kept], wind_ms[kept], terms, row_hours)


def _terms(
    loads: FloatArray, direction_deg: FloatArray, temperature_c: FloatArray, day_share: FloatArray
) -> FloatArray:
    """With x the references' mean load: f(x) + s(x) (a + b x + c) + Σ w_i (x_i − x).

    a, b and the weights w_i vary with the direction, and c with the hour and the temperature.
    s(x) = x (1 − x)^0.7 follows how much a little more wind adds: nothing in a calm or at rated
    power. A missing direction or temperature drops its terms.
    """
    x = loads.mean(axis=0)[:, None]
    slope = x * np.clip(1 - x, 0, 1) ** 0.7
    wakes = _around_the_compass(direction_deg, WAKE_KNOTS) * slope
    weights = np.hstack([np.ones_like(x), _around_the_compass(direction_deg, WEIGHT_KNOTS)])
    known_c = temperature_c[np.isfinite(temperature_c)]
    warmth = np.nan_to_num(temperature_c - (known_c.mean() if known_c.size else 0))
    hour = 2 * np.pi * day_share
    air = np.column_stack([np.cos(hour) / 2, np.sin(hour) / 2, warmth / TEMPERATURE_SCALE_C])
    line = _between_knots(np.sqrt(np.minimum(x[:, 0], 1)) * (LOAD_KNOTS - 1), LOAD_KNOTS)
    differences = [(own[:, None] - x) * weights for own in loads[1:]]
    # Centred on a common load, b is nearly independent of a.
    return np.hstack([line, wakes, wakes * (x - 0.3), air * slope, *differences])


def _around_the_compass(direction_deg: FloatArray, knots: int) -> FloatArray:
    known = np.isfinite(direction_deg)
    place = np.where(known, direction_deg, 0) % 360 / 360 * knots
    return _between_knots(place, knots) * known[:, None]


def _between_knots(place: FloatArray, knots: int) -> FloatArray:
    """A column per knot, with the weights of linear interpolation. The last is beside the first."""
    below, rows = place.astype(int), np.arange(len(place))
    weights = np.zeros((len(place), knots))
    weights[rows, below % knots] = 1 - (place - below)
    weights[rows, (below + 1) % knots] = place - below
    return weights
