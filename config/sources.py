"""The [[scada]], [[alarms]], [[mast]] and [[high_frequency]] tables of site.toml."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, field_validator, model_validator

from windvitals.config.section import Section, Zone, did_you_mean
from windvitals.config.signals import REQUIRED_SIGNALS
from windvitals.config.states import Category
from windvitals.config.units import UNITS, find_unit

# Stands for the turbine's name in a header of the wide layout, or in a file's name.
TURBINE_MARK = "{turbine}"
# Stands for a running number or channel id in such a header.
ID_MARK = "{id}"
DATE_PARTS = ("year", "month", "day")
CLOCK_PARTS = ("hour", "minute", "second")

DateOrder = Literal["dmy", "mdy", "ymd"]
Stamp = Literal["start", "end"]


def _text(given: object) -> object:
    """Turbines and codes are often bare numbers, which TOML does not take for text."""
    if isinstance(given, int) and not isinstance(given, bool):
        return str(given)
    if isinstance(given, str) and not given.strip():
        raise ValueError("it is empty. Fill it in or remove it.")
    return given


def _patterns(given: object) -> object:
    listed = [given] if isinstance(given, str) else given
    if not (
        isinstance(listed, list | tuple)
        and listed
        and all(isinstance(one, str) and one.strip() for one in listed)
    ):
        raise ValueError('give a name or pattern such as "data/*.csv", or a list of them.')
    return given


def _encoding(given: str) -> str:
    try:
        "a".encode(given)
    except LookupError:
        raise ValueError(
            f"'{given}' is not a text encoding. Use a name such as utf-8, cp1252 or gb18030."
        ) from None
    return given


def category_named(given: object) -> Category:
    """The category of this name, in any letter case and spacing."""
    known = [category.value for category in Category]
    name = re.sub(r"[\s-]+", "_", str(given).strip().lower())
    if name not in known:
        raise ValueError(f"'{given}' is not a category. {did_you_mean(name, known)}")
    return Category(name)


Text = Annotated[str, BeforeValidator(_text)]
Patterns = Annotated[str | tuple[str, ...], BeforeValidator(_patterns)]
Words = Annotated[
    tuple[Text, ...], BeforeValidator(lambda v: v if isinstance(v, list | tuple) else [v])
]
NamedCategory = Annotated[Category, BeforeValidator(category_named)]


class Columns(Section):
    """The export's header for each thing that is read from it."""

    @property
    def mapped(self) -> dict[str, str]:
        """The keys that have a header."""
        return {key: header for key, header in self if header is not None}

    @property
    def headers(self) -> dict[str, str]:
        """The keys that name a column."""
        return self.mapped

    @property
    def signals(self) -> tuple[str, ...]:
        """The canonical signals that have a header."""
        return tuple(key for key in self.mapped if key in UNITS)

    @property
    def required(self) -> tuple[str, ...]:
        """The keys without whose columns a file cannot be read."""
        return tuple(self.mapped)


class StampColumns(Columns):
    """`date` is for files whose `time` holds only the time of day. Either may come in parts."""

    time: Text | None = None
    date: Text | None = None
    year: Text | None = None
    month: Text | None = None
    day: Text | None = None
    hour: Text | None = None
    minute: Text | None = None
    second: Text | None = None

    @property
    def required(self) -> tuple[str, ...]:
        """The stamp, the turbine, and wind speed and power or else the first signal."""
        needed = [key for key in self.signals if key in REQUIRED_SIGNALS] or self.signals[:1]
        return tuple(key for key in self.mapped if key not in UNITS or key in needed)

    def check_stamp(self) -> None:
        """Refuses parts that make no date with a time."""
        date, clock = ([k for k in keys if k in self.mapped] for keys in (DATE_PARTS, CLOCK_PARTS))
        if not (self.time or self.hour):
            raise ValueError("time is missing. Map the stamp's column, or hour and minute.")
        if date and (self.date or len(date) < len(DATE_PARTS)):
            raise ValueError("map either date, or all of year, month and day.")
        if clock and (self.time or tuple(clock) != CLOCK_PARTS[: len(clock)]):
            raise ValueError("map either time, or hour and minute.")
        if clock and not (date or self.date):
            raise ValueError("hour needs a day. Map date, or year, month and day.")


class MastColumns(StampColumns):
    """The weather that a mast measures, and a turbine too."""

    wind_speed_ms: Text | None = None
    wind_speed_std_ms: Text | None = None
    wind_direction_deg: Text | None = None
    temperature_c: Text | None = None
    pressure_hpa: Text | None = None
    humidity_pct: Text | None = None
    air_density_kgm3: Text | None = None

    @model_validator(mode="after")
    def _stamp_is_whole(self) -> Self:
        self.check_stamp()
        return self

    @model_validator(mode="after")
    def _signals_have_their_own_columns(self) -> Self:
        if not self.signals:
            raise ValueError("no signal is mapped. Add one, such as wind_speed_ms.")
        headers = self.mapped
        for key in REQUIRED_SIGNALS:
            for other, header in headers.items():
                if other != key and header == headers.get(key):
                    raise ValueError(f"{key} and {other} both name '{header}'. Correct one.")
        return self


class ScadaColumns(MastColumns):
    """In the wide layout, headers hold `{turbine}` where the turbine's name stands.

    With `tag` and `value`, each signal names its tag instead of a header.
    """

    turbine: Text | None = None
    tag: Text | None = None
    value: Text | None = None
    quality: Text | None = None
    power_kw: Text | None = None
    pitch_deg: Text | None = None
    rotor_speed_rpm: Text | None = None
    nacelle_direction_deg: Text | None = None
    power_setpoint_kw: Text | None = None
    downtime_s: Text | None = None

    @property
    def is_wide(self) -> bool:
        """Whether each turbine has columns of its own."""
        headers = [self.power_kw] if self.power_kw else self.mapped.values()
        return any(TURBINE_MARK in header for header in headers)

    @property
    def headers(self) -> dict[str, str]:
        """The keys that name a column, not a tag."""
        return {key: text for key, text in self.mapped.items() if not (self.tag and key in UNITS)}

    @model_validator(mode="after")
    def _tags_have_values(self) -> Self:
        if bool(self.tag) != bool(self.value) or (self.quality and not self.tag):
            raise ValueError("a table with a row per tag needs both tag and value. Map them.")
        return self

    @model_validator(mode="after")
    def _wide_or_long(self) -> Self:
        for key, header in self.mapped.items():
            marks = header.count(TURBINE_MARK)
            if marks > (self.is_wide and key in UNITS):
                raise ValueError(
                    f"{key} cannot be '{header}'. {TURBINE_MARK} stands once in the header of "
                    "power_kw and of each other signal that every turbine has."
                )
        return self


class AlarmColumns(Columns):
    """`start_date` and `end_date` are for logs that keep the day apart from the time of day.

    `transition` is for logs in which one row raises an alarm and a later one clears it.
    """

    turbine: Text | None = None
    start: Text
    start_date: Text | None = None
    end: Text | None = None
    end_date: Text | None = None
    duration: Text | None = None
    code: Text | None = None
    message: Text | None = None
    category: Text | None = None
    severity: Text | None = None
    transition: Text | None = None

    @model_validator(mode="after")
    def _says_what_happened(self) -> Self:
        if not (self.code or self.message or self.category):
            raise ValueError("nothing tells the events apart. Map code, message or category.")
        if self.end_date and not self.end:
            raise ValueError("end_date needs end, the time of day. Map a whole stamp as end.")
        if self.transition and (self.end or self.duration):
            raise ValueError(
                "with transition, a later row ends each event. Remove it, or end and duration."
            )
        return self


class Source(Section):
    """A set of files that share one layout. What is left out is detected in each file."""

    files: Patterns
    members: Patterns | None = None
    sheets: Patterns | None = None
    timezone: Zone | None = None
    date_order: DateOrder | None = None
    encoding: Annotated[str, AfterValidator(_encoding)] | None = None
    separator: Literal[",", ";", "\t", "|", " "] | None = None
    decimal: Literal[".", ","] | None = None
    missing_values: tuple[float | str, ...] = ()
    columns: Columns
    units: dict[str, str] = Field(default_factory=dict)

    @property
    def patterns(self) -> tuple[str, ...]:
        """Paths or glob patterns, absolute or relative to the site's folder."""
        return (self.files,) if isinstance(self.files, str) else self.files

    @property
    def required(self) -> tuple[str, ...]:
        """The keys without which a file cannot be read."""
        return self.columns.required

    @field_validator("missing_values")
    @classmethod
    def _numbers_in_quotes(cls, marks: tuple[float | str, ...]) -> tuple[float | str, ...]:
        return tuple(float(m) if re.fullmatch(r"-?\d+(\.\d+)?", str(m)) else m for m in marks)

    @field_validator("units")
    @classmethod
    def _known_units(cls, units: dict[str, str]) -> dict[str, str]:
        named = {}
        for signal, text in units.items():
            if signal not in UNITS:
                raise ValueError(f"unknown key '{signal}'. {did_you_mean(signal, list(UNITS))}")
            if (unit := find_unit(signal, text)) is None:
                known = ", ".join(unit.name for unit in UNITS[signal])
                raise ValueError(f"'{text}' is not a unit of {signal}. Use one of {known}.")
            named[signal] = unit.name
        return named

    @model_validator(mode="after")
    def _units_have_columns(self) -> Self:
        for signal in self.units:
            if signal not in self.columns.mapped:
                raise ValueError(f"{signal} has a unit but no column. Map it or remove the unit.")
        return self


class TurbineSource(Source):
    """Files whose rows belong to turbines."""

    turbine: Text | None = None
    turbine_from_file: Text | None = None
    turbine_from_preamble: Text | None = None
    turbine_from_sheet: bool = False
    rename: dict[str, Text] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _one_way_to_the_name(self) -> Self:
        headers = self.columns.mapped
        ways: dict[str, Any] = {
            "turbine": self.turbine,
            "turbine_from_file": self.turbine_from_file,
            "turbine_from_preamble": self.turbine_from_preamble,
            "turbine_from_sheet": self.turbine_from_sheet,
            "columns.turbine": headers.get("turbine"),
            f"{TURBINE_MARK} in the headers": isinstance(self.columns, ScadaColumns)
            and self.columns.is_wide,
        }
        if len(given := [way for way, value in ways.items() if value]) > 1:
            raise ValueError(f"the turbine is named by {' and by '.join(given)}. Keep one.")
        if self.turbine_from_file and self.turbine_from_file.count(TURBINE_MARK) != 1:
            raise ValueError(
                f"turbine_from_file needs {TURBINE_MARK} once, where the name stands, "
                f'as in "{TURBINE_MARK}_*.csv".'
            )
        return self


class ScadaSource(TurbineSource):
    """10-minute turbine data, or finer. Without `stamp`: what the file states, else the start.

    A `partial` source's files hold only some signals, which are joined by turbine and stamp.
    """

    stamp: Stamp | None = None
    partial: bool = False
    columns: ScadaColumns

    @property
    def required(self) -> tuple[str, ...]:
        """Of a partial source's several signals, any one will do."""
        any_will_do = self.partial and len(self.columns.signals) > 1
        return tuple(key for key in self.columns.required if not (any_will_do and key in UNITS))

    @model_validator(mode="after")
    def _has_wind_and_power(self) -> Self:
        for key in () if self.partial else REQUIRED_SIGNALS:
            if key not in self.columns.mapped:
                raise ValueError(
                    f"columns.{key} is missing. Map it, or set partial = true if other files "
                    "hold it."
                )
        return self


class HighFrequencySource(ScadaSource):
    """Turbine data of about 1 Hz, which is kept as sampled."""


class MastSource(Source):
    """A met mast or lidar."""

    stamp: Stamp | None = None
    columns: MastColumns


class AlarmSource(TurbineSource):
    """An alarm or status log. The keys of `codes` and `categories` may hold * and ?."""

    columns: AlarmColumns
    state_changes: bool | None = None
    raised: Words = ()
    cleared: Words = ()
    codes: dict[str, NamedCategory] = Field(default_factory=dict)
    categories: dict[str, NamedCategory] = Field(default_factory=dict)
    default_category: NamedCategory = Category.FORCED_OUTAGE

    @model_validator(mode="after")
    def _states_have_no_end(self) -> Self:
        if self.state_changes and (self.columns.end or self.columns.duration):
            raise ValueError(
                "with state_changes, each row lasts until the next. "
                "Remove it, or the columns end and duration."
            )
        if self.state_changes and self.columns.transition:
            raise ValueError("state_changes and the column transition both end events. Keep one.")
        if (self.raised or self.cleared) and not self.columns.transition:
            raise ValueError("raised and cleared are the words of a column. Map it as transition.")
        return self
