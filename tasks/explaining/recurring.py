"""Follows up the signs of recurring stops and limits, one turbine at a time."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from windvitals.methods.findings.history import History
from windvitals.methods.patterns.episodes import Episode, Searched, find_episodes
from windvitals.methods.patterns.recurring import sample_of
from windvitals.methods.patterns.remainder import as_ordered, history_without, runs_left
from windvitals.methods.patterns.samples import at_same_times
from windvitals.methods.records.calendar import Span, add_months
from windvitals.tasks.explaining.inquiry import Inquiry
from windvitals.tasks.explaining.operation import read_losses, read_neighbours, read_operation
from windvitals.warehouse.series import monthly_rows

# The weather that a pattern needs may be rare for half a year before its first sign, and may not
# come again for a year after its last.
MONTHS_BEFORE, MONTHS_AFTER = 6, 12


def recurring_episodes(inquiry: Inquiry) -> tuple[list[Episode], History]:
    """The episodes, and the history without their records."""
    episodes, history = [], inquiry.history
    for name, span, signs in _around_signs(inquiry):
        operation, losses = read_operation(inquiry, name, span), read_losses(inquiry, name, span)
        neighbours = list(read_neighbours(inquiry, name, span))
        months = inquiry.plan.turbines[name].months
        for loss, own in signs.groupby("loss"):
            beside = at_same_times(operation, [sample_of(other, loss) for other in neighbours])
            seen = tuple(zip(own["month"].dt.date, own["cause"], strict=True))
            searched = Searched(span, operation, loss, beside, seen, (months[0], months[-1]))
            for episode, share in list(find_episodes(searched, losses)):
                episodes.append(episode)
                history = history_without(history, span, operation, losses, share)
                losses = as_ordered(losses, share)
    return episodes, replace(history, runs=runs_left(inquiry.history.runs, history.runs))


def _around_signs(inquiry: Inquiry) -> Iterator[tuple[str, Span, pd.DataFrame]]:
    """The stretches of a turbine's months to search, which do not overlap, with their signs."""
    signs = monthly_rows(inquiry.run.warehouse, "pattern_signs")
    for name, own in signs[signs["turbine"].isin(inquiry.plan.turbines)].groupby("turbine"):
        months, number = inquiry.plan.turbines[name].months, own["month"].dt.to_period("M")
        apart = number.astype(int).diff() > MONTHS_BEFORE + MONTHS_AFTER
        for _, near in own.groupby(apart.cumsum()):
            first = add_months(near["month"].iloc[0].date(), -MONTHS_BEFORE)
            last = add_months(near["month"].iloc[-1].date(), MONTHS_AFTER)
            yield name, Span(max(first, months[0]), min(last, months[-1]), inquiry.run.zone), near
