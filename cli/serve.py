"""Keeps the monthly schedule of some sites running."""

import asyncio
import re
from collections.abc import Callable, Coroutine, Sequence
from pathlib import Path
from typing import Any, cast
from uuid import UUID

from windvitals.cli.guard import is_loopback
from windvitals.cli.prefect_settings import SERVER_PASSWORD, configured, variable
from windvitals.cli.running import start_server
from windvitals.cli.server import Server
from windvitals.cli.terminal import say
from windvitals.config.errors import ConfigError
from windvitals.config.portfolio import (
    check_portfolio,
    deployment_name,
    read_members,
    site_folders,
)

PASSWORD_SETTING = variable(SERVER_PASSWORD)
NO_SITE = "There is no site to serve."
LOOK_EVERY_S = 3


def serve_sites(
    folders: Sequence[Path],
    host: str,
    port: int,
    verbose: bool,
    portfolio: Path | None = None,
    proxies: Sequence[str] = (),
) -> None:
    """Runs each site at once, which catches up on missed months, and then on its schedule.

    The first folder that holds sites gets a portfolio, unless `portfolio` names another place.
    """
    _require_password_beyond_loopback(host, proxies)
    found = site_folders(folders)
    portfolio = portfolio or next((f / "portfolio" for f in folders if f not in found), None)
    members = read_members(found)
    if portfolio:
        check_portfolio(portfolio, members)
    for member in members:
        if member.mistake:
            _not_served(member.folder, member.mistake)
    if not (sites := {member.folder: member.config for member in members if member.config}):
        raise ConfigError(NO_SITE)
    history = (portfolio or next(iter(sites)) / "out") / "prefect"
    history.mkdir(parents=True, exist_ok=True)
    server = start_server(verbose, lambda: Server(host, port, history, proxies))
    from prefect.deployments import run_deployment
    from prefect.runner import Runner
    from prefect.schedules import Cron
    from prefect.types.entrypoint import EntrypointType

    from windvitals.cli.watching import Watcher
    from windvitals.flows.monthly import monthly

    server.wait()
    # One run at a time, each in its own process: a site that fails takes no other with it.
    runner = Runner(name="windvitals", limit=1)
    served = {}
    for folder, config in sites.items():
        zone = config.site.timezone
        try:
            schedule = Cron(config.run.schedule, timezone="UTC" if zone[0] in "+-" else zone)
        except ValueError:
            _not_served(
                folder,
                f"{folder / 'site.toml'}, run.schedule: '{config.run.schedule}' is not a cron "
                'expression. Write minute, hour, day, month and weekday, as in "0 6 2 * *".',
            )
            continue
        deployment = runner.add_flow(
            monthly,
            name=deployment_name(folder),
            schedule=schedule,
            parameters={"site": str(folder)},
            entrypoint_type=EntrypointType.MODULE_PATH,
        )
        served[cast(UUID, deployment)] = folder, config.site.name
        run_deployment(deployment, timeout=0)  # type: ignore[arg-type]
        say(f"{config.site.name}: runs now, and then at '{config.run.schedule}' ({zone})")
    if not served:
        raise ConfigError(NO_SITE)
    watcher = Watcher(served, found, portfolio)
    say(f"Prefect UI: {server.url.removesuffix('/api')}\nStop with Ctrl-C.")
    asyncio.run(_run_watched(runner.start(), watcher.look))


async def _run_watched(running: Coroutine[Any, Any, None], look: Callable[[], None]) -> None:
    async def watch() -> None:
        told = None
        while True:
            await asyncio.sleep(LOOK_EVERY_S)
            try:
                await asyncio.to_thread(look)
                told = None
            except Exception as error:
                # The schedule must go on, and a lasting fault is told once.
                if told != (told := str(error)):
                    say(f"The last runs are not reported: {error}", "red", stderr=True)

    watching = asyncio.create_task(watch())
    try:
        await running
    finally:
        watching.cancel()


def _require_password_beyond_loopback(host: str, proxies: Sequence[str]) -> None:
    if re.fullmatch(".+:.+", configured(SERVER_PASSWORD) or ""):
        return
    if proxies or not is_loopback(host):
        flag, name = ("--allow-host", proxies[0]) if is_loopback(host) else ("--host", host)
        raise ConfigError(
            f"{flag} {name} would let anyone who can reach it run programs on this machine. "
            f"Set {PASSWORD_SETTING} to USER:PASSWORD, or leave {flag} out."
        )


def _not_served(folder: Path, reason: str) -> None:
    from windvitals.tasks.outputs.messages import send_failure

    message = f"Not served: {reason} Then start serve again."
    for line in filter(None, (message, send_failure(folder, message))):
        say(line, "yellow", stderr=True)
