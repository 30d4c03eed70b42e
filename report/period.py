"""Which month a report is about."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from windvitals.config.errors import ConfigError
from windvitals.report.published import Parameter, Row

# An export cut in another time zone, or at a day's end, spills up to a day into the next month.
STUB_HOURS = 24.0
# A month with a week of records says more than the stub after it.
FULL_HOURS = 168.0


@dataclass(frozen=True)
class Period:
    """The report's month, which is None on a site without results."""

    month: date | None
    # Whether no later month could have been the default: only then is nothing held back.
    is_latest: bool
    # The last month, if it was passed over for having only a few records.
    stub: date | None = None

    @property
    def year_start(self) -> date | None:
        """The first of the twelve months that end with the report's."""
        if self.month is None:
            return None
        year, month = divmod(self.month.year * 12 + self.month.month - 12, 12)
        return date(year, month + 1, 1)

    @property
    def spans(self) -> dict[str, date | None]:
        """The first month of each span that the reader can choose."""
        return {"month": self.month, "year": self.year_start}

    @property
    def parameters(self) -> dict[str, Parameter]:
        """What a query knows as `$month`, `$first` and `$is_latest`."""
        return {"month": self.month, "first": self.year_start, "is_latest": self.is_latest}


def choose_period(months: Sequence[Row], wanted: date | None) -> Period:
    """The month asked for, or else the last that is more than a stub."""
    known = [row.month for row in months]
    default, stub = _default(months)
    if wanted is None:
        return Period(default, is_latest=True, stub=stub)
    wanted = wanted.replace(day=1)
    if default is None or wanted not in known:
        held = f"run from {known[0]:%Y-%m} to {known[-1]:%Y-%m}" if known else "are empty"
        raise ConfigError(
            f"There are no results for {wanted:%Y-%m}: the published tables {held}. Name a month "
            "that has results, or add its exports and run windvitals again."
        )
    return Period(wanted, is_latest=wanted == default or wanted == known[-1])


def _default(months: Sequence[Row]) -> tuple[date | None, date | None]:
    recorded = [row for row in months if row.recorded_hours is not None]
    if not recorded:
        return (months[-1].month if months else None), None
    *earlier, last = recorded
    if earlier and last.recorded_hours <= STUB_HOURS and earlier[-1].recorded_hours >= FULL_HOURS:
        return earlier[-1].month, last.month
    return last.month, None
