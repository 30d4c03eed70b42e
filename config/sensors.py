"""The [sensors] table of site.toml."""

from pydantic import PositiveFloat, field_validator

from windvitals.config.section import Section, did_you_mean
from windvitals.config.signals import SIGNALS

CHECKED = (*SIGNALS, "time")


class SensorSettings(Section):
    """Which signals are checked, and when a fault is a finding."""

    # Signals that are believed as they are; "time" stands for the clock.
    unchecked: tuple[str, ...] = ()
    # A shorter fault is mended all the same, and only noted.
    min_hours: PositiveFloat = 24.0

    @field_validator("unchecked", mode="before")
    @classmethod
    def _one_name_is_a_list(cls, given: object) -> object:
        return (given,) if isinstance(given, str) else given

    @field_validator("unchecked")
    @classmethod
    def _are_signals(cls, names: tuple[str, ...]) -> tuple[str, ...]:
        for name in names:
            if name not in CHECKED:
                raise ValueError(f"'{name}' is not a signal. {did_you_mean(name, list(CHECKED))}")
        return names
