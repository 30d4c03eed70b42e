"""Puts a finding's page and records in place. Like the report, it needs no Prefect."""

from pathlib import Path
from tempfile import TemporaryDirectory

from windvitals.config.errors import ConfigError, WindvitalsError
from windvitals.report.explanation import file_stem, render_finding
from windvitals.warehouse.publishing import RESULTS_FILE, put_in_place

FOLDER = "evidence"


def write_explanation(out: Path, finding_id: str) -> list[Path]:
    """Writes the page, and the CSV file if `out` has the records. Returns them in that order."""
    if not (out / RESULTS_FILE).is_file():
        raise ConfigError(
            f"{out / RESULTS_FILE} does not exist. Run `windvitals backfill` on the site first."
        )
    with TemporaryDirectory(dir=out, prefix=f".{FOLDER}-") as folder:
        page, records = (Path(folder, file_stem(finding_id) + end) for end in (".html", ".csv"))
        page.write_text(render_finding(out, finding_id, records), encoding="utf-8")
        (out / FOLDER).mkdir(exist_ok=True)
        drafts = [draft for draft in (page, records) if draft.exists()]
        # The records first, so that no page vouches for a file that is not there.
        for draft in reversed(drafts):
            if held := put_in_place(draft, out / FOLDER / draft.name):
                raise WindvitalsError(held)
    return [out / FOLDER / draft.name for draft in drafts]
