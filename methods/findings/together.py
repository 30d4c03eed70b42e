"""Which spells the whole farm shares. What a turbine had before the others joined it is its own."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from windvitals.methods.records.arrays import BoolArray, FloatArray, IntArray
from windvitals.methods.records.calendar import SLOT

# Of the turbines that could be seen. Two of three that stand are two faults, and not the farm's.
FARM_SHARE = 0.75
# Less is a reset, or a stray label.
MIN_HOURS = 1.0
# A turbine takes part with this share of the typical turbine's hours. Less is a stop of its own.
MIN_PART = 0.25
# Turbines reach a cap or gather ice at different times: if this share of a turbine's loss in a
# month is the farm's, so is the rest.
MOSTLY = 2 / 3
AMOUNTS = ["hours", "lost_kwh", "made_kwh", "unknown_hours", "unusable_hours"]


@dataclass(frozen=True)
class Timing:
    """The longest pause inside a spell, and the head start that makes it a turbine's own."""

    pause: np.timedelta64
    head_start_hours: float
    is_fitful: bool = False


# Turbines trip and restart within an hour or two of each other.
ABRUPT = Timing(np.timedelta64(2, "h"), 2.0)
# A cap or ice shows only in enough wind, and first on the windiest turbine.
FITFUL = Timing(np.timedelta64(3, "D"), 12.0, is_fitful=True)
TIMINGS = {"downtime": ABRUPT, "data_gap": ABRUPT, "derating": FITFUL, "icing": FITFUL}


def shared_parts(spells: pd.DataFrame, kind: str, first_months: pd.Series) -> pd.DataFrame:
    """The parts of the `spells` of one kind that are the farm's, with their AMOUNTS cut to size.

    Each has the number of its `event`, and that event's `farm_size`. `first_months` says from when
    each turbine belongs to the farm. A row that an event cuts is divided by time.
    """
    timing = TIMINGS[kind]
    own = _chained(spells[spells["kind"] == kind], timing)
    start, end = own["start_time"].to_numpy(), own["end_time"].to_numpy()
    left, parts = np.ones(len(own)), [own.iloc[:0].assign(event=0, farm_size=0)]
    silent = spells[spells["kind"] == "data_gap"] if kind != "data_gap" else spells.iloc[:0]
    for event, (since, until, seen) in enumerate(_windows(own, silent, first_months, timing)):
        before, up_to_end = (np.clip((t - start) / (end - start), 0, 1) for t in (since, until))
        taken = _taken(own, up_to_end - before, before - (1 - left), seen, timing)
        if (rows := taken > 0).any():
            left -= taken
            part = _scaled(own[rows], taken[rows]).assign(
                start_time=np.maximum(start[rows], since), end_time=np.minimum(end[rows], until)
            )
            parts.append(part.assign(event=event, farm_size=(first_months <= until).sum()))
    shared = pd.concat(parts, ignore_index=True)
    return _with_the_rest(shared, _scaled(own, left)[left > 0]) if timing.is_fitful else shared


def _chained(spells: pd.DataFrame, timing: Timing) -> pd.DataFrame:
    """With a number for each of a turbine's spells, joined across days, months and pauses."""
    spells = spells.sort_values(["turbine", "start_time"], ignore_index=True)
    counts = (spells["hours"] >= MIN_HOURS) | (not timing.is_fitful)
    until = spells["until"].where(counts).groupby(spells["turbine"]).ffill()
    pause = spells["since"] - until.groupby(spells["turbine"]).shift()
    return spells.assign(counts=counts, spell=(~(pause <= timing.pause)).cumsum())


def _windows(
    own: pd.DataFrame, silent: pd.DataFrame, first_months: pd.Series, timing: Timing
) -> list[tuple[np.datetime64, np.datetime64, int]]:
    """The times in which the farm was in a spell, each with the turbines that could be seen."""
    spans = own[own["counts"]].groupby("spell")
    spans = spans.agg(turbine=("turbine", "first"), since=("since", "min"), until=("until", "max"))
    if spans["turbine"].nunique() < 2:
        return []
    time = np.arange(spans["since"].to_numpy().min(), spans["until"].to_numpy().max() + SLOT, SLOT)
    size = np.searchsorted(np.sort(first_months.to_numpy()), time, side="right")
    affected, seen = np.zeros(time.size, int), size.copy()
    for turbine in first_months.index:
        inside = _inside(time, spans[spans["turbine"] == turbine])
        affected += inside
        seen -= _inside(time, silent[silent["turbine"] == turbine]) & ~inside
    rows = np.flatnonzero(
        (affected >= 2) & (2 * affected >= size) & (affected >= FARM_SHARE * seen)
    )
    runs: list[IntArray] = np.split(rows, np.flatnonzero(np.diff(time[rows]) > timing.pause) + 1)
    return [(time[run[0]], time[run[-1]] + SLOT, int(seen[run].min())) for run in runs if run.size]


def _inside(time: np.ndarray, spans: pd.DataFrame) -> BoolArray:
    steps = np.zeros(time.size + 1, int)
    for edge, step in (("since", 1), ("until", -1)):
        np.add.at(steps, np.searchsorted(time, spans[edge].to_numpy()), step)
    return np.cumsum(steps)[:-1] > 0


def _taken(
    own: pd.DataFrame, inside: FloatArray, earlier: FloatArray, seen: int, timing: Timing
) -> FloatArray:
    """The share of each row that is the farm's, given its shares inside a window and before it."""
    hours, spell = own["hours"].to_numpy(), own["spell"].to_numpy()
    head_start = np.bincount(spell, hours * earlier)[spell]
    rows = np.flatnonzero(inside > 0)
    turbine = own["turbine"].iloc[rows].to_numpy()
    ahead = set(turbine[head_start[rows] >= timing.head_start_hours])
    by_turbine = pd.Series((hours * inside)[rows]).groupby(turbine).sum().drop(list(ahead))
    joined = by_turbine.index[by_turbine >= max(MIN_PART * by_turbine.median(), MIN_HOURS)]
    taken = np.zeros(len(own))
    if len(joined) >= max(2, FARM_SHARE * (seen - len(ahead))):
        taken[rows] = inside[rows] * np.isin(turbine, joined)
    return taken


def _with_the_rest(shared: pd.DataFrame, rest: pd.DataFrame) -> pd.DataFrame:
    """Adds a turbine's other spells in the months in which its loss is MOSTLY the farm's."""
    keys = ["turbine", "month"]
    months = shared.groupby(keys).agg(
        farms_kwh=("lost_kwh", "sum"), event=("event", "last"), farm_size=("farm_size", "last")
    )
    whole_kwh = months["farms_kwh"].add(rest.groupby(keys)["lost_kwh"].sum(), fill_value=0)
    mostly = months[months["farms_kwh"] >= MOSTLY * whole_kwh.reindex(months.index)]
    rest = rest.join(mostly[["event", "farm_size"]], on=keys, how="inner")
    # The event keeps its dates.
    rest = rest.assign(start_time=pd.NaT, end_time=pd.NaT).astype(shared.dtypes)
    return pd.concat([shared, rest], ignore_index=True)


def _scaled(spells: pd.DataFrame, share: FloatArray) -> pd.DataFrame:
    return spells.assign(**{name: spells[name] * share for name in AMOUNTS})
