"""Choosing a table's units, and refusing a power that does not fit the turbines."""

from collections.abc import Sequence

import numpy as np

from windvitals.config.errors import InputError
from windvitals.config.notes import Note
from windvitals.config.signals import SLOT_S
from windvitals.config.sources import HighFrequencySource, MastSource, ScadaSource
from windvitals.config.units import UNITS, Unit, find_unit
from windvitals.methods.records.arrays import FloatArray
from windvitals.readers.sources.staging import Stage
from windvitals.readers.sources.survey import Survey
from windvitals.readers.values.cadence import Cadence
from windvitals.readers.values.sentinels import may_be_sentinel
from windvitals.readers.values.units import convert, evident_unit, power_unit_by_size, stated_unit

MIN_SICK_SHARE = 0.005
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
        stated = given or stated_unit(signal, layout.headers[first], layout.units[first])
        if not stated and (parent := units.get(SHARES_UNIT_WITH.get(signal, ""))):
            stated = None if parent.is_energy else parent
        units[signal] = unit = evident_unit(signal, values[np.isfinite(values)], stated)
        if stated and unit != stated:
            message = f"{signal} is said to be in {stated.name}, but its values are {unit.name}."
            survey.notes.append(Note("units", "warning", f"{message} They were read as such."))
        elif unit != UNITS[signal][0]:
            survey.notes.append(Note("units", "info", f"{signal} was converted from {unit.name}."))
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


def _check_power(
    survey: Survey,
    stage: Stage,
    source: ScadaSource | MastSource,
    sample: tuple[FloatArray, FloatArray],
    units: dict[str, Unit],
    ratings_kw: Sequence[float],
) -> None:
    unit, (power, wind_ms) = units["power_kw"], sample
    step_s = interval_s(survey.cadence, source)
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
