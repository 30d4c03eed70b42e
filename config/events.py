"""The [[events]] of site.toml: the site's journal."""

from collections.abc import Mapping
from contextlib import suppress
from datetime import date, timedelta
from typing import Any, Literal, Self, get_args

from pydantic import Field, ValidationInfo, field_validator, model_validator

from windvitals.config.filters import ForTurbines, span_of
from windvitals.config.section import did_you_mean, turbine_key
from windvitals.config.signals import SIGNALS

EventKind = Literal["upgrade", "repair", "sensor", "note"]

# The keys that only some kinds of event can have.
KINDS_BY_KEY = {
    "toggle": ("upgrade",),
    "references": ("upgrade", "repair"),
    "signal": ("sensor",),
    "acknowledges": ("note",),
}
# A year outside these is a slip of the pen.
FIRST_YEAR, LAST_YEAR = 1970, 2200


class Event(ForTurbines):
    """Work on a turbine, or a remark. Days are in the site's zone, and `until` is included.

    A month alone stands for all its days. `toggle` is a file of the periods in which an upgrade was
    on, and `references` names the turbines to test against. `acknowledges` holds the ids of the
    findings that a note is about, and `signal` says what a changed sensor measures.
    """

    name: str
    kind: EventKind
    day: date = Field(alias="date")
    until: date | None = None
    toggle: str | None = None
    references: tuple[str, ...] = ()
    acknowledges: tuple[str, ...] = ()
    signal: str | None = None

    @property
    def last_day(self) -> date:
        """The last day of the work."""
        return self.until or self.day

    @property
    def may_move_wind(self) -> bool:
        """Whether it is work on a sensor that is, or may be, the anemometer."""
        return self.kind == "sensor" and self.signal in (None, "wind_speed_ms")

    def is_about(self, turbine: str) -> bool:
        """Whether it names the turbine, or names none."""
        return not self.turbines or turbine_key(turbine) in map(turbine_key, self.turbines)

    def renamed(self, names: Mapping[str, str]) -> Self:
        """The same with each turbine whose key is in `names` under the name given there."""
        lists = {
            key: tuple(names.get(turbine_key(name), name) for name in getattr(self, key))
            for key in ("turbines", "references")
        }
        return self.model_validate(self.model_dump(exclude_defaults=True) | lists)

    @model_validator(mode="before")
    @classmethod
    def _month_lasts_to_its_end(cls, given: Any) -> Any:
        if not isinstance(given, dict) or given.get("until") is not None:
            return given
        try:
            first, last = _days_of(given.get("date", given.get("day")))
        except ValueError:
            # The field's own check reports it, with its place.
            return given
        return given | {"until": last} if last > first else given

    @field_validator("name", "toggle")
    @classmethod
    def _says_something(cls, given: str | None, info: ValidationInfo) -> str | None:
        if given is not None and not given.strip():
            what = "work, such as blade kit" if info.field_name == "name" else "file of periods"
            raise ValueError(f"is empty. Name the {what}.")
        return given and given.strip()

    @field_validator("kind", mode="before")
    @classmethod
    def _read_kind(cls, given: object) -> str:
        if (kind := str(given).strip().lower()) not in get_args(EventKind):
            raise ValueError(
                f"'{given}' is no kind of event. Write upgrade, repair, sensor or note."
            )
        return kind

    @field_validator("day", "until", mode="before")
    @classmethod
    def _read_day(cls, given: object, info: ValidationInfo) -> date | None:
        return None if given is None else _days_of(given)[info.field_name == "until"]

    @field_validator("turbines", "references", "acknowledges", mode="before")
    @classmethod
    def _read_names(cls, given: object) -> object:
        names = given if isinstance(given, list | tuple) else [given]
        if any(not isinstance(name, str) or not name.strip() for name in names):
            raise ValueError(f'{given!r} is not a list of names. Write each in quotes, as ["1"].')
        return tuple(dict.fromkeys(str(name).strip() for name in names))

    @field_validator("signal")
    @classmethod
    def _is_a_signal(cls, given: str | None) -> str | None:
        if given is not None and given not in SIGNALS:
            raise ValueError(f"'{given}' is no signal. {did_you_mean(given, list(SIGNALS))}")
        return given

    @model_validator(mode="after")
    def _holds_together(self) -> Self:
        if self.last_day < self.day:
            raise ValueError(
                f"'until' ({self.until}) is before 'date' ({self.day}). Swap or correct them."
            )
        for key, kinds in KINDS_BY_KEY.items():
            if getattr(self, key) and self.kind not in kinds:
                raise ValueError(
                    f"'{key}' is only for the kind {' or '.join(kinds)}, and this is of the kind "
                    f"{self.kind}. Remove the key, or correct the kind."
                )
        if self.references and not self.turbines:
            raise ValueError(
                "without 'turbines' it is about all of them, so none can be a reference. Name the "
                "turbines that were worked on."
            )
        if own := next((name for name in self.references if self.is_about(name)), None):
            raise ValueError(
                f"'{own}' is under both 'turbines' and 'references', and cannot be tested against "
                "itself. Remove it from one."
            )
        return self


def check_names(events: tuple[Event, ...]) -> None:
    """Refuses two entries of one name, since the results know an event by its name."""
    seen: dict[str, int] = {}
    for number, event in enumerate(events, start=1):
        if (first := seen.setdefault(turbine_key(event.name), number)) != number:
            raise ValueError(
                f"entries {first} and {number} are both named '{event.name}'. Give each a name of "
                "its own, as by adding the turbine or the year."
            )


def _days_of(given: object) -> tuple[date, date]:
    """The first and last day of a month or a day. A time of day is dropped."""
    with suppress(ValueError):
        start, end = span_of(given)
        if start and end and FIRST_YEAR <= start.year <= LAST_YEAR:
            return start.date(), max(start, end - timedelta(days=1)).date()
    raise ValueError(
        f"'{given}' is not a date. Write the year first, as 2024-03-15, or \"2024-03\" for "
        "some time in that month."
    )
