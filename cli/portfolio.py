"""The command `portfolio`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from windvitals.cli.prefect_settings import API_URL, configured
from windvitals.cli.running import SET_ASIDE_EXIT_CODE, start_server
from windvitals.cli.terminal import progress_bars, say
from windvitals.config.errors import ConfigError
from windvitals.config.portfolio import (
    DEFAULT_MEMORY_MB,
    DEFAULT_TIMEOUT_HOURS,
    check_portfolio,
    read_members,
    site_folders,
)
from windvitals.config.section import month_argument

if TYPE_CHECKING:
    from windvitals.tasks.portfolio.publish import PortfolioOutcome


def portfolio(
    out: Annotated[Path, typer.Argument(metavar="OUT", help="Where to write the portfolio.")],
    sites: Annotated[
        list[Path], typer.Argument(metavar="SITE...", help="Sites, or folders that hold sites.")
    ],
    month: Annotated[
        str | None, typer.Option(metavar="YYYY-MM", help="Default: the last finished month.")
    ] = None,
    memory_mb: Annotated[
        int, typer.Option(min=1, help="For all sites that run at one time.")
    ] = DEFAULT_MEMORY_MB,
    pool: Annotated[
        str | None, typer.Option(metavar="NAME", help="Run the sites on this Prefect work pool.")
    ] = None,
    timeout_hours: Annotated[
        float, typer.Option(min=0.001, max=8760, help="A site that takes longer has failed.")
    ] = DEFAULT_TIMEOUT_HOURS,
    verbose: Annotated[
        bool, typer.Option("--verbose", "-v", help="Show Prefect's logs, and tracebacks.")
    ] = False,
) -> None:
    """Bring many sites up to date, and publish them together."""
    month_argument("--month", month)
    out, folders = out.expanduser().resolve(), site_folders(sites)
    check_portfolio(out, read_members(folders))
    if pool and not configured(API_URL):
        raise ConfigError("--pool needs the server that has the pool. Set PREFECT_API_URL to it.")
    server = start_server(verbose)
    say(f"Starting on {len(folders)} site{'s' * (len(folders) != 1)}", stderr=True)
    from windvitals.flows.portfolio import portfolio as flow
    from windvitals.tasks.engine.progress import watched_by

    server.wait()
    with progress_bars() as bars, watched_by(bars):
        outcome = flow(str(out), list(map(str, folders)), month, memory_mb, pool, timeout_hours)
    _print(outcome)
    if not outcome.is_whole:
        raise typer.Exit(SET_ASIDE_EXIT_CODE)


def _print(outcome: "PortfolioOutcome") -> None:
    from windvitals.report.portfolio import by_currency
    from windvitals.report.wording import energy, month_name, number

    if outcome.month:
        say(f"\n{month_name(outcome.month)}, costliest first", "bold")
    for site in (site for group in by_currency(outcome.sites) for site in group.sites):
        own, parts = (
            site.figures,
            ["Failed; from its last good run"] * bool(site.status == "failed" and site.reach),
        )
        if own.energy_kwh is not None:
            lost = energy(own.all_lost_kwh)
            money = own.lost_value is not None and own.currency
            lost += f" ({number(own.lost_value)} {own.currency})" if money else ""
            parts.append(f"Made {energy(own.energy_kwh)}, lost {lost}")
        if site.attention and site.judged == outcome.month:
            parts.append(site.attention.headline)
        if late := site.reach and site.reach.lateness(outcome.month or outcome.due):
            parts.append(late.removesuffix("."))
        say(f"{site.name}: {'. '.join(parts) or 'No results for this month'}.")
    if outcome.month and outcome.month < outcome.due:
        say(f"\nNo site has {month_name(outcome.due)} yet, which is due.")
    say(f"\nTables: {outcome.results}\nReport: {outcome.report}")
    for site in outcome.sites:
        if site.message:
            failed = site.status == "failed"
            text = f"{site.name} {'failed' if failed else 'left something undone'}: {site.message}"
            say(text, "red" if failed else "yellow", stderr=True)
    gone = [f"{name} was in the last portfolio, and is now left out." for name in outcome.gone]
    for message in (*gone, *outcome.held):
        say(message, "yellow", stderr=True)
