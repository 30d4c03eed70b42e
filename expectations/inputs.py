"""The suites for what comes in: whole files, single values, and each turbine-month."""

from collections.abc import Iterable

from great_expectations.expectations import ExpectColumnValuesToBeBetween as Between
from great_expectations.expectations.expectation import Expectation

from windvitals.config.signals import SIGNALS

# A sensor fault spoils some values; when most are impossible, the column or its unit is wrong.
MIN_POSSIBLE_SHARE = 0.5
# Below this, a month's energy and availability are visibly incomplete.
MIN_COVERAGE = 0.9


def file_suite() -> list[Expectation]:
    """For a file's profile, with a row per required signal. A breach sets the file aside."""
    return [
        Between(column="present", min_value=1, description="has no values"),
        Between(
            column="possible_share",
            min_value=MIN_POSSIBLE_SHARE,
            description="is mostly outside its possible range",
        ),
    ]


def range_suite(signals: Iterable[str], rated_power_kw: float) -> list[Expectation]:
    """Physical ranges, from the turbine type. A value that breaks one is not used."""
    suite: list[Expectation] = []
    for name in signals:
        low, high = SIGNALS[name].limits(rated_power_kw)
        text = f"{low:g} to {high:g} {SIGNALS[name].unit}"
        suite.append(Between(column=name, min_value=low, max_value=high, description=text))
    return suite


def month_suite() -> list[Expectation]:
    """For a profile with a row per turbine-month. A breach is reported."""
    return [
        Between(column="repeats", max_value=0, description="Each stamp occurs once."),
        Between(column="coverage", min_value=MIN_COVERAGE, description="The month is covered."),
    ]
