"""Time and memory of whole commands on simulated farms, beside OpenOA and a bare read.

python -m benchmarks.speed --openoa-python PYTHON [backfill] [monthly] [runners]
"""

import argparse
import os
import platform
import shutil
import sys
import tempfile
from pathlib import Path

import psutil

from benchmarks.measure import run_measured
from windvitals.simulator.exports import write_site
from windvitals.simulator.farm import simulate
from windvitals.simulator.spec import FarmSpec

WINDVITALS = str(Path(sys.executable).with_name("windvitals"))
BARE_READ = "import duckdb, sys; duckdb.execute('CREATE TABLE t AS FROM read_csv(?)', sys.argv[1:])"
LARGE, SMALL = 120, 12


def measure(title: str, *command: object) -> None:
    found = run_measured([str(part) for part in command])
    failed = f"  FAILED with exit {found.returncode}" if found.returncode else ""
    print(f"{title:<52}{found.seconds:8.1f} s{found.peak_mb:8.0f} MB{failed}", flush=True)


def write(site: Path, turbines: int, months: int, monthly_files: bool = False) -> Path:
    farm = simulate(FarmSpec(turbines=turbines, first_month="2020-01", months=months))
    write_site(farm, site, monthly_files=monthly_files, mast=False, alarms=False)
    return site


def backfill(folder: Path, openoa_python: str | None) -> None:
    for turbines in (SMALL, LARGE):
        site = write(folder / str(turbines), turbines, 12)
        measure(f"windvitals backfill, {turbines} turbine-years", WINDVITALS, "backfill", site)
    csv = site / "data" / "scada.csv"
    if openoa_python:
        script = Path(__file__).with_name("speed_openoa.py")
        measure(f"OpenOA script, {LARGE} turbine-years", openoa_python, script, csv)
    measure("DuckDB reading the file", sys.executable, "-c", BARE_READ, csv)


def monthly(folder: Path) -> None:
    """A January is added each time, because the year so far is summed up anew."""
    site = folder / "monthly"
    exports = write(folder / "exports", LARGE, 61, monthly_files=True)
    (site / "data").mkdir(parents=True)
    shutil.move(exports / "site.toml", site)
    files = sorted((exports / "data").iterdir())
    for title, command, arriving in (
        ("the first year", "backfill", files[:12]),
        ("one month after one year", "run", files[12:13]),
        ("the next 47 months", "run", files[13:60]),
        ("one month after five years", "run", files[60:]),
    ):
        for file in arriving:
            shutil.move(file, site / "data")
        measure(f"{LARGE} turbines, {title}", WINDVITALS, command, site)


def runners(folder: Path) -> None:
    for turbines in (4, SMALL, 40):
        for runner in ("threads", "processes", "dask"):
            site = write(folder / f"{runner}-{turbines}", turbines, 12)
            with (site / "site.toml").open("a", encoding="utf-8") as settings:
                settings.write(f'\n[run]\ntask_runner = "{runner}"\n')
            measure(f"{runner}, {turbines} turbine-years", WINDVITALS, "backfill", site)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help="backfill (the default), monthly or runners")
    parser.add_argument("--openoa-python", help="an interpreter that has openoa 3.2")
    given = parser.parse_args()
    parts = {
        "backfill": lambda folder: backfill(folder, given.openoa_python),
        "monthly": monthly,
        "runners": runners,
    }
    memory_gb = psutil.virtual_memory().total / 2**30
    machine = f"{platform.machine()}, {os.cpu_count()} cores, {memory_gb:.0f} GiB"
    print(f"{machine}, Python {platform.python_version()}")
    for part in given.parts or ["backfill"]:
        with tempfile.TemporaryDirectory() as folder:
            parts[part](Path(folder))


if __name__ == "__main__":
    main()
