"""Notes that say from which north the sectors and the operating rules were taken."""

from collections.abc import Iterator, Sequence

from windvitals.config.filters import FilterSettings
from windvitals.config.notes import Note
from windvitals.config.operating_rules import OperatingRule
from windvitals.methods.filters.operating_rules import holds_for
from windvitals.methods.filters.rule_north import with_north_of_stops
from windvitals.methods.filters.screen import Screen
from windvitals.methods.records.north import North
from windvitals.methods.records.readings import Readings
from windvitals.methods.records.turbine import Turbine


def sector_north_notes(
    screen: Screen,
    settings: FilterSettings,
    north: North | None,
    rules: Sequence[OperatingRule],
    turbine: Turbine,
) -> Iterator[Note]:
    """What the baseline's offset from north, or the lack of one, does to the settings."""
    if screen.north and (screen.wanted_sectors.size or screen.wake_sectors.size):
        message = (
            f"The measurement sector is taken from true north: {screen.north.latest_deg:+z.0f}° is "
            "added to the turbine's direction, as north_offsets says. If the sectors are written "
            "as the turbine reads them, set true_north = false under [filters]."
        )
        yield Note("sector_north", "info", message)
    for rule in rules if north is None and settings.curtailment else ():
        if rule.true_north and holds_for(rule, turbine):
            message = (
                f"The operating rule '{rule.name}' is from true north, but the turbine's offset "
                "from north is not known, so its direction is taken as read. If that is off "
                "north, write the rule in the turbine's own readings."
            )
            yield Note("operating_rules", "warning", message)


def rule_north_notes(month: Readings, screen: Screen, turbine: Turbine) -> Iterator[Note]:
    """The rules that were taken from true north in a month, though site.toml does not say so."""
    for rule in with_north_of_stops(month, screen.rules, screen.north, screen.band, turbine):
        if rule.north and rule.north_is_open:
            message = (
                f"The operating rule '{rule.name}' is taken from true north, with "
                f"{rule.north.latest_deg:+z.0f}° added to the turbine's direction, because that is "
                "where the turbine is held back. Give the rule true_north = true to fix that."
            )
            yield Note("rule_north", "info", message)
