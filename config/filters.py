"""The [filters] table of site.toml."""

import re
from datetime import date, datetime, time, timedelta
from typing import Annotated, Literal, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from windvitals.config.section import Section, parse_month

OutlierMethod = Literal[
    "median_mad", "lmeds_polygon", "lmeds_cubics", "three_sigma", "celeska", "none"
]
Degrees = Annotated[float, Field(ge=0, le=360)]


class ForTurbines(Section):
    """An entry that holds for the turbines it names, or for all if it names none."""

    turbines: tuple[str, ...] = ()

    @field_validator("turbines", mode="before")
    @classmethod
    def _one_name_is_a_list(cls, given: object) -> object:
        return (given,) if isinstance(given, str) else given


class Sector(ForTurbines):
    """Wind directions to keep, clockwise from the first to the second."""

    from_deg: Degrees
    to_deg: Degrees

    @model_validator(mode="after")
    def _has_a_width(self) -> Self:
        check_sector(self.from_deg, self.to_deg)
        return self


class ExcludedPeriod(ForTurbines):
    """A time to leave out, in the site's zone unless it has an offset.

    A day or a month as `to` is included whole, so `end` is the first moment that is not excluded.
    """

    start: datetime = Field(alias="from")
    end: datetime = Field(alias="to")
    reason: str = ""

    @field_validator("start", "end", mode="before")
    @classmethod
    def _read_moment(cls, given: object, info: ValidationInfo) -> datetime:
        start, end = span_of(given)
        return start if info.field_name == "start" else end

    @model_validator(mode="after")
    def _runs_forward(self) -> Self:
        check_period(self.start, self.end)
        return self


def check_sector(from_deg: float, to_deg: float) -> None:
    """Refuses a sector that holds no direction."""
    if from_deg == to_deg or (from_deg, to_deg) == (360, 0):
        raise ValueError("the sector has no width. For every direction write 0 to 360.")


def check_period(start: datetime, end: datetime) -> None:
    """Refuses a period that holds no time."""
    if (start.tzinfo is None) != (end.tzinfo is None):
        raise ValueError("only one of 'from' and 'to' has an offset. Give both or neither.")
    if start >= end:
        raise ValueError("'from' is not earlier than 'to'. Swap or correct them.")


def span_of(given: object) -> tuple[datetime, datetime]:
    """The start and end of a month, a day or a moment."""
    text = str(given).strip()
    try:
        if re.fullmatch(r"\d{4}-\d{1,2}", text):
            start = datetime.combine(parse_month(text), time())
            return start, (start + timedelta(days=31)).replace(day=1)
        if len(text) <= len("YYYY-MM-DD"):
            start = datetime.combine(date.fromisoformat(text), time())
            return start, start + timedelta(days=1)
        return datetime.fromisoformat(text), datetime.fromisoformat(text)
    except (ValueError, OverflowError):
        raise ValueError(
            f"'{given}' is not a time. Write 2024-03, 2024-03-15 or 2024-03-15 08:30."
        ) from None


class FilterSettings(Section):
    """Which filters label the records, and how strictly."""

    frozen: bool = True
    # By default, the shortest repeat that the signal's resolution makes unlikely by chance.
    frozen_minutes: Annotated[int, Field(ge=20)] | None = None

    alarms: bool = True
    # A record is an alarm if it was stopped for longer than this.
    alarm_above_s: Annotated[float, Field(ge=0, lt=600)] = 0

    # A turbine waits for the wind to hold above cut-in before it starts.
    start_margin_ms: Annotated[float, Field(ge=0, le=5)] = 1.0
    # After a storm it waits for the wind to fall this far below cut-out.
    restart_margin_ms: Annotated[float, Field(ge=0, le=10)] = 5.0

    curtailment: bool = True

    derating: bool = True
    # How far a plateau may ripple, in shares of rated power.
    derating_ripple_share: Annotated[float, Field(ge=0.001, le=0.1)] = 0.02

    icing: bool = True
    # IEA Wind Task 19 trusts blades to be clean above 3 °C; nacelle thermometers read warm.
    icing_below_c: Annotated[float, Field(ge=-10, le=10)] = 3.0
    icing_minutes: Annotated[int, Field(ge=10, le=1440)] = 30

    sectors: tuple[Sector, ...] = ()
    wake_free: bool = False
    # Whether sectors are turned by the offset from north that the wakes show.
    true_north: bool = True
    exclude: tuple[ExcludedPeriod, ...] = ()

    outlier_method: OutlierMethod = "median_mad"
    # By default, the method's own threshold.
    outlier_sigmas: Annotated[float, Field(ge=1, le=20)] | None = None
