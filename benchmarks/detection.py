"""How soon faults of each size are found, how often a sound turbine is accused, and the cost.

python -m benchmarks.detection [--farms N] [--only real|simulated|cost]
                               [--faults power-5 wind+4 ...] [--to-deadline]

Each farm is a site that the product computes, and each trial a corrected export added to a copy.
La Haute Borne is used if WINDVITALS_REAL_DATA names the folder of public data sets.
"""

import argparse
import os
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import count
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.assessment import (
    SETTINGS,
    Assessment,
    assess,
    la_haute_borne,
    outcome_by,
    prefect_server,
    simulated,
)
from windvitals.methods.findings.finding import Finding
from windvitals.methods.findings.history import History, find
from windvitals.methods.fleet.comparison import RATIOS, compare_month, compare_year
from windvitals.methods.fleet.pairs import calibrate, compare_days
from windvitals.methods.records.calendar import add_months
from windvitals.simulator.farm import FarmSpec

FARM_SIZES = (1, 2, 3, 4, 6, 8)
FIRST_SEED = 1000
HEALTHY_FARMS = 5
TRIAL_FARMS = 3
# Onsets leave the data at least four months.
ONSET_MONTHS = range(1, 10)
SIZE_TOLERANCE_PCT = 1.5
LARGE_FARM = 120


@dataclass(frozen=True)
class Fault:
    """Per cent added to the power, or to the wind speed, and the month by which it should show."""

    deadline: int
    power_pct: float = 0
    wind_pct: float = 0

    @property
    def kind(self) -> str:
        return "anemometer_shift" if self.wind_pct else "underperformance"

    @property
    def key(self) -> str:
        """Its name on the command line."""
        return str(self).replace(" ", "").rstrip("%")

    def __str__(self) -> str:
        return f"wind {self.wind_pct:+g} %" if self.wind_pct else f"power {self.power_pct:+g} %"


FAULTS = (Fault(6, -2), Fault(4, -3), Fault(2, -5), Fault(2, -10), Fault(3, wind_pct=4))
LONE_FAULTS = (Fault(4, -5), Fault(4, -10), Fault(2, -15))


@dataclass(frozen=True)
class Trial:
    """A fault's fate. The month of its onset is month 1, however late in it the onset falls."""

    in_time: bool
    right_size: bool
    confirmed_loss: bool
    wrong_kind: bool
    month_found: float


def trial(
    assessment: Assessment, turbine: str, onset: pd.Timestamp, fault: Fault, follow: bool = True
) -> Trial:
    """Judged on what a run reports at the end of the deadline's month.

    Unless told to `follow` the fault to the end of the data, it computes no later month.
    """
    first = onset.date().replace(day=1)
    deadline = pd.Timestamp(add_months(first, fault.deadline - 1))
    last = assessment.history.fleet["month"].max() if follow else deadline
    factors = 1 + fault.power_pct / 100, 1 + fault.wind_pct / 100
    history = assessment.with_fault(turbine, f"{onset:%Y-%m-%d}", *factors, f"{last:%Y-%m}")

    def new_findings(month: pd.Timestamp) -> list[Finding]:
        """Where the untouched turbine has a finding too, only one that begins at the onset."""
        had_one = any(
            f.turbine == turbine and f.kind != "improvement" for f in assessment.findings_by(month)
        )
        earliest = add_months(first, -1) if had_one else date.min
        return [
            f
            for f in outcome_by(history, month).findings
            if f.turbine == turbine and f.detected_month >= first and f.first_month >= earliest
        ]

    then = new_findings(deadline)
    at_last = new_findings(last) if follow else then
    right = [f for f in then if f.kind == fault.kind]
    planted_pct = fault.power_pct or fault.wind_pct
    found = min((f.detected_month for f in at_last if f.kind == fault.kind), default=None)
    return Trial(
        in_time=bool(right),
        right_size=any(abs(f.size_pct - planted_pct) <= SIZE_TOLERANCE_PCT for f in right),
        confirmed_loss=any(
            (f.kind, f.certainty) == ("underperformance", "confirmed") for f in then
        ),
        wrong_kind=any(f.kind not in (fault.kind, "improvement") for f in then) and not right,
        month_found=found.month - first.month + 1 if found else np.nan,
    )


def detection_table(
    cases: Sequence[tuple[Assessment, str, pd.Timestamp]],
    faults: Iterable[Fault],
    follow: bool = True,
) -> pd.DataFrame:
    rows = {}
    for fault in faults:
        trials = pd.DataFrame([trial(*case, fault, follow) for case in cases])
        rows[str(fault)] = {
            "by month": fault.deadline,
            "trials": len(trials),
            "found": trials["in_time"].sum(),
            "size within 1.5": trials["right_size"].sum(),
            "confirmed loss": trials["confirmed_loss"].sum(),
            "other kind": trials["wrong_kind"].sum(),
            "found by December": trials["month_found"].count() if follow else None,
            "median month": trials["month_found"].dropna().median(),
        }
    return pd.DataFrame.from_dict(rows, orient="index")


def onsets(year: int, seed: int) -> Iterator[pd.Timestamp]:
    """One onset a month: on the first day half of the time, else anywhere in the month."""
    random = np.random.default_rng(seed)
    for month in ONSET_MONTHS:
        yield pd.Timestamp(year, month, 1 if random.random() < 0.5 else int(random.integers(2, 29)))


def print_la_haute_borne(
    folder: Path, faults: Sequence[Fault] = FAULTS, follow: bool = True
) -> None:
    assessment = assess(la_haute_borne(folder))
    print("La Haute Borne, untouched")
    for f in outcome_by(assessment.history).findings:
        print(f"  {f.turbine} {f.kind} {f.size_pct:+.1f} % from {f.first_month:%Y-%m}")
    later = assessment.history.fleet.query("month >= '2015'").groupby("turbine")
    print("\nStandard deviation of the months of 2015, %")
    print((100 * later[list(RATIOS)].std()).round(2).to_string())
    cases = [
        (assessment, turbine.name, onset)
        for seed, turbine in enumerate(assessment.history.turbines)
        for onset in onsets(2015, seed)
    ]
    table = detection_table(cases, faults, follow)
    print("\nLa Haute Borne, faults added in 2015", table, sep="\n")


def healthy_table(histories: Sequence[History]) -> pd.DataFrame:
    """False findings, withdrawn ones included, and how often the 95 % interval holds 1."""
    rows = []
    for history in histories:
        outcome, months = outcome_by(history), history.fleet.dropna(subset="fleet_ratio")
        later = months[months["month"].dt.year > months["month"].dt.year.min()]
        years = [compare_year(year) for _, year in later.groupby(later["month"].dt.year)]
        rows.append(
            {
                "turbines": len(history.turbines),
                "turbine-years": len(history.fleet) // 12,
                "standing": len(outcome.findings),
                "withdrawn": sum(note.check == "finding_withdrawn" for *_, note in outcome.notes),
                "months": len(later),
                "months covered": _covered(later),
                "years": sum(map(len, years)),
                "years covered": sum(map(_covered, years)),
            }
        )
    table = pd.DataFrame(rows).groupby("turbines").sum()
    table.loc["all"] = table.sum()
    for period in ("months", "years"):
        table[f"{period} covered %"] = 100 * table.pop(f"{period} covered") / table.pop(period)
    return table.round(1)


def _covered(periods: pd.DataFrame) -> int:
    return int(((periods["fleet_ratio_low"] <= 1) & (periods["fleet_ratio_high"] >= 1)).sum())


def print_simulated(
    farms: int, chosen: Callable[[Fault], bool] = lambda _: True, follow: bool = True
) -> None:
    seeds = count(FIRST_SEED)
    histories = [
        assess(simulated(FarmSpec(turbines=size, months=36, seed=next(seeds)))).history
        for size in FARM_SIZES * farms
    ]
    if histories:
        print("\nHealthy simulated farms, three years; coverage after the baseline")
        print(healthy_table(histories).to_string())
    # The trials' farms stay the same with fewer healthy ones.
    seeds = count(FIRST_SEED + len(FARM_SIZES) * max(farms, HEALTHY_FARMS))
    for size, faults in ((4, FAULTS), (1, LONE_FAULTS)):
        cases = []
        for _ in range(TRIAL_FARMS):
            spec = FarmSpec(turbines=size, seed=next(seeds))
            assessment = assess(simulated(spec))
            for number, onset in enumerate(onsets(2023, spec.seed)):
                cases.append((assessment, spec.names[number % size], onset))
        table = detection_table(cases, filter(chosen, faults), follow)
        print(f"\nSimulated, {size} turbine(s)", table, sep="\n")


def print_cost() -> None:
    """The large farm is fifteen copies of a simulated one with one sick turbine in eight."""
    farm = simulated(FarmSpec(turbines=8, months=60)).altered("T03", "2023-05-10", power=0.95)
    assessment = assess(farm)
    jobs = assessment.jobs(date(2022, 1, 1), date(2022, 12, 1))

    def first_year(name: str) -> pd.DataFrame:
        job = jobs[name]
        inputs = job.readings, job.state, job.neighbours
        fitted = calibrate(*inputs, job.turbine)
        days = [
            compare_days(*(part[rows] for part in inputs), job.turbine, fitted)
            for _, rows in job.span.by_month()
        ]
        return days[0].assign(turbine=name, month=pd.Timestamp(job.span.first))

    def copied(table: pd.DataFrame, *columns: str) -> pd.DataFrame:
        copies = range(LARGE_FARM // len(jobs))
        return pd.concat(table.assign(**{c: table[c] + f".{n}" for c in columns}) for n in copies)

    days = copied(pd.concat(map(first_year, jobs)), "turbine", "neighbour")
    turbines = [replace(jobs["T01"].turbine, name=name) for name in days["turbine"].unique()]
    fleet, health = (
        copied(t, "turbine") for t in (assessment.history.fleet, assessment.history.health)
    )
    history = History(turbines, fleet, health, pd.DataFrame(), pd.DataFrame())
    steps: dict[str, Callable[[], object]] = {
        "pairs, one turbine-year with 6 neighbours": lambda: first_year("T01"),
        f"fleet ratio, one month of {LARGE_FARM} turbines": lambda: compare_month(
            days, fleet, turbines
        ),
        f"findings, five years of {LARGE_FARM} turbines": lambda: find(history, SETTINGS),
    }
    print("\nCPU time")
    for name, step in steps.items():
        start = time.process_time()
        step()
        print(f"  {name}: {time.process_time() - start:.2f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--farms", type=int, default=HEALTHY_FARMS, help="healthy farms of each size"
    )
    parser.add_argument("--only", choices=["real", "simulated", "cost"])
    keys = sorted({fault.key for fault in (*FAULTS, *LONE_FAULTS)})
    parser.add_argument("--faults", nargs="+", choices=keys, default=keys)
    parser.add_argument(
        "--to-deadline", action="store_true", help="follow no fault further, in half the time"
    )
    arguments = parser.parse_args()
    follow = not arguments.to_deadline

    def chosen(fault: Fault) -> bool:
        return fault.key in arguments.faults

    pd.set_option("display.width", 120, "display.max_columns", None)
    folder = os.environ.get("WINDVITALS_REAL_DATA")
    with prefect_server():
        if folder and arguments.only in (None, "real"):
            print_la_haute_borne(Path(folder), list(filter(chosen, FAULTS)), follow)
        if arguments.only in (None, "simulated"):
            print_simulated(arguments.farms, chosen, follow)
        if arguments.only in (None, "cost"):
            print_cost()


if __name__ == "__main__":
    main()
