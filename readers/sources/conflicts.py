"""Refusing a table in which most stamps stand several times, with different values."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from windvitals.readers.sources.staging import column
from windvitals.readers.sources.timeline import NO_TIME, Timeline
from windvitals.readers.values.cadence import Cadence
from windvitals.readers.values.names import NO_NAME
from windvitals.readers.values.stamps import DAY_US

MAX_CONFLICTING_SHARE = 0.5
# All rows of a spread of stamps are compared, about this many.
COMPARED_ROWS = 100_000
# A repeated hour in a short file has fewer stamps than this.
MIN_CONFLICTS = 7
# Two exports of one record differ by rounding: this share of the value, plus half a last digit.
ROUNDING_SHARE, ROUNDING_STEP = 0.01, 0.051
# Up to this step, stamps repeat because they lost their seconds, which does a mean no harm.
FAST_STEP_S = 60
HOUR_US = DAY_US // 24


def check_conflicts(timeline: Timeline, signals: Sequence[str], cadence: Cadence) -> None:
    """Only one row of a stamp counts, so most of such a file would be lost without a word."""
    stage = timeline.stage
    if not signals or not cadence.rows:
        return
    rows = _sample(timeline, signals)
    by_stamp = rows.groupby(["turbine", "time_us"], sort=False)
    low, high = by_stamp[list(signals)].min(), by_stamp[list(signals)].max()
    differs = (high - low > ROUNDING_SHARE * high.abs() + ROUNDING_STEP).any(axis=1)
    if differs.sum() < MIN_CONFLICTS or differs.mean() <= MAX_CONFLICTING_SHARE:
        return
    hours = rows.clock_us // HOUR_US
    if hours.max() <= 12 and hours.nunique() >= 10:
        why = "no hour is above 12, so a 12-hour clock has lost its AM and PM"
        remedy = "Export it again with a 24-hour clock, or with AM and PM in the stamps."
    elif cadence.median_step_s <= FAST_STEP_S:
        return
    elif rows.turbine.nunique() == 1:
        why = "it may hold several turbines, sensors or statistics"
        remedy = "Map the column that tells them apart as turbine or tag, or split the file."
    else:
        why = "it may hold several farms, statistics or versions under the same turbine names"
        remedy = "Export one row for each turbine and stamp, or map the column that names them."
    place, text = timeline.locate(int(by_stamp.row.max()[differs].min()))
    raise stage.table.error(
        f"{differs.mean():.0%} of its stamps stand more than once with different values, "
        f"such as '{text}': {why}",
        remedy,
        place,
    )


def _sample(timeline: Timeline, signals: Sequence[str]) -> pd.DataFrame:
    stage, frames = timeline.stage, []
    stride = stage.rows // COMPARED_ROWS + 1
    for first_row, batch in stage.batches("turbine", *timeline.names, *signals):
        time_us, _ = timeline.utc(first_row, batch)
        chosen = (time_us != NO_TIME) & (pd.util.hash_array(time_us) % stride == 0)
        rows = np.flatnonzero(chosen)
        frame = pd.DataFrame({signal: column(batch, signal)[rows] for signal in signals})
        frames.append(
            frame.replace([np.inf, -np.inf], np.nan).assign(
                turbine=batch.column("turbine").take(rows).cast("string").to_pandas(),
                time_us=time_us[rows],
                clock_us=column(batch, timeline.names[1])[rows],
                row=rows + first_row,
            )
        )
    sample = pd.concat(frames, ignore_index=True)
    # Rows that should name a turbine and do not are judged on their own.
    return sample[~sample.turbine.isin(NO_NAME)] if "turbine" in stage.selection.columns else sample
