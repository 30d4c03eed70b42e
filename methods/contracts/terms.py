"""How a contract counts each category, and its years and months in UTC."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import count, takewhile
from typing import Literal

import numpy as np
import pandas as pd

from windvitals.config.contracts import Contract
from windvitals.config.states import Category
from windvitals.methods.records.calendar import add_months, month_start, months_between

CountsAs = Literal["available", "unavailable", "excluded", "unknown"]


@dataclass(frozen=True)
class Terms:
    """How each category counts; and for one with an allowance, its hours and how those count."""

    counts_as: dict[str, CountsAs]
    allowances: dict[str, tuple[float, CountsAs]]


def terms_of(contract: Contract, usually_available: Collection[Category]) -> Terms:
    """A stop is unavailable unless it is listed, and missing data is unknown.

    An allowance is excluded time, or available time if the contract lists its category as that.
    Beyond the allowance the category is unavailable.
    """
    own = contract.available_categories
    available = usually_available if own is None else own

    def counts_as(category: Category) -> CountsAs:
        if category in contract.allowance_hours:
            return "unavailable"
        if category in contract.excluded_categories:
            return "excluded"
        if category in available:
            return "available"
        if category is Category.INFORMATION_UNAVAILABLE:
            return "unknown"
        return "unavailable" if category.stops else "available"

    allowances: dict[str, tuple[float, CountsAs]] = {
        category.value: (hours, "available" if category in (own or ()) else "excluded")
        for category, hours in contract.allowance_hours.items()
    }
    return Terms({category.value: counts_as(category) for category in Category}, allowances)


def periods_of(contract: Contract, months: Sequence[date], zone: str) -> pd.DataFrame:
    """The contract's time up to the end of `months`, cut at each month's and each year's end.

    It begins with the contract year in which the data do, so that this year shows what it lacks.
    The columns are `start_time`, `end_time`, `month` and `year`, which counts from 1.
    """
    end = add_months(months[-1], 1)
    end = min(end, contract.last_day + timedelta(days=1)) if contract.last_day else end
    years = list(takewhile(lambda day: day < end, map(contract.anniversary, count())))
    first = max((day for day in years if day <= months[0]), default=contract.first_day)
    days = {*years, *months_between(first.replace(day=1), end)}
    starts = sorted(day for day in days if first <= day < end and end > months[0])
    edges = np.array([month_start(day, zone) for day in (*starts, end)])
    return pd.DataFrame(
        {
            "start_time": edges[:-1],
            "end_time": edges[1:],
            "month": [day.replace(day=1) for day in starts],
            "year": [sum(anniversary <= day for anniversary in years) for day in starts],
        }
    )
