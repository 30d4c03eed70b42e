"""The portfolio's report: one page without scripts, which links to each site's own."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime
from pathlib import Path
from urllib.parse import quote

from windvitals.report.attention import Item
from windvitals.report.page import environment
from windvitals.report.standing import Standing


@dataclass(frozen=True)
class Entry:
    """A site's finding, with what it has cost since it began."""

    site: Standing
    item: Item

    @property
    def value(self) -> float | None:
        lost_kwh, price = self.item.lost_kwh, self.site.price_per_mwh
        return None if lost_kwh is None or price is None else lost_kwh / 1000 * price


@dataclass(frozen=True)
class Group:
    """The sites of one currency, costliest first. Without a currency, energy gives the order."""

    currency: str | None
    sites: Sequence[Standing]

    def total(self, column: str) -> float | None:
        """The sum of one of the sites' figures, where they have it; None if none has."""
        known = [value for s in self.sites if (value := getattr(s.figures, column)) is not None]
        return sum(known) if known else None

    def findings(self, kind: str) -> list[Entry]:
        """The `current` or the `unconfirmed` ones of all its sites, costliest first."""
        entries = [
            Entry(site, item) for site in self.sites for item in getattr(site.attention, kind, ())
        ]
        return sorted(
            entries, key=lambda e: -((e.value if self.currency else e.item.lost_kwh) or 0)
        )


def by_currency(sites: Sequence[Standing]) -> list[Group]:
    """A price without a currency may be in any, so it is added to no other."""

    def currency(site: Standing) -> str | None:
        return None if site.price_per_mwh is None else site.figures.currency

    def cost(site: Standing) -> tuple[bool, float]:
        own = site.figures
        return own.energy_kwh is None, -(
            (own.lost_value or 0) if currency(site) else own.all_lost_kwh
        )

    names = sorted({currency(site) for site in sites}, key=lambda name: (name is None, name))
    return [
        Group(name, sorted((s for s in sites if currency(s) == name), key=cost)) for name in names
    ]


def render_portfolio(
    out: Path, sites: Sequence[Standing], month: date | None, due: date, gone: Sequence[str]
) -> str:
    """The page that will lie in `out`. `gone` names the sites that only the last one had."""
    reaching = [(site, site.reach) for site in sites if site.reach]
    late = [(site, text) for site, reach in reaching if (text := reach.lateness(due))]
    # If all are late, the news is which of them lack even the month that is shown.
    all_late = len(late) == len(reaching) > 1 and month is not None and month < due
    if all_late and month:
        late = [(site, text) for site, reach in reaching if (text := reach.lateness(month))]
    budgeted = [s for s in sites if s.figures.budget_kwh and s.figures.actual_kwh is not None]
    return (
        environment()
        .get_template("portfolio.html")
        .render(
            everything=Group(None, sites),
            budgeted=Group(None, budgeted),
            groups=by_currency([site for site in sites if site.reach]),
            links={site.name: _link(out, site.folder / "out" / "report.html") for site in sites},
            late=late,
            all_late=all_late,
            month=month,
            due=due,
            gone=gone,
            made=datetime.now(UTC),
        )
    )


def _link(out: Path, report: Path) -> str | None:
    if not report.is_file():
        return None
    try:
        return quote(Path(os.path.relpath(report, out)).as_posix())
    except ValueError:
        # On another drive.
        return report.as_uri()
