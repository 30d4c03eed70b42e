import gc
import os
import shutil
import tempfile
from pathlib import Path

import pytest
from filelock import FileLock
from hypothesis import settings

settings.register_profile("quick", max_examples=30, derandomize=True, deadline=None, database=None)
settings.load_profile("quick")

SLOW = (
    "/test_commands.py",
    "/test_fleet.py",
    "/test_schedule.py",
    "/flows/",
    "/tasks/",
    "/report/",
)


def pytest_configure(config):
    """Keeps the tests away from the developer's own Prefect, and each test process on one core."""
    home = tempfile.mkdtemp(prefix="windvitals-tests-")
    config.add_cleanup(lambda: shutil.rmtree(home, ignore_errors=True))
    for name in [name for name in os.environ if name.startswith("PREFECT_")]:
        del os.environ[name]
    os.environ.update(
        PREFECT_HOME=home,
        PREFECT_LOGGING_LEVEL="CRITICAL",
        PREFECT_SERVER_EPHEMERAL_ENABLED="false",
        DO_NOT_TRACK="1",
        OMP_NUM_THREADS="1",
        OPENBLAS_NUM_THREADS="1",
        LOKY_MAX_CPU_COUNT="1",
    )
    # The libraries' many lasting objects make each full collection slow.
    gc.set_threshold(50_000, 20, 100)


def pytest_collection_modifyitems(items):
    """The slow files go first, so that the quick ones keep all processes busy to the end."""

    def place(item):
        return next((n for n, slow in enumerate(SLOW) if slow in item.nodeid), len(SLOW))

    items.sort(key=place)


@pytest.fixture(scope="session")
def real_data():
    """The folder of public data sets."""
    folder = os.environ.get("WINDVITALS_REAL_DATA")
    if not folder:
        pytest.skip("set WINDVITALS_REAL_DATA to the folder of public data sets")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def prefect_server():
    """One server for all flows, in this process and in the commands that it starts."""
    from prefect.context import refresh_global_settings_context
    from prefect.settings import PREFECT_API_URL, temporary_settings

    from windvitals.cli.server import Server

    server = Server()
    server.wait()
    # Prefect's own threads use its global settings, and without an address start another server.
    refresh_global_settings_context()
    with temporary_settings({PREFECT_API_URL: server.url}):
        yield server.url


@pytest.fixture(scope="session")
def made_once(tmp_path_factory, prefect_server):
    """Builds a folder once, however many test processes ask for it. Treat it as read-only."""
    root = tmp_path_factory.getbasetemp()
    root = root.parent if os.environ.get("PYTEST_XDIST_WORKER") else root

    def make(name, build):
        folder, finished = root / name, root / f"{name}.finished"
        with FileLock(root / f"{name}.lock"):
            if not finished.exists():
                # A build that failed has left half a folder.
                shutil.rmtree(folder, ignore_errors=True)
                build(folder)
                finished.touch()
        return folder

    return make


@pytest.fixture(scope="session")
def demo_site(made_once):
    """What `windvitals demo` leaves, with what it printed in `printed.txt`."""
    from tests.sites import command

    def build(folder):
        done = command("demo", folder)
        assert done.returncode == 0, done.stderr
        (folder / "printed.txt").write_text(done.stdout, encoding="utf-8")

    return made_once("demo", build)


@pytest.fixture(scope="session")
def finished_site(made_once):
    """A small site after one backfill: three turbines, a baseline of two months, and two more."""
    from tests.sites import backfill, standard_site

    def build(folder):
        """On all cores, so that each comparison with it also holds several threads against one."""
        with pytest.MonkeyPatch.context() as patch:
            patch.delenv("LOKY_MAX_CPU_COUNT")
            backfill(standard_site(folder))

    return made_once("finished", build)


@pytest.fixture(scope="session")
def shorter_site(made_once):
    """The finished site as it stood a month earlier."""
    from tests.sites import backfill, standard_site

    return made_once("shorter", lambda folder: backfill(standard_site(folder, months=3)))


@pytest.fixture
def site(finished_site, tmp_path):
    """A copy of the finished site that a test may change."""
    return shutil.copytree(finished_site, tmp_path / "site")


class Work:
    """The analyses that wrote rows, and the months of the rows that each table got."""

    def __init__(self):
        self.analyses, self.months = set(), {}

    def clear(self):
        self.__init__()

    @property
    def fitted_nothing(self):
        from windvitals.tasks.analyses.registry import ANALYSES

        fitting = {analysis.name for analysis in ANALYSES if analysis.model}
        return "models" not in self.months and self.analyses.isdisjoint(fitting)


@pytest.fixture
def work(monkeypatch):
    """Watches what the flows of this process compute. Name it after the fixtures that run any."""
    from windvitals.tasks.engine.run import Run

    seen, write = Work(), Run.write

    def watched(run, tables):
        for table, rows in tables if run.analysis else ():
            seen.analyses.add(run.analysis)
            months = rows["month"].unique().to_pylist() if "month" in rows.column_names else ()
            seen.months.setdefault(table, set()).update(months)
        write(run, tables)

    monkeypatch.setattr(Run, "write", watched)
    return seen


@pytest.fixture
def edit_source(monkeypatch):
    """Makes a file of the package read as if a line had been added, in place of earlier edits."""
    from windvitals.tasks.engine.code import code_hash

    root, read_text, edited = Path(__file__).parents[1], Path.read_text, []

    def read(path, *arguments, **options):
        is_edited = any(path.match(f"*/{name}") for name in edited)
        return read_text(path, *arguments, **options) + "\n" * is_edited

    def edit(name):
        assert (root / name).is_file()
        edited[:] = [name]
        code_hash.cache_clear()

    monkeypatch.setattr(Path, "read_text", read)
    yield edit
    code_hash.cache_clear()
