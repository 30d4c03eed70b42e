"""One finding as a page of its own, with the records behind it."""

import difflib
import hashlib
import math
import re
from collections.abc import Sequence
from pathlib import Path

from windvitals.config.errors import ConfigError
from windvitals.report.attention import Item
from windvitals.report.behind import record_charts, records_behind, write_records
from windvitals.report.evidence import read_charts
from windvitals.report.page import environment
from windvitals.report.period import Period
from windvitals.report.published import Row, open_published

# Leaves room for the site's folder in a Windows path.
MAX_NAME_LENGTH = 60
MAX_SUGGESTIONS = 8


def file_stem(finding_id: str) -> str:
    """A name that every file system takes. A hash of the id keeps apart those that read alike."""
    readable = re.sub(r"[^A-Za-z0-9]+", "-", finding_id)[-MAX_NAME_LENGTH:].strip("-")
    digest = hashlib.sha256(finding_id.encode(errors="replace")).hexdigest()[:8]
    return f"{readable or 'finding'}-{digest}"


def render_finding(out: Path, finding_id: str, records_file: Path) -> str:
    """The HTML of a finding's page. Writes its records to `records_file`, if `out` has any."""
    with open_published(out) as published:
        months = [row.month for row in published.rows("months")]
        period = Period(max(months, default=None), is_latest=True)
        finding = _chosen(published.rows("findings", **period.parameters), finding_id)
        [site], turbines = published.rows("site"), published.rows("turbines", month=period.month)
        turbines.sort(key=lambda row: row.turbine)
        behind = records_behind(published, finding, turbines, months, site.timezone)
        name = f"{file_stem(finding_id)}.csv"
        by_month = published.rows("evidence/months", finding=finding_id)
        terms = [row.term for row in by_month if row.term is not None]
        exhibits = read_charts(published, [finding]).get(finding_id, [])
        page = environment().get_template("finding.html")
        return page.render(
            site=site,
            period=period,
            finding=finding,
            subject=Item(finding.turbine, (finding,)).subject,
            turbine=next((row for row in turbines if row.turbine == finding.turbine), None),
            charts=[*exhibits, *record_charts(published, behind)],
            by_month=by_month,
            level=sum(terms) if terms else None,
            exp=math.exp,
            settings=published.rows("evidence/settings"),
            run=next(iter(published.rows("evidence/run")), None),
            behind=behind,
            written=write_records(published, behind, records_file, name) if behind.files else None,
        )


def _chosen(findings: Sequence[Row], finding_id: str) -> Row:
    by_id = {finding.finding_id: finding for finding in findings}
    if finding_id in by_id:
        return by_id[finding_id]
    if not by_id:
        raise ConfigError(f"There is no finding '{finding_id}': the results have no findings.")
    typed = finding_id.casefold()

    def likeness(known: str) -> tuple[bool, float]:
        folded = known.casefold()
        return typed in folded, difflib.SequenceMatcher(None, typed, folded).ratio()

    near = sorted(by_id, key=likeness, reverse=True)[:MAX_SUGGESTIONS]
    raise ConfigError(
        f"There is no finding '{finding_id}' in the results. The report gives each finding's id "
        "under its evidence. The nearest are:" + "".join(f"\n  {known}" for known in near)
    )
