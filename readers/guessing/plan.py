"""From a heap of files to everything that their site.toml has to say."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from tempfile import TemporaryDirectory

from windvitals.config.errors import InputError
from windvitals.config.signals import REQUIRED_SIGNALS, SLOT_S
from windvitals.config.sources import DateOrder
from windvitals.readers.formats.layout import plain
from windvitals.readers.formats.preamble import header_zone
from windvitals.readers.guessing import words
from windvitals.readers.guessing.codes import list_codes
from windvitals.readers.guessing.drafts import Draft, Setting, draft_sources
from windvitals.readers.guessing.inventory import take_inventory
from windvitals.readers.guessing.patterns import written_path
from windvitals.readers.guessing.trial import Span, Trial, try_draft
from windvitals.readers.guessing.turbines import (
    TypeDraft,
    add_curves,
    draft_types,
    elevation_of,
    match_names,
    site_density_kgm3,
)
from windvitals.readers.sources.assets import Asset

# Data this fine shows a turbine's dynamics.
HIGH_FREQUENCY_S = 10


@dataclass(frozen=True)
class Options:
    """What the user said on the command line."""

    timezone: str | None = None
    rated_power_kw: float | None = None
    date_order: DateOrder | None = None


@dataclass
class Plan:
    """A site.toml before it is written, and the files that it leaves out."""

    site: dict[str, Setting]
    types: dict[str, TypeDraft]
    drafts: list[Draft]
    left_out: list[InputError]
    turbines: dict[str, dict[str, object]] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)


def plan_site(site: Path, files: Sequence[Path], options: Options) -> Plan:
    """Inspect the files. Raises what the user has to answer, or why no file is of use."""
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        inventory = take_inventory(files, Path(folder))
        # The table with most positions comes first, and has the last word on each turbine.
        tables = sorted(inventory.assets.items(), key=lambda item: -_located(item[1]))
        assets = list({plain(a.name): a for _, table in tables[::-1] for a in table}.values())
        hub_height_m = next(filter(None, (asset.hub_height_m for asset in assets)), None)
        given_kw = [options.rated_power_kw, *(asset.rated_power_kw for asset in assets)]
        drafts = draft_sources(inventory, site, hub_height_m, sorted(set(filter(None, given_kw))))
        if not (drafts or inventory.assets or inventory.curves):
            raise _first_refusal(inventory.left_out, files)
        types = draft_types(inventory, assets, drafts, options.rated_power_kw)
        for draft in drafts:
            _set_clock(draft, assets, options)
        ratings_kw = [draft.rated_power_kw for draft in types.values()]
        drafts = _tried(drafts, ratings_kw, Path(folder), inventory.left_out)
    stated = [
        d.settings["timezone"].value
        for d in drafts
        if "timezone" in d.settings and d.kind != "reanalysis"
    ]
    zone = Setting(options.timezone or next(iter(stated), "UTC"), "where calendar months begin")
    facts = {"name": Setting(site.name or "site"), "timezone": zone}
    plan = Plan(facts, types, drafts, inventory.left_out)
    if elevation := elevation_of(assets, drafts):
        facts["elevation_m"] = elevation
    else:
        plan.remarks.append(
            "CHECK: no file tells the site's elevation. Set elevation_m under [site]: without it "
            "or an air density, a turbine can hardly fail its warranty."
        )
    if tables and _located(tables[0][1]):
        facts["asset_table"] = Setting(written_path(tables[0][0], site), "the turbines' positions")
    density_kgm3 = site_density_kgm3(drafts, float(str(elevation.value)) if elevation else 0)
    plan.remarks += add_curves(types, inventory, density_kgm3, site)
    _join_parts(drafts)
    _join_names(plan, assets)
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        list_codes(drafts, ratings_kw, Path(folder))
    if not any(draft.kind == "scada" for draft in drafts):
        plan.remarks.append(
            "No file holds a turbine's power and wind speed: add a [[scada]] source."
        )
    return plan


def _located(assets: Sequence[Asset]) -> int:
    return sum(asset.latitude is not None for asset in assets)


def _first_refusal(refusals: Sequence[InputError], files: Sequence[Path]) -> InputError:
    return refusals[0] if refusals else InputError(files[0], "it holds no table", "Name an export.")


def _set_clock(draft: Draft, assets: Sequence[Asset], options: Options) -> None:
    """What a file or its metadata states goes before --timezone, which is for the others."""
    header = draft.mapping.headers.get("time") or draft.mapping.headers.get("start", "")
    listed = assets if draft.kind == "scada" else ()
    zones, stamps = {asset.timezone for asset in listed}, {asset.stamp for asset in listed}
    own = header_zone(header) or draft.hints.timezone
    if stated := own or (zones.pop() if len(zones) == 1 else None):
        why = f"as the {'file' if own else 'asset table'} states"
        if options.timezone not in (None, stated):
            why = f"CHECK: {why}, although --timezone is {options.timezone}"
        draft.settings["timezone"] = Setting(stated, why)
    elif draft.kind == "reanalysis":
        draft.settings["timezone"] = Setting("UTC", "as reanalyses are published")
    elif options.timezone:
        draft.settings["timezone"] = Setting(options.timezone, "for stamps that carry no offset")
    if options.date_order:
        draft.settings["date_order"] = Setting(options.date_order)
    if draft.kind in ("alarms", "reanalysis"):
        return
    if draft.hints.stamp:
        stamp = Setting(draft.hints.stamp, f"of the interval, as in {draft.hints.format} files")
    elif len(stamps) == 1 and None not in stamps:
        stamp = Setting(stamps.pop(), "of the interval, as the asset table states")
    elif words.says(r"\bend(e|ing)?\b|\bfin\b|\bbis\b", header):
        stamp = Setting("end", "of the interval, as the header says")
    else:
        stamp = Setting("start", 'assumed; "end" if a stamp closes its interval')
    draft.settings["stamp"] = stamp


def _tried(
    drafts: Sequence[Draft], ratings_kw: Sequence[float], scratch: Path, left_out: list[InputError]
) -> list[Draft]:
    """The drafts that read at least one of their files."""
    working: list[Draft] = []
    steps_s: dict[int, float] = {}
    spans: list[Span] = []
    for draft in drafts:
        known = (min(s[0] for s in spans), max(s[1] for s in spans)) if spans else None
        trials, refusals = try_draft(draft, ratings_kw, scratch, known)
        left_out[:0] = [error for error in refusals if str(error) not in map(str, left_out)]
        if not trials:
            continue
        _learn(draft, trials)
        if draft.kind == "scada":
            spans += [trial.span for trial in trials if trial.span]
            steps_s[len(working)] = min(r.step_s or SLOT_S for t in trials for r in t.readings)
        working.append(draft)
    if drafts and not (steps_s if drafts[0].kind == "scada" else working):
        raise left_out[0]
    mapped = {key for n in steps_s for key in working[n].mapping.headers}
    if steps_s and left_out and not mapped.issuperset(REQUIRED_SIGNALS):
        raise left_out[0]
    # The dynamics need wind and power in one row.
    whole = [n for n in steps_s if not working[n].mapping.partial]
    whole = [n for n in whole if "tag" not in working[n].mapping.headers]
    fast = [n for n in whole if steps_s[n] <= HIGH_FREQUENCY_S]
    working += [replace(working[n], kind="high_frequency", remarks=[]) for n in fast]
    # Fast data is averaged for the monthly tables only where there is nothing else.
    return [d for n, d in enumerate(working) if n not in fast or len(fast) == len(steps_s)]


def _learn(draft: Draft, trials: Sequence[Trial]) -> None:
    readings = [reading for trial in trials for reading in trial.readings]
    draft.turbines = draft.turbines.union(*(trial.turbines for trial in trials))
    if draft.kind == "alarms" and not draft.mapping.headers.keys() & {
        "end",
        "duration",
        "transition",
    }:
        are_states = any(reading.state_changes for reading in readings)
        why = (
            "each row lasts until the next" if are_states else "CHECK: true if a row ends the last"
        )
        draft.settings["state_changes"] = Setting(are_states, why)
    notes = [note for reading in readings for note in reading.notes]
    if any(note.check == "meter_counter" for note in notes):
        draft.settings["counter"] = Setting(True, "the values keep rising")
    told = [
        n for n in notes if n.severity != "info" or n.check in ("units", "averaged", "encoding")
    ]
    # The list of codes says more, and has seen the turbine data.
    told = [note for note in told if note.check != "alarm_categories"]
    draft.remarks += list(dict.fromkeys(note.message for note in told))[:8]


def _join_parts(drafts: Sequence[Draft]) -> None:
    """The files of each signal must name the turbines alike, and as the power's do."""
    scada = [draft for draft in drafts if draft.kind == "scada"]

    def having(signal: str) -> set[str]:
        return {name for d in scada if signal in d.mapping.headers for name in d.turbines}

    for draft in scada:
        if "power_kw" not in draft.mapping.headers:
            draft.rename = match_names(draft.turbines, having("power_kw"))
            draft.turbines = {draft.rename.get(name, name) for name in draft.turbines}
    for signal in REQUIRED_SIGNALS:
        names = set(map(plain, having(signal)))
        for draft in scada:
            if lacking := sorted(name for name in draft.turbines if plain(name) not in names):
                draft.remarks.append(
                    f"CHECK: no file gives {signal} of {', '.join(lacking[:8])}, so they will "
                    "have no records. Add its file, or a rename table."
                )


def _join_names(plan: Plan, assets: Sequence[Asset]) -> None:
    """Logs and asset tables often spell the turbines in their own way."""
    known = {name for draft in plan.drafts if draft.kind == "scada" for name in draft.turbines}
    spelled = set(map(plain, known))
    for draft in plan.drafts:
        if draft.kind != "scada" and known:
            draft.rename = match_names(draft.turbines, known)
            if lost := sorted(
                n for n in draft.turbines - set(draft.rename) if plain(n) not in spelled
            ):
                draft.remarks.append(
                    f"CHECK: the turbine data has no {', '.join(lost[:8])}. Add a rename table."
                )
    renamed = match_names([asset.name for asset in assets], known)
    type_of = {turbine: name for name, draft in plan.types.items() for turbine in draft.turbines}
    for asset in assets:
        entry: dict[str, object] = {}
        if len(plan.types) > 1 and asset.name in type_of:
            entry["type"] = type_of[asset.name]
        if asset.name in renamed and asset.latitude is not None and (entry or len(plan.types) == 1):
            entry |= {"latitude": asset.latitude, "longitude": asset.longitude}
        if entry:
            plan.turbines[renamed.get(asset.name, asset.name)] = entry
    listed = {plain(renamed.get(asset.name, asset.name)) for asset in assets}
    if assets and (unlisted := sorted(name for name in known if plain(name) not in listed)):
        plan.remarks.append(f"CHECK: the asset table has no {', '.join(unlisted[:8])}.")
