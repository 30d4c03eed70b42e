"""A step in a turbine's monthly series on a day that the journal gives."""

from dataclasses import dataclass, fields
from datetime import date
from typing import Self

import numpy as np

from windvitals.config.findings import FindingSettings
from windvitals.methods.changes.indices import Indices
from windvitals.methods.changes.noise import IndexSeries
from windvitals.methods.changes.sizes import Change, Estimate, fit_changes
from windvitals.methods.findings.performance import Course


@dataclass(frozen=True)
class KnownStep:
    """`others` are the detected changes more than a month away; a nearer one `is_detected`."""

    step: Change
    others: list[Change]
    is_detected: bool
    min_size: float

    @classmethod
    def on(cls, day: date, indices: Indices, settings: FindingSettings) -> Self | None:
        """None unless the turbine was compared with its neighbours both before and since."""
        first = int(np.searchsorted(indices.month, np.datetime64(day, "M")))
        if not indices.fleet.known[:first].any() or not indices.fleet.known[first:].any():
            return None
        course = Course.of(indices, [indices.fleet, indices.strong], settings)
        others = [change for change in course.changes if abs(change.first - first) > 1]
        step = Change(first, first + (day.day > 1), first, -1)
        return cls(step, others, len(others) < len(course.changes), course.min_size)

    def size(self, series: IndexSeries, month: int | None = None) -> Estimate:
        """Its size in a series, beside the other changes, as it stood in a month or stands now."""
        month = series.value.size - 1 if month is None else month
        changes = [self.step, *(change for change in self.others if change.detected <= month)]
        return fit_changes(_up_to(series, month), changes).total([0])


def _up_to(series: IndexSeries, month: int) -> IndexSeries:
    """As it stood in that month, since no row of the whitener uses a later one."""
    arrays = {field.name: getattr(series, field.name)[: month + 1] for field in fields(series)}
    arrays["whitener"] = series.whitener[: month + 1, : month + 1]
    return IndexSeries(**arrays)
