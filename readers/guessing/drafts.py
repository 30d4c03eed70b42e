"""A source for site.toml, drafted from the tables that share a mapping."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from windvitals.config.plant_sources import MeterSource, ReanalysisSource
from windvitals.config.sources import (
    AlarmSource,
    HighFrequencySource,
    MastSource,
    ScadaSource,
    Source,
)
from windvitals.readers.formats.presets.hints import Hints
from windvitals.readers.guessing import words
from windvitals.readers.guessing.families import map_families
from windvitals.readers.guessing.inventory import Entry, Inventory, overlap_in_time
from windvitals.readers.guessing.kinds import OF_THE_SITE, Kind, Mapping, with_known_turbines
from windvitals.readers.guessing.patterns import (
    file_patterns,
    inner_patterns,
    turbine_template,
)
from windvitals.readers.guessing.words import DATES, TURBINE_NAME
from windvitals.readers.sources.columns import name_in_path
from windvitals.readers.values.names import clean_name
from windvitals.readers.values.units import stated_unit

SOURCES: dict[Kind, type[Source]] = {
    "scada": ScadaSource,
    "high_frequency": HighFrequencySource,
    "mast": MastSource,
    "alarms": AlarmSource,
    "meter": MeterSource,
    "reanalysis": ReanalysisSource,
}
UNNAMED_TURBINE = "T1"


@dataclass(frozen=True)
class Setting:
    """A value for site.toml, and how it was arrived at."""

    value: object
    why: str = ""


@dataclass
class Draft:
    """A source in the making."""

    kind: Kind
    mapping: Mapping
    hints: Hints
    entries: list[Entry]
    settings: dict[str, Setting] = field(default_factory=dict)
    units: dict[str, Setting] = field(default_factory=dict)
    rename: dict[str, str] = field(default_factory=dict)
    turbines: set[str] = field(default_factory=set)
    remarks: list[str] = field(default_factory=list)
    # Of a log: each code's category, and the codes whose words the turbine data overrule.
    codes: dict[str, Setting] = field(default_factory=dict)
    overruled_codes: set[str] = field(default_factory=set)

    @property
    def files(self) -> list[Path]:
        """The files that hold its tables."""
        return sorted({entry.file for entry in self.entries})

    def source(self, **changes: object) -> Source:
        """The source as it stands."""
        given = {key: setting.value for key, setting in self.settings.items()} | changes
        given["units"] = {key: setting.value for key, setting in self.units.items()}
        return SOURCES[self.kind].model_validate(given | {"columns": self.mapping.headers})


def draft_sources(
    inventory: Inventory, site: Path, hub_height_m: float | None, ratings_kw: Sequence[float] = ()
) -> list[Draft]:
    """A draft for each mapping. Tables that have none are added to the inventory's `left_out`."""
    drafts: dict[object, Draft] = {}
    for family, mapping in map_families(inventory, hub_height_m, ratings_kw):
        hints = family.hints
        stated = (hints.timezone, hints.stamp, family.entries[0].turbine_label)
        key = (mapping.kind, *sorted(mapping.headers.items()), stated, *mapping.units.values())
        product = mapping.kind == "reanalysis" and family.product
        draft = drafts.setdefault((key, product), Draft(mapping.kind, mapping, hints, []))
        draft.entries += family.entries
        draft.turbines |= set(map(clean_name, mapping.turbines))
        draft.remarks += [remark for remark in mapping.remarks if remark not in draft.remarks]
        if product:
            draft.settings["name"] = Setting(product, "as its file is named")
    ordered = sorted(drafts.values(), key=lambda draft: list(SOURCES).index(draft.kind))
    nameless = [
        d for d in ordered if d.kind == "scada" and not (d.turbines or d.entries[0].turbine)
    ]
    for draft in ordered:
        draft.settings["files"] = Setting("")
        if draft.kind == "alarms":
            _complete_log(draft, ordered)
        if draft.kind not in OF_THE_SITE and not draft.turbines:
            _name_turbines(draft, ordered, nameless)
        if draft.mapping.partial:
            draft.settings["partial"] = Setting(True, "other files hold the other signals")
        draft.units |= {
            k: Setting(unit, "as the file states") for k, unit in draft.mapping.units.items()
        }
        _name_files(draft, inventory, site)
        _assume_seconds(draft)
    return ordered


def _complete_log(draft: Draft, drafts: Sequence[Draft]) -> None:
    """Logs come last, so the turbine data's names are known by now."""
    names = {name for other in drafts if other.kind == "scada" for name in other.turbines}
    if (mapping := with_known_turbines(draft.mapping, names)) is not draft.mapping:
        draft.mapping, draft.turbines = mapping, set(map(clean_name, mapping.turbines))
    for key, word in draft.mapping.log_words.items():
        why = "CHECK: taken so that alarms stand for less time than they stay away"
        draft.settings[key] = Setting([word], why)


def _assume_seconds(draft: Draft) -> None:
    guesses = draft.mapping.guesses
    if "duration" in guesses and "end" not in guesses:
        column = guesses["duration"].column
        is_whole = column.values.size and not (column.values % 1).any()
        if is_whole and not stated_unit("duration", column.header, column.unit_row):
            draft.units["duration"] = Setting("s", 'CHECK: the file does not say; or "min", "h"')


def _name_turbines(draft: Draft, drafts: Sequence[Draft], nameless: Sequence[Draft]) -> None:
    entries, settings = draft.entries, draft.settings
    sheets = {entry.sheet for entry in entries}
    overlap = overlap_in_time([entry for entry in entries if entry.name == entries[0].name])
    if label := entries[0].turbine_label:
        settings["turbine_from_preamble"] = Setting(label, "the label above the header")
        draft.turbines = {clean_name(entry.turbine or "") for entry in entries}
    elif all(sheets) and (overlap or all(map(TURBINE_NAME.search, sheets))):
        settings["turbine_from_sheet"] = Setting(True, "a sheet for each turbine")
        draft.turbines = set(map(clean_name, sheets))
    elif template := turbine_template(entries):
        draft.turbines = {name_in_path(entry.name, template) or "" for entry in entries}
        shown = ", ".join(sorted(draft.turbines)[:4]) + ", ..." * (len(draft.turbines) > 4)
        doubt = "" if all(map(TURBINE_NAME.search, draft.turbines)) else "CHECK: "
        settings["turbine_from_file"] = Setting(template, f"{doubt}gives {shown}")
    else:
        known = {name for other in drafts if other.kind == "scada" for name in other.turbines}
        # Nameless tables with different headers may be different turbines: never merge them.
        name = UNNAMED_TURBINE if len(nameless) <= 1 and not known else _stem(entries[0])
        if draft.mapping.partial:
            name = UNNAMED_TURBINE
        if draft.kind == "alarms":
            in_name = [n for n in known if _is_word_in(n, PurePosixPath(entries[0].name).name)]
            name = max(in_name, key=len, default=min(known) if len(known) == 1 else name)
        settings["turbine"] = Setting(name, "CHECK: the file does not name its turbine")
        draft.turbines = {name}


def _stem(entry: Entry) -> str:
    stem = PurePosixPath(entry.name).name.split(".")[0]
    return DATES.sub("", stem).strip(" _-") or stem or UNNAMED_TURBINE


def _is_word_in(name: str, text: str) -> bool:
    return bool(re.search(rf"\b{re.escape(words.words_of(name))}\b", words.words_of(text)))


def _name_files(draft: Draft, inventory: Inventory, site: Path) -> None:
    # A file with another number may be another turbine's, which a fixed name must not absorb.
    any_number = "turbine" not in draft.settings and draft.kind not in OF_THE_SITE
    files, own = set(draft.files), set(draft.entries)
    unread = [Path(error.file) for error in inventory.left_out]
    patterns = file_patterns(draft.files, site, any_number, unread)
    why = "later exports that match are picked up" if "*" in "".join(patterns) else ""
    draft.settings["files"] = Setting(patterns[0] if len(patterns) == 1 else patterns, why)
    others = [entry for entry in inventory.entries if entry.file in files and entry not in own]
    members = {entry.member for entry in own} - {""}
    if members and (rest := [e.member for e in others if e.member and e.member not in members]):
        draft.settings["members"] = Setting(inner_patterns(members, rest, any_number))
    sheets = {entry.sheet for entry in own} - {""}
    if sheets and (rest := [e.sheet for e in others if e.sheet and e.sheet not in sheets]):
        draft.settings["sheets"] = Setting(inner_patterns(sheets, rest, any_number))
