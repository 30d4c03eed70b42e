"""Any run of a turbine's months against its warranted curve."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Protocol, Self

from windvitals.config.findings import FindingSettings
from windvitals.methods.records.turbine import Turbine
from windvitals.methods.warranty.assumed_air import MEASURED_AIR, AssumedAir
from windvitals.methods.warranty.sums import DaySums
from windvitals.methods.warranty.verification import (
    aep_ratio,
    energy_in_air,
    full_load_ratio,
    verify_sums,
)

# Monthly totals give no interval of their own. A year's verification has about this half width.
TOTALS_MARGIN = 0.006


@dataclass(frozen=True)
class WarrantyMonths:
    """What the warranty analysis keeps of one turbine."""

    sums: Mapping[date, DaySums]
    air: AssumedAir = MEASURED_AIR


class Windows(Protocol):
    """Judges some months together. Whatever they cannot tell is NaN."""

    @property
    def air(self) -> AssumedAir: ...

    def ratio(self, months: Sequence[date]) -> float:
        """Measured over warranted energy."""

    def margin(self, months: Sequence[date]) -> float:
        """Half the width of the ratio's 95 % interval."""

    def full_load(self, months: Sequence[date]) -> float:
        """Measured over warranted power at full load."""

    def in_thinnest_air(self, months: Sequence[date]) -> float:
        """The ratio that a sound turbine would show in the thinnest air that the site may have."""

    def scaled(self, factors: Mapping[date, float]) -> Self:
        """Only these months, each with its power multiplied."""


@dataclass(frozen=True)
class VerifiedWindows:
    """With the statistic and the interval of `verification`."""

    sums: Mapping[date, DaySums]
    air: AssumedAir
    turbine: Turbine
    settings: FindingSettings

    def ratio(self, months: Sequence[date]) -> float:
        sums = self._joined(months)
        return aep_ratio(sums, self.settings) if sums else math.nan

    def margin(self, months: Sequence[date]) -> float:
        if (sums := self._joined(months)) is None:
            return math.nan
        found = verify_sums(sums, self.turbine, self.settings)
        return found.aep_ratio_high - found.aep_ratio

    def full_load(self, months: Sequence[date]) -> float:
        sums, warranted = self._joined(months), self.turbine.warranted
        return full_load_ratio(sums, warranted) if sums and warranted else math.nan

    def in_thinnest_air(self, months: Sequence[date]) -> float:
        if (sums := self._joined(months)) is None:
            return math.nan
        mean_ms = self.settings.warranty_mean_wind_ms or sums.mean_wind_ms
        return energy_in_air(self.air.thinnest, self.turbine, mean_ms)

    def scaled(self, factors: Mapping[date, float]) -> Self:
        sums = {m: s.with_power_times(factors[m]) for m, s in self.sums.items() if m in factors}
        return replace(self, sums=sums)

    def _joined(self, months: Sequence[date]) -> DaySums | None:
        parts = [self.sums[month] for month in months if month in self.sums]
        return DaySums.joined(parts) if any(part.records.size for part in parts) else None


@dataclass(frozen=True)
class TotalsWindows:
    """For a caller who has only `health_index`: each month's energy made and warranted."""

    energies_kwh: Mapping[date, tuple[float, float]]
    air: AssumedAir = MEASURED_AIR

    def ratio(self, months: Sequence[date]) -> float:
        known = [self.energies_kwh[month] for month in months if month in self.energies_kwh]
        return sum(kwh for kwh, _ in known) / sum(kwh for _, kwh in known) if known else math.nan

    def margin(self, months: Sequence[date]) -> float:
        return TOTALS_MARGIN

    def full_load(self, months: Sequence[date]) -> float:
        return math.nan

    def in_thinnest_air(self, months: Sequence[date]) -> float:
        return 1.0

    def scaled(self, factors: Mapping[date, float]) -> Self:
        kept = ((month, kwh) for month, kwh in self.energies_kwh.items() if month in factors)
        return replace(self, energies_kwh={m: (kwh[0] * factors[m], kwh[1]) for m, kwh in kept})
