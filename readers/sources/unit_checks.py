"""Choosing a table's units, and refusing a power that does not fit the turbines."""

from collections.abc import Sequence

import numpy as np

from windvitals.config.errors import InputError
from windvitals.config.notes import Note
from windvitals.config.signals import SIGNALS, SLOT_S
from windvitals.config.sources import HighFrequencySource, MastSource, ScadaSource
from windvitals.config.units import UNITS, Unit, find_unit
from windvitals.methods.records.arrays import FloatArray
from windvitals.readers.sources.staging import Stage
from windvitals.readers.sources.survey import Survey
from windvitals.readers.values.cadence import Cadence
from windvitals.readers.values.sentinels import may_be_sentinel
from windvitals.readers.values.units import convert, evident_unit, power_unit_by_size, stated_unit

MIN_SICK_SHARE = 0.005
# Without the wind, the size of the power tells its unit only after a day of production.
TELLING_RECORDS = 144
# Energy per 10 minutes stays below this share of the rating, and the power of few weeks does.
LOW_TOP_SHARE = 0.2
# At full load, the power is within this share of the rating.
AT_RATING = 0.04
# No site has a median wind this strong together with 10-minute means above the second.
WILD_MEDIAN_MS, WILD_TOP_MS = 14, 40
SHARES_UNIT_WITH = {"wind_speed_std_ms": "wind_speed_ms", "power_setpoint_kw": "power_kw"}


class PowerUnitError(InputError):
    """The power is not of the size that its unit and the rating imply. `fitting` would be."""

    fitting: str | None = None


def choose_units(
    survey: Survey, stage: Stage, source: ScadaSource | MastSource, ratings_kw: Sequence[float]
) -> dict[str, Unit]:
    """Each signal's unit. A power that does not fit its unit is refused, never rescaled."""
    own = [value for value in source.missing_values if not isinstance(value, str)]
    sample = {
        signal: np.where(may_be_sentinel(values, own), np.nan, values)
        for signal, values in survey.sample.items()
    }
    layout = stage.table.layout
    units: dict[str, Unit] = {}
    for signal, values in sorted(sample.items()):
        first = stage.selection.of(signal)[0]
        given = find_unit(signal, source.units.get(signal, ""))
        header = next(iter(stage.selection.tags), layout.headers[first])
        stated = given or stated_unit(signal, header, layout.units[first])
        if not stated and (parent := units.get(SHARES_UNIT_WITH.get(signal, ""))):
            stated = None if parent.is_energy else parent
        units[signal] = unit = evident_unit(signal, values[np.isfinite(values)], stated)
        if stated and unit != stated:
            message = f"{signal} is said to be in {stated.name}, but its values are {unit.name}."
            survey.notes.append(Note("units", "warning", f"{message} They were read as such."))
        elif unit != UNITS[signal][0]:
            survey.notes.append(Note("units", "info", f"{signal} was converted from {unit.name}."))
    wind_ms = None
    if "wind_speed_ms" in units:
        wind_ms = convert(sample["wind_speed_ms"], units["wind_speed_ms"], SLOT_S, 0)
        _check_wind(survey, wind_ms[np.isfinite(wind_ms)])
    if "power_kw" in units:
        _check_power(survey, stage, source, (sample["power_kw"], wind_ms), units, ratings_kw)
    if units.get("power_setpoint_kw") is UNITS["power_setpoint_kw"][-1] and (
        len(set(ratings_kw)) != 1
    ):
        raise stage.table.error(
            "the set point is in per cent, and the site has more than one rated power",
            "Export it in kW, or leave power_setpoint_kw unmapped.",
        )
    return units


def interval_s(cadence: Cadence, source: ScadaSource | MastSource) -> float:
    """The time that one row stands for."""
    is_fine = cadence.is_fine or isinstance(source, HighFrequencySource)
    return cadence.median_step_s if is_fine else SLOT_S


def _check_wind(survey: Survey, wind_ms: FloatArray) -> None:
    if wind_ms.size and (np.quantile(wind_ms, [0.5, 0.98]) > (WILD_MEDIAN_MS, WILD_TOP_MS)).all():
        message = (
            f"The median wind speed is {np.median(wind_ms):.0f} m/s. If the file is in km/h, "
            'set units.wind_speed_ms = "km/h".'
        )
        survey.notes.append(Note("units", "warning", message))


def _unit_by_top(
    power: FloatArray, assumed: Unit, step_s: float, ratings_kw: Sequence[float]
) -> Unit | None:
    """As `power_unit_by_size` where no wind speed stands beside the power."""
    if not ratings_kw or np.count_nonzero(power > 0) < TELLING_RECORDS:
        return assumed
    high, top = np.quantile(power[power > 0], [0.9, 0.99])

    def share(value: float, unit: Unit, rating_kw: float) -> float:
        return float(convert(np.array(value), unit, step_s, 0)) / rating_kw

    def fits(unit: Unit) -> bool:
        is_possible = share(high, unit, max(ratings_kw)) <= SIGNALS["power_kw"].high
        return is_possible and share(top, unit, min(ratings_kw)) >= LOW_TOP_SHARE

    if fits(assumed):
        return assumed
    may_be_calm = MIN_SICK_SHARE < share(top, assumed, min(ratings_kw)) < LOW_TOP_SHARE
    for unit in filter(fits, UNITS["power_kw"]):
        # A calm week is as low as energy per interval, but does not level off at the rating.
        at_rating = [
            np.abs(convert(power, unit, step_s, 0) / kw - 1) < AT_RATING for kw in ratings_kw
        ]
        if not may_be_calm or (
            np.mean(np.any(at_rating, axis=0)) > 0.01
            and (share(top, unit, max(ratings_kw)) < 1 + AT_RATING)
        ):
            return unit
    return None


def _check_power(
    survey: Survey,
    stage: Stage,
    source: ScadaSource | MastSource,
    sample: tuple[FloatArray, FloatArray | None],
    units: dict[str, Unit],
    ratings_kw: Sequence[float],
) -> None:
    unit, (power, wind_ms) = units["power_kw"], sample
    step_s = interval_s(survey.cadence, source)
    if wind_ms is None:
        fitting = _unit_by_top(power[np.isfinite(power)], unit, step_s, ratings_kw)
    else:
        fitting = power_unit_by_size(power, wind_ms, unit, step_s, ratings_kw)
    if fitting == unit:
        return
    top = float(np.nanquantile(power, 0.99))
    top_kw = float(convert(np.array(top), unit, step_s, 0))
    ratings = " or ".join(f"{rating:g}" for rating in sorted(set(ratings_kw)))
    cause = f"power reaches {top:,.6g} {unit.name}, which does not fit a rating of {ratings} kW"
    # A very sick turbine makes too little power too, but not a thousand times too little.
    may_be_sick = MIN_SICK_SHARE * min(ratings_kw) < top_kw < min(ratings_kw)
    if may_be_sick and (fitting is None or "power_kw" in source.units):
        survey.notes.append(Note("units", "warning", f"The {cause}. Check the unit and rating."))
        return
    if fitting is None:
        remedy = "Correct rated_power_kw, or map a column that holds one turbine's power."
    else:
        cause += f"; the values look like {fitting.name}"
        remedy = f'Set units.power_kw = "{fitting.name}" in the source, or correct rated_power_kw.'
        remedy += f' If the power really was so low, set it to "{unit.name}".' * may_be_sick
    error = PowerUnitError(*stage.table.error(cause, remedy).args)
    error.fitting = fitting.name if fitting else None
    raise error
