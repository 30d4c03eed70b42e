"""The suites for what goes out. A breach stops the run before anything is published."""

from great_expectations.expectations import ExpectColumnValuesToBeBetween as Between
from great_expectations.expectations import ExpectColumnValuesToBeInSet as InSet
from great_expectations.expectations.expectation import Expectation

ROUNDING = 1e-6
HOURS_IN_LONGEST_MONTH = 745


def result_suites() -> dict[str, list[Expectation]]:
    """By the name of the query under `sql/checks/` whose rows they judge."""
    return {
        "availability": [
            _share("time_availability"),
            _share("production_availability"),
            _share("coverage"),
            _share("state_shares", least=1),
            Between(column="lost_kwh", min_value=0, description="is negative"),
            Between(
                column="imbalance_kwh",
                max_value=1,
                description="shows that energy and losses do not add up to the potential",
            ),
        ],
        "health_index": [
            Between(
                column="hours",
                min_value=0,
                max_value=HOURS_IN_LONGEST_MONTH,
                description="does not fit in a month",
            ),
            InSet(
                column="status_explains_nulls",
                value_set=[True],
                description="shows an index without the status ok, or the reverse",
            ),
        ],
    }


def key_suite() -> list[Expectation]:
    """For a profile with a row per table."""
    return [Between(column="repeated_keys", max_value=0, description="has a key twice")]


def _share(column: str, least: float = 0) -> Expectation:
    return Between(
        column=column,
        min_value=least - ROUNDING,
        max_value=1 + ROUNDING,
        description=f"is not between {least:g} and 1",
    )
