"""Accuracy, speed and memory of the dynamic power curves, on the relaxation model.

python -m benchmarks.dynamics            the analysis alone
python -m benchmarks.dynamics --command  `windvitals dynamics` on ten turbine-months of Parquet
"""

import argparse
import shutil
import sysconfig
import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import run_measured
from windvitals.config.dynamics import DynamicsSettings
from windvitals.methods.dynamics.analysis import Dynamics, analyse
from windvitals.methods.records.turbine import Turbine
from windvitals.simulator.relaxation import Relaxation, simulate_relaxation

TURBINE = Turbine("T01", rated_power_kw=2000.0)
METHODS = ("langevin", "max_density", "bin_average", "iec_bins")
PAPER_SAMPLES = 1_800_000
DAY_SAMPLES = 86_400
MONTH_SAMPLES = 30 * DAY_SAMPLES
TURBINE_MONTHS = 10
COVERAGE_SEEDS = 40
STEP_KW = 0.92 * TURBINE.rated_power_kw
# The last bin whose fixed point lies below the step in the diffusion.
NEAR_RATED_MS = 10.5
SITE_TOML = f"""
[site]
name = "Benchmark"

[turbine_types.model]
rated_power_kw = {TURBINE.rated_power_kw}

[[high_frequency]]
files = "data/*.parquet"
timezone = "UTC"

[high_frequency.columns]
turbine = "turbine"
time = "time"
wind_speed_ms = "wind_speed_ms"
power_kw = "power_kw"
"""


def analysed(run: Relaxation) -> Dynamics:
    return analyse(run.time, run.wind_speed_ms, run.power_kw, TURBINE, DynamicsSettings())


def misses(run: Relaxation, result: Dynamics) -> pd.DataFrame:
    """The main points from 5 to 15 m/s, with their distance from the true curve."""
    points = result.curves.query("point == 1 and 5 <= bin_ms <= 15")
    miss_kw = points.power_kw - run.curve.power_at(points.wind_speed_ms.to_numpy())
    return points.assign(miss_kw=miss_kw, miss_pct=100 * miss_kw / TURBINE.rated_power_kw)


def print_accuracy() -> None:
    cases = {
        "turbulence 0.10": lambda: simulate_relaxation(PAPER_SAMPLES),
        "turbulence 0.20": lambda: simulate_relaxation(PAPER_SAMPLES, turbulence=0.2),
        "0.20, gusts of 5 s": lambda: simulate_relaxation(
            PAPER_SAMPLES, turbulence=0.2, gust_time_s=5
        ),
        "stepped diffusion": lambda: simulate_relaxation(PAPER_SAMPLES, step_kw=STEP_KW),
        "gusts of 300 s": lambda: simulate_relaxation(PAPER_SAMPLES, gust_time_s=300),
        "the same, stepped": lambda: simulate_relaxation(
            PAPER_SAMPLES, gust_time_s=300, step_kw=STEP_KW
        ),
        "power noise 40 kW": lambda: simulate_relaxation(PAPER_SAMPLES, power_noise_kw=40),
        "power noise 100 kW": lambda: simulate_relaxation(PAPER_SAMPLES, power_noise_kw=100),
        "wind noise 0.3 m/s": lambda: simulate_relaxation(PAPER_SAMPLES, wind_noise_ms=0.3),
        "wind noise 1 m/s": lambda: simulate_relaxation(PAPER_SAMPLES, wind_noise_ms=1),
    }
    rows = {}
    for name, simulate in cases.items():
        run = simulate()
        result = analysed(run)
        miss_pct = misses(run, result).pivot(index="bin_ms", columns="method", values="miss_pct")
        rows[name] = [
            *np.sqrt((miss_pct[list(METHODS)] ** 2).mean()),
            *miss_pct.loc[NEAR_RATED_MS, list(METHODS[:2])],
            100 * (result.relaxation_per_s / run.relaxation_per_s - 1),
        ]
    columns = [*METHODS, *(f"{method}@{NEAR_RATED_MS}" for method in METHODS[:2]), "rate_error"]
    print("Miss in % of rated power: RMS over 5-15 m/s, and at one bin. Error of the rate in %.")
    print(pd.DataFrame.from_dict(rows, "index", columns=columns).round(2).to_string())


def print_coverage() -> None:
    runs = (
        simulate_relaxation(DAY_SAMPLES, turbulence=0.15, power_noise_kw=20, seed=seed)
        for seed in range(COVERAGE_SEEDS)
    )
    points = pd.concat(misses(run, analysed(run)) for run in runs).query("method == 'langevin'")
    covered = (points.miss_kw.abs() < 1.96 * points.uncertainty_kw).mean()
    print(f"\n95 % intervals hold the truth at {covered:.1%} of {len(points)} points.")


def print_cost() -> None:
    run = simulate_relaxation(MONTH_SAMPLES)
    run.power_kw[::1000] = np.nan
    wall_s, cpu_s = time.perf_counter(), time.process_time()
    analysed(run)
    wall_s, cpu_s = time.perf_counter() - wall_s, time.process_time() - cpu_s
    tracemalloc.start()
    analysed(run)
    peak_mb = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    print(
        f"A turbine-month of {MONTH_SAMPLES:,} rows: {wall_s:.1f} s ({cpu_s:.1f} s of CPU), "
        f"{peak_mb:.0f} MB beside its input."
    )


def write_site(folder: Path) -> None:
    """One month of ten turbines, a Parquet file each."""
    (folder / "site.toml").write_text(SITE_TOML, encoding="utf-8")
    (folder / "data").mkdir()
    for number in range(1, TURBINE_MONTHS + 1):
        run, name = simulate_relaxation(MONTH_SAMPLES, seed=number), f"T{number:02d}"
        signals = {"wind_speed_ms": run.wind_speed_ms.round(2), "power_kw": run.power_kw.round(1)}
        frame = pd.DataFrame({"turbine": name, "time": run.time, **signals})
        frame.to_parquet(folder / "data" / f"{name}.parquet", index=False)


def print_command_cost() -> None:
    program = shutil.which("windvitals", path=sysconfig.get_path("scripts")) or "windvitals"
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        write_site(Path(folder))
        measured = run_measured([program, "dynamics", folder])
        if measured.returncode:
            raise SystemExit(f"windvitals dynamics ended with exit code {measured.returncode}.")
        health = pd.read_parquet(Path(folder, "out", "parquet", "dynamic_health_index.parquet"))
    print(
        f"{health.relaxation_per_s.notna().sum()} of {TURBINE_MONTHS} turbine-months analysed in "
        f"{measured.seconds:.0f} s; all processes together peaked at {measured.peak_mb:.0f} MB."
    )


def main() -> None:
    parser = argparse.ArgumentParser(description="Benchmark the dynamic power curves.")
    parser.add_argument("--command", action="store_true", help="measure the whole command")
    if parser.parse_args().command:
        print_command_cost()
    else:
        print_accuracy()
        print_coverage()
        print_cost()


if __name__ == "__main__":
    main()
