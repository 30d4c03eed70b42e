"""Farms on which the product itself computes what the performance findings need.

Everything but `outcome_by` runs a flow, and so needs a Prefect server.
"""

import logging
import shutil
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp
from typing import TypeVar

import pandas as pd
import tomlkit
from prefect import flow
from prefect.settings import PREFECT_API_URL, temporary_settings

from windvitals.cli.server import Server
from windvitals.config.findings import FindingSettings
from windvitals.config.loading import load_site
from windvitals.config.signals import SIGNALS
from windvitals.config.site import turbine_key
from windvitals.flows.pipeline import compute_due
from windvitals.methods.findings.finding import Finding
from windvitals.methods.findings.history import History, Outcome, find
from windvitals.methods.records.calendar import Span
from windvitals.simulator.exports import write_site
from windvitals.simulator.farm import FarmSpec, simulate
from windvitals.tasks.analyses.findings import read_history
from windvitals.tasks.analyses.fleet import FLEET
from windvitals.tasks.analyses.pairs import PAIRS
from windvitals.tasks.analyses.registry import ANALYSES
from windvitals.tasks.engine.analysis import Analysis
from windvitals.tasks.engine.plan import Period, Plan
from windvitals.tasks.engine.records import READINGS, RecordsJob, each_turbine
from windvitals.tasks.engine.run import Run, open_run
from windvitals.tasks.engine.tables import Tables
from windvitals.tasks.inputs.load import load_exports
from windvitals.warehouse.series import offered_rows
from windvitals.warehouse.site import open_site

SETTINGS = FindingSettings()
EXAMPLE = Path(__file__).parents[1] / "examples" / "la-haute-borne"
# Later than any data.
NEVER = "2200"

Result = TypeVar("Result")


@dataclass(frozen=True)
class Alteration:
    """One turbine's power and wind speed multiplied, from the onset to the end of a month."""

    turbine: str
    onset: str
    power: float = 1.0
    wind: float = 1.0
    last_month: str = NEVER


@dataclass(frozen=True)
class Farm:
    """What writes a site into a folder, and the faults to add to its exports."""

    write: Callable[[Path], None]
    alterations: tuple[Alteration, ...] = ()

    def altered(self, name: str, onset: str, power: float = 1.0, wind: float = 1.0) -> "Farm":
        """The farm with one turbine's power and wind speed multiplied from the onset on."""
        return Farm(self.write, (*self.alterations, Alteration(name, onset, power, wind)))


class Assessment:
    """A computed site and its monthly tables. Its temporary folder goes when it does."""

    def __init__(self, farm: Farm) -> None:
        self.folder = Path(mkdtemp(prefix="windvitals-"))
        weakref.finalize(self, shutil.rmtree, self.folder, ignore_errors=True)
        farm.write(self.folder)
        # Trials are small and many, so starting processes for each would cost more than they do.
        _append(self.folder, {"run": {"task_runner": "threads", "workers": 1}})
        for alteration in farm.alterations:
            _in_a_run(self.folder, load_exports)
            _add_corrected_export(self.folder, alteration)
        self.history: History = _in_a_run(self.folder, _history)
        self._findings: dict[pd.Timestamp, tuple[Finding, ...]] = {}

    def findings_by(self, month: pd.Timestamp) -> tuple[Finding, ...]:
        """Those of the farm as it is, which every trial asks for."""
        if month not in self._findings:
            self._findings[month] = outcome_by(self.history, month).findings
        return self._findings[month]

    def with_fault(
        self, name: str, onset: str, power: float = 1.0, wind: float = 1.0, last_month: str = NEVER
    ) -> History:
        """The tables of a copy of the site, after a corrected export has brought the fault."""
        with TemporaryDirectory(prefix="windvitals-") as temporary:
            # The warehouse has the rows of the exports, so the copy counts them as archived.
            copy = Path(temporary, "site")
            shutil.copytree(self.folder, copy, ignore=shutil.ignore_patterns("data"))
            _add_corrected_export(copy, Alteration(name, onset, power, wind, last_month))
            return _in_a_run(copy, _history)

    def jobs(self, first: date, last: date) -> dict[str, RecordsJob[None]]:
        """Each turbine's labelled records, with all signals, neighbours and calibration."""
        jobs = {}

        def keep(job: RecordsJob[None]) -> Tables:
            jobs[job.turbine.name] = job
            return Tables()

        def hand_out(run: Run) -> None:
            site, reader = compute_due(run, Period()), replace(PAIRS, signals=READINGS)
            plan = Plan(site.period, site.turbines.values(), False, (), site.known, reader)
            pieces = [(part, Span(first, last, run.zone)) for part in plan.turbines.values()]
            each_turbine(run, plan, "Reading", keep, pieces, neighbours=True)

        _in_a_run(self.folder, hand_out)
        return jobs


@contextmanager
def prefect_server() -> Iterator[None]:
    """A server for a benchmark's flows, which log only what goes wrong."""
    logging.disable(logging.INFO)
    server = Server()
    with temporary_settings({PREFECT_API_URL: server.url}):
        server.wait()
        yield


def assess(farm: Farm) -> Assessment:
    """A backfill of the fleet comparison and of all that it needs."""
    return Assessment(farm)


def outcome_by(history: History, month: str | pd.Timestamp = NEVER) -> Outcome:
    """What a run reports at the end of this month."""
    so_far = {
        name: table[table["month"] <= month]
        for name, table in vars(history).items()
        if isinstance(table, pd.DataFrame) and "month" in table
    }
    return find(replace(history, **so_far), SETTINGS)


def simulated(spec: FarmSpec, **exports: object) -> Farm:
    """A simulated farm. `exports` are the options of `write_site`."""
    return Farm(lambda site: write_site(simulate(spec), site, monthly_files=False, **exports))


def la_haute_borne(real_data: Path) -> Farm:
    """The example site: ENGIE's four Senvion MM82 in 2014 and 2015 (Open Licence 2.0)."""

    def write(site: Path) -> None:
        (site / "data").mkdir(parents=True)
        shutil.copyfile(EXAMPLE / "site.toml", site / "site.toml")
        shutil.copy(next((real_data / "la-haute-borne").glob("*2014*.csv.gz")), site / "data")

    return Farm(write)


def with_needs(wanted: Analysis) -> list[Analysis]:
    """The analysis and all that it needs, however indirectly, in the order in which they run."""
    names = {wanted.name, *(a.name for need in wanted.needs for a in with_needs(need))}
    return [analysis for analysis in ANALYSES if analysis.name in names]


def _history(run: Run) -> History:
    return read_history(run, compute_due(run, Period()))


def _in_a_run(site: Path, work: Callable[[Run], Result]) -> Result:
    results = []

    @flow(name="assessment", persist_result=False)
    def assessment() -> None:
        with open_run(str(site), "backfill", with_needs(FLEET)) as run:
            results.append(work(run))
            assert not run.failed, run.warehouse.rows("results/turbine_failures")

    assessment()
    return results[0]


def _add_corrected_export(site: Path, change: Alteration) -> None:
    """It is the newest file, so its rows win the overlap with those that are loaded."""
    config, onset = load_site(site), pd.Timestamp(change.onset)
    last = pd.Timestamp(change.last_month).date()
    span = Span(onset.date().replace(day=1), last, config.site.timezone)
    with open_site(site, config.run.database_memory_mb) as warehouse:
        ids = {key: number for number, key, _ in warehouse.rows("load/turbine_names")}
        offered = offered_rows(warehouse, "scada", [ids[turbine_key(change.turbine)]], span)
    rows = pd.DataFrame(offered.columns)[~offered.repeats].filter(["time", *SIGNALS])
    rows = rows[rows["time"] >= onset].assign(turbine=change.turbine)
    rows["power_kw"] *= change.power
    rows["wind_speed_ms"] *= change.wind
    file = f"corrected-{len(config.scada)}.parquet"
    rows.to_parquet(site / file, index=False)
    columns = {name: name for name in rows}
    _append(site, {"scada": [{"files": file, "timezone": "UTC", "columns": columns}]})


def _append(site: Path, settings: dict[str, object]) -> None:
    with (site / "site.toml").open("a", encoding="utf-8") as file:
        file.write(f"\n{tomlkit.dumps(settings)}")
