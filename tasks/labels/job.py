"""What labelling one turbine is given."""

from dataclasses import dataclass

from windvitals.config.filters import FilterSettings
from windvitals.config.operating_rules import OperatingRule
from windvitals.methods.records.alarms import Events
from windvitals.methods.records.arrays import FloatArray, TimeArray
from windvitals.methods.records.north import North
from windvitals.methods.records.turbine import Turbine
from windvitals.tasks.engine.jobs import Job


@dataclass(frozen=True)
class LabelJob(Job):
    """Checked signals on the span's grid. Without `fitted`, the span is the baseline.

    `impossible` holds the values that the checks took out of `signals`, and NaN elsewhere.
    `events` is None on a site that has no alarm log.
    """

    fleet: tuple[Turbine, ...]
    signals: dict[str, FloatArray]
    impossible: dict[str, FloatArray]
    mast: dict[str, FloatArray]
    events: Events | None
    elevation_m: float
    settings: FilterSettings
    true_time: TimeArray
    fitted: bytes | None
    rules: tuple[OperatingRule, ...] = ()
    north: North | None = None
