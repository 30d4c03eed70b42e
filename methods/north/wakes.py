"""How well the wakes that the layout predicts match the measured ones, for each offset.

When the wind blows along the line between two turbines, the one behind measures less of it. So the
ratio of their wind speeds, plotted against a direction that is off north, has its dips and peaks
shifted from the bearings by that offset.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy.fft import irfft, rfft
from scipy.ndimage import gaussian_filter1d

from windvitals.methods.filters.sectors import diameter_m
from windvitals.methods.fleet.vanes import wrap_deg
from windvitals.methods.records.arrays import FloatArray, IntArray, sums_by
from windvitals.methods.records.positions import offsets_m
from windvitals.methods.records.turbine import Turbine

DEGREES = 360
# Further behind a rotor, its wake is no deeper than the terrain's own features.
MAX_DIAMETERS = 10.0
# Jensen's model: the deficit just behind a rotor, and the growth of the wake's radius per metre.
ROTOR_DEFICIT, WAKE_GROWTH = 0.5, 0.075
# The direction wanders this much within ten minutes and between vanes, which blurs a wake.
BLUR_DEG = 4.0
# Terrain and shear vary over wider angles than wakes, and are taken out with this smoothing.
TERRAIN_DEG = 30.0
# No wake changes a ratio's logarithm by more; a dead or iced anemometer does.
MAX_LOG_RATIO = 0.5
# The measured ratio is averaged over this width before it is compared with the predicted one.
PROFILE_DEG = 5


@dataclass(frozen=True)
class Pair:
    """ln(first's wind speed / second's) by whole degree of direction, without the terrain's part.

    `sums` and `records` have a row per day, by the direction as read. `predicted` is by the true
    direction.
    """

    sums: FloatArray
    records: FloatArray
    predicted: FloatArray


@dataclass(frozen=True)
class Match:
    """Daily sums for a regression of the measured ratios r on the predicted ones w.

    `product` is Σ r w and `square` is Σ w², with a row per day and a column per degree of offset.
    """

    product: FloatArray
    square: FloatArray
    pairs: Sequence[Pair]

    @classmethod
    def of(cls, pairs: Sequence[Pair]) -> "Match":
        """Each sum is a circular correlation over the directions, and so a product of spectra."""
        product = sum(rfft(p.sums).conj() * rfft(p.predicted) for p in pairs)
        square = sum(rfft(p.records).conj() * rfft(p.predicted**2) for p in pairs)
        return cls(irfft(product, DEGREES), irfft(square, DEGREES), pairs)

    def best_without_deepest(self, days: slice, offset_deg: int, width_deg: int) -> int:
        """The best offset without the directions around the wake that most supports this one."""
        sums = [pair.sums[days].sum(axis=0) for pair in self.pairs]
        support = sum(
            own * np.roll(pair.predicted, -offset_deg)
            for own, pair in zip(sums, self.pairs, strict=True)
        )
        deepest = gaussian_filter1d(support, BLUR_DEG, mode="wrap").argmax()
        kept = np.abs(wrap_deg(np.arange(DEGREES) - deepest)) > width_deg
        rest = Match.of(
            [
                Pair(own * kept, pair.records[days].sum(axis=0) * kept, pair.predicted)
                for own, pair in zip(sums, self.pairs, strict=True)
            ]
        )
        return int(explained(rest.product, rest.square).argmax())

    def correlation(self, days: slice, offset_deg: int) -> float:
        """Of the mean measured ratio in each PROFILE_DEG with the predicted one, by records."""

        def binned(values: FloatArray) -> FloatArray:
            return values.reshape(len(self.pairs), -1, PROFILE_DEG).sum(axis=2)

        records = np.array([pair.records[days].sum(axis=0) for pair in self.pairs])
        predicted = np.array([np.roll(pair.predicted, -offset_deg) for pair in self.pairs])
        measured = binned(np.array([pair.sums[days].sum(axis=0) for pair in self.pairs]))
        predicted, count = binned(predicted * records), np.maximum(binned(records), 1)
        spread = np.sqrt(np.sum(measured**2 / count) * np.sum(predicted**2 / count))
        return float(np.sum(measured * predicted / count) / spread) if spread else 0.0


def explained(product: FloatArray, square: FloatArray) -> FloatArray:
    """The sum of squares that the wakes explain: (Σ r w)² / Σ w², or 0 if they are upside down."""
    # One record in a full wake adds about 0.01; far less is the transform's rounding.
    return np.maximum(product, 0) ** 2 / np.maximum(square, 1e-6)


def predicted_deficit(turbine: Turbine, fleet: Sequence[Turbine]) -> FloatArray:
    """The share of the wind that a turbine loses to wakes, for each whole degree of true direction.

    A rotor x diameters upwind takes ROTOR_DEFICIT / (1 + 2 WAKE_GROWTH x)², in a Gaussian profile
    around its bearing whose deviation is half the angle of the wake's radius, widened by BLUR_DEG.
    Several wakes add in squares.
    """
    diameters, bearing_deg = _seen_from(turbine, fleet)
    diameters, bearing_deg = diameters[diameters > 0], bearing_deg[diameters > 0]
    width_deg = np.hypot(np.degrees(np.arctan(0.5 / diameters + WAKE_GROWTH)) / 2, BLUR_DEG)
    off_deg = wrap_deg(np.arange(DEGREES)[:, None] - bearing_deg)
    depth = ROTOR_DEFICIT / (1 + 2 * WAKE_GROWTH * diameters) ** 2
    return np.linalg.norm(depth * np.exp(-0.5 * (off_deg / width_deg) ** 2), axis=1)


def close_pairs(group: Sequence[Turbine]) -> list[tuple[Turbine, Turbine]]:
    """The pairs of turbines that stand within MAX_DIAMETERS of each other."""
    pairs = combinations(group, 2)
    return [(a, b) for a, b in pairs if 0 < _seen_from(a, [b])[0][0] <= MAX_DIAMETERS]


def measure_pairs(
    direction_deg: FloatArray,
    day: IntArray,
    wind_ms: Mapping[str, FloatArray],
    group: Sequence[Turbine],
    fleet: Sequence[Turbine],
) -> list[Pair]:
    """Every close pair of the group that has records, against one turbine's direction.

    `wind_ms` is each turbine's wind speed while it casts a wake, and NaN otherwise.
    """
    deficit = {turbine.name: predicted_deficit(turbine, fleet) for turbine in group}
    shape, pairs = (int(day[-1]) + 1, DEGREES), []
    for first, second in close_pairs(group):
        ratio = np.log(wind_ms[first.name] / wind_ms[second.name])
        known = np.isfinite(ratio + direction_deg)
        if not known.any():
            continue
        ratio = np.clip(ratio[known] - np.median(ratio[known]), -MAX_LOG_RATIO, MAX_LOG_RATIO)
        cell = day[known] * DEGREES + direction_deg[known].round().astype(np.intp) % DEGREES
        sums, records = (
            sums_by(cell, values, int(np.prod(shape))).reshape(shape)
            for values in (ratio, np.ones(ratio.size))
        )
        terrain = _smooth(sums.sum(axis=0)) / np.maximum(_smooth(records.sum(axis=0)), 1e-9)
        predicted = deficit[second.name] - deficit[first.name]
        pairs.append(Pair(sums - records * terrain, records, predicted - _smooth(predicted)))
    return pairs


def _smooth(by_degree: FloatArray) -> FloatArray:
    return gaussian_filter1d(by_degree, TERRAIN_DEG, mode="wrap")


def _seen_from(turbine: Turbine, others: Sequence[Turbine]) -> tuple[FloatArray, FloatArray]:
    """The distance of each other turbine in its own rotor diameters, and its bearing."""
    east_m, north_m = offsets_m(turbine, others)
    diameters = np.hypot(east_m, north_m) / np.array([diameter_m(other) for other in others])
    return diameters, np.degrees(np.arctan2(east_m, north_m))
