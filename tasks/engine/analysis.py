"""What an analysis declares, and the scopes by which its rows are replaced."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from windvitals.config.site import SiteConfig

if TYPE_CHECKING:
    from windvitals.tasks.engine.plan import Plan, TurbinePlan
    from windvitals.tasks.engine.run import Run

# Values by column. A row that has them all is stale; no values at all means every row.
Key = dict[str, Any]
# The rows of a table that a plan replaces.
Scope = Callable[["Plan"], list[Key]]


def per_record(plan: "Plan") -> list[Key]:
    """For a table of 10-minute rows, with the columns `turbine_id` and `month`."""
    return [{"turbine_id": p.id, "month": month} for p in plan.turbines.values() for month in p.due]


def per_month(plan: "Plan") -> list[Key]:
    """For a table with the columns `turbine` and `month`."""
    return [{"turbine": name, "month": m} for name, p in plan.turbines.items() for m in p.due]


def per_year(plan: "Plan") -> list[Key]:
    """For a table with the columns `turbine` and `year`."""
    return [{"turbine": name, "year": y} for name, p in plan.turbines.items() for y in p.due_years]


def per_baseline(plan: "Plan") -> list[Key]:
    """For a table with the column `turbine`, filled when the baseline is fitted."""
    return [{"turbine": name} for name, part in plan.turbines.items() if part.refits]


def per_month_or_baseline(plan: "Plan") -> list[Key]:
    """For a table with the columns `turbine` and `month`, whose baseline rows have no month."""
    return [*per_month(plan), *(key | {"month": None} for key in per_baseline(plan))]


def per_site(plan: "Plan") -> list[Key]:
    """For a table that is made anew whenever anything is due."""
    return [{}] if plan.due_months else []


@dataclass(frozen=True, kw_only=True)
class Analysis:
    """One unit of the pipeline. docs/development.md shows how to add one.

    Attributes:
        module: `__name__` of the module that declares it. Its last part is the analysis's name,
            and its code, with all that it imports, is part of every signature.
        description: One sentence, for the table `analyses`.
        compute: Writes the rows that are due. The stale ones are gone by then.
        tables: The tables that it fills, each with its scope. Those in `results` are published.
        schema: Creates those of its tables that no migration does, in the migrations' format.
        settings: Picks what it reads of site.toml. Its jobs get that, and nothing else.
        signals: The columns of the labelled records that its jobs get.
        needs: The analyses whose tables or models it reads.
        looks_back: Whether a month's rows also depend on the input of the month before.
        notes: The scope of its rows in `data_quality`.
        model: The scope of its row in `models`, if it fits one.
        own_turbines: Its turbines and months, if they are not those of the 10-minute exports.
    """

    module: str
    description: str
    compute: Callable[["Run", "Plan"], None]
    tables: Mapping[str, Scope]
    schema: str = ""
    settings: Callable[[SiteConfig], Any] = field(default=lambda config: None)
    signals: tuple[str, ...] = ()
    needs: tuple["Analysis", ...] = ()
    looks_back: bool = False
    notes: Scope = per_month_or_baseline
    model: Scope | None = None
    own_turbines: Callable[["Run", "Plan"], Sequence["TurbinePlan"]] | None = None

    @property
    def name(self) -> str:
        """The same in the ledger, in `sql/` and in the report's sections."""
        return self.module.rpartition(".")[2]
