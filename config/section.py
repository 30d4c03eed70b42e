"""The base of every table in site.toml, and the value types that they share."""

import difflib
import re
from datetime import date, datetime, tzinfo
from functools import cache
from typing import Annotated, Any
from zoneinfo import ZoneInfo, available_timezones

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, model_validator

from windvitals.config.errors import ConfigError


def turbine_key(name: str) -> str:
    """Names that differ only in letter case or spacing mean the same turbine."""
    return " ".join(name.split()).casefold()


def did_you_mean(word: str, known: list[str]) -> str:
    """A sentence that offers the nearest known word, or all of them."""
    by_case = {name.lower(): name for name in known}
    starting = [name for name in by_case if name.startswith(word.lower())]
    nearest = starting or difflib.get_close_matches(word.lower(), by_case, n=1, cutoff=0.55)
    if nearest:
        return f"Did you mean '{by_case[nearest[0]]}'?"
    return f"Known here: {', '.join(sorted(known))}."


class Section(BaseModel):
    """A frozen table that refuses unknown keys."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", validate_by_name=True, allow_inf_nan=False
    )

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, given: Any) -> Any:
        if isinstance(given, dict):
            known = [field.alias or name for name, field in cls.model_fields.items()]
            for key in given:
                if key not in known and key not in cls.model_fields:
                    raise ValueError(f"unknown key '{key}'. {did_you_mean(key, known)}")
        return given


def parse_month(given: object) -> date:
    """The first day of a month written as YYYY-MM."""
    if isinstance(given, date):
        return date(given.year, given.month, 1)
    match = re.fullmatch(r"([12]\d{3})-(0?[1-9]|1[0-2])", str(given).strip())
    if not match:
        raise ValueError(f"'{given}' is not a month. Write it as YYYY-MM, such as 2024-03.")
    return date(int(match[1]), int(match[2]), 1)


def month_argument(name: str, given: str | None) -> date | None:
    """A month given to a command or a flow."""
    try:
        return parse_month(given) if given else None
    except ValueError as error:
        raise ConfigError(f"{name}: {error}") from None


def month_range(first: str | None, last: str | None) -> tuple[date | None, date | None]:
    """The ends of a range given to a command or a flow."""
    start, end = month_argument("from", first), month_argument("to", last)
    if start and end and start > end:
        raise ConfigError(f"from ({first}) is later than to ({last}). Swap them.")
    return start, end


def parse_zone(given: str) -> str:
    """An IANA zone in its own spelling, or a fixed offset as +HH:MM."""
    offset = re.fullmatch(r"(?:UTC|GMT)?\s*([+-])(\d{1,2})(?::?([0-5]\d))?", given.strip(), re.I)
    if offset and int(offset[2]) <= 14:
        return f"{offset[1]}{int(offset[2]):02d}:{offset[3] or '00'}"
    zones = _zones_by_lower_case()
    wanted = given.strip().lower()
    if wanted in zones:
        return zones[wanted]
    by_city = [zone for zone in zones if zone.endswith(f"/{wanted}")]
    nearest = by_city or difflib.get_close_matches(wanted, zones, n=1)
    hint = f" Did you mean '{zones[nearest[0]]}'?" if nearest else ""
    raise ValueError(
        f"'{given}' is not a time zone. Use a name such as Europe/Paris, UTC or +01:00.{hint}"
    )


def clock_in(zone: str) -> tzinfo:
    """The clock of a zone as `parse_zone` spells it."""
    return (zone[0] in "+-" and datetime.strptime(zone, "%z").tzinfo) or ZoneInfo(zone)


@cache
def _zones_by_lower_case() -> dict[str, str]:
    return {zone.lower(): zone for zone in sorted(available_timezones())}


Month = Annotated[date, BeforeValidator(parse_month)]
Zone = Annotated[str, AfterValidator(parse_zone)]
