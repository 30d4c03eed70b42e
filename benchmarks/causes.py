"""How often a finding names the true cause, and the true day.

    python -m benchmarks.causes [--seed S] [--size N] [--only TRIAL ...] [--keep FOLDER]

Faults of known causes are planted in the second year of simulated farms, and of La Haute Borne if
WINDVITALS_REAL_DATA is set. The product computes the findings and all that they need.

A planted fault is judged by the findings of its turbine that reach the month of its onset:

- WRONG if any names another cause. So is `rotor` for a faulty sensor, and a confirmed fault of the
  vane for a real loss.
- RIGHT if one names the true cause, and none another.
- OPEN if they say no more than `unknown` or `rotor`.
- NOT FOUND if there is none.

The findings that La Haute Borne has without any planted fault are left out. A turned vane, cut-in
and cut-out have no value of `findings.cause`, so they are listed, but are in none of the shares.
"""

import argparse
import os
import shutil
import sys
import time
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from prefect import flow

from benchmarks.assessment import prefect_server, with_needs
from benchmarks.causes_farms import (
    SMALL_PITCH,
    Farm,
    LaHauteBorne,
    Simulated,
    Trial,
    cause_trial,
    kinds_in_turn,
    pitch_trial,
)
from benchmarks.causes_faults import VANE
from benchmarks.causes_score import OUTCOMES, findings_of, judge, new_findings
from windvitals.flows.pipeline import compute_due
from windvitals.tasks.analyses.findings import FINDINGS
from windvitals.tasks.engine.plan import Period
from windvitals.tasks.engine.run import open_run

SIZE = 3
# For each unit of size.
SIMULATED_TRIALS = 2
REAL_TRIALS = 4
REAL_PITCH_TRIALS = 2
NEAR_DAYS = 7
UNTOUCHED = Trial("real-untouched")
SHOWN = ["finding_id", "kind", "cause", "certainty", "onset_date", "size_pct"]


def draw_trials(seed: int, size: int) -> Iterator[tuple[Farm, list[Trial]]]:
    """Each farm with its trials. A larger size only adds trials."""
    kinds = kinds_in_turn(Simulated, np.random.default_rng([seed, 0]))
    for number in range(size):
        rng, name = np.random.default_rng([seed, 1, number]), f"simulated{number + 1}"
        farm = Simulated(number, rng)
        trials = [cause_trial(f"{name}-{n + 1}", farm, kinds, rng) for n in range(SIMULATED_TRIALS)]
        yield farm, [*trials, pitch_trial(f"{name}-pitch", farm, rng)]
    if real_data := os.environ.get("WINDVITALS_REAL_DATA"):
        real, rng = LaHauteBorne(Path(real_data)), np.random.default_rng([seed, 2])
        kinds = kinds_in_turn(LaHauteBorne, rng)
        trials = [cause_trial(f"real-{n + 1}", real, kinds, rng) for n in range(size * REAL_TRIALS)]
        rng, numbers = np.random.default_rng([seed, 3]), range(size * REAL_PITCH_TRIALS)
        yield real, [*trials, *(pitch_trial(f"real-pitch{n + 1}", real, rng) for n in numbers)]
    else:
        print("WINDVITALS_REAL_DATA is not set, so La Haute Borne is left out.", file=sys.stderr)


def findings_in(farm: Farm, trial: Trial, site: Path) -> pd.DataFrame:
    """Writes the trial's exports, and brings the site's findings up to date."""
    started, tables = time.process_time(), []
    farm.write(site, [planted.fault for planted in trial.planted], trial.months)
    with (site / "site.toml").open("a", encoding="utf-8") as file:
        file.write('\n[run]\ntask_runner = "threads"\nworkers = 1\n')

    @flow(name="causes", persist_result=False)
    def causes() -> None:
        with open_run(str(site), "backfill", with_needs(FINDINGS)) as run:
            compute_due(run, Period())
            assert not run.failed, run.warehouse.rows("results/turbine_failures")
            tables.append(run.warehouse.connection.sql("FROM results.findings").df())

    causes()
    print(f"{trial.name}: {time.process_time() - started:.0f} CPU s", file=sys.stderr, flush=True)
    return tables[0]


def run_trials(
    farm: Farm, trials: list[Trial], folder: Path
) -> Iterator[tuple[Trial, pd.DataFrame]]:
    """Each trial with its findings. The baseline year is computed once, and copied."""
    with TemporaryDirectory(prefix="windvitals-") as baseline:
        findings_in(farm, Trial("baseline", months=12), Path(baseline))

        def second_year(trial: Trial) -> pd.DataFrame:
            shutil.rmtree(folder / trial.name, ignore_errors=True)
            return findings_in(farm, trial, shutil.copytree(baseline, folder / trial.name))

        untouched = second_year(UNTOUCHED) if isinstance(farm, LaHauteBorne) else None
        for trial in trials:
            found = second_year(trial)
            yield trial, found if untouched is None else new_findings(found, untouched)


def show(title: str, table: pd.DataFrame) -> None:
    text = table.to_string(float_format="{:.1f}".format) if len(table) else "none"
    print(f"\n{title}\n{text}")


def print_shares(faults: pd.DataFrame) -> None:
    both = pd.concat([faults, faults.assign(source="both")])
    counts = pd.crosstab(both["source"], both["outcome"]).reindex(columns=OUTCOMES, fill_value=0)
    shares = 100 * counts.div(counts.sum(axis=1), axis=0)
    shares.insert(0, "faults", counts.sum(axis=1))
    shares["onsets given"] = both.groupby("source")["days_off"].count()
    near = both["days_off"].abs() <= NEAR_DAYS
    shares[f"within {NEAR_DAYS} days"] = near.groupby(both["source"]).sum()
    show("Shares in % (targets: at least 85 right, at most 5 wrong)", shares.rename_axis(None))


def print_results(faults: pd.DataFrame, stray: pd.DataFrame, healthy_years: float) -> None:
    pitch, faults = faults[faults["kind"] == SMALL_PITCH], faults[faults["kind"] != SMALL_PITCH]
    with_cause = faults["true"].notna() & (faults["true"] != VANE)
    for source, rows in faults[with_cause].groupby("source"):
        show(f"True against named causes: {source}", pd.crosstab(rows["true"], rows["named"]))
    if with_cause.any():
        print_shares(faults[with_cause])
    others = faults[~with_cause]
    show("Faults without a value of cause", pd.crosstab(others["kind"], others["named"]))
    found = (pitch["outcome"] == "right").groupby(pitch["source"]).agg(found="sum", of="size")
    show("1° of pitch that costs 1 %, in its first full month (target: 9 of 10)", found)
    show(f"Findings without a planted fault, in {healthy_years:.0f} healthy turbine-years", stray)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--seed", type=int, default=0, help="another seed gives other trials")
    parser.add_argument("--size", type=int, default=SIZE, help="the work grows with it, from 1")
    parser.add_argument("--only", nargs="+", metavar="TRIAL", help="such as real-3, or simulated")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="keep each trial's site here")
    given = parser.parse_args()
    faults, stray, healthy_years = [], [], 0.0
    with prefect_server(), TemporaryDirectory(prefix="windvitals-") as scratch:
        for farm, drawn in draw_trials(given.seed, given.size):
            trials = [t for t in drawn if any(map(t.name.startswith, given.only or [""]))]
            for trial, found in (
                run_trials(farm, trials, given.keep or Path(scratch)) if trials else ()
            ):
                unexplained = found
                for planted in trial.planted:
                    verdict, own = judge(planted, found), findings_of(planted, found)
                    about = {"source": farm.source, "kind": planted.kind, "true": planted.cause}
                    faults.append(about | asdict(verdict))
                    unexplained = unexplained.drop(own.index)
                    if verdict.outcome != "right" or not abs(verdict.days_off) <= NEAR_DAYS:
                        change = f"{planted.change_pct:+.1f} % of energy"
                        show(
                            f"{trial.name}, {verdict.outcome}: {planted.fault}, {change}",
                            own[SHOWN],
                        )
                stray.append(unexplained[SHOWN].assign(trial=trial.name))
                healthy_years += (len(farm.names) - len(trial.planted)) * (trial.months - 12) / 12
    if not faults:
        parser.error("there is no such trial. Leave --only out, or raise --size.")
    print_results(pd.DataFrame(faults), pd.concat(stray).set_index("trial"), healthy_years)


if __name__ == "__main__":
    main()
