"""What the journal tells the detector about a turbine's monthly series."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from windvitals.config.events import Event
from windvitals.methods.records.arrays import BoolArray, FloatArray, TimeArray
from windvitals.methods.ties.intervals import month_shares


@dataclass(frozen=True)
class Journal:
    """The site's events, the rows of `wind_ties`, and each turbine's neighbours."""

    events: Sequence[Event] = ()
    ties: pd.DataFrame = field(default_factory=pd.DataFrame)
    neighbours: Mapping[str, Sequence[str]] = field(default_factory=dict)

    def renewed(self, turbine: str, month: TimeArray) -> BoolArray:
        """The months of an upgrade or repair and those beside them, when a gain is expected."""
        expected = np.zeros(month.size, bool)
        for event in self.events:
            if event.kind in ("upgrade", "repair") and event.is_about(turbine):
                first, last = np.array([event.day, event.last_day], "datetime64[M]")
                expected |= (month >= first - 1) & (month <= last + 1)
        return expected

    def wind_covariance(self, turbine: str, month: TimeArray) -> FloatArray | None:
        """The covariance that ties add to ln(wind speed over the neighbours'), between months.

        A tie's error e lasts until the next, and each estimate includes the records of the earlier
        ones. So it adds s_i s_j min(e_i, e_j)², where s is the share of a month that it covers.
        A neighbour's tie counts with 1 / the number of neighbours. None without any tie.
        """
        others = self.neighbours.get(turbine, ())
        weights = {name: 1 / len(others) for name in others} | {turbine: 1.0}
        ties = self.ties[self.ties["turbine"].isin(weights)] if len(self.ties) else self.ties
        if ties.empty:
            return None
        covariance = np.zeros((month.size, month.size))
        for (name, _), rows in ties.groupby(["turbine", "sensor_changes"]):
            shares = weights[name] * month_shares(rows)
            by_month = rows.assign(share=shares).set_index("month")[["share", "error"]]
            share, error = by_month.reindex(pd.DatetimeIndex(month), fill_value=0.0).to_numpy().T
            covariance += np.outer(share, share) * np.minimum.outer(error, error) ** 2
        return covariance
