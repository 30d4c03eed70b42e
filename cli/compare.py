"""`windvitals compare`: a before-and-after test from the published records."""

from pathlib import Path
from typing import Annotated

import typer

from windvitals.config.loading import load_site, site_folder


def compare(
    site: Annotated[Path, typer.Argument(metavar="SITE", help="The folder that holds site.toml.")],
    turbines: Annotated[
        list[str],
        typer.Option("--turbine", metavar="T", help="The turbine worked on. Repeat for several."),
    ],
    day: Annotated[
        str, typer.Option("--date", metavar="YYYY-MM-DD", help="The day on which the work began.")
    ],
    until: Annotated[
        str | None, typer.Option(metavar="YYYY-MM-DD", help="Its last day, if it took longer.")
    ] = None,
    references: Annotated[
        list[str] | None,
        typer.Option("--reference", metavar="T", help="Repeatable. Default: chosen automatically."),
    ] = None,
    toggle: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The periods in which an upgrade was on.")
    ] = None,
    repair: Annotated[
        bool, typer.Option("--repair", help="Compare with the time of the fault that it ended.")
    ] = False,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print the tables' rows, with placebos and bins.")
    ] = False,
    verbose: Annotated[bool, typer.Option("--verbose", "-v", help="Show tracebacks.")] = False,
) -> None:
    """Measure what work on a turbine did to its annual energy. Nothing is changed."""
    from windvitals.cli.compared import print_json, print_tests
    from windvitals.tasks.comparing.question import answer

    folder = site_folder(site)
    config = load_site(folder)
    # A file is looked for where the command is typed, and then in the site's folder.
    file = str(toggle.absolute() if toggle.is_file() else toggle) if toggle else None
    asked = {"turbines": turbines, "date": day, "until": until, "references": references}
    asked |= {"toggle": file, "kind": "repair" if repair else None}
    rows = answer(folder, config, {key: value for key, value in asked.items() if value})
    if as_json:
        print_json(rows)
    else:
        print_tests(rows, config.site.currency)
