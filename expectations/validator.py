"""Runs Great Expectations suites on frames, with one context for the whole run."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import great_expectations as gx
import numpy as np
import pandas as pd
from great_expectations.core import ExpectationSuiteValidationResult
from great_expectations.data_context.types.base import ProgressBarsConfig
from great_expectations.expectations.expectation import Expectation
from numpy.typing import NDArray

from windvitals.config.checks import OwnExpectation
from windvitals.expectations.inputs import file_suite, month_suite, range_suite
from windvitals.expectations.own import own_suite
from windvitals.expectations.results import key_suite, result_suites

WITH_ROWS = {
    "result_format": "COMPLETE",
    "partial_unexpected_count": 0,
    "return_unexpected_index_query": False,
}


@dataclass(frozen=True)
class Breach:
    """An expectation that does not hold, with the positions of the rows that break it.

    One about a whole column, such as its mean, has no rows but what was `observed`.
    """

    column: str
    description: str
    rows: NDArray[np.intp]
    observed: str = ""


class Validator:
    """Takes frames with the default index. Not for use from several threads."""

    def __init__(self) -> None:
        context = gx.get_context(mode="ephemeral")
        context.variables.progress_bars = ProgressBarsConfig(globally=False)
        asset = context.data_sources.add_pandas("frames").add_dataframe_asset("frame")
        self._batches = asset.add_batch_definition_whole_dataframe("whole")

    def file(self, profile: pd.DataFrame) -> list[Breach]:
        """What an export breaks."""
        return self._breaches(profile, file_suite())

    def values(
        self, signals: pd.DataFrame, rated_power_kw: float, own: Sequence[OwnExpectation] = ()
    ) -> list[Breach]:
        """The values that are physically impossible, or that break one of `own`."""
        names = list(signals.columns)
        return self._breaches(signals, range_suite(names, rated_power_kw) + own_suite(own, names))

    def own(self, signals: pd.DataFrame, own: Sequence[OwnExpectation]) -> list[Breach]:
        """What a turbine-month breaks of the user's expectations."""
        return self._breaches(signals, _own_with_values(signals, own))

    def in_full(
        self, signals: pd.DataFrame, rated_power_kw: float, own: Sequence[OwnExpectation]
    ) -> ExpectationSuiteValidationResult:
        """The result of the range suite and the user's, met or not, for Data Docs."""
        ranges = range_suite(signals.dropna(axis=1, how="all").columns, rated_power_kw)
        return self._validate(signals, ranges + _own_with_values(signals, own), "SUMMARY")

    def months(self, profile: pd.DataFrame) -> list[Breach]:
        """The turbine-months with repeated stamps or gaps."""
        return self._breaches(profile, month_suite())

    def results(self, name: str, rows: pd.DataFrame) -> list[Breach]:
        """What the rows of a query under `sql/checks/` break."""
        return self._breaches(rows, result_suites()[name])

    def keys(self, profile: pd.DataFrame) -> list[Breach]:
        """The tables whose key is not unique."""
        return self._breaches(profile, key_suite())

    def _validate(
        self, frame: pd.DataFrame, suite: Sequence[Expectation], result_format: Any
    ) -> ExpectationSuiteValidationResult:
        return self._batches.get_batch({"dataframe": frame}).validate(
            gx.ExpectationSuite("readings", list(suite)), result_format=result_format
        )

    def _breaches(self, frame: pd.DataFrame, suite: Sequence[Expectation]) -> list[Breach]:
        if frame.empty or not suite:
            return []
        found = []
        for result in self._validate(frame, suite, WITH_ROWS).results:
            if result.success or result.expectation_config is None:
                continue
            if not result.result:
                raise RuntimeError(f"A check could not be made: {result.exception_info}")
            observed = result.result.get("observed_value")
            found.append(
                Breach(
                    column=result.expectation_config.kwargs.get("column", ""),
                    description=result.expectation_config.description or "",
                    rows=np.array(result.result.get("unexpected_index_list", ()), dtype=np.intp),
                    observed="unknown" if observed is None else f"{observed:.6g}",
                )
            )
        return sorted(found, key=lambda breach: breach.column)


def _own_with_values(signals: pd.DataFrame, own: Sequence[OwnExpectation]) -> list[Expectation]:
    """A signal without values has no mean or range, and breaks only what asks for values."""
    present = list(signals.dropna(axis=1, how="all").columns)
    return [
        expectation
        for one in own
        for expectation in own_suite([one], list(signals) if "null" in one.type else present)
    ]
