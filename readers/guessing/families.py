"""The mappings of all families of tables, which may depend on each other."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from windvitals.config.errors import InputError
from windvitals.config.signals import REQUIRED_SIGNALS, SIGNALS
from windvitals.readers.guessing.inventory import Entry, Family, Inventory
from windvitals.readers.guessing.kinds import Mapping, UnknownTableError, map_table
from windvitals.readers.guessing.parts import choose_parts, map_part
from windvitals.readers.guessing.plant import map_plant
from windvitals.readers.sources.columns import template_pattern

Outcome = list[Mapping] | UnknownTableError
# Without a hub height, a reanalysis is taken at this one.
PLANT_HEIGHT_M = 100.0


def map_families(
    inventory: Inventory, hub_height_m: float | None, ratings_kw: Sequence[float]
) -> Iterator[tuple[Family, Mapping]]:
    """Each family with each source that it feeds. The others join the inventory's `left_out`."""
    families = inventory.families

    def mapped(family: Family, known: set[str]) -> Outcome:
        try:
            return map_table(family, hub_height_m, ratings_kw, known)
        except UnknownTableError as error:
            return error

    known = {asset.name for assets in inventory.assets.values() for asset in assets}
    outcomes = [mapped(family, known) for family in families]
    # The names that one table gives its turbines show the column that holds them in another.
    if names := {name for outcome in outcomes for m in _scada(outcome) for name in m.turbines}:
        known |= names
        for n, outcome in enumerate(outcomes):
            if any(not mapping.turbines for mapping in _scada(outcome)):
                outcomes[n] = mapped(families[n], known)
    height_m = hub_height_m or PLANT_HEIGHT_M
    for n, family in enumerate(families):
        if not _scada(outcomes[n]) and (plant := map_plant(family, height_m, is_unused=False)):
            outcomes[n] = [plant]
    parts = {n: p for n, f in enumerate(families) if (p := _part(f, outcomes[n], known))}
    whole = [m for n, outcome in enumerate(outcomes) if n not in parts for m in _scada(outcome)]
    chosen = choose_parts(list(parts.values()), whole)
    for n, (family, outcome) in enumerate(zip(families, outcomes, strict=True)):
        if any(parts.get(n) is part for part in chosen):
            outcome = [parts[n]]
        elif n in parts and (isinstance(outcome, UnknownTableError) or outcome[0].partial):
            outcome = _unused_part(parts[n], outcome, is_outdone=bool(chosen))
        if isinstance(outcome, UnknownTableError) and (plant := map_plant(family, height_m, True)):
            outcome = [plant]
        if isinstance(outcome, UnknownTableError):
            inventory.left_out.append(family.refusal or _refusal(family.entries, str(outcome)))
        elif "tag" in outcome[0].headers:
            yield _with_tags(family, outcome[0], inventory)
        else:
            yield from ((family, mapping) for mapping in outcome)


def _scada(outcome: Outcome) -> list[Mapping]:
    return [m for m in outcome if m.kind == "scada"] if isinstance(outcome, list) else []


def _part(family: Family, outcome: Outcome, known: set[str]) -> Mapping | None:
    if isinstance(outcome, list):
        if outcome[0].kind in ("meter", "reanalysis"):
            return None
        if outcome[0].partial:
            return outcome[0]
        # In a file that is named after a signal, a power curve or a remark column means little.
        if outcome[0].kind != "mast" and not family.label:
            return None
        # A list of stops is often called downtime, which is a signal's name too.
        if family.label and family.label.signal not in REQUIRED_SIGNALS and _has_ends(outcome[0]):
            return None
    return map_part(family, known)


def _has_ends(mapping: Mapping) -> bool:
    return bool(mapping.headers.keys() & {"end", "duration", "transition"})


def _unused_part(part: Mapping, outcome: Outcome, is_outdone: bool) -> UnknownTableError:
    held = [signal for signal in REQUIRED_SIGNALS if signal in part.headers]
    if held and is_outdone:
        return UnknownTableError(f"another file gives {held[0]}, or no other has its turbines")
    if isinstance(outcome, UnknownTableError) and not part.label:
        return outcome
    lacking = ["power"] * ("power_kw" not in held) + ["wind speed"] * ("wind_speed_ms" not in held)
    return UnknownTableError(f"no file holds these turbines' measured {' or '.join(lacking)}")


def _refusal(entries: Sequence[Entry], cause: str) -> InputError:
    more = f" (and {len(entries) - 1} more like it)" * (len(entries) > 1)
    remedy = "Export that too, or write this source into site.toml by hand."
    return InputError(entries[0].file, f"{cause}{more}", remedy, entries[0].inside)


def _with_tags(family: Family, mapping: Mapping, inventory: Inventory) -> tuple[Family, Mapping]:
    """Only the tables with a mapped tag. If one lacks the power or wind speed, all are parts."""
    patterns = {s: template_pattern(mapping.headers[s]) for s in SIGNALS if s in mapping.headers}
    held = {
        entry: {s for s, pattern in patterns.items() if any(map(pattern.fullmatch, entry.tags))}
        for entry in family.entries
    }
    # A table without tags could not be read, which the trial will report.
    entries = [entry for entry in held if held[entry] or not entry.tags]
    if others := [entry for entry in held if entry not in entries]:
        inventory.left_out.append(_refusal(others, "none of its tags is a signal that is read"))
    partial = any(own and not own.issuperset(REQUIRED_SIGNALS) for own in held.values())
    return replace(family, entries=entries), replace(mapping, partial=mapping.partial or partial)
