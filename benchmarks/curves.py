"""The power-curve methods on La Haute Borne, beside OpenOA's GAM; on a simulated mast; and cost.

python -m benchmarks.curves [--openoa-python PATH]
"""

import argparse
import os
import subprocess
import tempfile
import time
import timeit
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks import assessment
from windvitals.config.curves import CurveSettings
from windvitals.config.filters import FilterSettings
from windvitals.config.states import JUDGED, State
from windvitals.methods.curves.comparison import (
    FittedModels,
    expected_power,
    fit_models,
    score_period,
)
from windvitals.methods.filters.labelling import fit_screen, label
from windvitals.methods.fitting.storage import from_bytes, to_bytes
from windvitals.methods.records.arrays import BoolArray, IntArray
from windvitals.methods.records.baseline import BASELINE_MONTHS
from windvitals.methods.records.readings import Neighbours, Readings
from windvitals.methods.records.turbine import Turbine
from windvitals.simulator.farm import simulate
from windvitals.simulator.faults import PerformanceLoss
from windvitals.simulator.spec import FarmSpec

SECOND_YEAR = np.datetime64("2015")


@dataclass(frozen=True)
class Case:
    """One turbine's labelled records, with all the others as its neighbours."""

    turbine: Turbine
    fleet: Sequence[Turbine]
    readings: Readings
    state: IntArray
    neighbours: Neighbours
    in_baseline: BoolArray

    def part(self, rows: BoolArray) -> tuple[Readings, IntArray, Neighbours, Turbine]:
        return self.readings[rows], self.state[rows], self.neighbours[rows], self.turbine

    def fit(self) -> FittedModels:
        return fit_models(*self.part(self.in_baseline), self.fleet, CurveSettings())

    def rmse_kw(self, models: FittedModels) -> pd.Series:
        """By wind source, evaluation and method."""
        later = score_period(models, *self.part(~self.in_baseline))
        sums = pd.concat([models.baseline_errors(), later])
        sums = sums.set_index(["wind_source", "evaluation", "method"])
        return np.sqrt(sums["squared_kw2"] / sums["n"]).rename(self.turbine.name).sort_index()


def cases_of(
    fleet: Sequence[Turbine], farm: Sequence[Readings], baseline_months: int = BASELINE_MONTHS
) -> list[Case]:
    """Label a farm's readings with the default filters, fitted on its first months."""
    month, settings = farm[0].time.astype("M8[M]"), FilterSettings()
    in_baseline, no_bad_value = month < month[0] + baseline_months, np.zeros(len(month), bool)
    states = []
    for turbine, readings in zip(fleet, farm, strict=True):
        screen = fit_screen(readings[in_baseline], turbine, fleet, settings)
        states.append(label(readings, no_bad_value, screen, turbine, settings))
    signals = [
        np.array([getattr(readings, name) for readings in farm])
        for name in ("normalised_wind_ms", "normalised_power_kw", "direction_deg")
    ]
    signals.append(np.isin(states, JUDGED))
    cases = []
    for i, turbine in enumerate(fleet):
        others = (*fleet[:i], *fleet[i + 1 :])
        neighbours = Neighbours(others, *(np.delete(rows, i, axis=0) for rows in signals))
        cases.append(Case(turbine, fleet, farm[i], states[i], neighbours, in_baseline))
    return cases


def simulated(spec: FarmSpec, baseline_months: int = BASELINE_MONTHS) -> list[Case]:
    """A simulated farm, whose mast reads high or low by direction."""
    farm = simulate(spec)
    return cases_of(farm.turbines, [farm.readings(name) for name in spec.names], baseline_months)


def la_haute_borne(real_data: Path) -> list[Case]:
    """ENGIE's four turbines as the product labels them: 2014 as the baseline, then 2015."""
    site = assessment.assess(assessment.la_haute_borne(real_data))
    fleet, jobs = site.history.turbines, site.jobs(date(2014, 1, 1), date(2015, 12, 1))
    return [
        Case(j.turbine, fleet, j.readings, j.state, j.neighbours, j.span.time < SECOND_YEAR)
        for j in jobs.values()
    ]


def gain_pct(rmse_kw: pd.DataFrame) -> pd.Series:
    """Each method's fall in RMSE against iec_bins, averaged over the turbines in the columns."""
    return (100 * (1 - rmse_kw / rmse_kw.loc["iec_bins"])).mean(axis=1)


def openoa_rmse_kw(case: Case, python: str) -> float:
    """The GAM on the same records. It takes no gaps, so they are filled with the median."""
    columns = ("wind_speed_ms", "direction_deg", "air_density_kgm3", "power_kw")
    table = pd.DataFrame({name: getattr(case.readings, name) for name in columns})
    table = table.fillna(table[case.in_baseline].median())
    later = table[~case.in_baseline & np.isin(case.state, JUDGED)]
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, name) for name in ("baseline.csv", "later.csv", "predicted.txt")]
        table[case.in_baseline & (case.state == State.NORMAL)].to_csv(files[0])
        later.to_csv(files[1])
        subprocess.run([python, Path(__file__).with_name("openoa_gam.py"), *files], check=True)
        return float(np.sqrt(np.mean((np.loadtxt(files[2]) - later["power_kw"]) ** 2)))


def print_la_haute_borne(real_data: Path, openoa_python: str | None) -> None:
    cases = la_haute_borne(real_data)
    fitted = [(case, case.fit()) for case in cases]
    rmse_kw = pd.concat([case.rmse_kw(models) for case, models in fitted], axis=1).loc["nacelle"]
    table = rmse_kw.loc["after_baseline"].copy()
    if openoa_python:
        table.loc["OpenOA gam_3param"] = [openoa_rmse_kw(case, openoa_python) for case in cases]
    table["gain_pct"] = gain_pct(table)
    print("La Haute Borne: RMSE in kW on 2015, fitted on 2014")
    print(table.sort_values("gain_pct", ascending=False).round(1).to_string())
    print("Chosen:", ", ".join(models.chosen for _, models in fitted))


def print_mast(cases: Sequence[Case]) -> None:
    rmse_kw = pd.concat([case.rmse_kw(case.fit()) for case in cases], axis=1).mean(axis=1)
    table = rmse_kw.xs("after_baseline", level="evaluation").unstack("wind_source")
    print(f"\nSimulated farm of {len(cases)}: mean RMSE in kW on the second year")
    print(table.sort_values("mast").round(1).to_string())


def print_fault_leak(spec: FarmSpec, healthy: Case) -> None:
    """How far a loss elsewhere pulls the first turbine's expected energy down with it."""
    models = healthy.fit()

    def energy(case: Case) -> float:
        readings, _, neighbours, turbine = case.part(~case.in_baseline)
        return float(np.nansum(expected_power(models, readings, neighbours, turbine)))

    print(
        f"\nChange in {healthy.turbine.name}'s expected energy from a 10 % loss in the second year"
    )
    start = str(healthy.readings.time[~healthy.in_baseline][0])
    for name in (*spec.names[:2], None):
        faulty = simulated(replace(spec, faults=(PerformanceLoss(name, start, loss_pct=10),)))[0]
        print(
            f"on {name or 'every turbine':16}{100 * (energy(faulty) / energy(healthy) - 1):5.1f} %"
        )


def print_cost(case: Case) -> None:
    absent = np.full(len(case.readings), np.nan)
    case = replace(case, readings=replace(case.readings, mast_wind_speed_ms=absent))
    models, month = case.fit(), case.readings.time.astype("M8[M]")
    months = [case.part(month == each) for each in np.unique(month[~case.in_baseline])]
    stored = to_bytes(models)
    steps: dict[str, Callable[[], object]] = {
        "fit and cross-validate": case.fit,
        "expected power, 12 months": lambda: [expected_power(models, m[0], *m[2:]) for m in months],
        "score all methods, 12 months": lambda: [score_period(models, *m) for m in months],
        f"load the models, {len(stored) / 1000:.0f} kB": lambda: from_bytes(stored),
    }
    print(f"\nCPU seconds for one turbine with {len(case.fleet) - 1} neighbours and no mast")
    for name, step in steps.items():
        seconds = timeit.repeat(step, timer=time.process_time, number=1, repeat=3)
        print(f"{name:32}{np.median(seconds):.3f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--openoa-python", help="an interpreter that has OpenOA installed")
    arguments = parser.parse_args()
    if real_data := os.environ.get("WINDVITALS_REAL_DATA"):
        with assessment.prefect_server():
            print_la_haute_borne(Path(real_data), arguments.openoa_python)
    else:
        print("Set WINDVITALS_REAL_DATA to the folder of public data sets for La Haute Borne.")
    spec = FarmSpec(turbines=7)
    cases = simulated(spec)
    print_mast(cases)
    print_fault_leak(spec, cases[0])
    print_cost(cases[0])


if __name__ == "__main__":
    main()
