"""The records in which a pattern is sought, each with the share of its output that it lost."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from windvitals.config.states import JUDGED, RUNNING, State
from windvitals.methods.filters.rules import is_standing
from windvitals.methods.filters.runs import repeat_lengths
from windvitals.methods.patterns.conditions import Circumstances, circumstances
from windvitals.methods.records.arrays import BoolArray, FloatArray, IntArray, Rows
from windvitals.methods.records.readings import Readings
from windvitals.methods.records.turbine import Turbine

STOPPED = (State.ALARM, State.STOPPED)
# Running, with nothing that explains a shortfall but a cap that nobody has declared.
UNEXPLAINED = (*JUDGED, State.OUT_OF_SECTOR, State.DERATED)
# Below this share of rated power a turbine may idle, and actual over expected is mostly noise.
MIN_LOAD = 0.02
MIN_RUNNING_LOAD = 0.1
# However long a stop lasts, it weighs as much as one night.
LONGEST_STOP_RECORDS = 72


@dataclass(frozen=True)
class Operation:
    """One turbine's records on a grid without gaps.

    `curve_kw` is what its baseline curve gives for the measured wind, and `fault` marks the records
    with a logged stop that is no order. `sun_of` is any turbine of the farm that has a position.
    """

    turbine: Turbine
    readings: Readings
    state: IntArray
    curve_kw: FloatArray
    fault: BoolArray
    zone: str = "UTC"
    sun_of: Turbine | None = None

    @cached_property
    def circumstances(self) -> Circumstances:
        return circumstances(self.readings, self.zone, self.sun_of)

    @cached_property
    def load(self) -> FloatArray:
        """The curve's power as a share of rated power."""
        return self.curve_kw / self.turbine.rated_power_kw

    @cached_property
    def standing(self) -> BoolArray:
        return is_standing(self.readings.power_kw, self.turbine.rated_power_kw)


@dataclass(frozen=True)
class Sample:
    """Some `rows` of an operation. `lost` is a share of the expected output, and is signed."""

    rows: IntArray
    circumstances: Circumstances
    load: FloatArray
    lost: FloatArray
    weight: FloatArray

    def __getitem__(self, rows: Rows) -> "Sample":
        return Sample(
            self.rows[rows],
            self.circumstances[rows],
            self.load[rows],
            self.lost[rows],
            self.weight[rows],
        )

    def mean(self, rows: BoolArray) -> float:
        """The weighted mean loss of these records, or NaN if there are none."""
        weight = self.weight[rows]
        return float(weight @ self.lost[rows] / weight.sum()) if weight.size else np.nan


def stops(operation: Operation) -> Sample:
    """The records with wind to run in. One in which the turbine stood has lost 1, any other 0."""
    state = operation.state
    stood = np.isin(state, STOPPED)
    could_run = (stood | np.isin(state, RUNNING)) & (state != State.ICING)
    # A stop goes on through a calm or a gap, until the turbine is seen to run.
    length = repeat_lengths(np.isin(state, RUNNING).astype(float))
    weight = np.where(stood, np.minimum(LONGEST_STOP_RECORDS / length, 1), 1.0)
    return _sample(operation, could_run & (operation.load >= MIN_LOAD), stood.astype(float), weight)


def shortfalls(
    operation: Operation,
    expected_kw: FloatArray | None = None,
    states: tuple[State, ...] = UNEXPLAINED,
    min_load: float = MIN_RUNNING_LOAD,
) -> Sample:
    """The running records, with 1 − power / expected power, weighted by energy.

    The expected power is by default the baseline curve's.
    """
    expected_kw = operation.curve_kw if expected_kw is None else expected_kw
    rows = np.isin(operation.state, states) & (operation.load >= min_load)
    with np.errstate(divide="ignore", invalid="ignore"):
        lost = (expected_kw - operation.readings.power_kw) / operation.curve_kw
    return _sample(operation, rows, lost, operation.load)


def caps(operation: Operation) -> Sample:
    """The same records, with a shortfall only in those labelled `derated`."""
    capped = operation.state == State.DERATED
    return shortfalls(operation, np.where(capped, operation.curve_kw, operation.readings.power_kw))


def at_same_times(operation: Operation, others: Sequence[Sample]) -> Sample:
    """Other turbines' samples of the same span as one, in this turbine's hours and weather."""
    rows = np.concatenate([np.empty(0, np.intp), *(other.rows for other in others)])
    load, lost, weight = (
        np.concatenate([np.empty(0), *(getattr(other, name) for other in others)])
        for name in ("load", "lost", "weight")
    )
    return Sample(rows, operation.circumstances[rows], load, lost, weight)


def _sample(operation: Operation, kept: BoolArray, lost: FloatArray, weight: FloatArray) -> Sample:
    rows = np.flatnonzero(kept & np.isfinite(lost))
    circumstances = operation.circumstances[rows]
    return Sample(rows, circumstances, operation.load[rows], lost[rows], weight[rows])
