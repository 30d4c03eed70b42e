"""Keeps the monthly schedule of some sites running."""

import asyncio
import hashlib
import ipaddress
import os
import re
from collections.abc import Sequence
from pathlib import Path

from windvitals.cli.running import start_server
from windvitals.cli.server import Server
from windvitals.cli.terminal import say
from windvitals.config.errors import ConfigError
from windvitals.config.loading import load_site
from windvitals.config.site import SiteConfig

PASSWORD_SETTING = "PREFECT_SERVER_API_AUTH_STRING"
NO_SITE = "There is no site to serve."


def serve_sites(folders: Sequence[Path], host: str, port: int, verbose: bool) -> None:
    """Runs each site at once, which catches up on missed months, and then on its schedule."""
    _require_password_beyond_loopback(host)
    sites = _readable_sites(folders)
    history = next(iter(sites)) / "out" / "prefect"
    history.mkdir(parents=True, exist_ok=True)
    server = start_server(verbose, lambda: Server(host, port, history))
    from prefect.deployments import run_deployment
    from prefect.runner import Runner
    from prefect.schedules import Cron
    from prefect.types.entrypoint import EntrypointType

    from windvitals.flows.monthly import monthly

    server.wait()
    # One run at a time, each in its own process: a site that fails takes no other with it.
    runner = Runner(name="windvitals", limit=1)
    served = 0
    for folder, config in sites.items():
        zone = config.site.timezone
        try:
            schedule = Cron(config.run.schedule, timezone="UTC" if zone[0] in "+-" else zone)
        except ValueError:
            _not_served(
                f"{folder / 'site.toml'}, run.schedule: '{config.run.schedule}' is not a cron "
                'expression. Write minute, hour, day, month and weekday, as in "0 6 2 * *".'
            )
            continue
        served += 1
        deployment = runner.add_flow(
            monthly,
            name=_deployment_name(folder),
            schedule=schedule,
            parameters={"site": str(folder)},
            entrypoint_type=EntrypointType.MODULE_PATH,
        )
        run_deployment(deployment, timeout=0)  # type: ignore[arg-type]
        say(f"{config.site.name}: runs now, and then at '{config.run.schedule}' ({zone})")
    if not served:
        raise ConfigError(NO_SITE)
    say(f"Prefect UI: {server.url.removesuffix('/api')}\nStop with Ctrl-C.")
    asyncio.run(runner.start())


def _require_password_beyond_loopback(host: str) -> None:
    try:
        local = ipaddress.ip_address(host).is_loopback
    except ValueError:
        local = host == "localhost"
    password = os.environ.get(PASSWORD_SETTING, "")
    if not local and not re.fullmatch(".+:.+", password):
        raise ConfigError(
            f"--host {host} would let anyone who can reach it run programs on this machine. "
            f"Set {PASSWORD_SETTING} to USER:PASSWORD, or leave --host out."
        )
    if password:
        os.environ.setdefault("PREFECT_API_AUTH_STRING", password)


def _readable_sites(folders: Sequence[Path]) -> dict[Path, SiteConfig]:
    sites = {}
    for folder in folders:
        try:
            sites[folder] = load_site(folder)
        except ConfigError as error:
            _not_served(error)
    if not sites:
        raise ConfigError(NO_SITE)
    return sites


def _not_served(reason: object) -> None:
    say(f"Not served: {reason}", "yellow", stderr=True)


def _deployment_name(folder: Path) -> str:
    """Two sites may have folders of one name."""
    readable = re.sub(r"[^\w-]+", "-", folder.name)
    return f"{readable}-{hashlib.sha256(os.fsencode(folder)).hexdigest()[:6]}"
