"""The [[meter]] and [[reanalysis]] tables of site.toml: series of the whole farm, at any step."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, PositiveFloat, field_validator, model_validator

from windvitals.config.section import Zone
from windvitals.config.sources import Source, Stamp, StampColumns, Text

PRODUCTS = {"ERA5": r"era[ _-]?5", "MERRA-2": r"merra"}
MINUTES_PER_DAY = 1440


def _step(given: object) -> object:
    word = str(given).strip().lower()
    if word in ("day", "month"):
        return word
    if not (word.isdigit() and 0 < int(word) <= MINUTES_PER_DAY):
        raise ValueError(f'\'{given}\' is no step. Write "month", "day", or minutes such as 15.')
    return int(word)


Step = Annotated[Literal["day", "month"] | int, BeforeValidator(_step)]


class PlantColumns(StampColumns):
    """A stamp may be a bare day or month, in one column or in parts."""

    @model_validator(mode="after")
    def _stamp_is_whole(self) -> Self:
        if self.hour or self.minute or self.second or (self.time and self.year):
            self.check_stamp()
        elif [bool(self.time or self.date), bool(self.year)].count(True) != 1 or (
            bool(self.year) != bool(self.month) or (self.day and not self.year)
        ):
            raise ValueError("map the stamp's column as time, or else year and month.")
        return self


class MeterColumns(PlantColumns):
    """What the farm delivered, and what it drew if that has a register of its own."""

    energy_kwh: Text
    import_kwh: Text | None = None


class ReanalysisColumns(PlantColumns):
    """The wind comes as its speed, or as its components to the east and the north."""

    wind_speed_ms: Text | None = None
    wind_u_ms: Text | None = None
    wind_v_ms: Text | None = None
    temperature_c: Text | None = None
    pressure_hpa: Text | None = None
    air_density_kgm3: Text | None = None

    @property
    def required(self) -> tuple[str, ...]:
        """The stamp and the wind."""
        return tuple(k for k in self.mapped if k not in self.signals or k.startswith("wind_"))

    @model_validator(mode="after")
    def _has_wind(self) -> Self:
        if bool(self.wind_u_ms) != bool(self.wind_v_ms) or (
            bool(self.wind_speed_ms) == bool(self.wind_u_ms)
        ):
            raise ValueError("map either wind_speed_ms, or both wind_u_ms and wind_v_ms.")
        return self


class PlantSource(Source):
    """Sources of one `name` continue one series. `step` is for files of a single row."""

    name: Text | None = None
    stamp: Stamp | None = None
    step: Step | None = None


class MeterSource(PlantSource):
    """A revenue meter. Meters of different names are added up.

    Without `counter`, each file's values show whether they are readings of a counter. `factor`
    multiplies them, and `rollover_kwh` is the reading at which a counter starts again from zero.
    """

    name: Text = "meter"
    columns: MeterColumns
    counter: bool | None = None
    rollover_kwh: PositiveFloat | None = None
    factor: float = 1.0

    @field_validator("factor")
    @classmethod
    def _is_not_zero(cls, factor: float) -> float:
        if not factor:
            raise ValueError("0 would erase the meter. Remove it, or write the meter's ratio.")
        return factor


class ReanalysisSource(PlantSource):
    """A long series of modelled wind at the site. Each name is a product that is fitted alone."""

    timezone: Zone | None = "UTC"
    columns: ReanalysisColumns


def product_in(texts: Iterable[str]) -> str | None:
    """The reanalysis that some file names or headers speak of, if it is only one."""
    joined = " ".join(texts)
    found = [name for name, spelled in PRODUCTS.items() if re.search(spelled, joined, re.I)]
    return found[0] if len(found) == 1 else None


def with_names(sources: Sequence[ReanalysisSource]) -> tuple[ReanalysisSource, ...]:
    """Each source without a name gets one of its own, so that two products are never mixed."""
    taken, named = Counter(source.name for source in sources), []
    for source in sources:
        if not source.name:
            name = product_in([*source.patterns, *source.columns.mapped.values()]) or "reanalysis"
            taken[name] += 1
            name += f" ({taken[name]})" * (taken[name] > 1)
            source = source.model_copy(update={"name": name})
        named.append(source)
    return tuple(named)
