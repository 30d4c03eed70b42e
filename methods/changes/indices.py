"""One turbine's monthly indices, each with its noise model."""

import math
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property

import numpy as np

from windvitals.methods.changes.noise import IndexSeries, LogRatio, NoiseFloor, Spread, fit_noise
from windvitals.methods.records.arrays import BoolArray, FloatArray, TimeArray

# Against the neighbours the weather cancels, and little but the sensors' creep remains.
FLEET = NoiseFloor(scatter=0.005, wander=0.003)
# Wakes and terrain change with shear and stability, which hold for a season at a time.
POWER = NoiseFloor(scatter=0.01, wander=0.015)
WIND = NoiseFloor(scatter=0.006, wander=0.006)
# The mean of two estimates of the anemometer's reading is a little steadier than either.
SENSOR = NoiseFloor(scatter=0.005, wander=0.005)
TILT = NoiseFloor(scatter=0.003, wander=0.003)
# Alone, a turbine's ratio carries the weather of the month and the season of the year.
OWN = NoiseFloor(scatter=0.015, wander=0.03, seasonal_share=0.75)
# The same in wind speed, which energy follows about threefold.
OWN_AS_WIND = NoiseFloor(scatter=0.005, wander=0.01, seasonal_share=0.75)
# Energy follows wind speed at least this much in any month that is not all at full load.
MIN_ELASTICITY = 0.3


@dataclass(frozen=True)
class Indices:
    """The series that the detector tests, from one turbine's `columns` of `fleet_months`.

    The first `baseline_months` rows are the baseline. `farm`, `strong_farm` and `sensor_farm` are
    the farm's median spreads of `fleet`, `strong` and `sensor`, and priors for their noise.
    `wind_covariance` and `renewed` come from the site's journal: see `Journal`.
    """

    turbine: str
    month: TimeArray
    columns: dict[str, FloatArray]
    baseline_months: int
    farm: Spread = field(default_factory=Spread)
    strong_farm: Spread = field(default_factory=Spread)
    wind_covariance: FloatArray | None = None
    renewed: BoolArray | None = None
    sensor_farm: Spread = field(default_factory=Spread)

    def date_of(self, place: int) -> date:
        """The month at this position in the series."""
        return self.month[place].astype("datetime64[D]").item()

    @cached_property
    def has_one_neighbour(self) -> bool:
        """With only one neighbour, a change between the two may be either's."""
        return bool(np.fmax.reduce(self.columns["neighbours"][: self.baseline_months]) == 1)

    @cached_property
    def fleet_index(self) -> LogRatio:
        return self._index(self._tested_ratio, self.columns["fleet_error"], FLEET)

    @cached_property
    def strong_index(self) -> LogRatio:
        # What the neighbours' own faults add to the ratio goes out, as it does in `fleet`.
        ratio = np.exp(self.fleet_index.value) / self._fleet_over_strong
        return self._index(ratio, self.columns["strong_error"], FLEET, "strong_elasticity")

    @cached_property
    def sensor_index(self) -> LogRatio:
        """The geometric mean of two estimates, or whichever of them a month has.

        One is `neighbour_wind_ratio`. The other is (neighbour_power_ratio / fleet_ratio) to the
        power of 1 / elasticity: the wind that the anemometer shows beyond what power bears out.
        """
        columns, elasticity = self.columns, np.fmax(self.columns["elasticity"], MIN_ELASTICITY)
        by_power = (columns["neighbour_power_ratio"] / self._tested_ratio) ** (1 / elasticity)
        ratio = np.exp(_mean(np.log(by_power), np.log(columns["neighbour_wind_ratio"])))
        # Both see the same shifts of wakes and shear, so their errors do not cancel.
        error = _mean(columns["power_error"] / elasticity, columns["wind_error"])
        return self._index(ratio, error, SENSOR, elasticity_column=None)

    @cached_property
    def fleet(self) -> IndexSeries:
        """Energy for the measured wind, against the neighbours."""
        return fit_noise(self.fleet_index, FLEET, self.farm, self.wind_covariance)

    @cached_property
    def strong(self) -> IndexSeries:
        """The same with the weight on strong wind, where an anemometer matters less."""
        return fit_noise(self.strong_index, FLEET, self.strong_farm, self.wind_covariance)

    @cached_property
    def tilt(self) -> IndexSeries:
        """`fleet` less `strong`: how much more a change shows in light wind than in strong."""
        return self._by_itself(self._fleet_over_strong, self.columns["fleet_error"] / 2, TILT)

    @cached_property
    def power(self) -> IndexSeries:
        """Power against the neighbours' power."""
        ratio, error = self.columns["neighbour_power_ratio"], self.columns["power_error"]
        return self._by_itself(ratio, error, POWER)

    @cached_property
    def wind(self) -> IndexSeries:
        """Wind speed against the neighbours' wind speed."""
        ratio, error = self.columns["neighbour_wind_ratio"], self.columns["wind_error"]
        return self._by_itself(ratio, error, WIND, elasticity_column=None)

    @cached_property
    def sensor(self) -> IndexSeries:
        """What the anemometer reads over what it should, by the neighbours' wind and power.

        A dozen quiet months may be luck, so the least scatter is √((own² + farm's²) / 2).
        """
        own = self.sensor_index.spread()
        farm = self.sensor_farm if self.sensor_farm.scatter > 0 else own
        pooled = math.hypot(own.scatter, farm.scatter) / math.sqrt(2)
        floor = replace(SENSOR, scatter=float(np.fmax(pooled, SENSOR.scatter)))
        return fit_noise(self.sensor_index, floor, farm, self.wind_covariance)

    @cached_property
    def own(self) -> IndexSeries:
        """Energy for the measured wind, against the turbine's own baseline."""
        return self._by_itself(self.columns["own_ratio"], self.columns["own_error"], OWN)

    @cached_property
    def own_as_wind(self) -> IndexSeries:
        """`own` as the change of wind speed that would give it, which no season magnifies."""
        elasticity = np.fmax(self.columns["elasticity"], MIN_ELASTICITY)
        ratio, error = (
            self.columns["own_ratio"] ** (1 / elasticity),
            self.columns["own_error"] / elasticity,
        )
        return self._by_itself(ratio, error, OWN_AS_WIND, elasticity_column=None)

    @property
    def _tested_ratio(self) -> FloatArray:
        return self.columns["pair_ratio" if self.has_one_neighbour else "fleet_ratio"]

    @property
    def _fleet_over_strong(self) -> FloatArray:
        return self.columns["pair_ratio"] / self.columns["strong_ratio"]

    def _index(
        self,
        ratio: FloatArray,
        error: FloatArray,
        floor: NoiseFloor,
        elasticity_column: str | None = "elasticity",
    ) -> LogRatio:
        elasticity = np.ones(ratio.size)
        if elasticity_column:
            elasticity = np.fmax(self.columns[elasticity_column], MIN_ELASTICITY)
        month = self.month.astype(int)
        return LogRatio.of(ratio, error, elasticity, month, self.baseline_months, floor)

    def _by_itself(
        self,
        ratio: FloatArray,
        error: FloatArray,
        floor: NoiseFloor,
        elasticity_column: str | None = "elasticity",
    ) -> IndexSeries:
        """Model an index without a prior from the farm: its baseline scatter is prior and floor."""
        index = self._index(ratio, error, floor, elasticity_column)
        scatter = float(np.fmax(index.spread().scatter, floor.scatter))
        # Power owes nothing to a new anemometer, and the own indices are far noisier than its tie.
        doubt = self.wind_covariance if floor in (WIND, TILT) else None
        return fit_noise(index, replace(floor, scatter=scatter), Spread(scatter=scatter), doubt)


def _mean(first: FloatArray, second: FloatArray) -> FloatArray:
    """The mean of the two, or the one that is not NaN."""
    return (np.fmin(first, second) + np.fmax(first, second)) / 2
