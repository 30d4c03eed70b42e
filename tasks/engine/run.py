"""One run on one site: its lock, its warehouse, its workers and its entry in `runs`."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from datetime import date
from functools import cached_property
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING

import duckdb
import pyarrow as pa
from prefect.logging import get_logger
from threadpoolctl import threadpool_limits

from windvitals.config.errors import WindvitalsError
from windvitals.config.loading import load_site, results_hash, site_folder
from windvitals.config.notes import Note
from windvitals.config.site import SiteConfig
from windvitals.tasks.engine.analysis import Analysis
from windvitals.tasks.engine.jobs import Job, Work
from windvitals.tasks.engine.progress import report_progress
from windvitals.tasks.engine.step import is_disk_full, is_io_error
from windvitals.tasks.engine.tables import QUALITY, Tables
from windvitals.tasks.engine.workers import Workers
from windvitals.tasks.outputs.notify import announce_failure
from windvitals.warehouse.database import Warehouse
from windvitals.warehouse.rows import clear_matching
from windvitals.warehouse.site import open_site, scratch_of

if TYPE_CHECKING:
    from windvitals.expectations.validator import Validator

# Two of DuckDB's row groups: it writes those straight to the file instead of through its log.
BATCH_ROWS = 250_000
# Imported by name, or every analysis would have all the others among its code.
REGISTRY = "windvitals.tasks.analyses.registry"


class Run:
    """What the steps of a flow share. It never leaves the flow's process."""

    def __init__(
        self,
        folder: Path,
        config: SiteConfig,
        warehouse: Warehouse,
        flow: str,
        analyses: Sequence[Analysis] | None = None,
    ) -> None:
        self.folder, self.config, self.warehouse = folder, config, warehouse
        self.analyses = import_module(REGISTRY).ANALYSES if analyses is None else analyses
        # The analysis at work, which owns the notes written meanwhile.
        self.analysis: str | None = None
        self.zone = config.site.timezone
        self.out, self.scratch = folder / "out", scratch_of(folder)
        self.workers = Workers(config.run)
        self.failed: set[str] = set()
        self.computed: set[date] = set()
        self.version, self.config_hash = version("windvitals"), results_hash(config)
        last_published = int(warehouse.setting("published_run") or 0)
        warehouse.execute("state/settle_runs", last_published=last_published)
        [(self.run_id,)] = warehouse.rows(
            "state/start_run", flow=flow, version=self.version, config_hash=self.config_hash
        )
        clear_matching(warehouse, QUALITY, [{"stage": "run"}])

    @cached_property
    def validator(self) -> "Validator":
        """Imported late, because workers import the flow's modules and have no use for it."""
        from windvitals.expectations.validator import Validator

        return Validator()

    def write(self, tables: Tables) -> None:
        """Appends rows to the warehouse."""
        for table, rows in tables:
            if table == QUALITY and self.analysis:
                # A note on the run, such as of a failure, must outlive the analysis's rows.
                owners = [None if s == "run" else self.analysis for s in rows["stage"].to_pylist()]
                rows = rows.append_column("analysis", pa.array(owners, pa.string()))
            self.warehouse.append(table, rows)

    def note(self, notes: Iterable[Note], stage: str = "run", **about: object) -> None:
        """Adds to `data_quality`. Notes of the stage `run` last until the next run."""
        tables = Tables()
        tables.note(stage, notes, **about)
        self.write(tables)

    def on_workers(
        self, title: str, work: Work, jobs: Iterable[Job], total: int, waiting: int = 1
    ) -> None:
        """Does the jobs and stores their rows. A turbine that fails is noted and left behind."""
        report_progress(title, 0, total)
        batch = Tables()
        for done, (job, outcome) in enumerate(self.workers.map(work, jobs, waiting), start=1):
            if isinstance(outcome, Tables):
                batch.absorb(outcome)
            else:
                self._give_up(job, title, outcome)
            if batch.row_count >= BATCH_ROWS:
                self._store(batch)
                batch = Tables()
            report_progress(title, done, total)
        self._store(batch)
        report_progress(title, total, total)

    def end(self, outcome: str) -> None:
        """Completes this run's row in `runs`."""
        first, last = min(self.computed, default=None), max(self.computed, default=None)
        self.warehouse.execute(
            "state/end_run", run_id=self.run_id, first=first, last=last, outcome=outcome
        )

    def _store(self, batch: Tables) -> None:
        with self.warehouse.transaction():
            self.write(batch)

    def _give_up(self, job: Job, title: str, error: BaseException) -> None:
        name = job.turbine.name
        get_logger("windvitals").error("%s failed for %s", title, name, exc_info=error)
        if name not in self.failed:
            message = (
                f"{name} is left out: the step '{title}' failed with {type(error).__name__}: "
                f"{error}. The next run tries again; --verbose shows the details."
            )
            self.note([Note("turbine_failed", "error", message)], turbine=name)
        self.failed.add(name)


@contextmanager
def open_run(site: str, flow: str, analyses: Sequence[Analysis] | None = None) -> Iterator[Run]:
    """Everything a flow needs around its steps. A failure is recorded and announced.

    `analyses` are by default all the registered ones.
    """
    folder = site_folder(site)
    try:
        config = load_site(folder)
        with (
            _disk_errors_explained(folder),
            open_site(folder, config.run.database_memory_mb) as warehouse,
            threadpool_limits(1),
        ):
            run = Run(folder, config, warehouse, flow, analyses)
            try:
                with closing(run.workers):
                    yield run
            except Exception:
                with suppress(duckdb.Error):
                    run.end("failed")
                raise
    except Exception as error:
        announce_failure(folder, error)
        raise


@contextmanager
def _disk_errors_explained(folder: Path) -> Iterator[None]:
    try:
        yield
    except duckdb.OutOfMemoryException as error:
        raise WindvitalsError(
            "The warehouse ran out of memory. Raise database_memory_mb under [run] in "
            f"{folder / 'site.toml'}, and run again."
        ) from error
    except Exception as error:
        if not is_io_error(error):
            raise
        remedy = "Free some disk space" if is_disk_full(error) else "Check the disk and your rights"
        raise WindvitalsError(
            f"{folder / 'out'} cannot be written: {str(error).splitlines()[0].rstrip('.')}. "
            f"The published results are as they were. {remedy}, and run again."
        ) from error
