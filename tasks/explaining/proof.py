"""The last step: completes each finding, and stores its evidence."""

from dataclasses import replace

from windvitals.methods.findings.advice import completed
from windvitals.methods.findings.dating import dated
from windvitals.methods.findings.exhibits import Exhibit, point_rows
from windvitals.methods.findings.finding import Finding
from windvitals.methods.findings.history import turbine_indices
from windvitals.methods.findings.shares import with_shares
from windvitals.methods.findings.tested import tested_series
from windvitals.tasks.engine.analysis import per_site
from windvitals.tasks.engine.tables import Tables
from windvitals.tasks.explaining.charts import usual_exhibits
from windvitals.tasks.explaining.days import CHANGES, Days
from windvitals.tasks.explaining.in_force import settings_in_force
from windvitals.tasks.explaining.inquiry import Inquiry

PROOF_TABLES = {
    f"results.finding_{name}": per_site for name in ("series", "exhibits", "points", "settings")
}
# These describe a loss, but show neither that it is real nor its cause.
BACKGROUND = ("loss_by_load",)


def with_proof(inquiry: Inquiry, findings: list[Finding]) -> list[Finding]:
    """Gives every finding advice, a first month that fits its onset, and its kind's exhibits."""
    findings = [dated(completed(finding)) for finding in _with_series(inquiry, findings)]
    days, tables, proven = Days(inquiry, findings), inquiry.tables, []
    for finding in findings:
        exhibits = _in_order(finding, usual_exhibits(inquiry, days, finding))
        proven.append(with_shares(replace(finding, exhibits=exhibits)))
        _store(tables, proven[-1])
    tables.add_rows("results.finding_settings", settings_in_force(inquiry.run.config))
    return proven


def _in_order(finding: Finding, usual: list[Exhibit]) -> tuple[Exhibit, ...]:
    """What gave the cause, then the usual exhibits that it does not replace, then the rest."""
    keys = {exhibit.key for exhibit in finding.exhibits}
    exhibits = [*finding.exhibits, *(exhibit for exhibit in usual if exhibit.key not in keys)]
    return tuple(sorted(exhibits, key=lambda exhibit: exhibit.key in BACKGROUND))


def _with_series(inquiry: Inquiry, findings: list[Finding]) -> list[Finding]:
    """A change that the detector did not find gets its turbine's series without a fit."""
    lacking = [f for f in findings if f.kind in CHANGES and f.turbine and not f.series]
    names, ids = {f.turbine for f in lacking}, {f.finding_id for f in lacking}
    indices = turbine_indices(inquiry.history) if lacking else []
    series = {own.turbine: tested_series(own) for own in indices if own.turbine in names}
    return [
        replace(f, series=series.get(f.turbine or "", ())) if f.finding_id in ids else f
        for f in findings
    ]


def _store(tables: Tables, finding: Finding) -> None:
    tables.add_rows("results.finding_series", finding.series, finding_id=finding.finding_id)
    for place, exhibit in enumerate(finding.exhibits, start=1):
        key = {"finding_id": finding.finding_id, "exhibit": exhibit.key}
        texts = {n: getattr(exhibit, n) for n in ("title", "caption", "x_label", "y_label")}
        tables.add_rows("results.finding_exhibits", [texts], place=place, **key)
        tables.add_rows("results.finding_points", point_rows(exhibit), **key)
