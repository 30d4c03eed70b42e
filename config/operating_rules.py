"""The [[operating_rules]] of site.toml: limits that the operator orders."""

import re
from datetime import datetime
from typing import Annotated, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from windvitals.config.filters import Degrees, ForTurbines, check_period, check_sector, span_of

NIGHT = "sunset-sunrise"
MINUTES_PER_DAY = 1440

WindSpeed = Annotated[float, Field(ge=0, le=60)]


class OperatingRule(ForTurbines):
    """When a turbine may be stopped or held back on purpose. All the given conditions must hold.

    `start` and `end` are read as those of an `ExcludedPeriod`.
    """

    name: str
    start: datetime | None = Field(None, alias="from")
    end: datetime | None = Field(None, alias="to")
    months: tuple[int, ...] = ()
    hours: str | None = None
    wind_below_ms: WindSpeed | None = None
    wind_above_ms: WindSpeed | None = None
    temperature_above_c: Annotated[float, Field(ge=-40, le=60)] | None = None
    from_deg: Degrees | None = None
    to_deg: Degrees | None = None
    # Whether those are from true north or as the turbine reads them. By default its stops decide.
    true_north: bool | None = None
    # False for an order that only holds the turbine back, so that a standstill stays its own.
    stops: bool = True

    @field_validator("name")
    @classmethod
    def _says_something(cls, given: str) -> str:
        if not given.strip():
            raise ValueError("is empty. Name the reason, such as bats or noise.")
        return given.strip()

    @field_validator("start", "end", mode="before")
    @classmethod
    def _read_moment(cls, given: object, info: ValidationInfo) -> datetime | None:
        return None if given is None else span_of(given)[info.field_name == "end"]

    @field_validator("months", mode="before")
    @classmethod
    def _read_months(cls, given: object) -> object:
        months = given if isinstance(given, list | tuple) else [given]
        if given == [] or any(type(m) is not int or not 1 <= m <= 12 for m in months):
            raise ValueError(
                f"{given!r} is not a list of months. Write their numbers from 1 to 12, such as "
                "[6, 7, 8], or leave the key out for all."
            )
        return months

    @field_validator("hours", mode="before")
    @classmethod
    def _read_hours(cls, given: object) -> str | None:
        if given is None:
            return None
        hours = re.sub(r"\s*[-\u2013\u2014]\s*", "-", str(given).strip().lower())
        if hours != NIGHT:
            clock_minutes(hours)
        return hours

    @model_validator(mode="after")
    def _can_hold(self) -> Self:
        if self.start and self.end:
            check_period(self.start, self.end)
        if self.from_deg is not None and self.to_deg is not None:
            check_sector(self.from_deg, self.to_deg)
        elif self.from_deg is not None or self.to_deg is not None:
            raise ValueError("only one of 'from_deg' and 'to_deg' is given. Give both or neither.")
        elif self.true_north is not None:
            raise ValueError("'true_north' needs 'from_deg' and 'to_deg'. Give them, or remove it.")
        if self.wind_below_ms is not None and self.wind_below_ms <= (self.wind_above_ms or 0):
            raise ValueError(
                f"no wind is both below {self.wind_below_ms:g} and above "
                f"{self.wind_above_ms or 0:g} m/s. Correct the limits, or write one rule for each."
            )
        return self


def clock_minutes(hours: str) -> tuple[int, int]:
    """The minute of the day at which hours such as 20:00-05:00 begin, and how many they last."""
    clock = r"([01]?\d|2[0-3]|24(?=:00)):([0-5]\d)"
    match = re.fullmatch(f"{clock}-{clock}", hours)
    if not match:
        raise ValueError(f'\'{hours}\' is not a time of day. Write "20:00-05:00" or "{NIGHT}".')
    first, last = (60 * int(match[n]) + int(match[n + 1]) for n in (1, 3))
    if first == last:
        raise ValueError(f"'{hours}' ends when it begins. For the whole day leave the key out.")
    return first % MINUTES_PER_DAY, (last - first) % MINUTES_PER_DAY or MINUTES_PER_DAY
