"""Sends news of a site to the address in its site.toml, through Apprise. It needs no Prefect."""

import logging
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from windvitals.config.errors import ConfigError
from windvitals.config.loading import notify_settings
from windvitals.config.notify import NotifySettings
from windvitals.config.section import parse_month
from windvitals.config.site import SiteConfig, SiteFacts
from windvitals.report.wording import counted, energy, months_name, number, words

# More would not be read, and some services cut a message short.
MAX_LINES = 15


def send(settings: NotifySettings, title: str, lines: Sequence[str], kind: str) -> str | None:
    """Gives the reason if the message did not get through. `kind` is warning or failure."""
    if not settings.url:
        return None
    import apprise

    # Its log quotes addresses, secrets and all.
    logging.getLogger("apprise").disabled = True
    more = [f"and {len(lines) - MAX_LINES} more"] * (len(lines) > MAX_LINES)
    body, receiver = "\n".join([*lines[:MAX_LINES], *more]), apprise.Apprise()
    try:
        address = settings.address()
    except ConfigError as error:
        return _not_sent(title, str(error))
    # Apprise knows the web addresses of Slack, Teams and the like. Any other gets JSON.
    if not (receiver.add(address) or receiver.add(re.sub("^http", "json", address))):
        return _not_sent(title, "Apprise knows no such address. Correct it")
    how = {"notify_type": apprise.NotifyType(kind), "body_format": apprise.NotifyFormat.TEXT}
    if not receiver.notify(body, f"windvitals: {title}", **how):  # type: ignore[arg-type]
        return _not_sent(title, "it was refused, or nothing answers there. Check it and its secret")
    return None


def send_failure(folder: Path, message: str) -> str | None:
    """Works even if the rest of site.toml is what failed."""
    name, settings = notify_settings(folder)
    return send(settings, f"{name} failed", [message], "failure")


def send_findings(config: SiteConfig, findings: Sequence[Mapping[str, Any]]) -> str | None:
    """A line for each of the announced findings."""
    title = f"{config.site.name} has {counted(len(findings), 'new finding')}"
    return send(config.notify, title, [_line(one, config.site) for one in findings], "warning")


def _line(finding: Mapping[str, Any], site: SiteFacts) -> str:
    in_doubt = finding["certainty"] == "unconfirmed"
    kind = "unconfirmed " * in_doubt + words(finding["kind"])
    kind += f" ({finding['signal']})" if finding["signal"] else ""
    when = months_name(*(parse_month(finding[end]) for end in ("first_month", "last_month")))
    line = f"{finding['turbine'] or 'The site'}: {kind}, {when}"
    if lost_kwh := finding["up_to_kwh" if in_doubt else "lost_kwh"]:
        line += f", {'up to ' * in_doubt}{energy(abs(lost_kwh))}"
        line += " lost" if lost_kwh > 0 else " gained"
        if site.price_per_mwh:
            value = number(abs(lost_kwh) / 1000 * site.price_per_mwh)
            line += f" ({value} {site.currency})" if site.currency else f" (worth {value})"
    return f"{line}. [{finding['finding_id']}]"


def _not_sent(title: str, reason: str) -> str:
    return f"'{title}' was not sent to notify.url of site.toml: {reason}."
