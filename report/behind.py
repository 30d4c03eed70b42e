"""The 10-minute records behind a finding: which they are, their charts, and their CSV file."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from windvitals.report.evidence import Chart, Series
from windvitals.report.published import Parameter, Published, Row
from windvitals.report.wording import day_name

# The causes in `energy_loss` that a kind of finding is about.
LOSS_CAUSES = {
    "downtime": ["alarm", "stopped"],
    "derating": ["derated"],
    "icing": ["icing"],
    "data_gap": [],
}
# Enough of each group to show the cloud's shape, and few enough to print.
SCATTER_RECORDS = 1500
DAYS_BEFORE, DAYS_AFTER = 2, 5
# A year on each side of the onset has every season.
SCATTER_MONTHS = 12
# A spreadsheet holds 1,048,576 rows, and a turbine has up to 4,470 in a month.
MAX_TURBINE_MONTHS = 234
# However large the farm, the file shows a month before the finding and its first.
MIN_MONTHS = 2


@dataclass(frozen=True)
class Behind:
    """The finding's turbine and those it was held against, and the months' Parquet files.

    `lacking` are the months whose file is not there. `is_cut` says that months were left out for
    the size of the CSV file.
    """

    finding: Row
    zone: str
    turbines: list[str]
    files: dict[date, str]
    lacking: list[date]
    is_cut: bool = False

    @property
    def parameters(self) -> dict[str, Parameter]:
        return {
            "turbine": self.finding.turbine or "",
            "is_farm": self.finding.turbine is None,
            "turbines": self.turbines,
            "zone": self.zone,
            "onset": self.finding.onset_date or self.finding.first_month,
            "last": self.finding.last_month,
            "files": list(self.files.values()),
        }

    def files_near(self, before: int, after: int) -> list[str]:
        """Those from so many months before the first to so many after it."""
        first = self.finding.first_month
        return [f for month, f in self.files.items() if -before <= _apart(first, month) <= after]


@dataclass(frozen=True)
class Written:
    """A CSV file of records."""

    name: str
    records: int
    sha256: str


def records_behind(
    published: Published, finding: Row, turbines: Sequence[Row], months: Sequence[date], zone: str
) -> Behind:
    """All `months` for a change in performance, since its size rests on them all.

    Any other finding has its own months, and one on each side. Where those are too many for a
    spreadsheet, the months nearest to the first are kept.
    """
    if finding.kind in (*LOSS_CAUSES, "sensor_fault"):
        first, last = finding.first_month, finding.last_month
        months = [m for m in months if _apart(first, m) >= -1 and _apart(last, m) <= 1]
    names = [row.turbine for row in turbines]
    if finding.turbine is not None:
        listed = next((row.neighbours for row in turbines if row.turbine == finding.turbine), None)
        names = [n for n in names if n == finding.turbine or f", {n}, " in f", {listed or ''}, "]
    most = max(MAX_TURBINE_MONTHS // max(len(names), 1), MIN_MONTHS)
    kept = sorted(sorted(months, key=lambda month: abs(_apart(finding.first_month, month)))[:most])
    files = published.record_files(kept)
    lacking = [month for month in kept if month not in files]
    return Behind(finding, zone, names, files, lacking, is_cut=len(kept) < len(months))


def record_charts(published: Published, behind: Behind) -> list[Chart]:
    """The days around the onset of a stop, cap, ice or gap, and a sample of the records."""
    kind, charts = behind.finding.kind, []
    if kind in LOSS_CAUSES and behind.finding.onset_date and behind.files_near(1, 1):
        charts += _timeline(published, behind)
    if kind not in ("data_gap", "sensor_fault") and behind.finding.turbine is not None:
        charts += _scatter(published, behind)
    return charts


def write_records(published: Published, behind: Behind, file: Path, name: str) -> Written:
    """Writes the records to `file`, which will go by `name`."""
    [(count,)] = published.rows("evidence/write_records", file=str(file), **behind.parameters)
    with file.open("rb") as content:
        return Written(name, count, hashlib.file_digest(content, "sha256").hexdigest())


def _timeline(published: Published, behind: Behind) -> list[Chart]:
    given = behind.parameters | {"files": behind.files_near(1, 1)}
    rows = published.rows(
        "evidence/timeline", days_before=DAYS_BEFORE, days_after=DAYS_AFTER, **given
    )
    x = [row.x for row in rows]
    lines = [
        Series("Its neighbours", "reference", "line", x, [row.others_kw for row in rows]),
        Series("Possible", "before", "line", x, [row.possible_kw for row in rows]),
        Series("Made", "own", "line", x, [row.made_kw for row in rows]),
    ]
    if behind.finding.kind == "data_gap":
        del lines[1]
    if not (lines := [line for line in lines if any(y is not None for y in line.y)]):
        return []
    who = "" if behind.finding.turbine else " of the mean turbine"
    caption = (
        f"Hourly means{who}. The shaded day is {day_name(behind.finding.onset_date)}. A line "
        "breaks where there is no usable record."
    )
    series = [*lines, Series("", "shaded", "bars", [0], [1])]
    x_label = "Time from the start of that day (days)"
    return [Chart("The power when it began", caption, x_label, "Power (kW)", series)]


def _scatter(published: Published, behind: Behind) -> list[Chart]:
    finding = behind.finding
    causes = LOSS_CAUSES.get(finding.kind, [])
    after = min(_apart(finding.first_month, finding.last_month), SCATTER_MONTHS)
    if not (files := behind.files_near(0 if causes else SCATTER_MONTHS, after)):
        return []
    given = behind.parameters | {"files": files}
    rows = published.rows("evidence/scatter", causes=causes, most=SCATTER_RECORDS, **given)
    names = ("Running as usual", "Counted as lost") if causes else ("Before", "After")
    series = [
        Series(names[row.is_marked], ("before", "after")[row.is_marked], "points", row.x, row.y)
        for row in rows
    ]
    if len(series) < 2:
        return []
    caption = f"A random sample of up to {SCATTER_RECORDS:,} of each, from the records' file."
    x_label = "Wind speed at the reference air density (m/s)"
    return [Chart("The 10-minute records", caption, x_label, "Power (kW)", series)]


def _apart(first: date, month: date) -> int:
    return (month.year - first.year) * 12 + month.month - first.month
