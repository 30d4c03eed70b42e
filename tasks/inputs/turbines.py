"""The site's turbines, from the names in the data and what site.toml says of them."""

from collections.abc import Collection
from dataclasses import replace

from windvitals.config.errors import InputError
from windvitals.config.notes import Note
from windvitals.config.site import turbine_key
from windvitals.methods.records.density import STANDARD_DENSITY_KGM3
from windvitals.methods.records.turbine import Turbine, natural_order
from windvitals.readers.sources.assets import read_assets
from windvitals.readers.sources.warranted import read_warranted_curve
from windvitals.tasks.engine.run import Run


def site_turbines(run: Run, ids: Collection[int]) -> dict[int, Turbine]:
    """The turbines with these numbers whose type is known, with T2 before T10."""
    config = run.config
    sheets = {name: _data_sheet(run, name) for name in config.turbine_types}
    spelling = {turbine_key(name): name for name in config.turbines}
    positions = _asset_positions(run)
    turbines = {}
    for number, key, found in run.warehouse.rows("load/turbine_names"):
        name = spelling.pop(key, found) if number in ids else None
        if name is None:
            continue
        if (kind := config.type_of(name)) is None:
            message = (
                f"{name} is left out: the site has several turbine types, and it has none. "
                f"Add [turbines.{name}] with its type to site.toml."
            )
            run.note([Note("turbine_type", "error", message)], turbine=name)
            continue
        entry = config.entry_of(name)
        latitude, longitude = entry.latitude, entry.longitude
        if latitude is None or longitude is None:
            latitude, longitude = positions.get(key, (None, None))
        turbines[number] = replace(sheets[kind], name=name, latitude=latitude, longitude=longitude)
    for name in spelling.values():
        message = f"{name} is in site.toml but has no data. Check that the exports spell it so."
        run.note([Note("no_data", "warning", message)], turbine=name)
    return dict(sorted(turbines.items(), key=lambda item: natural_order(item[1].name)))


def _data_sheet(run: Run, name: str) -> Turbine:
    kind = run.config.turbine_types[name]
    density = kind.warranted_density_kgm3 or STANDARD_DENSITY_KGM3
    warranted = None
    if kind.warranted_curve:
        path = run.folder / kind.warranted_curve
        if not path.is_file():
            remedy = f"Correct turbine_types.{name}.warranted_curve in site.toml."
            raise InputError(path, "does not exist", remedy)
        warranted, listed = read_warranted_curve(path, density, kind.rated_power_kw)
        density = listed or density
    return Turbine(
        name="",
        type=name,
        reference_density_kgm3=density,
        warranted=warranted,
        **kind.model_dump(exclude={"warranted_curve", "warranted_density_kgm3"}),
    )


def _asset_positions(run: Run) -> dict[str, tuple[float | None, float | None]]:
    if not run.config.site.asset_table:
        return {}
    path = run.folder / run.config.site.asset_table
    if not path.is_file():
        raise InputError(path, "does not exist", "Correct site.asset_table in site.toml.")
    return {turbine_key(a.name): (a.latitude, a.longitude) for a in read_assets(path)}
