"""The state of a 10-minute record, and the categories of an alarm."""

from enum import IntEnum, StrEnum


class State(IntEnum):
    """A record has the first state that applies. The numbers are stored: never reuse one."""

    MISSING = 0
    BAD_VALUE = 1
    FROZEN = 2
    EXCLUDED = 3
    ALARM = 4
    LOW_WIND = 5
    HIGH_WIND = 6
    STOPPED = 7
    CURTAILED = 8
    DERATED = 9
    ICING = 10
    OUT_OF_SECTOR = 11
    OUTLIER = 12
    NORMAL = 13

    @property
    def label(self) -> str:
        """The spelling in the published tables."""
        return self.name.lower()


# Operation without a known cause, on which health is judged.
JUDGED = (State.OUTLIER, State.NORMAL)
# Which of these a record gets takes a fitted baseline; that it gets one of them does not.
RUNNING = (State.DERATED, State.ICING, State.OUT_OF_SECTOR, *JUDGED)


class Category(StrEnum):
    """The categories of IEC 61400-26-1 by rising priority, with `curtailment` added."""

    INFORMATION_UNAVAILABLE = "information_unavailable"
    FULL_PERFORMANCE = "full_performance"
    PARTIAL_PERFORMANCE = "partial_performance"
    CURTAILMENT = "curtailment"
    READY_STANDBY = "ready_standby"
    TECHNICAL_STANDBY = "technical_standby"
    OUT_OF_ENVIRONMENTAL_SPECIFICATION = "out_of_environmental_specification"
    REQUESTED_SHUTDOWN = "requested_shutdown"
    OUT_OF_ELECTRICAL_SPECIFICATION = "out_of_electrical_specification"
    SCHEDULED_MAINTENANCE = "scheduled_maintenance"
    PLANNED_CORRECTIVE_ACTION = "planned_corrective_action"
    FORCED_OUTAGE = "forced_outage"
    SUSPENDED = "suspended"
    FORCE_MAJEURE = "force_majeure"

    @property
    def priority(self) -> int:
        """Where events overlap, the time goes to the highest."""
        return list(Category).index(self)

    @property
    def stops(self) -> bool:
        """Whether the turbine stands during an event of this category."""
        return self.priority >= Category.READY_STANDBY.priority
