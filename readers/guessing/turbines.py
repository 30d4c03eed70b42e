"""The site's turbine types and elevation, from the options, the asset table and the data."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from windvitals.config.errors import ConfigError
from windvitals.config.signals import REQUIRED_SIGNALS, SLOT_S
from windvitals.methods.records.arrays import FloatArray
from windvitals.readers.formats.layout import plain
from windvitals.readers.guessing.drafts import Draft, Setting
from windvitals.readers.guessing.inventory import Inventory
from windvitals.readers.guessing.patterns import written_path
from windvitals.readers.sources.assets import MW_BELOW, W_ABOVE, Asset
from windvitals.readers.sources.warranted import TOP_OF_RATED, ListedCurve
from windvitals.readers.values.units import convert, evident_unit, stated_unit

# Every turbine is at its rating in this wind, and this many records show it.
FULL_LOAD_MS, FULL_LOAD_RECORDS = 13.0, 5
# The standard atmosphere.
SEA_LEVEL_HPA, LAPSE_PER_M, PRESSURE_EXPONENT = 1013.25, 2.2557e-5, 5.25588
DRY_AIR_J_PER_KG_K = 287.05


@dataclass
class TypeDraft:
    """A [turbine_types] table, and the listed turbines that are of it."""

    rated_power_kw: float
    settings: dict[str, Setting]
    turbines: list[str] = field(default_factory=list)


def draft_types(
    inventory: Inventory, assets: Sequence[Asset], drafts: Sequence[Draft], given_kw: float | None
) -> dict[str, TypeDraft]:
    """A type for each rating in the asset table, or else one for the whole site."""
    groups: dict[tuple[str | None, float | None], list[Asset]] = {}
    for asset in assets:
        if asset.rated_power_kw:
            groups.setdefault((asset.model, asset.rated_power_kw), []).append(asset)
    if len(groups) > 1:
        types = {}
        for (model, rating_kw), members in groups.items():
            is_unique = model and sum(other == model for other, _ in groups) == 1
            name = model if model and is_unique else f"{model or 'type'} {rating_kw:g}"
            types[name] = _type(Setting(rating_kw, "from the asset table"), members)
        return types
    if given_kw:
        rating = Setting(given_kw)
    elif groups:
        rating = Setting(next(iter(groups))[1], "from the asset table")
    else:
        rating = _rating_from_files(inventory, drafts)
    models = [asset.model for asset in assets] + [draft.hints.turbine_type for draft in drafts]
    return {next(filter(None, models), "default"): _type(rating, assets)}


def add_curves(
    types: dict[str, TypeDraft], inventory: Inventory, density_kgm3: float, site: Path
) -> list[str]:
    """Give each type the one curve that is nearest to its rating. Returns remarks."""
    used = set()
    for name, draft in types.items():
        misfit = {
            p: abs(_top_kw(c) / draft.rated_power_kw - 1) for p, c in inventory.curves.items()
        }
        fitting = [path for path in misfit if misfit[path] <= TOP_OF_RATED[1] - 1]
        if not fitting:
            continue
        path = min(fitting, key=lambda p: (plain(name) not in plain(p.name), misfit[p]))
        if len(types) > 1 and misfit[path] > 0.03 and plain(name) not in plain(path.name):
            continue
        used.add(path)
        draft.settings["warranted_curve"] = Setting(written_path(path, site))
        if listed := [c.density_kgm3 for c in inventory.curves[path] if c.density_kgm3]:
            nearest = min(listed, key=lambda density: abs(density - density_kgm3))
            why = f"the file's nearest to the site's {density_kgm3:.2f} kg/m³"
            draft.settings["warranted_density_kgm3"] = Setting(nearest, why)
    return [
        f"{path} is a power curve up to {_top_kw(curves):g} kW, but was given to no turbine type."
        for path, curves in inventory.curves.items()
        if path not in used
    ]


def elevation_of(assets: Sequence[Asset], drafts: Sequence[Draft]) -> Setting | None:
    """The site's height above sea level, where anything tells it."""
    listed = [asset.elevation_m for asset in assets if asset.elevation_m is not None]
    if listed and -500 <= (median := round(float(np.median(listed)))) <= 6000:
        return Setting(median, "from the asset table")
    for draft in drafts:
        if draft.hints.elevation_m:
            return Setting(draft.hints.elevation_m, f"from the {draft.hints.format} preamble")
    if pressure_hpa := _typical("pressure_hpa", drafts):
        height_m = (1 - (pressure_hpa / SEA_LEVEL_HPA) ** (1 / PRESSURE_EXPONENT)) / LAPSE_PER_M
        why = f"estimated from a pressure of {pressure_hpa:.0f} hPa"
        return Setting(int(np.clip(round(height_m, -1), 0, 6000)), why)
    return None


def site_density_kgm3(drafts: Sequence[Draft], elevation_m: float) -> float:
    """The usual air density, well enough to choose among a file's curves."""
    if measured := _typical("air_density_kgm3", drafts):
        return measured
    standard_hpa = SEA_LEVEL_HPA * (1 - LAPSE_PER_M * elevation_m) ** PRESSURE_EXPONENT
    temperature_c = _typical("temperature_c", drafts)
    kelvin = 273.15 + (15 if temperature_c is None else temperature_c)
    return 100 * (_typical("pressure_hpa", drafts) or standard_hpa) / DRY_AIR_J_PER_KG_K / kelvin


def match_names(names: Collection[str], known: Collection[str]) -> dict[str, str]:
    """For names that are not known, the known one with the same letters or last number."""

    def letters(name: str) -> str:
        return re.sub(r"[\W_]|(?<!\d)0+(?=\d)", "", plain(name))

    def number(name: str) -> str:
        return str([int(digits) for digits in re.findall(r"\d+", name)][-1:] or name)

    spelled = set(map(plain, known))
    free = [name for name in known if plain(name) not in set(map(plain, names))]
    matched = {}
    for name in sorted(name for name in names if plain(name) not in spelled):
        for key in (letters, number):
            same = [other for other in free if key(other) == key(name)]
            if len(same) == 1 and sum(key(other) == key(name) for other in names) == 1:
                matched[name] = same[0]
                break
    return matched


def _type(rating: Setting, assets: Sequence[Asset]) -> TypeDraft:
    settings = {"rated_power_kw": rating}
    for key in ("hub_height_m", "rotor_diameter_m"):
        if values := [getattr(asset, key) for asset in assets if getattr(asset, key)]:
            settings[key] = Setting(float(np.median(values)), "from the asset table")
    return TypeDraft(float(str(rating.value)), settings, [asset.name for asset in assets])


def _in_kw(rating: float) -> float:
    return rating * (1e3 if rating < MW_BELOW else 1e-3 if rating > W_ABOVE else 1)


def _top_kw(curves: Sequence[ListedCurve]) -> float:
    return _in_kw(max(float(curve.power.max()) for curve in curves))


def _rating_from_files(inventory: Inventory, drafts: Sequence[Draft]) -> Setting:
    if len(inventory.curves) == 1:
        (curves,) = inventory.curves.values()
        return Setting(_top_kw(curves), "the top of the power curve")
    for draft in drafts:
        if draft.kind == "scada" and draft.mapping.guesses.keys() >= set(REQUIRED_SIGNALS):
            power, wind_ms = (_sampled(key, draft) for key in ("power_kw", "wind_speed_ms"))
            full = power[(wind_ms >= FULL_LOAD_MS) & (power > 0)]
            if len(full) >= FULL_LOAD_RECORDS:
                rating_kw = float(f"{_in_kw(float(np.quantile(full, 0.75))):.3g}")
                return Setting(rating_kw, "CHECK against the nameplate: estimated in strong wind")
    raise ConfigError(
        "The files do not show the turbines' rated power. Give it with --rated-power-kw."
    )


def _sampled(signal: str, draft: Draft) -> FloatArray:
    column = draft.mapping.guesses[signal].column
    unit = evident_unit(signal, column.values, stated_unit(signal, column.header, column.unit_row))
    return convert(column.numbers, unit, SLOT_S, 0)


def _typical(signal: str, drafts: Sequence[Draft]) -> float | None:
    for draft in drafts:
        if signal in draft.mapping.guesses and draft.mapping.guesses[signal].column.values.size:
            return float(np.nanmedian(_sampled(signal, draft)))
    return None
