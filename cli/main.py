"""The `windvitals` command. Each command imports what it needs, so that help comes at once."""

import io
import sys
from importlib.metadata import version
from pathlib import Path
from typing import Annotated

import typer

from windvitals.cli.compare import compare
from windvitals.cli.explain import explain
from windvitals.cli.init import init
from windvitals.cli.portfolio import portfolio
from windvitals.cli.running import run_flow
from windvitals.cli.server import LOOPBACK
from windvitals.cli.terminal import say
from windvitals.config.errors import ConfigError, WindvitalsError
from windvitals.config.loading import site_folder
from windvitals.config.section import month_argument, month_range

INTERRUPTED_EXIT_CODE = 130

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

Site = Annotated[Path, typer.Argument(metavar="SITE", help="The folder that holds site.toml.")]
Verbose = Annotated[
    bool, typer.Option("--verbose", "-v", help="Show Prefect's logs, and tracebacks.")
]


def _month(flag: str, text: str) -> object:
    return typer.Option(flag, metavar="YYYY-MM", help=text)


def _print_version(asked: bool) -> None:
    if asked:
        say(f"windvitals {version('windvitals')}")
        raise typer.Exit


@app.callback()
def windvitals(
    _: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version.")
    ] = False,
) -> None:
    """Which wind turbines underperform, since when, why and at what cost.

    Exit codes: 0 done; 1 failed, and nothing changed; 2 bad usage or configuration; 3 done, but
    something was set aside.
    """


@app.command()
def demo(
    site: Annotated[
        Path, typer.Argument(metavar="[SITE]", help="Where to write the simulated site.")
    ] = Path("demo"),
    verbose: Verbose = False,
) -> None:
    """Simulate a farm with known faults, and find them."""
    from windvitals.cli.demo import write_demo

    write_demo(site_folder(site))
    run_flow("backfill", site_folder(site), verbose)


app.command()(init)


@app.command()
def run(
    site: Site,
    month: Annotated[
        str | None, _month("--month", "The last month to compute. Default: the last finished one.")
    ] = None,
    verbose: Verbose = False,
) -> None:
    """Load new and changed exports, and compute the months that they touch."""
    month_argument("--month", month)
    run_flow("monthly", site_folder(site), verbose, month=month)


@app.command()
def backfill(
    site: Site,
    first: Annotated[str | None, _month("--from", "Default: the first month with data.")] = None,
    last: Annotated[str | None, _month("--to", "Default: the last month with data.")] = None,
    verbose: Verbose = False,
) -> None:
    """Recompute a range of months; by default, all the data."""
    month_range(first, last)
    run_flow("backfill", site_folder(site), verbose, from_month=first, to_month=last)


@app.command()
def report(
    site: Site,
    month: Annotated[str | None, _month("--month", "Default: the last month.")] = None,
    xlsx: Annotated[
        bool, typer.Option("--xlsx", help="Also write the month's tables as an Excel workbook.")
    ] = False,
) -> None:
    """Render the report from the published tables."""
    from windvitals.tasks.outputs.report import render_report, render_workbook

    out, wanted = site_folder(site) / "out", month_argument("--month", month)
    say(f"Report: {render_report(out, wanted)}")
    if xlsx:
        say(f"Workbook: {render_workbook(out, wanted)}")


app.command()(explain)
app.command()(compare)


@app.command()
def data_docs(
    site: Site,
    month: Annotated[str | None, _month("--month", "Default: the last month.")] = None,
) -> None:
    """Write Great Expectations' Data Docs for a month's loaded rows."""
    from windvitals.tasks.outputs.data_docs import write_data_docs

    say(f"Data Docs: {write_data_docs(site_folder(site), month_argument('--month', month))}")


@app.command()
def dynamics(site: Site, verbose: Verbose = False) -> None:
    """Compute power curves from high-frequency data."""
    run_flow("dynamics", site_folder(site), verbose)


@app.command()
def forget(
    site: Site,
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Where they were read.")],
    earlier: Annotated[
        bool, typer.Option("--earlier", help="What earlier versions left, not the current one.")
    ] = False,
    all_versions: Annotated[
        bool, typer.Option("--all-versions", "--all", help="The current and all earlier versions.")
    ] = False,
    first: Annotated[
        str | None,
        typer.Option("--from", metavar="WHEN", help="Only from this month, day or time on."),
    ] = None,
    last: Annotated[
        str | None,
        typer.Option("--to", metavar="WHEN", help="Only up to this one, which is included."),
    ] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Say what would go, and change nothing.")
    ] = False,
) -> None:
    """Remove rows that were loaded by mistake: by default, those of a file's current version."""
    from windvitals.tasks.inputs.forget import Versions, forget_rows

    if earlier and all_versions:
        raise ConfigError("--earlier and --all-versions exclude each other. Give one.")
    versions: Versions = "all" if all_versions else "earlier" if earlier else "current"
    for forgotten in forget_rows(site_folder(site), files, versions, first, last, dry_run):
        say(forgotten.message)
    say("Nothing was changed." if dry_run else "The next run recomputes what depended on it.")


app.command()(portfolio)


@app.command()
def serve(
    sites: Annotated[
        list[Path], typer.Argument(metavar="SITE...", help="Sites, or folders that hold sites.")
    ],
    host: Annotated[str, typer.Option(help="Any but loopback needs a password.")] = LOOPBACK,
    port: Annotated[int, typer.Option(min=0, max=65535, help="Of the Prefect UI.")] = 4200,
    verbose: Verbose = False,
    out: Annotated[
        Path | None,
        typer.Option(
            "--portfolio", metavar="OUT", help="Default: in a folder of sites, portfolio."
        ),
    ] = None,
    allow_host: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="A further name of the server, such as a proxy's."),
    ] = None,
) -> None:
    """Keep the monthly schedule running, with the Prefect UI."""
    from windvitals.cli.serve import serve_sites

    folders, out = [site_folder(site) for site in sites], out and out.expanduser().resolve()
    serve_sites(folders, host, port, verbose, out, allow_host or ())


def main() -> None:
    """Runs the command line, and turns a failure into one message and its exit code."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A log in a Windows code page cannot hold every turbine's name.
            stream.reconfigure(errors="replace")
    try:
        app()
    except WindvitalsError as error:
        say("\n".join([str(error), *getattr(error, "__notes__", ())]), "red", stderr=True)
        sys.exit(error.exit_code)
    except OSError as error:
        say(f"{error}. Check the path, your rights and the disk.", "red", stderr=True)
        sys.exit(1)
    except Exception as error:
        # DuckDB turns Ctrl-C into an error of its own.
        if isinstance(error.__cause__ or error.__context__, KeyboardInterrupt):
            sys.exit(INTERRUPTED_EXIT_CODE)
        if {"--verbose", "-v"} & set(sys.argv):
            raise
        message = f"windvitals failed: {type(error).__name__}: {error}. --verbose shows where."
        say(message, "red", stderr=True)
        sys.exit(1)
