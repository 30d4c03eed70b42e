"""Lays logged events over the 10-minute slots, so that every second counts once."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from windvitals.config.states import Category
from windvitals.methods.records.arrays import BoolArray, FloatArray, IntArray, Rows, TimeArray
from windvitals.methods.records.calendar import SLOT

_PRIORITY = {category.value: category.priority for category in Category}


@dataclass(frozen=True)
class Events:
    """A turbine's stops and curtailments in order of their start.

    `basis` says how each category was found.
    """

    start_time: TimeArray
    end_time: TimeArray
    code: NDArray[Any]
    message: NDArray[Any]
    category: NDArray[Any]
    stops: BoolArray
    basis: NDArray[Any] | None = None

    @classmethod
    def none(cls) -> Self:
        """The events of a site without a log."""
        time, text = np.empty(0, "datetime64[us]"), np.empty(0, object)
        return cls(time, time, text, text, text, np.empty(0, bool))

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        """The events of consecutive periods."""
        return cls(**{n: np.concatenate([p.columns[n] for p in parts]) for n in parts[0].columns})

    @property
    def columns(self) -> dict[str, NDArray[Any]]:
        """The arrays by name."""
        return {name: values for name, values in vars(self).items() if values is not None}

    def __getitem__(self, rows: Rows) -> Self:
        return type(self)(**{name: values[rows] for name, values in self.columns.items()})

    def during(self, time: TimeArray) -> Self:
        """The events that overlap a grid of slots."""
        return self[(self.end_time > time[0]) & (self.start_time < time[-1] + SLOT)]


@dataclass(frozen=True)
class Overlap:
    """Pieces of time, each inside one slot and owned by one of the events."""

    events: Events
    slots: int
    slot: IntArray
    event: IntArray
    seconds: FloatArray

    def per_slot(self, counted: BoolArray) -> FloatArray:
        """Seconds of each slot that belong to the counted events."""
        return np.bincount(self.slot, self.seconds * counted[self.event], self.slots).astype(float)


def overlap(events: Events, time: TimeArray) -> Overlap:
    """Cut the events at the edges of the slots that start at `time`, with one event to each piece.

    Where events coincide, a stop comes before a curtailment, then the higher category, then the
    earlier event.
    """
    events = events.during(time)
    end = time[-1] + SLOT
    starts, ends = np.maximum(events.start_time, time[0]), np.minimum(events.end_time, end)
    edges = np.unique(np.concatenate([time, [end], starts, ends]))
    owner = owners(events, edges)
    owned = owner >= 0
    return Overlap(
        events,
        slots=len(time),
        slot=(edges[:-1][owned] - time[0]) // SLOT,
        event=owner[owned],
        seconds=np.diff(edges)[owned] / np.timedelta64(1, "s"),
    )


def owners(events: Events, edges: TimeArray) -> IntArray:
    """The event that has the time between each two edges, or -1. No event ends between two."""
    first, last = np.searchsorted(edges, events.start_time), np.searchsorted(edges, events.end_time)
    priority = np.array([_PRIORITY[category] for category in events.category], dtype=int)
    owner = np.full(len(edges) - 1, -1)
    # The weakest claim is written first, so that stronger ones cover it.
    for index in np.lexsort((-np.arange(len(priority)), priority, events.stops)):
        owner[first[index] : last[index]] = index
    return owner
