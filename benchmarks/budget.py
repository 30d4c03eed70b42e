"""Whether a calm year is booked as wind, and a weak turbine as underperformance.

python -m benchmarks.budget [--seed N]

One simulated farm is run twice: as it is, and with both in its second year.
"""

import argparse
import subprocess
import tempfile
from dataclasses import replace
from pathlib import Path

import duckdb
import tomlkit

from benchmarks.speed import WINDVITALS
from windvitals.simulator.exports import write_site
from windvitals.simulator.farm import simulate
from windvitals.simulator.faults import CalmSpell, PerformanceLoss
from windvitals.simulator.plant import write_plant
from windvitals.simulator.spec import FarmSpec

SECOND_YEAR = slice(52_560, None)
STEPS = (
    "SELECT step, sum(energy_kwh) / 1000 FROM budget_variance WHERE year(month) = 2023 GROUP BY 1"
)


def booked_and_true_mwh(spec: FarmSpec, site: Path) -> dict[str, tuple[float, float]]:
    """Two steps of the second year. The truth for the wind is the healthy farm's energy."""
    farm = simulate(spec)
    write_site(farm, site, mast=False)
    tables = write_plant(farm, site) | {"budget": {"monthly_mwh": [1600] * 12}}
    with (site / "site.toml").open("a", encoding="utf-8") as settings:
        settings.write(f"\n{tomlkit.dumps(tables)}")
    subprocess.run([WINDVITALS, "backfill", site], check=True, capture_output=True)
    with duckdb.connect(site / "out/results.duckdb", read_only=True) as results:
        booked = dict(results.sql(STEPS).fetchall())
    truths = [farm.truth(name) for name in spec.names]
    healthy_mwh = sum(truth.healthy_kw[SECOND_YEAR].sum() for truth in truths) / 6000
    weak_mwh = sum(truth.lost_kw["underperformance"][SECOND_YEAR].sum() for truth in truths) / 6000
    return {
        "wind": (booked["wind"], healthy_mwh),
        "underperformance": (booked["underperformance"], -weak_mwh),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    spec = FarmSpec(turbines=4, first_month="2022-01", months=24, seed=parser.parse_args().seed)
    faults = CalmSpell(None, "2023-01", by_pct=10), PerformanceLoss("T02", "2023-01", loss_pct=6)
    with tempfile.TemporaryDirectory() as folder:
        usual = booked_and_true_mwh(spec, Path(folder, "usual"))
        poor = booked_and_true_mwh(replace(spec, faults=faults), Path(folder, "poor"))
    for step in usual:
        booked, true = (
            after - before for after, before in zip(poor[step], usual[step], strict=True)
        )
        print(f"{step:<18}{booked:8.0f} MWh booked,{true:8.0f} true")


if __name__ == "__main__":
    main()
