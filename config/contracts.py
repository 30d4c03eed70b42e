"""The [[contracts]] of site.toml: availability guarantees."""

from datetime import date, timedelta
from typing import Annotated, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
    NonNegativeFloat,
    PositiveFloat,
    ValidationInfo,
    field_validator,
    model_validator,
)

from windvitals.config.events import FIRST_YEAR, LAST_YEAR
from windvitals.config.filters import ForTurbines, span_of
from windvitals.config.section import turbine_key
from windvitals.config.sources import NamedCategory, Text
from windvitals.config.states import Category


def _listed(given: object) -> object:
    return given if isinstance(given, list | tuple) else [given]


Categories = Annotated[tuple[NamedCategory, ...], BeforeValidator(_listed)]
Percentages = Annotated[tuple[float, ...], BeforeValidator(_listed), Field(min_length=1)]


class Contract(ForTurbines):
    """Days are in the site's zone, and `to` is included. Years count from `from`.

    `guarantee_pct` has a value for each year, and its last holds for all later ones. Without
    `available_categories`, those of [availability] hold. `allowance_hours` are for each turbine
    and year. `allocations` is a file of periods that were moved to another category by agreement.
    """

    name: Text
    first_day: date = Field(alias="from")
    last_day: date | None = Field(None, alias="to")
    basis: Literal["time", "energy"] = "time"
    guarantee_pct: Percentages
    available_categories: Categories | None = None
    excluded_categories: Categories = ()
    allowance_hours: dict[NamedCategory, NonNegativeFloat] = Field(default_factory=dict)
    allocations: Text | None = None
    price_per_mwh: PositiveFloat | None = None

    def covers(self, turbine: str) -> bool:
        """Whether it names the turbine, or names none."""
        return not self.turbines or turbine_key(turbine) in map(turbine_key, self.turbines)

    def guarantee_in(self, year: int) -> float:
        """As a share. The first year is 1."""
        return self.guarantee_pct[min(year, len(self.guarantee_pct)) - 1] / 100

    def anniversary(self, years: int) -> date:
        """The day on which that many years are over. 29 February becomes 1 March."""
        first = date(self.first_day.year + years, self.first_day.month, 1)
        return first + timedelta(days=self.first_day.day - 1)

    def last_day_of(self, year: int) -> date:
        """The end of a contract year, or of the contract if that is earlier."""
        return min(self.anniversary(year) - timedelta(days=1), self.last_day or date.max)

    @field_validator("first_day", "last_day", mode="before")
    @classmethod
    def _read_day(cls, given: object, info: ValidationInfo) -> date | None:
        if given is None:
            return None
        start, end = span_of(given)
        if start == end or not FIRST_YEAR <= start.year <= LAST_YEAR:
            raise ValueError(f"'{given}' is no day or month. Write 2024-03-15 or \"2024-03\".")
        return start.date() if info.field_name == "first_day" else end.date() - timedelta(days=1)

    @field_validator("basis", mode="before")
    @classmethod
    def _any_case(cls, given: object) -> object:
        return given.strip().lower() if isinstance(given, str) else given

    @field_validator("guarantee_pct")
    @classmethod
    def _are_percentages(cls, given: tuple[float, ...]) -> tuple[float, ...]:
        for value in given:
            if not 1 < value <= 100:
                raise ValueError(f"{value:g} is no guarantee in per cent. For 97 %, write 97.")
        return given

    @model_validator(mode="after")
    def _holds_together(self) -> Self:
        if self.last_day and self.last_day < self.first_day:
            raise ValueError("'from' is later than 'to'. Swap them.")
        if both := set(self.available_categories or ()) & set(self.excluded_categories):
            raise ValueError(f"{min(both)} is both available and excluded. Remove it from one.")
        for category in (*self.excluded_categories, *self.allowance_hours):
            if category is Category.FULL_PERFORMANCE:
                raise ValueError(f"{category} is time in which the turbine runs. Remove it.")
        if Category.INFORMATION_UNAVAILABLE in self.allowance_hours:
            raise ValueError("missing data never counts against a turbine, so needs no allowance.")
        return self


def check_contract_names(contracts: tuple[Contract, ...]) -> None:
    """Refuses two contracts of one name, since the results know a contract by its name."""
    names = [turbine_key(contract.name) for contract in contracts]
    for contract, name in zip(contracts, names, strict=True):
        if names.count(name) > 1:
            raise ValueError(f"two are named '{contract.name}'. Give each a name of its own.")
