"""What an event means for the turbine: its IEC 61400-26-1 category, and its effect."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import Literal

from windvitals.config.sources import AlarmSource
from windvitals.config.states import Category
from windvitals.readers.formats.layout import plain, unaccented

Effect = Literal["stop", "curtail", "none"]
Basis = Literal["set", "stated", "words", "default"]

# IEC 61400-26-1's own abbreviations.
ABBREVIATIONS = {
    "iaogfp": Category.FULL_PERFORMANCE,
    "iaogpp": Category.PARTIAL_PERFORMANCE,
    "iaongts": Category.TECHNICAL_STANDBY,
    "iaongen": Category.OUT_OF_ENVIRONMENTAL_SPECIFICATION,
    "iaongrs": Category.REQUESTED_SHUTDOWN,
    "iaongel": Category.OUT_OF_ELECTRICAL_SPECIFICATION,
    "ianosm": Category.SCHEDULED_MAINTENANCE,
    "ianopca": Category.PLANNED_CORRECTIVE_ACTION,
    "ianofo": Category.FORCED_OUTAGE,
    "ianos": Category.SUSPENDED,
    "iafm": Category.FORCE_MAJEURE,
}
PLACEHOLDER = (
    r"\W*(|0|un(set|defined|known|assigned|specified|classified|categori[sz]ed|allocated)|"
    r"not? (set|defined|assigned|specified|classified|available|applicable|category|value)|"
    r"none|null|nan|n/?a|empty|blank|default|tb[dc]|todo|unbekannt|keine?|inconnu|desconocido)\W*"
)
UNPLANNED = (
    r"\b(un|non|not|no|nao)[ -]?(schedul|plann|planifi|programa|programm)|ungeplant|"
    r"(un|ausser)planmassig|imprevu"
)
PLANNED = (Category.PLANNED_CORRECTIVE_ACTION, Category.SCHEDULED_MAINTENANCE)
FAULT = (
    r"(?<!de)fault|error|fail|fehler|storung|defaut|panne|fallo|averia|emergency|defe[ck]t|"
    r"malfunction|breakdown|broken|damag|invalid|implausib|time.?out|no (signal|data|response)|"
    r"(?<!wind )\b(missing|lost|loss|fehlt)\b(?! of wind| wind$)|not (respond|work|connect)|"
    r"disconnected|mismatch|short circuit|ausfall|ausgefallen"
)
# The first that matches decides: "in operation during maintenance" runs, "grid curtailment" is
# no grid fault, and "wind sensor fault" is no calm.
WORDS: tuple[tuple[Category, str], ...] = (
    (
        Category.FORCED_OUTAGE,
        r"not (in operation|operational|running|ok|ready)|ausser betrieb|(out of|hors) service",
    ),
    (
        Category.FULL_PERFORMANCE,
        r"^(ok|run|normal|none|active|online|operation|betrieb|marche|marcha)$|system ok|"
        r"in operation|operational$|^(turbine |wtg )?(is )?(running|producing|generating|operating)"
        r"$|normal (operation|production)|power production|no (error|fault|alarm)|"
        r"in betrieb|fehlerfrei|en (production|marche|marcha|operacion)|^produc\w+$",
    ),
    (Category.FULL_PERFORMANCE, r"^(warn|info|hinweis|avertis|aviso|advert)|remote control pc"),
    (Category.CURTAILMENT, r"curtail|einsman|redispatch|abregel|bridage|ecretement|limitacion"),
    (Category.PARTIAL_PERFORMANCE, r"derat|reduced (power|output)|noise (mode|reduc)|reduzier"),
    (Category.PLANNED_CORRECTIVE_ACTION, r"repair|retrofit|reparat|corrective"),
    (Category.SCHEDULED_MAINTENANCE, r"maint|\bservice\b|wartung|manten|manuten|inspect|entretien"),
    (
        Category.OUT_OF_ELECTRICAL_SPECIFICATION,
        r"\bgrid\b(?! (side|inverter|converter|contactor|filter|choke))|\bmains\b|"
        r"netz(ausfall|fehler|storung)|^netz$|reseau|\bde red\b|utility",
    ),
    (Category.FORCED_OUTAGE, FAULT),
    (
        Category.OUT_OF_ENVIRONMENTAL_SPECIFICATION,
        r"(low|high|no|lack of|max\.?|waiting for) wind\b|wind ?<|wind ?speed (too? )?(low|high)|"
        r"storm|sturm|windmangel|\bcalm\b|\bic(e|ing)\b|eisansatz|vereisung|givre|hielo|"
        r"manque de vent|vent (faible|fort)|(poco|falta de) viento|environment|weather|ambient",
    ),
    (
        Category.REQUESTED_SHUTDOWN,
        r"(manual|remote|owner|customer|operator) (stop|pause)|\bbats?\b|fledermaus|shadow|"
        r"schatten|turbine stopped|stopped by|handstop|arret manuel|parada manual|requested",
    ),
    (
        Category.TECHNICAL_STANDBY,
        r"\btest|untwist|unwind|cable twist|entdrill|devrillage|calibrat|lubricat|flushing|"
        r"heating|\bstart(ing|.?up| lead)|run.?up|\breset\b|anlauf|demarrage|arranque",
    ),
    (Category.READY_STANDBY, r"stand.?by|\bready\b|\bidl(e|ing)\b|bereit"),
    (Category.FORCED_OUTAGE, rf"\btrip|outage|{UNPLANNED}"),
)
SEVERITIES: tuple[tuple[Effect, str], ...] = (
    ("none", r"^(warn|info|comm|notif|notice|event|ok$|w$|i$|hinweis|meldung|avert|avis|advert)"),
    ("curtail", r"^curtail"),
    ("stop", r"^(stop|fault|error|trip|crit|shut|emerg|fehler|storung|arret|defaut|parada|fallo)"),
)


@dataclass(frozen=True)
class Event:
    """The words with which a log describes an event."""

    code: str
    message: str = ""
    category: str = ""
    severity: str = ""


@dataclass(frozen=True)
class Meaning:
    """`basis` says how the category was found. `is_stated_stop` if the log itself says stop."""

    category: Category
    effect: Effect
    basis: Basis
    is_stated_stop: bool = False


def severity_effect(text: str) -> Effect | None:
    """What a severity such as Stop or Warning implies, if it is one."""
    return next((effect for effect, words in SEVERITIES if re.search(words, _words(text))), None)


def stated_category(text: str) -> Category | None:
    """The category whose own name or abbreviation this is, whatever numbers stand beside it."""
    for spelled in (text, re.sub(r"\(.*?\)", "", text)):
        name = re.sub(r"^iec|[^a-z]", "", _words(spelled))
        name = re.sub(r"spec(s|ifications)?$", "specification", name)
        named = (category for category in Category if category.value.replace("_", "") == name)
        if category := next(named, ABBREVIATIONS.get(name)):
            return category
    return None


def is_placeholder(text: str) -> bool:
    """Whether the text only says that nothing was entered, as `<unset>` does."""
    return re.fullmatch(PLACEHOLDER, _words(text)) is not None


def category_by_words(text: str) -> Category | None:
    """The category that the text's words suggest. Unscheduled work is a forced outage."""
    text = _words(text)
    found = next((category for category, words in WORDS if re.search(words, text)), None)
    return Category.FORCED_OUTAGE if found in PLANNED and re.search(UNPLANNED, text) else found


def meaning_of(event: Event, source: AlarmSource) -> Meaning:
    """The user's code map decides alone. Otherwise a warning is never a stop."""
    if chosen := _mapped(source.codes, event.code):
        return Meaning(chosen, _effect(chosen), "set", chosen.stops)
    severity = severity_effect(event.severity)
    # "None" alone is how some logs say that there is no fault.
    is_unset = is_placeholder(event.category) and event.code != event.category
    found: tuple[tuple[Category | None, Basis], ...] = (
        (_mapped(source.categories, event.category), "set"),
        (stated_category(event.category), "stated"),
        (None if is_unset else category_by_words(event.category), "words"),
        (None if severity == "none" else category_by_words(event.message or event.code), "words"),
    )
    for category, basis in found:
        if category and (basis == "set" or severity in (None, "none", _effect(category))):
            effect = "none" if severity == "none" else _effect(category)
            return Meaning(category, effect, basis, severity == "stop")
    if severity == "none":
        return Meaning(Category.FULL_PERFORMANCE, "none", "stated")
    if severity == "curtail":
        return Meaning(Category.CURTAILMENT, "curtail", "stated")
    default = source.default_category
    return Meaning(default, _effect(default), "default", severity == "stop")


def unmatched_keys(mapping: Mapping[str, Category], texts: Iterable[str]) -> list[str]:
    """The keys that match none of the texts."""
    seen = set(filter(None, map(plain, texts)))
    unseen = (key for key in mapping if plain(key) not in seen)
    return [key for key in unseen if not any(_mapped({key: mapping[key]}, text) for text in seen)]


def _effect(category: Category) -> Effect:
    return "stop" if category.stops else "curtail" if category is Category.CURTAILMENT else "none"


def _words(text: str) -> str:
    return unaccented(plain(text.replace("_", " "))).strip(" .!")


def _mapped(mapping: Mapping[str, Category], text: str) -> Category | None:
    """An exact key wins over a pattern, and an earlier pattern over a later."""
    text, keys = plain(text), {plain(key): category for key, category in mapping.items()}
    if not text:
        return None
    # A spreadsheet drops the zeros of 0205, and so do people.
    numbers = (c for key, c in keys.items() if _is_same_number(key, text))
    patterns = (c for key, c in keys.items() if fnmatchcase(text, key))
    return keys.get(text) or next(numbers, None) or next(patterns, None)


def _is_same_number(first: str, second: str) -> bool:
    return first.isdigit() and second.isdigit() and first.lstrip("0") == second.lstrip("0")
