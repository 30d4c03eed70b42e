"""How much energy is called lost that never was, and how many true losses are still found.

    python -m benchmarks.claims [--jobs 2] [--keep FOLDER] [--only N] [--command WINDVITALS]

Simulated farms mix everyday situations with true faults at random. Each goes through `windvitals
backfill`, and only its published tables are read.

NEVER LOST is a confirmed finding's lost_kwh in turbine-months in which no true loss of its kind
existed. So energy that was lost to ice, and is called downtime, counts as never lost.

- A true loss is a planted one. Nearly every month also has short routine stops, and these excuse
  no more than their own energy.
- A finding's energy is spread over its months as in `finding_months`. Without that table it is
  spread as in `energy_loss`, or else evenly.
- A finding of the whole farm goes to the turbines that had the loss, in a month in which most of
  them had it. In any other month all turbines get equal shares, and whatever a share exceeds
  that turbine's true loss of the kind by is never lost.
- In months that did have a true loss of the kind, what a finding claims beyond it is OVER-SIZING,
  a separate figure. A false claim that meets a true loss of its kind shows there.

TRULY LOST is what stops, derating, ice and underperformance cost, without ordered operation.

A true loss, which is one planted fault on one turbine, is FOUND if a finding of its kind, for its
turbine or for a farm in which most turbines had it, covers one of its months.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd

from benchmarks.claims_farms import MONTHS, Trial, draw_trial
from benchmarks.claims_score import Score, read_published, score
from windvitals.cli.running import SET_ASIDE_EXIT_CODE
from windvitals.cli.server import Server

# Three farms of each size make 216 turbine-years.
FARMS = 24
TARGET_PCT = 1.0
WINDVITALS = str(Path(sys.executable).with_name("windvitals"))


def backfill(trial: Trial, site: Path, command: str | None) -> None:
    """Runs the farm from nothing. What the command says is kept in the site's backfill.log."""
    trial.write(site, rules=command is None)
    shutil.rmtree(site / "out", ignore_errors=True)
    # Another installation must not import this one's code.
    env = {k: v for k, v in os.environ.items() if not (command and k == "PYTHONPATH")}
    with (site / "backfill.log").open("wb") as log:
        arguments = [command or WINDVITALS, "backfill", str(site)]
        code = subprocess.run(arguments, stdout=log, stderr=log, env=env, check=False).returncode
    if code not in (0, SET_ASIDE_EXIT_CODE):
        said = (site / "backfill.log").read_text(encoding="utf-8", errors="replace").strip()
        print(f"Farm {trial.number} ended with exit {code}: {said[-400:]}", file=sys.stderr)


def run_trial(trial: Trial, folder: Path, given: argparse.Namespace) -> Score:
    site = folder / f"farm-{trial.number:02}"
    if not given.rescore:
        backfill(trial, site, given.command)
    result = score(trial, read_published(site))
    if not given.keep:
        shutil.rmtree(site)
    never_mwh = result.claims.query("confirmed").never_mwh.sum()
    print(f"Farm {trial.number}: {never_mwh:,.1f} MWh never lost", file=sys.stderr, flush=True)
    return result


def show(title: str, table: pd.DataFrame | pd.Series) -> None:
    text = table.to_string(float_format="{:,.1f}".format) if len(table) else "none"
    print(f"\n{title}\n{text}")


def print_claims(claims: pd.DataFrame, lost_mwh: float) -> None:
    confirmed = claims[claims.confirmed]
    findings = confirmed.groupby(["farm", "finding_id", "scope", "kind"]).sum(numeric_only=True)
    findings["over_mwh"] = findings.error_mwh.clip(lower=0)
    findings["under_mwh"] = findings.error_mwh.clip(upper=0).abs()
    for title, mwh in {
        f"Confirmed and never lost (target: under {TARGET_PCT:g} %)": findings.never_mwh.sum(),
        "Over-sizing of confirmed true findings": findings.over_mwh.sum(),
        "Under-sizing of confirmed true findings": findings.under_mwh.sum(),
        "Unconfirmed and never lost": claims.never_mwh[~claims.confirmed].sum(),
    }.items():
        share = f"{100 * mwh / lost_mwh:7.2f} % of the truly lost" if lost_mwh else ""
        print(f"{title:<48}{mwh:10,.1f} MWh{share}")
    names = {
        "claimed_mwh": "claimed",
        "never_mwh": "never lost",
        "over_mwh": "over-sized",
        "under_mwh": "under-sized",
    }
    by_kind = findings.groupby(["kind", "scope"])[list(names)].sum().rename(columns=names)
    show("Confirmed findings by kind, MWh", by_kind)
    show("Never lost, by what was active (shared equally), MWh", by_situation(confirmed))


def by_situation(rows: pd.DataFrame) -> pd.Series:
    rows = rows[rows.never_mwh > 0]
    shared = rows.assign(never_mwh=rows.never_mwh / rows.active.map(len)).explode("active")
    return shared.groupby("active").never_mwh.sum().sort_values(ascending=False).rename_axis(None)


def print_found(losses: pd.DataFrame) -> None:
    outcomes = ["confirmed", "unconfirmed", "missed"]
    losses = pd.concat([losses, losses.assign(fault="all")])
    groups = losses.groupby(["fault", "outcome"]).lost_mwh
    table = pd.concat(
        {
            unit: figures.unstack(fill_value=0).reindex(columns=outcomes, fill_value=0)
            for unit, figures in {"number": groups.size(), "true MWh": groups.sum()}.items()
        },
        axis=1,
    )
    show("True losses found", table.rename_axis(index=None, columns=[None, None]))


def print_worst(claims: pd.DataFrame, trials: dict[int, Trial], count: int) -> None:
    false = claims[claims.confirmed & (claims.never_mwh > 0)]
    worst = false.groupby(["farm", "finding_id"]).never_mwh.sum().nlargest(count)
    print("\nThe worst false claims")
    for (number, finding_id), mwh in worst.items():
        rows, trial = (
            false[(false.farm == number) & (false.finding_id == finding_id)],
            trials[number],
        )
        turbines = sorted(set(rows.turbine))
        print(
            f"\n{mwh:,.1f} MWh: farm {number}, {' '.join(turbines)}, {finding_id}, false from "
            f"{rows.month.min():%Y-%m} to {rows.month.max():%Y-%m}\n"
            f"  farm: {trial.describe()}\n  says: {rows.evidence.iloc[0]}"
        )
        start, end = rows.month.min(), rows.month.max() + pd.offsets.MonthBegin()
        for fault in sorted(trial.spec.faults, key=lambda fault: fault.since):
            if fault.turbine in (None, *turbines) and fault.since < end:
                print(f"  {'meanwhile' if fault.until > start else 'earlier'}: {fault.describe()}")


def print_results(trials: dict[int, Trial], scores: list[Score], worst: int) -> None:
    claims, ledger, losses = (
        pd.concat([getattr(result, table) for result in scores], ignore_index=True)
        for table in ("claims", "energy_loss", "losses")
    )
    lost_mwh = sum(result.lost_mwh for result in scores)
    years = sum(trial.spec.turbines for trial in trials.values()) * MONTHS / 12
    print(f"{len(trials)} farms, {years:g} turbine-years, {lost_mwh:,.1f} MWh truly lost\n")
    print_claims(claims, lost_mwh)
    names = {"claimed_mwh": "claimed", "never_mwh": "never lost", "error_mwh": "net over-sizing"}
    by_kind = ledger.groupby("kind")[list(names)].sum().rename(columns=names)
    by_kind.loc["all"] = by_kind.sum()
    show("energy_loss without curtailed, MWh", by_kind)
    show("Never lost in energy_loss, by what was active, MWh", by_situation(ledger).head(worst))
    print_found(losses)
    print_worst(claims, trials, worst)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--seed", type=int, default=0, help="another seed gives other farms")
    parser.add_argument("--farms", type=int, default=FARMS)
    parser.add_argument("--only", type=int, nargs="+", metavar="N", help="run just these farms")
    parser.add_argument("--jobs", type=int, default=1, help="farms at a time")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="keep the sites here")
    parser.add_argument("--rescore", action="store_true", help="score the kept sites as they are")
    parser.add_argument("--worst", type=int, default=10, help="false claims to list")
    parser.add_argument(
        "--command", help="the windvitals of release 0.1.0, whose sites get no operating rules"
    )
    given = parser.parse_args()
    if given.rescore and not given.keep:
        parser.error("--rescore needs the --keep folder of an earlier run")
    if given.command and not shutil.which(given.command):
        parser.error(f"--command {given.command} is no program")
    trials = {n: draw_trial(n, given.seed) for n in given.only or range(1, given.farms + 1)}
    if not given.rescore:
        Server().wait()
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(given.jobs) as pool:
        folder = given.keep or Path(scratch)
        scores = list(pool.map(lambda trial: run_trial(trial, folder, given), trials.values()))
    print_results(trials, scores, given.worst)
    if failed := [str(n) for n, result in zip(trials, scores, strict=True) if not result.published]:
        sys.exit(f"\nNo results from farm {', '.join(failed)}. Their true losses count as missed.")


if __name__ == "__main__":
    main()
