"""How a turbine and one neighbour relate on the baseline."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from windvitals.config.signals import SLOT_H
from windvitals.methods.fitting.bins import PointCurve, bin_curve
from windvitals.methods.fitting.storage import stored
from windvitals.methods.fleet.sectors import SECTORS, cell_of, fit_ratios
from windvitals.methods.records.arrays import BoolArray, FloatArray, IntArray
from windvitals.methods.records.turbine import Turbine

# Three days of operation are the least that gives a curve, or a pair's ratios.
MIN_RECORDS = 432
MIN_CURVE_POINTS = 5
# Six hours in a sector, or at full load, give a usable mean.
MIN_GROUP_RECORDS = 36
# Within 5 % of its top a curve is nearly flat, and the anemometer hardly matters.
FULL_LOAD_SHARE = 0.95
# A curve that stays below this share of rated power has not shown its top.
LOWEST_TOP_SHARE = 0.9


@dataclass(frozen=True)
class NormalisedRecords:
    """One turbine's normalised records, with what its baseline curve expects of them."""

    wind_ms: FloatArray
    power_kw: FloatArray
    curve_kw: FloatArray
    rated_power_kw: float

    @classmethod
    def of(
        cls, wind_ms: FloatArray, power_kw: FloatArray, curve: PointCurve, turbine: Turbine
    ) -> Self:
        return cls(wind_ms, power_kw, curve.power_at(wind_ms), turbine.rated_power_kw)

    def __getitem__(self, rows: BoolArray | IntArray) -> Self:
        return type(self)(
            self.wind_ms[rows], self.power_kw[rows], self.curve_kw[rows], self.rated_power_kw
        )


@stored("peer_ratios")
@dataclass(frozen=True)
class PeerRatios:
    """The turbine over a neighbour of its own type on the baseline. 1 is equal, NaN unknown.

    `curve` is its energy over what the neighbour's curve gives at its own wind speeds, divided by
    the same ratio for the neighbour. `power` is the median over sectors of the ratio of their
    energies. `full_load` is the median of its power over the neighbour's curve, where that is flat.
    """

    curve: float = math.nan
    power: float = math.nan
    full_load: float = math.nan


@stored("pair")
@dataclass(frozen=True)
class Pair:
    """The calibration of a turbine against one neighbour, whose binned curve is `curve`.

    Three tables hold ratios by sector and load (see `sectors.fit_ratios`): `performance` is the
    turbine's power over its own curve, `power` its power over the neighbour's, and `wind` its wind
    speed over the neighbour's. `hours` is their shared operation. `monthly_levels` is each baseline
    month's performance over the table's, NaN for a month with too few records.
    """

    neighbour: str
    curve: PointCurve
    performance: FloatArray
    power: FloatArray
    wind: FloatArray
    hours: float
    monthly_levels: FloatArray
    peer_ratios: PeerRatios

    @property
    def monthly_std(self) -> float:
        """Standard deviation of `monthly_levels`. A fault in the baseline raises it, on purpose."""
        levels = self.monthly_levels[np.isfinite(self.monthly_levels)]
        return float(levels.std(ddof=1)) if levels.size > 1 else math.nan

    def expected_kw(self, own: NormalisedRecords, sector: IntArray) -> FloatArray:
        """The turbine's power if the neighbour performs as on the baseline."""
        return own.curve_kw * self.performance[cell_of(sector, own.curve_kw / own.rated_power_kw)]

    def power_kw(
        self, own: NormalisedRecords, other: NormalisedRecords, sector: IntArray
    ) -> FloatArray:
        """The turbine's power from the neighbour's power, without either anemometer."""
        return other.power_kw * self.power[_power_cell(own, other, sector)]

    def wind_ms(
        self, own: NormalisedRecords, other: NormalisedRecords, sector: IntArray
    ) -> FloatArray:
        """The turbine's wind speed from the neighbour's wind speed, without either's power."""
        return other.wind_ms * self.wind[_wind_cell(own, other, sector)]


def fit_curve(wind_ms: FloatArray, power_kw: FloatArray) -> PointCurve | None:
    """The binned curve of these records, or None if they are too few or made no power."""
    curve = bin_curve(wind_ms, power_kw)
    if wind_ms.size < MIN_RECORDS or curve.power_kw.size < MIN_CURVE_POINTS or power_kw.sum() <= 0:
        return None
    return PointCurve(curve.wind_speed_ms, curve.power_kw)


def fit_pair(
    own: NormalisedRecords,
    other: NormalisedRecords,
    sector: IntArray,
    month: IntArray,
    neighbour: str,
    curve: PointCurve,
    same_type: bool,
) -> Pair | None:
    """Calibrate on the baseline records that both turbines have; None if they are too few.

    `sector` and `month` number each record's direction and month from 0. `curve` is the
    neighbour's. Weather that moves both turbines off their curves is kept out of `performance`, by
    subtracting the neighbour's residual, scaled by the ratio of their expected energies.
    """
    if sector.size < MIN_RECORDS or min(own.curve_kw.sum(), other.curve_kw.sum()) <= 0:
        return None
    shared_kw = (other.power_kw - other.curve_kw) * own.curve_kw.sum() / other.curve_kw.sum()
    performance, level = fit_ratios(
        own.power_kw - shared_kw,
        own.curve_kw,
        cell_of(sector, own.curve_kw / own.rated_power_kw),
        month,
    )
    by_power, by_wind = _power_cell(own, other, sector), _wind_cell(own, other, sector)
    return Pair(
        neighbour=neighbour,
        curve=curve,
        performance=performance,
        power=fit_ratios(own.power_kw, other.power_kw, by_power, month)[0],
        wind=fit_ratios(own.wind_ms, other.wind_ms, by_wind, month)[0],
        hours=sector.size * SLOT_H,
        monthly_levels=np.where(np.bincount(month) >= MIN_RECORDS, level, np.nan),
        peer_ratios=_peer_ratios(own, other, sector, curve) if same_type else PeerRatios(),
    )


def mean_load(own: NormalisedRecords, other: NormalisedRecords) -> FloatArray:
    """The mean of the two turbines' curve power, each as a share of its rated power."""
    return (own.curve_kw / own.rated_power_kw + other.curve_kw / other.rated_power_kw) / 2


def _power_cell(own: NormalisedRecords, other: NormalisedRecords, sector: IntArray) -> IntArray:
    """Cells by the mean load of both turbines. Binning on one would bias the ratio in each band."""
    loads = own.power_kw / own.rated_power_kw + other.power_kw / other.rated_power_kw
    return cell_of(sector, loads / 2)


def _wind_cell(own: NormalisedRecords, other: NormalisedRecords, sector: IntArray) -> IntArray:
    return cell_of(sector, mean_load(own, other))


def _peer_ratios(
    own: NormalisedRecords, other: NormalisedRecords, sector: IntArray, curve: PointCurve
) -> PeerRatios:
    on_other_curve_kw = curve.power_at(own.wind_ms)
    own_kw, other_kw = (np.bincount(sector, side.power_kw) for side in (own, other))
    seen = (np.bincount(sector) >= MIN_GROUP_RECORDS) & (other_kw > 0)
    if seen[:SECTORS].any():
        seen[SECTORS:] = False
    top_kw = curve.power_kw.max()
    flat = on_other_curve_kw >= FULL_LOAD_SHARE * top_kw
    has_top = flat.sum() >= MIN_GROUP_RECORDS and top_kw >= LOWEST_TOP_SHARE * other.rated_power_kw
    with np.errstate(divide="ignore", invalid="ignore"):
        season = other.power_kw.sum() / other.curve_kw.sum()
        at_full_load = own.power_kw[flat] / on_other_curve_kw[flat]
        return PeerRatios(
            curve=own.power_kw.sum() / on_other_curve_kw.sum() / season,
            # A wake fills a few sectors; the median is that of the free ones.
            power=float(np.median(own_kw[seen] / other_kw[seen])) if seen.any() else math.nan,
            full_load=float(np.median(at_full_load)) if has_top else math.nan,
        )
