"""`windvitals portfolio` on simulated sites: a month for 1,000 turbines, or twenty small sites.

python -m benchmarks.portfolio [thousand] [twenty] [--keep FOLDER]
"""

import argparse
import shutil
import tempfile
from pathlib import Path

import duckdb
import tomlkit

from benchmarks.speed import WINDVITALS, measure, write
from windvitals.simulator.exports import write_site
from windvitals.simulator.farm import simulate
from windvitals.simulator.faults import Stop
from windvitals.simulator.spec import FarmSpec

SITES, TURBINES = 10, 100
TOTALS = "SELECT count(*), sum(energy_kwh), sum(lost_kwh) FROM availability"


def edit(site: Path, tables: dict[str, dict[str, object]]) -> None:
    """Sets keys of site.toml."""
    settings = tomlkit.parse((site / "site.toml").read_text(encoding="utf-8"))
    for name, keys in tables.items():
        settings.setdefault(name, {}).update(keys)
    (site / "site.toml").write_text(tomlkit.dumps(settings), encoding="utf-8")


def print_totals(out: Path, sites: Path) -> None:
    """Turbine-months, energy and loss: of the portfolio, and added up over the sites' own files."""

    def totals(file: Path) -> tuple[float, ...]:
        with duckdb.connect(file, read_only=True) as connection:
            return connection.sql(TOTALS).fetchall()[0]

    own = map(sum, zip(*map(totals, sites.glob("*/out/results.duckdb")), strict=True))
    for title, sums in (("portfolio", totals(out / "results.duckdb")), ("sites", own)):
        print(f"{title:<12}", *(f"{value:18,.1f}" for value in sums))


def thousand(folder: Path) -> None:
    """One site's first year is computed, and copied. Each copy then computes its next month."""
    first = write(folder / "first", TURBINES, 13, monthly_files=True)
    arriving = Path(shutil.move(max((first / "data").glob("*.csv")), folder))
    measure(f"the first year of {TURBINES} turbines", WINDVITALS, "backfill", first)
    size_mb = sum(file.stat().st_size for file in (first / "out").rglob("*")) / 1e6
    print(f"Its results and warehouse take {size_mb:.0f} MB")
    shutil.rmtree(first / "data")
    next_month(folder, first, arriving)


def next_month(folder: Path, first: Path, arriving: Path) -> None:
    """Copies the first site, gives each copy the arriving export, and runs them all."""
    for number in range(SITES):
        site, name = shutil.copytree(first, folder / f"large/{number}"), f"Site {number}"
        (site / "data").mkdir()
        shutil.copy(arriving, site / "data")
        edit(site, {"site": {"name": name}})
        # Or the new name would have every month's records written again.
        with duckdb.connect(site / "out/warehouse.duckdb") as warehouse:
            warehouse.execute("UPDATE settings SET value = ? WHERE name = 'published_site'", [name])
    command = WINDVITALS, "portfolio", folder / "thousand", folder / "large"
    measure(f"one more month of {SITES} such sites", *command)
    print_totals(folder / "thousand", folder / "large")


def twenty(folder: Path) -> None:
    """Sites of ten turbines in two currencies. One is broken, so the exit code must be 3."""
    for number in range(20):
        site = folder / f"small/{number:02}"
        stop = Stop("T03", "2024-01-20", f"2024-02-{2 + number:02}")
        spec = FarmSpec(
            turbines=10,
            first_month="2024-01",
            months=1 if number == 4 else 2,
            seed=number,
            faults=(stop,),
        )
        write_site(simulate(spec), site, mast=False)
        price, currency = (900, "SEK") if number % 4 == 3 else (80, "EUR")
        facts = {"name": f"Farm {number + 1}", "price_per_mwh": price, "currency": currency}
        budget = {"budget": {"monthly_mwh": [5500] * 12}} if number % 2 else {}
        edit(site, {"site": facts} | budget)
    shutil.rmtree(folder / "small/07/data")
    command = WINDVITALS, "portfolio", folder / "twenty", folder / "small"
    measure("twenty sites of ten turbines, two months", *command)
    print_totals(folder / "twenty", folder / "small")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help="thousand (the default) or twenty")
    parser.add_argument("--keep", type=Path, help="a new folder in which to leave the sites")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        for part in given.parts or ["thousand"]:
            {"thousand": thousand, "twenty": twenty}[part](given.keep or Path(temporary))


if __name__ == "__main__":
    main()
