"""What a run prints at its end, from the published tables."""

from collections import namedtuple
from datetime import date
from itertools import count
from pathlib import Path
from typing import Any

import duckdb
from rich.table import Table

from windvitals.cli.checks import check_lines
from windvitals.cli.restated import restated_lines
from windvitals.cli.terminal import console, plain, say, say_indented
from windvitals.report.owner import owner_lines
from windvitals.report.period import Period, choose_period
from windvitals.report.published import Published
from windvitals.report.wording import JOIN
from windvitals.sql import statement

# The report and the tables have the rest.
MAX_FINDINGS = 10
MAX_RANKED = 10
# However many findings go on, this many of the costliest that are over keep their place.
MIN_ENDED = 3
# A day of unknown loss may outweigh whatever is known of a finding.
MIN_UNKNOWN_HOURS = 24

_Month = namedtuple("_Month", "month recorded_hours")


def print_summary(results: Path) -> None:
    """The totals, the last month's ranking, the checks, and then the findings."""
    with duckdb.connect(results, read_only=True) as connection:

        def rows(name: str) -> list[dict[str, Any]]:
            found = connection.sql(statement(f"summary/{name}"))
            return [dict(zip(found.columns, row, strict=True)) for row in found.fetchall()]

        [site] = rows("site")
        _print_totals(site)
        months = [_Month(*row) for row in connection.sql(statement("report/months")).fetchall()]
        period = choose_period(months, None)
        _print_owner(connection, results.parent, period, site["currency"])
        _print_ranking(rows("ranking"), period)
        _print_dynamics(rows("dynamics"))
        _print_restatements(rows("restatements"))
        _print_checks(rows("checks"))
        _print_event_tests(rows("event_tests"))
        if site["energy_mwh"] is not None:
            _print_findings(rows("findings"), site["currency"])


def _print_totals(site: dict[str, Any]) -> None:
    turbines = f"{site['turbines']} turbine{'s' if site['turbines'] != 1 else ''}"
    say(f"\n{site['site']}: {turbines}, {_period(site)}", "bold")
    if site["energy_mwh"] is not None:
        lost = "an unknown amount" if site["lost_mwh"] is None else f"{site['lost_mwh']:,.0f} MWh"
        say(
            f"{site['energy_mwh']:,.0f} MWh made, {lost} lost to known causes. {site['indexed']} "
            f"of {site['turbine_months']} turbine-months have a health index."
        )


def _print_owner(
    connection: duckdb.DuckDBPyConnection, out: Path, period: Period, currency: str
) -> None:
    analyses = {name for (name,) in connection.sql(statement("report/analyses")).fetchall()}
    if lines := list(owner_lines(Published(connection, out), period, currency, analyses)):
        say(f"\n{period.month:%Y-%m}, for the owner", "bold")
    for title, line in lines:
        say(f"- {title}: {line}".replace(JOIN, " "))


def _print_ranking(ranking: list[dict[str, Any]], reported: Period) -> None:
    if not ranking:
        return
    say(f"\n{ranking[0]['month']:%Y-%m}, weakest first (a ratio of 1.000 is as expected)", "bold")
    if reported.month and reported.month != ranking[0]["month"]:
        say(_other_month(ranking[0]["month"], reported.month))
    headers = ("Against fleet", "Against curve", "Availability", "MWh", "MWh lost")
    table = Table("Turbine", box=None, pad_edge=False)
    for header in headers:
        table.add_column(header, justify="right")
    for row in ranking[:MAX_RANKED]:
        table.add_row(
            plain(row["turbine"]),
            _shown(row["fleet_ratio"], ".3f"),
            _shown(row["energy_ratio"], ".3f", row["status"].replace("_", " ")),
            _shown(row["time_availability"], ".1%"),
            _shown(row["energy_mwh"], ",.0f"),
            _shown(row["lost_mwh"], ",.1f"),
        )
    console().print(table)
    if len(ranking) > MAX_RANKED:
        say(f"and {len(ranking) - MAX_RANKED} more in health_index")


def _other_month(ranked: date, reported: date) -> str:
    if ranked < reported:
        return f"The report is on {reported:%Y-%m}, in which no turbine has a health index."
    return f"The report is on {reported:%Y-%m}, since {ranked:%Y-%m} has only a few records so far."


def _print_dynamics(months: list[dict[str, Any]]) -> None:
    if months:
        say("\nDynamic power curves, each turbine's latest", "bold")
    for row in months[:MAX_RANKED]:
        found = row["status"].replace("_", " ")
        if row["status"] == "ok":
            found = (
                f"area {row['area_ratio']:.3f} of the {row['reference']} curve, relaxation "
                f"{row['relaxation_per_s']:.2f} per second, from {row['hours']:,.0f} hours"
            )
        say(f"{row['turbine']} {row['month']:%Y-%m}: {found}")


def _print_restatements(restated: list[dict[str, Any]]) -> None:
    if restated:
        say("\nPublished figures that changed (all are in the table restatements)", "bold")
    for line in restated_lines(restated):
        say(f"- {line}")


def _print_checks(notes: list[dict[str, Any]]) -> None:
    if notes:
        say("\nData quality (every note is in the table data_quality)", "bold")
    for line in check_lines(notes):
        say(f"- {line}")


def _print_event_tests(tests: list[dict[str, Any]]) -> None:
    if tests:
        say("\nUpgrades and repairs, latest first (all are in the table event_tests)", "bold")
    for row in tests[:MAX_RANKED]:
        doubt = ", unconfirmed" * _is_unconfirmed(row)
        say(f"- {row['turbine']}: {row['event']}, {row['event_date']}{doubt}")
        say_indented(row["verdict"], "dim")


def _print_findings(findings: list[dict[str, Any]], currency: str) -> None:
    """Separate lists, so that costly findings push no doubt or sensor fault out of sight."""
    known = [row for row in findings if row["acknowledged_by"]]
    sensors = [row for row in findings if row["kind"] == "sensor_fault" and row not in known]
    others = [row for row in findings if row["kind"] != "sensor_fault" and row not in known]
    lists = {
        "Findings, costliest first": [row for row in others if not _is_unconfirmed(row)],
        "Unconfirmed findings, in no total": [row for row in others if _is_unconfirmed(row)],
        "Sensor faults, which lose no energy": sorted(sensors, key=_is_unconfirmed),
        "Acknowledged in the journal": known,
    }
    if not findings:
        say("\nNo findings.", "bold")
    numbers = count(1)
    for title, rows in lists.items():
        if rows:
            say(f"\n{title}", "bold")
        shown = _chosen(rows)
        for row in shown:
            say(f"{next(numbers)}. {_finding_line(row, currency)}")
            _print_details(row)
        if len(rows) > len(shown):
            pressing = sum(map(_is_pressing, rows)) - sum(map(_is_pressing, shown))
            among = f", {pressing} of them ongoing or of unknown loss" * bool(pressing)
            say(f"and {len(rows) - len(shown)} more in the report{among}")
    if findings:
        say("\nFor a finding's evidence on one page: windvitals explain SITE ID")


def _print_details(row: dict[str, Any]) -> None:
    rule = (row["suggested_rule"] or "").strip()
    if row["acknowledged_by"]:
        say(f"   Note: {row['acknowledged_by']}")
    else:
        say_indented(row["evidence"], "dim")
        if advice := (row["advice"] or "").strip().removesuffix(rule).strip():
            say_indented(f"What to do: {advice}")
        for line in rule.splitlines():
            say(f"   {line}")
    say(f"   ID: {row['finding_id']}", "dim")


def _chosen(rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """The findings that get a place, in their order. The pressing ones have the first claim."""
    pressing = [row for row in rows if _is_pressing(row)][:MAX_FINDINGS]
    ended = [row for row in rows if not _is_pressing(row)]
    chosen = pressing + ended[: max(MAX_FINDINGS - len(pressing), MIN_ENDED)]
    return [row for row in rows if row in chosen]


def _is_pressing(row: dict[str, Any]) -> bool:
    """Whether its known loss says too little of it. A gap in the data claims no loss."""
    is_unknown = row["lost_kwh"] is None and row["kind"] != "data_gap"
    return bool(row["ongoing"] or is_unknown or row["unknown_hours"] >= MIN_UNKNOWN_HOURS)


def _finding_line(row: dict[str, Any], currency: str) -> str:
    signal, up_to = row["signal"] or "", "up to " * _is_unconfirmed(row)
    subject = row["turbine"] or ("Mast" if signal.startswith("mast_") else "Whole farm")
    facts = [row["kind"] + f" ({signal})" * bool(signal)]
    facts.append(_period(row))
    facts += ["ongoing"] * bool(row["ongoing"]) + ["unconfirmed"] * _is_unconfirmed(row)
    facts += [f"cause {row['cause']}"] * (row["cause"] not in (None, "anemometer"))
    if row["size_pct"] is not None:
        facts.append(f"{row['size_pct']:+z.1f} %")
    if row["lost_kwh"]:
        word = "lost" if row["lost_kwh"] > 0 else "gained"
        facts.append(f"{up_to}{abs(row['lost_kwh']) / 1000:,.1f} MWh {word}")
        if row["lost_value"]:
            facts[-1] += f" ({up_to}{abs(row['lost_value']):,.0f} {currency}".rstrip() + ")"
    if row["unknown_hours"] >= 1:
        facts.append(f"loss unknown for {row['unknown_hours']:,.0f} h")
    return f"{subject}: {', '.join(facts)}"


def _is_unconfirmed(row: dict[str, Any]) -> bool:
    return bool(row["certainty"] == "unconfirmed")


def _period(row: dict[str, Any]) -> str:
    ends = dict.fromkeys(f"{row[end]:%Y-%m}" for end in ("first_month", "last_month") if row[end])
    if onset := row.get("onset_date"):
        return f"{onset} to {row['last_month']:%Y-%m}" if len(ends) > 1 else f"from {onset}"
    return " to ".join(ends) or "no month yet"


def _shown(value: float | None, style: str, unknown: str = "unknown") -> str:
    return unknown if value is None else format(value, style)
