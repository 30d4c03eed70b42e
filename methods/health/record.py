"""One turbine's monthly indices, each with its learnt noise."""

from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property

import numpy as np

from windvitals.methods.arrays import FloatArray, TimeArray
from windvitals.methods.health.noise import Habit, Index, Series, Spread, learn

# Against the neighbours the weather cancels, and little but the sensors' creep remains.
FLEET = Habit(scatter=0.005, wander=0.003)
# Wakes and terrain change with shear and stability, which hold for a season at a time.
POWER = Habit(scatter=0.012, wander=0.02)
WIND = Habit(scatter=0.004, wander=0.007)
# Alone, a turbine's ratio carries the weather of the month and the season of the year.
OWN = Habit(scatter=0.015, wander=0.03, seasonal_share=0.75)
# Energy follows wind speed at least this much in any month that is not all at full load.
MIN_ELASTICITY = 0.5


@dataclass(frozen=True)
class Record:
    """The columns of `fleet_months` for one turbine. The first `baseline_months` need no wait."""

    turbine: str
    month: TimeArray
    columns: dict[str, FloatArray]
    baseline_months: int
    farm: Spread = field(default_factory=Spread)
    strong_farm: Spread = field(default_factory=Spread)

    def date_of(self, place: int) -> date:
        """The month at this place in the record."""
        return self.month[place].astype("datetime64[D]").item()

    @cached_property
    def has_one_neighbour(self) -> bool:
        """With only one neighbour, a change between the two may be either's."""
        return bool(np.fmax.reduce(self.columns["neighbours"][: self.baseline_months]) == 1)

    @property
    def elasticity(self) -> FloatArray:
        """Per cent more energy for one per cent more wind speed."""
        return np.fmax(self.columns["elasticity"], MIN_ELASTICITY)

    @cached_property
    def fleet_index(self) -> Index:
        ratio = "pair_ratio" if self.has_one_neighbour else "fleet_ratio"
        return self._index(ratio, "fleet_error", FLEET)

    @cached_property
    def fleet(self) -> Series:
        return learn(self.fleet_index, FLEET, self.farm)

    @cached_property
    def strong_index(self) -> Index:
        index = self._index("strong_ratio", "strong_error", FLEET)
        # What the neighbours' own faults add to the ratio goes out, as it does in `fleet`.
        added = np.log(np.nan_to_num(self.columns["pair_ratio"], nan=1)) - self.fleet_index.value
        return replace(index, value=index.value - added)

    @cached_property
    def strong(self) -> Series:
        return learn(self.strong_index, FLEET, self.strong_farm)

    @cached_property
    def power(self) -> Series:
        return self._by_itself("neighbour_power_ratio", "power_error", POWER)

    @cached_property
    def wind(self) -> Series:
        return self._by_itself("neighbour_wind_ratio", "wind_error", WIND)

    @cached_property
    def own(self) -> Series:
        return self._by_itself("own_ratio", "own_error", OWN)

    def _index(self, ratio: str, error: str, habit: Habit) -> Index:
        leverage = np.ones(self.month.size) if habit is WIND else self.elasticity
        values, errors, month = self.columns[ratio], self.columns[error], self.month.astype(int)
        return Index.of(values, errors, leverage, month, self.baseline_months, habit)

    def _by_itself(self, ratio: str, error: str, habit: Habit) -> Series:
        index = self._index(ratio, error, habit)
        return learn(index, habit, Spread(scatter=index.spread().scatter))
