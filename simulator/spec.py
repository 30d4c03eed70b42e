"""What to simulate."""

from dataclasses import dataclass

from windvitals.config.events import Event
from windvitals.simulator.faults import Fault


@dataclass(frozen=True, kw_only=True)
class FarmSpec:
    """A farm of equal pitch-regulated turbines, named T01, T02 and so on. Months are in UTC.

    The same spec gives the same records. More months only add records at the end, and a fault
    changes nothing but what it describes.
    """

    turbines: int = 4
    first_month: str = "2022-01"
    months: int = 24
    seed: int = 0
    faults: tuple[Fault, ...] = ()
    name: str = "Simulated farm"
    rated_power_kw: float = 2050.0
    mean_wind_ms: float = 6.8
    # The year swings 9 °C either way. Icing needs frost: lower this for a cold site.
    mean_temperature_c: float = 10.0
    elevation_m: float = 300.0
    # Logged stops of each turbine, about 1 % of the time. 0 leaves only the planted ones.
    routine_stops_per_month: float = 4.5
    # Unless they are cut short, a few routine stops last a day or two.
    longest_routine_stop_h: float | None = None
    # Whether the turbines carry the design curve as their warranted curve.
    warranted: bool = False
    # The journal, for site.toml. An entry changes no record: a repair is the `end` of a fault.
    events: tuple[Event, ...] = ()
    # The mean turbulence intensity. If it is given, each record's own gusts round the knee of the
    # power curve, which skews the scatter there. Otherwise the knee has one shape.
    turbulence: float | None = None

    def __post_init__(self) -> None:
        if self.turbines < 1 or self.months < 1:
            raise ValueError("A simulated farm needs at least one turbine and one month.")
        for fault in self.faults:
            if fault.turbine is not None and fault.turbine not in self.names:
                raise ValueError(f"The farm has {self.names[0]} to {self.names[-1]}: {fault}")

    @property
    def names(self) -> tuple[str, ...]:
        """The turbines' names, in the order in which they stand."""
        return tuple(f"T{number:02d}" for number in range(1, self.turbines + 1))
