"""Each turbine against its sound neighbours, from the pairs' daily sums."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from windvitals.methods.fitting import bootstrap
from windvitals.methods.fleet.references import FaultEstimate, common_levels, estimate_faults
from windvitals.methods.records.arrays import FloatArray, IntArray
from windvitals.methods.records.turbine import Turbine

# A comparison needs two days' worth of records, spread over enough days for a bootstrap.
MIN_HOURS = 48.0
MIN_DAYS = 2 * bootstrap.BLOCK_DAYS
# No real turbine's monthly ratio is steadier than this.
NOISE_FLOOR = 0.004
# A suspect keeps this much weight, so that it can serve, corrected, when no other is left.
SUSPECT_WEIGHT = 0.01

RATIOS = {
    "fleet_ratio": ("fleet_energy_kwh", "fleet_expected_kwh"),
    "neighbour_power_ratio": ("neighbour_energy_kwh", "neighbour_expected_kwh"),
    "neighbour_wind_ratio": ("neighbour_wind_run_km", "neighbour_expected_run_km"),
}
PUBLISHED_COLUMNS = (
    "fleet_ratio_low",
    "fleet_ratio_high",
    *(name for ratio, sums in RATIOS.items() for name in (ratio, *sums)),
)
PEER_COLUMNS = ("peer_curve_ratio", "peer_power_ratio", "peer_full_load_ratio")
MONTH_COLUMNS = (
    *PUBLISHED_COLUMNS,
    "fleet_error",
    "baseline_error",
    "power_error",
    "wind_error",
    "strong_ratio",
    "strong_error",
    "pair_ratio",
    "neighbours",
    "fault_chance",
    "fault_level",
    "own_ratio",
    "own_error",
    "own_energy_kwh",
    "own_hours",
    "elasticity",
    "strong_elasticity",
    "monthly_scatter",
    "vane_offset_deg",
    "peers",
    *PEER_COLUMNS,
)


@dataclass(frozen=True)
class _Pairs:
    """The month's pairs. A ratio has a row per pair: the estimate, then the bootstrap's draws."""

    turbine: IntArray
    neighbour: IntArray
    hours: FloatArray
    days_seen: FloatArray
    performance: FloatArray
    strong: FloatArray
    power: FloatArray
    wind: FloatArray
    facts: pd.DataFrame


def compare_month(
    days: pd.DataFrame, earlier: pd.DataFrame, turbines: Sequence[Turbine]
) -> pd.DataFrame:
    """One month's rows of `fleet_months`, for the turbines that ran in it.

    `days` is the month's `fleet_days`, and `earlier` the rows of `fleet_months` before it. A pair's
    performance is ln((E / E_expected) / (E_neighbour / E_neighbour_expected)) over their shared
    records, so that weather which moves both cancels. `_against_neighbours` averages the pairs.
    Standard errors come from a block bootstrap of days, with the same draws for every pair.
    """
    ran = set(days["turbine"]) if len(days) else set()
    names = pd.Index(sorted(t.name for t in turbines if t.name in ran), dtype="str")
    if names.empty:
        return pd.DataFrame(columns=["turbine", "month", *MONTH_COLUMNS])
    days = days.assign(
        own=names.get_indexer(days["turbine"]),
        other=names.get_indexer(days["neighbour"]),
        place=pd.factorize(days["day"], sort=True)[0],
    )
    days = days[(days["own"] >= 0) & (days["other"] >= 0)].sort_values(["own", "other", "place"])
    span = days["place"].max() + 1
    weights = np.vstack([np.ones(span), bootstrap.day_weights(span)]).T
    alone = days["own"] == days["other"]
    with np.errstate(divide="ignore", invalid="ignore"):
        table = _own_figures(days[alone], names.size, weights)
        pairs = _pairs(days[~alone], weights)
        if pairs.hours.size:
            table = table.join(_against_neighbours(pairs, table, _last_faults(earlier, names)))
        columns = {name: np.full(names.size, np.nan) for name in MONTH_COLUMNS}
        columns |= dict(zip(table.columns, table.to_numpy(dtype=float).T, strict=True))
        for ratio, (top, bottom) in RATIOS.items():
            compared = columns["compared_km" if top.endswith("_km") else "compared_kwh"]
            columns[top] = np.where(np.isnan(columns[ratio]), np.nan, compared)
            columns[bottom] = compared / columns[ratio]
    key = {"turbine": names, "month": days["month"].iloc[0]}
    return pd.DataFrame(key | {name: columns[name] for name in MONTH_COLUMNS})


def compare_year(months: pd.DataFrame) -> pd.DataFrame:
    """Each turbine's ratios over these rows of `fleet_months`, as ratios of sums.

    With each month's share w of the energy, the variance of ln(fleet_ratio) is
    Σ (w × error)² + (Σ w × baseline_error)²: the months' own errors are taken as independent, but
    all share one baseline. The interval is Student's, at 95 %.
    """
    months = months.reindex(columns=["turbine", *MONTH_COLUMNS])
    turbine, months = months["turbine"], months.drop(columns="turbine").astype(float)
    summed = [name for sums in RATIOS.values() for name in sums]
    year = months[summed].groupby(turbine).sum(min_count=1)
    for ratio, (top, bottom) in RATIOS.items():
        year[ratio] = year[top] / year[bottom]
    share = months["fleet_energy_kwh"] / turbine.map(year["fleet_energy_kwh"]).astype(float)
    error = np.fmax(months["fleet_error"], months["monthly_scatter"])
    variance = ((share * error) ** 2).groupby(turbine).sum()
    variance += (share * months["baseline_error"]).groupby(turbine).sum() ** 2
    blocks = months["fleet_ratio"].groupby(turbine).count() * 30 / bootstrap.BLOCK_DAYS
    margin = bootstrap.coverage_factor(blocks.to_numpy()) * np.sqrt(variance)
    year["fleet_ratio_low"] = year["fleet_ratio"] * np.exp(-margin)
    year["fleet_ratio_high"] = year["fleet_ratio"] * np.exp(margin)
    return year[list(PUBLISHED_COLUMNS)].reset_index()


def _by_day(rows: pd.DataFrame, line: IntArray, shape: tuple[int, int], name: str) -> FloatArray:
    """A column as a matrix, with a row per `line` and a column per day. 0 where absent."""
    grid = np.zeros(shape)
    grid[line, rows["place"].to_numpy()] = rows[name].to_numpy(dtype=float)
    return grid


def _own_figures(rows: pd.DataFrame, count: int, weights: FloatArray) -> pd.DataFrame:
    """Each turbine against its own baseline curve."""

    def by_day(name: str) -> FloatArray:
        return _by_day(rows, rows["own"].to_numpy(), (count, len(weights)), name)

    def total(name: str) -> FloatArray:
        return by_day(name).sum(axis=1)

    energy, expected, hours = by_day("energy_kwh"), by_day("expected_kwh"), by_day("hours")
    level = np.log((energy @ weights) / (expected @ weights))
    days = (hours > 0).sum(axis=1)
    enough = (hours.sum(axis=1) >= MIN_HOURS) & (days >= MIN_DAYS) & np.isfinite(level[:, 0])
    edges = np.searchsorted(rows["own"].to_numpy(), np.arange(1, count))
    offsets_deg, scatters = (
        [part[np.isfinite(part)] for part in np.split(_floats(rows, name), edges)]
        for name in ("vane_offset_deg", "monthly_scatter")
    )
    return pd.DataFrame(
        {
            "own_ratio": np.where(enough, np.exp(level[:, 0]), np.nan),
            "own_error": bootstrap.standard_error(level[:, 1:], days / bootstrap.BLOCK_DAYS),
            "own_energy_kwh": energy.sum(axis=1),
            "own_hours": hours.sum(axis=1),
            "elasticity": total("slope_kwh") / total("expected_kwh"),
            "strong_elasticity": total("strong_slope_kwh") / total("strong_expected_kwh"),
            "compared_kwh": total("compared_kwh"),
            "compared_km": total("compared_km"),
            "vane_offset_deg": [_latest_offset_deg(daily_deg) for daily_deg in offsets_deg],
            "monthly_scatter": [daily[0] if daily.size else np.nan for daily in scatters],
        }
    )


def _latest_offset_deg(daily_deg: FloatArray) -> float:
    """The median of the month's last days, which show a jump in the month in which it happened."""
    last_deg = np.sort(daily_deg[-MIN_DAYS - 1 :])
    return float(last_deg[(last_deg.size - 1) // 2]) if last_deg.size >= MIN_DAYS else np.nan


def _pairs(rows: pd.DataFrame, weights: FloatArray) -> _Pairs:
    own, other = rows["own"].to_numpy(), rows["other"].to_numpy()
    starts = (np.diff(own, prepend=-1) != 0) | (np.diff(other, prepend=-1) != 0)
    line, shape = starts.cumsum() - 1, (int(starts.sum()), len(weights))

    def total(name: str) -> FloatArray:
        return _by_day(rows, line, shape, name) @ weights

    hours, energy = _by_day(rows, line, shape, "hours"), total("energy_kwh")
    season = total("other_kwh") / total("other_expected_kwh")
    performance = np.log(energy / total("expected_kwh") / season)
    season = total("strong_other_kwh") / total("strong_other_expected_kwh")
    strong = np.log(total("strong_kwh") / total("strong_expected_kwh") / season)
    kept = (hours.sum(axis=1) >= MIN_HOURS) & ((hours > 0).sum(axis=1) >= MIN_DAYS)
    kept &= np.isfinite(performance[:, 0])
    first, facts = (
        np.flatnonzero(starts)[kept],
        ("baseline_hours", "monthly_scatter", *PEER_COLUMNS),
    )
    return _Pairs(
        turbine=own[first],
        neighbour=other[first],
        hours=hours.sum(axis=1)[kept],
        days_seen=(hours > 0).sum(axis=1)[kept],
        performance=performance[kept],
        strong=strong[kept],
        power=np.log(energy / total("from_power_kwh"))[kept],
        wind=np.log(total("run_km") / total("from_wind_km"))[kept],
        facts=pd.DataFrame({name: _floats(rows, name)[first] for name in facts}),
    )


def _last_faults(earlier: pd.DataFrame, names: pd.Index) -> FaultEstimate:
    """Each turbine's latest fault estimate in the earlier months; 0 if it has none."""
    if earlier.empty:
        return FaultEstimate(np.zeros(names.size), np.zeros(names.size))
    turbine = names.get_indexer(earlier["turbine"])
    faults = np.array([_floats(earlier, name) for name in ("fault_chance", "fault_level")])
    rows = np.argsort(earlier["month"].to_numpy(), kind="stable")[::-1]
    rows = rows[((turbine >= 0) & np.isfinite(faults).all(axis=0))[rows]]
    known, latest = np.unique(turbine[rows], return_index=True)
    last = np.zeros((2, names.size))
    last[:, known] = faults[:, rows[latest]]
    return FaultEstimate(*last)


def _floats(rows: pd.DataFrame, name: str) -> FloatArray:
    return rows[name].to_numpy(dtype=float, na_value=np.nan)


def _against_neighbours(pairs: _Pairs, own: pd.DataFrame, before: FaultEstimate) -> pd.DataFrame:
    """Each turbine's ratios, as weighted means of its pairs' logarithms, with their errors.

        weight = hours × (1 − p + SUSPECT_WEIGHT) / (noise² + (2 NOISE_FLOOR)²)

    Here p is the probability that the neighbour is at fault, and noise is the larger of the pair's
    bootstrap error and its monthly standard deviation on the baseline. For `fleet_ratio`, p times
    the neighbour's fault level is first added to each pair; `pair_ratio` is without that.
    The 95 % interval combines the month's error with the baseline's, which is the month's times
    √(month's hours / baseline's hours).
    """
    turbines, starts = np.unique(pairs.turbine, return_index=True)
    pair_blocks = pairs.days_seen / bootstrap.BLOCK_DAYS
    pair_error = bootstrap.standard_error(pairs.performance[:, 1:], pair_blocks)
    scatter = _shrunk(own["monthly_scatter"].to_numpy())
    faults = _faults(pairs, pair_error, scatter, own["own_ratio"].to_numpy(), before)
    pair_noise = np.fmax(pairs.facts["monthly_scatter"].to_numpy(), pair_error)
    chance = faults.chance[pairs.neighbour]
    weight = pairs.hours * (1 - chance + SUSPECT_WEIGHT) / (pair_noise**2 + (2 * NOISE_FLOOR) ** 2)

    def mean(values: FloatArray) -> FloatArray:
        used = np.isfinite(values) * weight[:, None]
        weighted = np.where(used > 0, values, 0) * used
        return np.add.reduceat(weighted, starts) / np.add.reduceat(used, starts)

    fault = chance * faults.level[pairs.neighbour]
    fleet = mean(pairs.performance + fault[:, None])
    strong, power, wind = mean(pairs.strong), mean(pairs.power), mean(pairs.wind)
    blocks = np.maximum.reduceat(pair_blocks, starts)
    error = bootstrap.standard_error(fleet[:, 1:], blocks)
    month_share = mean((pairs.hours / pairs.facts["baseline_hours"].to_numpy())[:, None])[:, 0]
    # Resampling a month's days cannot see what wanders for weeks; the baseline's months did.
    total_error = np.fmax(error, scatter[turbines])
    baseline_error = total_error * np.sqrt(month_share)
    blocks_seen = blocks + np.where(np.isnan(scatter[turbines]), 0, 1 / month_share)
    margin = bootstrap.coverage_factor(blocks_seen) * np.hypot(total_error, baseline_error)
    peers = pairs.facts[list(PEER_COLUMNS)].groupby(pairs.turbine)
    return pd.DataFrame(
        {
            "fleet_ratio": np.exp(fleet[:, 0]),
            "fleet_ratio_low": np.exp(fleet[:, 0] - margin),
            "fleet_ratio_high": np.exp(fleet[:, 0] + margin),
            "neighbour_power_ratio": np.exp(power[:, 0]),
            "neighbour_wind_ratio": np.exp(wind[:, 0]),
            "fleet_error": error,
            "baseline_error": baseline_error,
            "power_error": bootstrap.standard_error(power[:, 1:], blocks),
            "wind_error": bootstrap.standard_error(wind[:, 1:], blocks),
            "strong_ratio": np.exp(strong[:, 0]),
            "strong_error": bootstrap.standard_error(strong[:, 1:], blocks),
            "pair_ratio": np.exp(mean(pairs.performance[:, :1])[:, 0]),
            "neighbours": np.bincount(pairs.turbine)[turbines].astype(float),
            "fault_chance": faults.chance[turbines],
            "fault_level": faults.level[turbines],
            "peers": peers["peer_curve_ratio"].count().astype(float),
        },
        index=turbines,
    ).join(peers.median())


def _shrunk(scatter: FloatArray) -> FloatArray:
    """Shrink each turbine's scatter, rough from a dozen months: √((own² + farm's median²) / 2)."""
    known = scatter[np.isfinite(scatter)]
    return np.sqrt((scatter**2 + np.median(known) ** 2) / 2) if known.size else scatter


def _faults(
    pairs: _Pairs,
    pair_error: FloatArray,
    scatter: FloatArray,
    own_ratio: FloatArray,
    before: FaultEstimate,
) -> FaultEstimate:
    """This month's fault estimates, from the pairs' performance and the estimates `before`."""
    levels, group = common_levels(
        np.nan_to_num(np.log(own_ratio)),
        pairs.turbine,
        pairs.neighbour,
        pairs.performance[:, 0],
        pairs.hours,
    )
    # A pair's error is that of two turbines; the quietest pair says most about one of them.
    quietest = np.full(levels.size, np.nan)
    for side in (pairs.turbine, pairs.neighbour):
        np.fmin.at(quietest, side, pair_error)
    noise = np.hypot(np.nan_to_num(np.fmax(quietest / np.sqrt(2), scatter)), NOISE_FLOOR)
    return estimate_faults(levels, group, noise, before)
