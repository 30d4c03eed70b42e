"""The daily figures by which findings are dated and shown."""

from collections.abc import Sequence
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from windvitals.methods.findings.finding import Finding
from windvitals.methods.findings.onsets import hours_by_day
from windvitals.methods.findings.series import Stretch, stretch_of
from windvitals.methods.records.calendar import add_months
from windvitals.tasks.explaining.inquiry import Inquiry

CHANGES = ("underperformance", "improvement", "anemometer_shift", "setting_change")
SPELLS = ("downtime", "derating", "icing", "data_gap")
AMOUNTS = ("hours", "lost_kwh", "made_kwh")
# The months on each side of a change that give its levels. More would bring in another season.
SIDE_MONTHS = 4


def stretch_around(finding: Finding) -> Stretch:
    """The months of a change, and the steady ones around it as far as they are known."""
    month = finding.first_month
    return stretch_of(finding.series) or Stretch(date.min, month, month, finding.last_month)


class Days:
    """Reads what one finding needs, and keeps what several share."""

    def __init__(self, inquiry: Inquiry, findings: Sequence[Finding]) -> None:
        self._inquiry = inquiry
        self._changes = [f for f in findings if f.kind in CHANGES and f.turbine]
        self._spells: dict[str, pd.DataFrame] = {}

    def neighbours(self, finding: Finding, first: date, last: date) -> list[str]:
        """The turbine's neighbours without a change of their own then; all if none is left."""
        part = self._inquiry.plan.turbines.get(finding.turbine or "")
        changed = {
            f.turbine
            for f in self._changes
            if first < f.first_month <= last or (not f.ongoing and first <= f.last_month < last)
        }
        names = list(part.neighbours) if part else []
        return [name for name in names if name not in changed] or names

    def ratios(self, finding: Finding) -> tuple[pd.DataFrame, list[str]]:
        """`ratio`, `expected_kwh` and `elasticity` by UTC day around a change, and the neighbours.

        Without neighbours, the ratio is that to the baseline curve.
        """
        stretch, warehouse = stretch_around(finding), self._inquiry.run.warehouse
        first = max(stretch.steady_from, add_months(stretch.first, -SIDE_MONTHS))
        last = min(stretch.steady_to, add_months(stretch.full, SIDE_MONTHS))
        is_own = any(month.tested == "own_ratio" for month in finding.series)
        if neighbours := [] if is_own else self.neighbours(finding, first, last):
            given: dict[str, Any] = {"turbine": finding.turbine, "neighbours": neighbours}
            days = warehouse.frame("findings/queries/pair_days", first=first, last=last, **given)
        else:
            names = [finding.turbine] if finding.turbine else list(self._inquiry.plan.turbines)
            days = warehouse.frame(
                "findings/queries/own_days", first=first, last=last, turbines=names
            )
        # Sums made by several threads differ in their last digits.
        days = days.set_index("day").astype(float).round(9)
        return days[(days["ratio"] > 0) & (days["expected_kwh"] > 0)], neighbours

    def spells(self, finding: Finding) -> pd.DataFrame:
        """AMOUNTS and `past_midnight` for each day from the month before the finding to that after.

        `others_hours` is the other turbines' median. For the farm, all are the median turbine's.
        """
        history, zone = self._inquiry.history, self._inquiry.run.zone
        if finding.kind not in self._spells:
            rows = history.spells[history.spells["kind"] == finding.kind]
            self._spells[finding.kind] = hours_by_day(rows, zone, AMOUNTS).sort_values("day")
        first = max(add_months(finding.first_month, -1), self._inquiry.plan.months[0])
        end = add_months(min(add_months(finding.last_month, 1), self._inquiry.plan.months[-1]), 1)
        days = pd.date_range(first, end, inclusive="left", unit="s")
        rows = self._spells[finding.kind]
        rows = rows.iloc[slice(*rows["day"].searchsorted([days[0], pd.Timestamp(end)]))]
        parts = self._inquiry.plan.turbines.items()
        names = pd.Index(
            [n for n, p in parts if p.months[0] <= finding.last_month and first <= p.months[-1]]
        )
        rows = rows[rows["turbine"].isin(names)]
        columns = [*AMOUNTS, "past_midnight"]
        grid = np.zeros((len(names), len(days), len(columns)))
        grid[names.get_indexer(rows["turbine"]), days.get_indexer(rows["day"])] = rows[columns]
        is_own = (names == finding.turbine) | (finding.turbine is None)
        own = pd.DataFrame(np.median(grid[is_own], axis=0), days, columns)
        others = np.nan if is_own.all() else np.median(grid[~is_own, :, 0], axis=0)
        return own.assign(others_hours=others)
