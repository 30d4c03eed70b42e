"""Runs Great Expectations suites on frames, with one context for the whole run."""

from collections.abc import Sequence
from dataclasses import dataclass

import great_expectations as gx
import numpy as np
import pandas as pd
from great_expectations.data_context.types.base import ProgressBarsConfig
from great_expectations.expectations.expectation import Expectation
from numpy.typing import NDArray

from windvitals.config.signals import SIGNALS
from windvitals.expectations.inputs import file_suite, month_suite, range_suite
from windvitals.expectations.results import key_suite, result_suites


@dataclass(frozen=True)
class Breach:
    """An expectation that does not hold, with the positions of the rows that break it."""

    column: str
    description: str
    rows: NDArray[np.intp]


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

    def values(self, signals: pd.DataFrame, rated_power_kw: float) -> list[Breach]:
        """The values that are physically impossible."""
        # Listing the rows is slow, and needless for a signal that never leaves its range.
        suspects = []
        for name, values in signals.items():
            low, high = SIGNALS[name].limits(rated_power_kw)
            if (values.to_numpy() < low).any() or (values.to_numpy() > high).any():
                suspects.append(name)
        return self._breaches(signals, range_suite(suspects, rated_power_kw))

    def months(self, profile: pd.DataFrame) -> list[Breach]:
        """The turbine-months with repeated stamps or gaps."""
        return self._breaches(profile, month_suite())

    def results(self, name: str, rows: pd.DataFrame) -> list[Breach]:
        """What the rows of a query under `sql/checks/` break."""
        return self._breaches(rows, result_suites()[name])

    def keys(self, profile: pd.DataFrame) -> list[Breach]:
        """The tables whose key is not unique."""
        return self._breaches(profile, key_suite())

    def _breaches(self, frame: pd.DataFrame, suite: Sequence[Expectation]) -> list[Breach]:
        if frame.empty or not suite:
            return []
        outcome = self._batches.get_batch({"dataframe": frame}).validate(
            gx.ExpectationSuite("suite", list(suite)),
            result_format={
                "result_format": "COMPLETE",
                "partial_unexpected_count": 0,
                "return_unexpected_index_query": False,
            },
        )
        found = []
        for result in outcome.results:
            if result.success or result.expectation_config is None:
                continue
            if "unexpected_index_list" not in result.result:
                raise RuntimeError(f"A check could not be made: {result.exception_info}")
            found.append(
                Breach(
                    column=result.expectation_config.kwargs["column"],
                    description=result.expectation_config.description or "",
                    rows=np.array(result.result["unexpected_index_list"], dtype=np.intp),
                )
            )
        return sorted(found, key=lambda breach: breach.column)
