"""`windvitals explain`: one finding with its proof."""

from pathlib import Path
from typing import Annotated

import typer

from windvitals.cli.terminal import say
from windvitals.config.loading import site_folder


def explain(
    site: Annotated[Path, typer.Argument(metavar="SITE", help="The folder that holds site.toml.")],
    finding_id: Annotated[
        str, typer.Argument(metavar="FINDING_ID", help="As in the report, or the table findings.")
    ],
) -> None:
    """Write one finding's evidence as a printable page, with its records as CSV."""
    from windvitals.tasks.outputs.explain import write_explanation

    page, *records = write_explanation(site_folder(site) / "out", finding_id)
    say(f"Evidence: {page}")
    say(
        f"Records: {records[0]}"
        if records
        else "Records: none, since out/parquet/records lacks them."
    )
