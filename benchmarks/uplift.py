"""Before-and-after tests: planted gains, and how often the interval holds a true zero.

    python -m benchmarks.uplift SITE [--part PART]... [--wind-up-python PATH]

SITE is examples/la-haute-borne after a backfill. Gains are added to its published records, and
every test runs through the code of `windvitals compare`.
"""

import argparse
import glob
import subprocess
import time
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date
from itertools import cycle, product
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb
import numpy as np
import pandas as pd

from tests.trials import Trial, published_trial, simulated_trial, toggling, upgrade, with_gain
from windvitals.methods.events.schedule import within
from windvitals.methods.records.calendar import add_months
from windvitals.simulator.farm import FarmSpec

GAINS_PCT = (2, 3, 4, 5)
ANEMOMETER = 1.03
MONTHS_AFTER = (3, 6, 9)
# A placebo date has at least so many months of records before it.
MONTHS_BEFORE = 3
TOGGLE_HOURS, TOGGLE_MONTHS = 5, 3
# R80711 truly gains about 3 % in these months, so a test with records on both sides is no placebo.
STEPPED, STEP_FROM, STEP_UNTIL = "R80711", date(2014, 9, 1), date(2014, 12, 1)
GAIN_DATES = (date(2014, 7, 1), date(2014, 11, 15), date(2015, 3, 1), date(2015, 7, 1))
# For each size of farm: how many farms, and every how manyth turbine is tested.
SIMULATED = {4: (6, 1), 20: (3, 3)}
WIND_UP_CASES = (("R80736", 4), ("R80736", 0))
WIND_UP_DATE = date(2015, 3, 1)
PARTS = ("gains", "placebos", "toggles", "simulated")


def row_of(trial: Trial, name: str, day: date, **more: object) -> dict:
    """One turbine's row of `event_tests`, and whether any month's interval left out zero."""
    rows = trial.test(upgrade(day, name, **more))
    is_ever_clear = any(month["low_pct"] * month["high_pct"] > 0 for month in rows.event_months)
    return rows.event_tests[0] | {"ever_clear": is_ever_clear}


def upgraded(trial: Trial, name: str, day: date, gain_pct: float, anemometer: float):
    """The farm with a gain from that day on, and the true per cent."""
    rows = trial.since(day)
    trial, true_pct = trial.gaining(name, rows, gain_pct / 100)
    wind_ms = trial.records[name].normalised_wind_ms * np.where(rows, anemometer, 1)
    return trial.changed(name, normalised_wind_ms=wind_ms), true_pct


def gains(trial: Trial) -> None:
    """Each turbine gets each gain once, at another date."""
    rows = []
    for turn, name in enumerate(trial.records):
        for day, gain_pct in zip(GAIN_DATES, np.roll(GAINS_PCT, turn), strict=True):
            placebo_pct = row_of(trial, name, day)["uplift_pct"]
            row = {"turbine": name, "date": day, "placebo": placebo_pct}
            for label, anemometer in (("miss", 1), ("miss, anemometer +3 %", ANEMOMETER)):
                changed, row["true"] = upgraded(trial, name, day, gain_pct, anemometer)
                row["read"] = row_of(changed, name, day)["uplift_pct"]
                row[label] = row["read"] - placebo_pct - row["true"]
            rows.append(row)
    table = pd.DataFrame(rows)
    print(f"\nPlanted gains, in per cent. Miss: read less placebo less true.\n{table.round(2)}")
    print(f"Largest miss: {table.filter(like='miss').abs().max().max():.2f} points")


def dates_of(trial: Trial, months_after: int, step: int = 1) -> list[date]:
    """The first days of months that have so many months of records after them."""
    months = trial.span.months
    return list(months[MONTHS_BEFORE : len(months) - months_after + 1 : step])


def placebos(trial: Trial, names: Iterable[str], step: int = 1) -> Iterator[dict]:
    """Each test as it stands so many months after a date on which nothing was done."""
    for name, months in product(names, MONTHS_AFTER):
        for day in dates_of(trial, months, step):
            end = add_months(day, months)
            if name != STEPPED or end <= STEP_FROM or add_months(day, -12) >= STEP_UNTIL:
                yield row_of(trial.up_to(end), name, day) | {"test": f"{months} months after"}


def toggles(trial: Trial, names: Iterable[str], step: int, gain_pct: float = 0) -> Iterator[dict]:
    """Toggle tests of a quarter. What is read is given less the true gain."""
    for name, day in product(names, dates_of(trial, TOGGLE_MONTHS, step)):
        end = add_months(day, TOGGLE_MONTHS)
        toggle = toggling(day, (end - day).days, TOGGLE_HOURS)
        changed, true_pct = trial.gaining(name, within(trial.span.time, toggle.on), gain_pct / 100)
        changed = replace(changed, farm=replace(trial.farm, toggles={"file": toggle}))
        row = row_of(changed.up_to(end), name, day, toggle="file")
        errors = {key: row[key] - true_pct for key in ("uplift_pct", "low_pct", "high_pct")}
        yield row | errors | {"test": f"toggle, gain of {gain_pct} %"}


def summary(title: str, rows: Iterable[dict]) -> None:
    """Of the tests that gave a figure: how often the interval holds the truth, and its width."""
    table = pd.DataFrame(rows).eval("width = high_pct - low_pct")
    table["holds"] = (table.low_pct <= 0) & (table.high_pct >= 0)

    def figures(tests: pd.DataFrame) -> dict:
        known = tests.dropna(subset="uplift_pct")
        return {
            "tests": len(tests),
            "with a figure": len(known),
            "holds %": 100 * known.holds.mean(),
            "clear in some month %": 100 * known.ever_clear.mean(),
            "RMS error": np.sqrt((known.uplift_pct**2).mean()),
            "median width": known.width.median(),
            "widest": known.width.max(),
        }

    kinds = {kind: figures(tests) for kind, tests in table.groupby("test")}
    print(f"\n{title}\n{pd.DataFrame(kinds | {'all': figures(table)}).T.round(1)}", flush=True)


def simulated(turbines: int) -> Iterator[dict]:
    """Healthy farms. The turbines take turns at the dates."""
    farms, every = SIMULATED[turbines]
    for seed in range(farms):
        trial = simulated_trial(FarmSpec(turbines=turbines, seed=100 + seed))
        for name, step in zip(list(trial.records)[seed % every :: every], cycle((7, 9, 11))):
            yield from placebos(trial, [name], step)
            yield from toggles(trial, [name], 2 * step)


def beside_wind_up(trial: Trial, site: Path, python: str) -> None:
    """The same records for both, with the anemometer moved wherever there is a gain."""
    files = glob.escape(str(site / "out/parquet/records")) + "/*.parquet"
    places = pd.DataFrame(map(vars, trial.farm.fleet)).set_index("name")[["latitude", "longitude"]]
    published = duckdb.read_parquet(files).df().join(places, on="turbine")
    print(f"\nBeside wind-up, from {WIND_UP_DATE}")
    for name, gain_pct in WIND_UP_CASES:
        anemometer, records = ANEMOMETER if gain_pct else 1, published.copy()
        changed, true_pct = upgraded(trial, name, WIND_UP_DATE, gain_pct, anemometer)
        started = time.perf_counter()
        ours = row_of(changed, name, WIND_UP_DATE)
        row = {"turbine": name, "true": true_pct, "ours": ours["uplift_pct"]}
        row |= {"± 95 %": ours["high_pct"] - ours["uplift_pct"], "s": time.perf_counter() - started}
        hit = (records.turbine == name) & (records.time >= pd.Timestamp(WIND_UP_DATE))
        rated_kw = trial.records[name].turbine.rated_power_kw
        records.loc[hit, "power_kw"] = with_gain(records.power_kw[hit], rated_kw, gain_pct / 100)
        records.loc[hit, "wind_speed_ms"] *= anemometer
        with TemporaryDirectory() as folder:
            records.to_parquet(file := Path(folder) / "records.parquet")
            script, started = Path(__file__).with_name("uplift_windup.py"), time.perf_counter()
            printed = subprocess.check_output([python, script, file, name, str(WIND_UP_DATE)])
        uplift_pct, error_pct = map(float, printed.split()[-2:])
        theirs = {"wind-up": uplift_pct, "its ± 95 %": 1.96 * error_pct}
        row |= theirs | {"its s": time.perf_counter() - started}
        print(pd.DataFrame([row]).round(2).to_string(index=False), flush=True)


def main() -> None:
    """Prints the parts that are asked for."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("site", type=Path, help="La Haute Borne after a backfill")
    parser.add_argument("--part", action="append", choices=PARTS, help="default: all")
    parser.add_argument("--wind-up-python", help="an interpreter with res-wind-up; runs only that")
    given = parser.parse_args()
    pd.set_option("display.width", 200, "display.max_columns", None)
    trial = published_trial(given.site)
    parts = given.part or (() if given.wind_up_python else PARTS)
    if "gains" in parts:
        gains(trial)
    if "placebos" in parts:
        summary("La Haute Borne, nothing done", placebos(trial, trial.records))
    if "toggles" in parts:
        rows = [*toggles(trial, trial.records, 2), *toggles(trial, trial.records, 6, gain_pct=3)]
        summary("La Haute Borne, toggles", rows)
    for turbines in SIMULATED if "simulated" in parts else ():
        summary(f"Simulated farms of {turbines} turbines, nothing done", simulated(turbines))
    if given.wind_up_python:
        beside_wind_up(trial, given.site, given.wind_up_python)


if __name__ == "__main__":
    main()
