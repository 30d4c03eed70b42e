"""The whole-farm stage: its cost, what it finds on simulated farms, and La Haute Borne."""

import os
import time
import tracemalloc
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from tests.farm_readings import before, la_haute_borne, monitored, simulated
from windvitals.config.farm import FarmSettings
from windvitals.config.signals import SLOTS_PER_DAY
from windvitals.methods.farm.monitoring import FarmModel, fit_farm, shared_findings
from windvitals.simulator.farm import FarmSpec, simulate
from windvitals.simulator.faults import Curtailment

SETTINGS = FarmSettings()
SIZES = ((4, 12), (89, 1), (120, 12))
FARMS = [FarmSpec(turbines=(2, 4, 8, 16)[seed % 4], seed=seed) for seed in range(100, 112)]
SECOND_YEAR = np.datetime64("2023-01")
DAY = np.timedelta64(1, "D")
CURTAILMENTS_PCT = (10, 20, 40)
DAY_WINDS_MS = (6, 8, 10, 13)


def cost(turbines: int, months: int) -> pd.Series:
    """Fitting and monitoring a baseline of this size."""
    readings = simulated(simulate(FarmSpec(turbines=turbines, months=months)))
    started = time.process_time()
    fit = fit_farm(readings, SETTINGS)
    monitored(fit.model, readings)
    cpu_s = time.process_time() - started
    tracemalloc.start()
    fit_farm(readings, SETTINGS)
    peak_mb = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    first_pct = fit.components["explained_pct"][0]
    figures = {"CPU s": cpu_s, "peak MB": peak_mb, "first component %": first_pct}
    return pd.Series(figures, name=f"{turbines} turbines, {months} months")


def curtailed_days(spec: FarmSpec, model: FarmModel, loss_pct: float) -> pd.Series:
    """Whether a day of curtailment with no set point is found, by the day's mean wind."""
    weather = simulate(spec).weather
    late = weather.time >= SECOND_YEAR
    daily_ms = weather.wind_speed_ms[late].reshape(-1, SLOTS_PER_DAY).mean(axis=1)
    days = weather.time[late][::SLOTS_PER_DAY]
    faults = {}
    for wind_ms in DAY_WINDS_MS:
        day = days[np.abs(daily_ms - wind_ms).argmin()]
        faults[f"{wind_ms} m/s"] = Curtailment(
            None, str(day), str(day + DAY), share_of_available=1 - loss_pct / 100, setpoint=False
        )
    readings = simulated(simulate(replace(spec, faults=tuple(faults.values()))))
    _, runs = monitored(model, readings[late])
    found = {
        wind: bool(shared_findings(runs[fault.active(runs["start_time"])]))
        for wind, fault in faults.items()
    }
    return pd.Series(found, name=f"{loss_pct} % curtailed")


def simulated_farms() -> None:
    """False alarms in the year after the baseline, and days of curtailment found."""
    out_pct, false_findings, trials = [], 0, []
    for spec in FARMS:
        readings = simulated(simulate(spec))
        model = fit_farm(before(readings, SECOND_YEAR), SETTINGS).model
        chart, runs = monitored(model, readings[readings.time >= SECOND_YEAR])
        out_pct.append(100 * chart["out_of_control"].mean())
        false_findings += len(shared_findings(runs))
        trials += [curtailed_days(spec, model, loss_pct) for loss_pct in CURTAILMENTS_PCT]
    print(f"\n{len(FARMS)} healthy farm-years: {false_findings} findings")
    print(f"Groups out of control: {np.mean(out_pct):.1f} %, at worst {max(out_pct):.1f} %")
    print(f"\nDays found, of {len(FARMS)}\n{pd.DataFrame(trials).groupby(level=0).sum()}")


def real_farm(real_data: Path) -> None:
    """The published tables for 2014, and the chart of both years."""
    readings = la_haute_borne(real_data)
    fit = fit_farm(before(readings, "2015"), SETTINGS)
    chart, runs = monitored(fit.model, readings)
    chart["loss side"] = chart["residual_mean_kw"] > chart["mean_upper_kw"]
    shares = chart.groupby(chart["time"].dt.year)[["out_of_control", "loss side"]].mean()
    print(f"\nLa Haute Borne\n{fit.comparison.round(1).to_string(index=False)}")
    print(f"Groups, %\n{(100 * shares).round(1)}\nFindings: {len(shared_findings(runs))}")


def main() -> None:
    """Print the tables."""
    print(pd.DataFrame([cost(*size) for size in SIZES]).round(1))
    simulated_farms()
    if real_data := os.environ.get("WINDVITALS_REAL_DATA"):
        real_farm(Path(real_data))


if __name__ == "__main__":
    main()
