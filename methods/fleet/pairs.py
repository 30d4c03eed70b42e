"""A turbine against each of its neighbours at the same time stamps, as sums per day."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from windvitals.config.signals import SLOT_H, SLOT_S
from windvitals.config.states import JUDGED
from windvitals.methods.changes.noise import robust_scatter
from windvitals.methods.fitting.bins import PointCurve
from windvitals.methods.fitting.storage import stored
from windvitals.methods.fleet import vanes
from windvitals.methods.fleet.calibration import (
    NormalisedRecords,
    Pair,
    fit_curve,
    fit_pair,
    mean_load,
)
from windvitals.methods.fleet.sectors import sector_of
from windvitals.methods.neighbours.model import PowerModel, fit_power
from windvitals.methods.neighbours.surroundings import Surroundings
from windvitals.methods.records.arrays import BoolArray, FloatArray, IntArray
from windvitals.methods.records.readings import Neighbours, Readings
from windvitals.methods.records.turbine import Turbine

SLOT_KM_PER_MS = SLOT_S / 1000
# The change of wind speed over which the curve's slope is taken: that of a typical sensor fault.
NUDGE = 0.03
# To overrule the turbine's own vane in a tie, another must fit the wakes this much better.
TIE_MARGIN = 0.95

NUMBER_COLUMNS = (
    "hours",
    "energy_kwh",
    "expected_kwh",
    "run_km",
    "other_kwh",
    "other_expected_kwh",
    "strong_kwh",
    "strong_expected_kwh",
    "strong_other_kwh",
    "strong_other_expected_kwh",
    "from_power_kwh",
    "from_wind_km",
    "compared_kwh",
    "compared_km",
    "slope_kwh",
    "strong_slope_kwh",
    "vane_offset_deg",
    "baseline_hours",
    "monthly_scatter",
    "peer_curve_ratio",
    "peer_power_ratio",
    "peer_full_load_ratio",
)


@stored("calibration")
@dataclass(frozen=True)
class Calibration:
    """A turbine's baseline curve (None without enough data) and its calibrated neighbours.

    `vane_differences_deg` is its usual wind direction less each neighbour's, where that is known.
    `power` predicts its power from theirs. Where that model gives no estimate, as for a neighbour
    with too few records, the table of the `Pair` serves.
    """

    curve: PointCurve | None
    pairs: tuple[Pair, ...]
    vane_differences_deg: dict[str, float]
    power: PowerModel | None = None


@dataclass(frozen=True)
class _Overlap:
    """The records that a calibrated pair has in common."""

    pair: Pair
    rows: IntArray
    other: NormalisedRecords


def calibrate(
    baseline: Readings, state: IntArray, neighbours: Neighbours, turbine: Turbine
) -> Calibration:
    """Fit the turbine's curve and a `Pair` for each neighbour, on the baseline's judged records.

    `state` and `neighbours` run over the same slots as `baseline`. A neighbour with too few records
    in common is left out.
    """
    judged, around = _judged(baseline, state), Surroundings.of(baseline, neighbours)
    all_wind_ms = neighbours.normalised_wind_ms
    baseline, neighbours = baseline[judged], neighbours[judged]
    curve = fit_curve(baseline.normalised_wind_ms, baseline.normalised_power_kw)
    if curve is None:
        return Calibration(None, (), {})
    own = NormalisedRecords.of(
        baseline.normalised_wind_ms, baseline.normalised_power_kw, curve, turbine
    )
    usable = _usable(neighbours)
    dates, day = _days(baseline)
    months = dates.astype("datetime64[M]").astype(np.intp)
    month = (months - months[0])[day]
    direction_deg, usual_deg = _baseline_direction(_directions(baseline, neighbours, usable), day)
    sector = sector_of(direction_deg)

    pairs = []
    for row, neighbour in enumerate(neighbours.turbines):
        rows = np.flatnonzero(usable[row])
        wind_ms = neighbours.normalised_wind_ms[row][rows]
        power_kw = neighbours.normalised_power_kw[row][rows]
        if (other_curve := fit_curve(wind_ms, power_kw)) is None:
            continue
        other = NormalisedRecords.of(wind_ms, power_kw, other_curve, neighbour)
        alike = (neighbour.type, neighbour.rated_power_kw) == (turbine.type, turbine.rated_power_kw)
        pairs.append(
            fit_pair(
                own[rows], other, sector[rows], month[rows], neighbour.name, other_curve, alike
            )
        )
    fitted = tuple(pair for pair in pairs if pair is not None)
    differences = zip(neighbours.turbines, usual_deg[1:], strict=True)
    around = _completed(around, all_wind_ms, fitted, _on_grid(direction_deg, judged))
    return Calibration(
        curve,
        fitted,
        {other.name: float(deg) for other, deg in differences if np.isfinite(deg)},
        fit_power(_on_grid(own.power_kw, judged), turbine.rated_power_kw, around),
    )


def compare_days(
    readings: Readings,
    state: IntArray,
    neighbours: Neighbours,
    turbine: Turbine,
    calibration: Calibration,
) -> pd.DataFrame:
    """A month's rows of `fleet_days`: one per day and neighbour, and one for the turbine alone."""
    columns = day_columns(readings, state, neighbours, turbine, calibration)
    return pd.DataFrame(columns).astype({"neighbour": "str"})


def day_columns(
    readings: Readings,
    state: IntArray,
    neighbours: Neighbours,
    turbine: Turbine,
    calibration: Calibration,
) -> dict[str, np.ndarray]:
    """The columns of `compare_days`. Building no frame saves 2.5 % of a turbine-year's CPU time."""
    judged, around = _judged(readings, state), Surroundings.of(readings, neighbours)
    all_wind_ms = neighbours.normalised_wind_ms
    readings, neighbours = readings[judged], neighbours[judged]
    dates, day = _days(readings)
    if (curve := calibration.curve) is None or not len(readings):
        return _table(dates, {})
    own = NormalisedRecords.of(
        readings.normalised_wind_ms, readings.normalised_power_kw, curve, turbine
    )
    usable = _usable(neighbours)
    overlaps = _overlaps(neighbours, usable, calibration)
    usual_deg = np.array(
        [0, *(calibration.vane_differences_deg.get(t.name, np.nan) for t in neighbours.turbines)]
    )
    directions = vanes.fill_from_neighbours(_directions(readings, neighbours, usable), usual_deg)
    offset_deg = _vane_offsets_deg(directions, usual_deg, day, own, overlaps)
    direction_deg = directions[0] - np.nan_to_num(offset_deg)[day]
    sector = sector_of(direction_deg)
    if np.isnan(readings.direction_deg).all():
        offset_deg[:] = np.nan

    estimates_kw = np.full(neighbours.usable.shape, np.nan)
    if model := calibration.power:
        around = _completed(around, all_wind_ms, calibration.pairs, _on_grid(direction_deg, judged))
        estimates_kw = model.estimates_kw(around)[:, judged]

    compared = np.zeros(len(readings), dtype=bool)
    sums = {}
    for overlap in overlaps:
        compared[overlap.rows] = True
        name = overlap.pair.neighbour
        sums[name] = _pair_sums(own, overlap, sector, day, estimates_kw[around.names.index(name)])
    sums[turbine.name] = _own_sums(own, curve, compared, day) | {
        "vane_offset_deg": offset_deg,
        "monthly_scatter": np.full(dates.size, _monthly_scatter(calibration.pairs)),
    }
    return _table(dates, sums)


def _judged(readings: Readings, state: IntArray) -> BoolArray:
    known = np.isfinite(readings.normalised_wind_ms) & np.isfinite(readings.power_kw)
    return np.isin(state, JUDGED) & known


def _usable(neighbours: Neighbours) -> BoolArray:
    known = np.isfinite(neighbours.normalised_wind_ms) & np.isfinite(neighbours.normalised_power_kw)
    return neighbours.usable & known


def _days(readings: Readings) -> tuple[np.ndarray, IntArray]:
    date = readings.time.astype("datetime64[D]")
    is_first = np.ones(date.size, dtype=bool)
    is_first[1:] = date[1:] != date[:-1]
    return date[is_first], np.cumsum(is_first) - 1


def _directions(readings: Readings, neighbours: Neighbours, usable: BoolArray) -> FloatArray:
    return np.vstack([readings.direction_deg, np.where(usable, neighbours.direction_deg, np.nan)])


def _on_grid(values: FloatArray, judged: BoolArray) -> FloatArray:
    """The judged records' values among all records; NaN for the others."""
    spread = np.full(judged.size, np.nan)
    spread[judged] = values
    return spread


def _completed(
    around: Surroundings, wind_ms: FloatArray, pairs: Sequence[Pair], direction_deg: FloatArray
) -> Surroundings:
    """With what the neighbours' curves give at their `wind_ms`, and the own vane as a witness."""
    curves = {pair.neighbour: pair.curve for pair in pairs}
    curve_kw = np.full(wind_ms.shape, np.nan)
    for row, name in enumerate(around.names):
        if curve := curves.get(name):
            curve_kw[row] = curve.power_at(wind_ms[row])
    return replace(around, curve_kw=curve_kw, witness_deg=direction_deg)


def _baseline_direction(directions: FloatArray, day: IntArray) -> tuple[FloatArray, FloatArray]:
    """The direction with the vane's jumps taken out, and the vanes' usual differences."""
    if np.isnan(directions[0]).all():
        directions[0] = directions[np.isfinite(directions).sum(axis=1).argmax()]
    differences = vanes.daily_differences_deg(directions, day, day[-1] + 1)
    usual_deg = vanes.usual_differences_deg(differences)
    vote = vanes.vote(differences, usual_deg)
    offset_deg = np.where(vote.tied, np.nan, vote.first_deg)
    return directions[0] - offset_deg[day], usual_deg


def _overlaps(neighbours: Neighbours, usable: BoolArray, fitted: Calibration) -> list[_Overlap]:
    pairs = {pair.neighbour: pair for pair in fitted.pairs}
    overlaps = []
    for row, neighbour in enumerate(neighbours.turbines):
        rows = np.flatnonzero(usable[row])
        if (pair := pairs.get(neighbour.name)) and rows.size:
            wind_ms = neighbours.normalised_wind_ms[row][rows]
            power_kw = neighbours.normalised_power_kw[row][rows]
            other = NormalisedRecords.of(wind_ms, power_kw, pair.curve, neighbour)
            overlaps.append(_Overlap(pair, rows, other))
    return overlaps


def _vane_offsets_deg(
    directions: FloatArray,
    usual_deg: FloatArray,
    day: IntArray,
    own: NormalisedRecords,
    overlaps: list[_Overlap],
) -> FloatArray:
    """How far the own vane is off on each day; NaN where no other vane can tell.

    The majority decides. In a tie, the vane wins that best puts the wakes where they used to be.
    """
    differences = vanes.daily_differences_deg(directions, day, day[-1] + 1)
    vote = vanes.vote(differences, usual_deg)
    offset_deg = vote.first_deg
    if vote.tied.any():
        options = np.where(vote.tied & np.isfinite(vote.offsets_deg), vote.offsets_deg, offset_deg)
        misfit = np.array(
            [_wake_misfit(own, overlaps, directions[0] - option[day]) for option in options]
        )
        misfit[0] *= TIE_MARGIN
        offset_deg = options[misfit.argmin()]
    checked = np.isfinite(differences[1:] - usual_deg[1:, None]).any(axis=0)
    return np.where(checked, offset_deg, np.nan)


def _wake_misfit(
    own: NormalisedRecords, overlaps: list[_Overlap], direction_deg: FloatArray
) -> float:
    """Σ over pairs of the variance of measured less predicted wind speed, with these directions."""
    sector = sector_of(direction_deg)
    return sum(
        float(np.var(own.wind_ms[o.rows] - o.pair.wind_ms(own[o.rows], o.other, sector[o.rows])))
        for o in overlaps
    )


def _monthly_scatter(pairs: Sequence[Pair]) -> float:
    """How much the mean ratio to these neighbours moved from month to month on the baseline."""
    months = max((pair.monthly_levels.size for pair in pairs), default=0)
    levels = np.full((len(pairs), months), np.nan)
    for row, pair in zip(levels, pairs, strict=True):
        row[: pair.monthly_levels.size] = pair.monthly_levels
    seen = np.isfinite(levels).any(axis=0)
    return robust_scatter(np.nanmean(levels[:, seen], axis=0)) if seen.any() else np.nan


def _pair_sums(
    own: NormalisedRecords,
    overlap: _Overlap,
    sector: IntArray,
    day: IntArray,
    estimate_kw: FloatArray,
) -> dict[str, FloatArray]:
    """A pair's daily sums over its shared records. `strong_*` are weighted by their mean load²."""
    pair, other, days = overlap.pair, overlap.other, day[-1] + 1
    own, sector, day = own[overlap.rows], sector[overlap.rows], day[overlap.rows]
    expected_kw = pair.expected_kw(own, sector)
    from_power_kw = estimate_kw[overlap.rows]
    if np.isnan(from_power_kw).any():
        by_table_kw = pair.power_kw(own, other, sector)
        from_power_kw = np.where(np.isnan(from_power_kw), by_table_kw, from_power_kw)
    # The curve flattens as the load rises, and an anemometer's errors matter less and less.
    strength_h = mean_load(own, other) ** 2 * SLOT_H
    by_record = {
        "strong_kwh": own.power_kw * strength_h,
        "strong_expected_kwh": expected_kw * strength_h,
        "strong_other_kwh": other.power_kw * strength_h,
        "strong_other_expected_kwh": other.curve_kw * strength_h,
        "energy_kwh": own.power_kw * SLOT_H,
        "expected_kwh": expected_kw * SLOT_H,
        "run_km": own.wind_ms * SLOT_KM_PER_MS,
        "other_kwh": other.power_kw * SLOT_H,
        "other_expected_kwh": other.curve_kw * SLOT_H,
        "from_power_kwh": from_power_kw * SLOT_H,
        "from_wind_km": pair.wind_ms(own, other, sector) * SLOT_KM_PER_MS,
    }
    return _daily_sums(by_record, day, days) | {
        "baseline_hours": np.full(days, pair.hours),
        "monthly_scatter": np.full(days, pair.monthly_std),
        "peer_curve_ratio": np.full(days, pair.peer_ratios.curve),
        "peer_power_ratio": np.full(days, pair.peer_ratios.power),
        "peer_full_load_ratio": np.full(days, pair.peer_ratios.full_load),
    }


def _own_sums(
    own: NormalisedRecords, curve: PointCurve, compared: BoolArray, day: IntArray
) -> dict[str, np.ndarray]:
    """The turbine's daily sums against its own curve.

    `slope_kwh` sums v dP/dv, so that over `expected_kwh` it gives the elasticity. `compared_*`
    count only the records that at least one neighbour shares.
    """
    faster_kw, slower_kw = (curve.power_at(own.wind_ms * (1 + step)) for step in (NUDGE, -NUDGE))
    slope_kw = (faster_kw - slower_kw) / (2 * NUDGE)
    strength_h = (own.curve_kw / own.rated_power_kw) ** 2 * SLOT_H
    by_record = {
        "strong_expected_kwh": own.curve_kw * strength_h,
        "strong_slope_kwh": slope_kw * strength_h,
        "energy_kwh": own.power_kw * SLOT_H,
        "expected_kwh": own.curve_kw * SLOT_H,
        "compared_kwh": own.power_kw * compared * SLOT_H,
        "compared_km": own.wind_ms * compared * SLOT_KM_PER_MS,
        "slope_kwh": slope_kw * SLOT_H,
    }
    return _daily_sums(by_record, day, day[-1] + 1)


def _daily_sums(
    by_record: dict[str, FloatArray], day: IntArray, days: int
) -> dict[str, FloatArray]:
    """Each day's `hours`, and its sum of each quantity. The records are in time order."""
    edges = np.searchsorted(day, np.arange(days + 1))
    records = edges[1:] - edges[:-1]
    seen = records > 0
    sums, starts = np.zeros((len(by_record), days)), edges[:-1][seen]
    sums[:, seen] = [np.add.reduceat(values, starts) for values in by_record.values()]
    return dict(zip(by_record, sums, strict=True)) | {"hours": records * SLOT_H}


def _table(dates: np.ndarray, sums: dict[str, dict[str, FloatArray]]) -> dict[str, np.ndarray]:
    absent = np.full(dates.size, np.nan)
    numbers = np.array(
        [[part.get(name, absent) for part in sums.values()] for name in NUMBER_COLUMNS]
    )
    numbers = numbers.reshape(len(NUMBER_COLUMNS), len(sums) * dates.size)
    seen = numbers[0] > 0
    return {
        "day": np.tile(dates, len(sums))[seen].astype("datetime64[s]"),
        "neighbour": np.repeat(np.array(list(sums), dtype=object), dates.size)[seen],
        **dict(zip(NUMBER_COLUMNS, numbers.compress(seen, axis=1), strict=True)),
    }
