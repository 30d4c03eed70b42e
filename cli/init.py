"""`windvitals init`: inspect exports and write a site.toml for them."""

import glob
import tomllib
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from windvitals.config.errors import ConfigError

if TYPE_CHECKING:
    from windvitals.readers.guessing.plan import Options, Plan

# A rating outside these was typed in MW or W.
RATED_KW = (5, 50_000)
MAX_LISTED_FILES = 20


def init(
    site: Annotated[Path, typer.Argument(help="The site's folder. It is made if need be.")],
    files: Annotated[
        list[Path],
        typer.Argument(
            help="Exports, logs, masts, meters, reanalyses, curves, asset tables, or their folders."
        ),
    ],
    timezone: Annotated[
        str | None,
        typer.Option(help="The clock of stamps without an offset: UTC, Europe/Paris, +01:00."),
    ] = None,
    rated_power_kw: Annotated[
        float | None, typer.Option(help="One turbine's rated power, if no asset table has it.")
    ] = None,
    date_order: Annotated[
        str | None, typer.Option(help="dmy, mdy or ymd, for dates that the files leave open.")
    ] = None,
) -> None:
    """Inspect exports and write a commented site.toml that runs as it is."""
    from pydantic import ValidationError

    from windvitals.config.loading import SITE_FILE
    from windvitals.config.site import SiteConfig
    from windvitals.readers.guessing.plan import plan_site
    from windvitals.readers.guessing.writing import site_toml

    folder = site.expanduser().resolve()
    target = folder / SITE_FILE
    if folder.is_file():
        raise ConfigError(f"{site} is a file. Name the site's folder first, then the exports.")
    exists = ConfigError(f"{target} exists, and init never overwrites. Edit it, or move it away.")
    if target.exists():
        raise exists
    options = _options(timezone, rated_power_kw, date_order)
    try:
        plan = plan_site(folder, _given_files(files, folder), options)
        text = site_toml(plan)
        SiteConfig.model_validate(tomllib.loads(text))
    except ValidationError as error:
        problem = error.errors()[0]
        raise ConfigError(
            f"The files give no valid site.toml ({problem['loc'][-1:]}: {problem['msg']}). "
            "Leave out the file that states this, or write site.toml by hand."
        ) from None
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with target.open("x", encoding="utf-8", errors="replace") as file:
            file.write(text)
    except FileExistsError:
        raise exists from None
    except OSError as error:
        raise ConfigError(
            f"{target}: {error.strerror}. Choose a folder you can write to."
        ) from None
    _print_guesses(plan)
    _say(f"Wrote {target}. Next: windvitals backfill {_quoted(site)}")


def _options(timezone: str | None, rated_power_kw: float | None, order: str | None) -> "Options":
    from windvitals.config.section import parse_zone
    from windvitals.config.sources import DateOrder
    from windvitals.readers.guessing.plan import Options

    try:
        zone = None if timezone is None else parse_zone(timezone)
    except ValueError as error:
        raise ConfigError(f"--timezone: {error}") from None
    if rated_power_kw is not None and not RATED_KW[0] < rated_power_kw <= RATED_KW[1]:
        raise ConfigError(
            f"--rated-power-kw: {rated_power_kw:g} is no turbine's rating in kW. "
            "For 2.05 MW, write 2050."
        )
    orders: dict[str, DateOrder] = {"dmy": "dmy", "mdy": "mdy", "ymd": "ymd"}
    if order is not None and order.lower() not in orders:
        raise ConfigError(f"--date-order: '{order}' is no order. Use dmy, mdy or ymd.")
    return Options(zone, rated_power_kw, orders.get((order or "").lower()))


def _given_files(given: list[Path], site: Path) -> list[Path]:
    """Folders are searched, and patterns expanded, which Windows shells leave undone."""
    from windvitals.readers.formats.archives import DOCUMENTS
    from windvitals.readers.formats.files import is_clutter

    files: set[Path] = set()
    for path in (path.expanduser() for path in given):
        if path.is_dir():
            inner = (p for p in path.rglob("*") if p.suffix.lower() not in DOCUMENTS)
            found = [p for p in inner if not any(map(is_clutter, p.relative_to(path).parts))]
        else:
            found = [path] if path.exists() else list(map(Path, glob.glob(str(path))))  # noqa: PTH207
        if not found:
            raise ConfigError(f"{path}: there is no such file. Check the path.")
        # The folder is resolved but not the name, which may be a link's and name the turbine.
        files |= {p.parent.resolve() / p.name for p in found if p.is_file()}
    usable = [p for p in files if not is_clutter(p.name) and not p.is_relative_to(site / "out")]
    if not usable:
        raise ConfigError(
            f"{given[0]}: no export is there. Hidden files and {site / 'out'} are not read."
        )
    return sorted(usable)


def _quoted(path: Path) -> str:
    return f'"{path}"' if " " in str(path) else str(path)


def _say(line: str = "") -> None:
    """Plain output: a header such as [kW] is no markup, and an old console lacks many letters."""
    import sys

    from windvitals.readers.guessing.writing import printable

    encoding = sys.stdout.encoding or "utf-8"
    typer.echo(printable(line).encode(encoding, "backslashreplace").decode(encoding))


def _print_guesses(plan: "Plan") -> None:
    def row(key: str, value: object, why: str) -> None:
        shown = (
            ", ".join(value[:3]) + ", ..." * (len(value) > 3) if isinstance(value, list) else value
        )
        _say(f"  {key:<22} {shown}" + f"  ({why})" * bool(why))

    for draft in plan.drafts:
        files, turbines = len(draft.files), len(draft.turbines)
        facts = [f"{files} file{'s' * (files > 1)}", draft.hints.format]
        facts.append(f"{turbines} turbine{'s' * (turbines > 1)}" * bool(turbines))
        _say(f"{draft.kind}: {', '.join(filter(None, facts))}")
        for key, setting in draft.settings.items():
            row(key, setting.value, setting.why)
        for key, header in draft.mapping.headers.items():
            row(key, f"<- {header}", f"by {draft.mapping.guesses[key].evidence}")
        for key, setting in draft.units.items():
            row(f"unit of {key}", setting.value, setting.why)
        if draft.rename:
            row("rename", [f"{old} -> {new}" for old, new in draft.rename.items()], "CHECK")
        for remark in draft.remarks:
            _say(f"  {remark}")
    tables = {f"turbine type {name}": draft.settings for name, draft in plan.types.items()}
    for title, settings in (tables | {"site": plan.site}).items():
        _say(f"{title}:")
        for key, setting in settings.items():
            row(key, setting.value, setting.why)
    _say()
    for remark in plan.remarks:
        _say(remark)
    for error in plan.left_out[:MAX_LISTED_FILES]:
        _say(f"Not used: {error}")
    if len(plan.left_out) > MAX_LISTED_FILES:
        _say(f"Not used: {len(plan.left_out) - MAX_LISTED_FILES} more.")
