"""The [[events]] of site.toml: the site's journal."""

from datetime import date
from typing import Literal

from pydantic import Field

from windvitals.config.filters import ForTurbines

EventKind = Literal["upgrade", "repair", "sensor", "note"]


class Event(ForTurbines):
    """Work on a turbine, or a remark. Days are in the site's zone, and `until` is included.

    `toggle` is a file of the periods in which an upgrade was on, and `references` names the
    turbines to test against. `acknowledges` holds the ids of the findings that a note is about.
    """

    name: str
    kind: EventKind
    day: date = Field(alias="date")
    until: date | None = None
    toggle: str | None = None
    references: tuple[str, ...] = ()
    acknowledges: tuple[str, ...] = ()

    @property
    def last_day(self) -> date:
        """The last day of the work."""
        return self.until or self.day
