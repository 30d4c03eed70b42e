"""The farms of the causes benchmark, and the trials that are drawn on them.

A farm has a baseline year without a planted fault, which all its trials share, and a second year.
"""

import tomllib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from itertools import cycle
from pathlib import Path

import numpy as np
import pandas as pd
import tomlkit

from benchmarks.assessment import EXAMPLE
from benchmarks.causes_faults import KINDS, Dice, with_fault
from windvitals.methods.records.calendar import add_months
from windvitals.simulator.controller_faults import PitchChange
from windvitals.simulator.exports import write_site
from windvitals.simulator.farm import FarmSpec, simulate
from windvitals.simulator.faults import Fault, VaneOffset

FIRST_YEAR = 2014
SECOND_YEAR = date(FIRST_YEAR + 1, 1, 1)
# Onsets lie between 10 January and 31 August, which leaves at least four months to find them.
ONSET_DAYS = (9, 243)
SIMULATED_TURBINES = (12, 9, 15)
TURBINES_PER_FAULT = 3
SMALL_PITCH = "1° of pitch"


class Simulated:
    """A farm whose size, climate and offset from north vary."""

    source = "simulator"
    kinds = tuple(KINDS)

    def __init__(self, number: int, rng: np.random.Generator) -> None:
        dice = Dice(rng)
        self.spec = FarmSpec(
            turbines=SIMULATED_TURBINES[number % len(SIMULATED_TURBINES)],
            first_month=f"{FIRST_YEAR}-01",
            seed=int(rng.integers(2**31)),
            mean_wind_ms=dice.size(6.2, 8),
            mean_temperature_c=dice.size(9, 14),
            longest_routine_stop_h=4,
            faults=(VaneOffset(None, str(FIRST_YEAR), offset_deg=dice.size(-20, 20)),),
        )
        self.names = self.spec.names

    def change_pct(self, fault: Fault) -> float:
        return simulate(self._with([fault])).effect_of(fault).change_pct

    def write(self, site: Path, faults: Sequence[Fault], months: int) -> None:
        write_site(simulate(replace(self._with(faults), months=months)), site, mast=False)

    def _with(self, faults: Sequence[Fault]) -> FarmSpec:
        return replace(self.spec, faults=(*self.spec.faults, *faults))


class LaHauteBorne:
    """ENGIE's four Senvion MM82 (Open Licence 2.0). These two years have no rotor speed."""

    source = "La Haute Borne"
    # It has too little storm for a cut-out.
    kinds = tuple(kind for kind in KINDS if kind not in ("rotor speed", "cut-out"))

    def __init__(self, real_data: Path) -> None:
        self.settings = tomllib.loads((EXAMPLE / "site.toml").read_text(encoding="utf-8"))
        names = {header: name for name, header in self.settings["scada"][0]["columns"].items()}
        file = next((real_data / "la-haute-borne").glob("*2014*.csv.gz"))
        rows = pd.read_csv(file, usecols=list(names)).rename(columns=names)
        rows["time"] = pd.to_datetime(rows["time"], utc=True).dt.tz_localize(None)
        self.rows, self.names = rows, tuple(self.settings["turbines"])
        self.rated_kw = self.settings["turbine_types"]["MM82"]["rated_power_kw"]
        columns = {name: name for name in rows}
        self.settings["scada"] = [{"files": "data/*", "timezone": "UTC", "columns": columns}]

    def change_pct(self, fault: Fault) -> float:
        own = self.rows[
            (self.rows["turbine"] == fault.turbine) & (self.rows["time"] >= fault.since)
        ]
        made = with_fault(own, fault, self.rated_kw)["power_kw"].sum()
        return 100 * (made / own["power_kw"].sum() - 1)

    def write(self, site: Path, faults: Sequence[Fault], months: int) -> None:
        end = pd.Timestamp(FIRST_YEAR, 1, 1) + pd.DateOffset(months=months)
        rows = self.rows[self.rows["time"] < end]
        for fault in faults:
            rows = with_fault(rows, fault, self.rated_kw)
        (site / "data").mkdir(parents=True, exist_ok=True)
        (site / "site.toml").write_text(tomlkit.dumps(self.settings), encoding="utf-8")
        for year, part in rows.groupby(rows["time"].dt.year):
            part.to_parquet(site / "data" / f"{year}.parquet", index=False)


Farm = Simulated | LaHauteBorne


@dataclass(frozen=True)
class Planted:
    """A fault, with the true change in its turbine's energy from the onset on."""

    kind: str
    cause: str | None
    fault: Fault
    change_pct: float


@dataclass(frozen=True)
class Trial:
    """One run of the product, on the farm's first `months`."""

    name: str
    planted: tuple[Planted, ...] = ()
    months: int = 24


def kinds_in_turn(farm: type[Farm], rng: np.random.Generator) -> Iterator[str]:
    """Every kind as often as any other."""
    return cycle(rng.permutation(farm.kinds).tolist())


def cause_trial(name: str, farm: Farm, kinds: Iterator[str], rng: np.random.Generator) -> Trial:
    """One turbine in three has a fault, each of its own kind and from its own day."""
    turbines = _some_turbines(farm, rng)
    return Trial(name, tuple(_drawn(farm, next(kinds), turbine, rng) for turbine in turbines))


def pitch_trial(name: str, farm: Farm, rng: np.random.Generator) -> Trial:
    """Changes of 1° that cost 1 % of the energy. The data ends with their first full month."""
    month, planted = _onset(rng).replace(day=1), []
    for turbine in _some_turbines(farm, rng):
        onset = month + timedelta(int(rng.integers(1, 28)))
        fault = PitchChange(turbine, onset, by_deg=float(rng.choice([-1, 1])), loss_pct=1)
        fault = replace(fault, loss_pct=round(-1 / farm.change_pct(fault), 2))
        planted.append(Planted(SMALL_PITCH, "pitch", fault, farm.change_pct(fault)))
    return Trial(name, tuple(planted), months=12 + add_months(month, 1).month)


def _some_turbines(farm: Farm, rng: np.random.Generator) -> list[str]:
    return rng.choice(farm.names, len(farm.names) // TURBINES_PER_FAULT, replace=False).tolist()


def _onset(rng: np.random.Generator) -> date:
    return SECOND_YEAR + timedelta(int(rng.integers(*ONSET_DAYS)))


def _drawn(farm: Farm, name: str, turbine: str, rng: np.random.Generator) -> Planted:
    kind = KINDS[name]
    while True:
        fault = kind.fault(turbine, _onset(rng), **kind.options(Dice(rng)))
        change_pct = farm.change_pct(fault)
        if abs(change_pct) >= kind.least_pct:
            return Planted(name, kind.cause, fault, change_pct)
