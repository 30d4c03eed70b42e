"""Runs Great Expectations suites on frames, with one context for the whole run."""

from collections.abc import Sequence
from dataclasses import dataclass

import great_expectations as gx
import numpy as np
import pandas as pd
from great_expectations.data_context.types.base import ProgressBarsConfig
from great_expectations.expectations.expectation import Expectation
from numpy.typing import NDArray


@dataclass(frozen=True)
class Breach:
    """An expectation that does not hold, with the positions of the rows that break it."""

    column: str
    description: str
    rows: NDArray[np.intp]


class Validator:
    """Not for use from several threads."""

    def __init__(self) -> None:
        context = gx.get_context(mode="ephemeral")
        context.variables.progress_bars = ProgressBarsConfig(globally=False)
        asset = context.data_sources.add_pandas("frames").add_dataframe_asset("frame")
        self._batches = asset.add_batch_definition_whole_dataframe("whole")

    def breaches(self, frame: pd.DataFrame, suite: Sequence[Expectation]) -> list[Breach]:
        """What the frame breaks. It needs the default index."""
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
