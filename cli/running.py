"""Runs a flow for a command: the server, the progress bars, the summary and the exit code."""

import gc
import os
from collections.abc import Callable
from importlib import import_module
from pathlib import Path

import typer

from windvitals.cli.server import Server
from windvitals.cli.terminal import progress_bars, say
from windvitals.config.errors import ConfigError
from windvitals.config.loading import load_site
from windvitals.config.offline import TEMPORARY_SERVER

SET_ASIDE_EXIT_CODE = 3
MAX_MESSAGES = 10


def start_server(verbose: bool, make: Callable[[], Server] = Server) -> Server:
    """Sets up the environment that Prefect and the workers inherit."""
    # Parallelism comes from the workers; the libraries' own threads would only compete.
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(name, "1")
    # Arrow's own allocator keeps what it has freed.
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    if not verbose:
        # Off for the terminal only: a server still gets the logs.
        os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "CRITICAL")
        os.environ.setdefault("DASK_LOGGING__DISTRIBUTED", "critical")
    server = make()
    if server.is_temporary:
        os.environ[TEMPORARY_SERVER] = "1"
    return server


def run_flow(name: str, folder: Path, verbose: bool, **parameters: str | None) -> None:
    """Runs one of the flows on a site, and ends the command with the fitting exit code."""
    try:
        load_site(folder)
    except ConfigError as error:
        # Only `run` is started by a schedule, where nobody sees the terminal.
        if name == "monthly":
            from windvitals.tasks.outputs.messages import send_failure

            if missed := send_failure(folder, str(error)):
                error.add_note(missed)
        raise
    server = start_server(verbose)
    say(f"Starting on {folder}", stderr=True)
    # These imports make a million lasting objects, which the collector would search many times.
    gc.disable()
    flow = getattr(import_module(f"windvitals.flows.{name}"), name)
    # Takes seconds, which pass while the server starts.
    import_module("windvitals.expectations.validator")
    from windvitals.cli.summary import print_summary
    from windvitals.tasks.engine.progress import watched_by

    gc.freeze()
    gc.enable()
    server.wait()
    with progress_bars() as bars, watched_by(bars):
        outcome = flow(str(folder), **parameters)
    print_summary(outcome.results)
    if not outcome.months:
        say("\nNothing was new, so the results are unchanged.")
    say(f"\nTables: {outcome.results}\nReport: {outcome.report}")
    for message in outcome.set_aside[:MAX_MESSAGES]:
        say(message, "yellow", stderr=True)
    if (more := len(outcome.set_aside) - MAX_MESSAGES) > 0:
        say(f"and {more} more in data_quality", "yellow", stderr=True)
    if outcome.set_aside:
        raise typer.Exit(SET_ASIDE_EXIT_CODE)
