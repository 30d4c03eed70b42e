"""The [budget] of site.toml."""

from datetime import date
from typing import Annotated, Self

from pydantic import BeforeValidator, Field, NonNegativeFloat, model_validator

from windvitals.config.section import Section


def _twelve(given: object) -> object:
    if not isinstance(given, list | tuple) or len(given) != 12:
        has = f"it has {len(given)} values" if isinstance(given, list | tuple) else "it is no list"
        raise ValueError(
            f"{has}. Write twelve, from January to December, as [1400, 1300, ...] and without "
            "thousands marks."
        )
    return given


Months = Annotated[tuple[NonNegativeFloat, ...], BeforeValidator(_twelve)]


class Budget(Section):
    """The net energy that the owner plans for, from January to December.

    A calendar year under `years` has figures of its own. The year to date begins in `first_month`.
    """

    monthly_mwh: Months | None = None
    years: dict[Annotated[int, Field(ge=1980, le=2200)], Months] = Field(default_factory=dict)
    first_month: Annotated[int, Field(ge=1, le=12)] = 1

    def kwh_in(self, month: date) -> float | None:
        """None in a year that has no budget."""
        planned = self.years.get(month.year, self.monthly_mwh)
        return None if planned is None else 1000 * planned[month.month - 1]

    def year_of(self, month: date) -> date:
        """The first month of the budget's year."""
        return date(month.year - (month.month < self.first_month), self.first_month, 1)

    @model_validator(mode="after")
    def _has_figures(self) -> Self:
        if self.monthly_mwh is None and not self.years:
            raise ValueError("monthly_mwh is missing. Add its twelve values, or remove [budget].")
        return self
