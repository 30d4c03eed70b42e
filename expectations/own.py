"""The user's own expectations, as Great Expectations runs them."""

from collections.abc import Collection, Iterable

from great_expectations.expectations.expectation import Expectation
from great_expectations.expectations.expectation_configuration import ExpectationConfiguration

from windvitals.config.checks import OwnExpectation


def own_suite(listed: Iterable[OwnExpectation], signals: Collection[str]) -> list[Expectation]:
    """Those whose signals are there."""
    return [
        ExpectationConfiguration(
            own.type, dict(own.kwargs), description=own.wording
        ).to_domain_obj()
        for own in listed
        if all(column in signals for column in own.columns)
    ]
