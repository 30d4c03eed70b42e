"""A plan as a commented site.toml."""

import re
import textwrap
from collections.abc import Iterator, Mapping

import tomlkit

from windvitals.config.sources import AlarmSource
from windvitals.readers.guessing.drafts import Draft, Setting
from windvitals.readers.guessing.plan import Plan
from windvitals.readers.values.categories import Event, is_placeholder, meaning_of, stated_category

MAX_LISTED_CATEGORIES = 80
MAX_LISTED_CODES = 300
COMMENT_COLUMN = 40
SITE_OFFERS = {
    "elevation_m": Setting(0, "CHECK: not known. Metres above the sea, for the air density"),
    "price_per_mwh": Setting(80, "puts money on losses"),
}
TYPE_OFFERS = {
    "cut_in_ms": Setting(3.5, "the default"),
    "cut_out_ms": Setting(25, "the default"),
    "hub_height_m": Setting(80),
    "rotor_diameter_m": Setting(82, "for wake sectors"),
    "warranted_curve": Setting("curve.csv", "wind speed, power"),
    "warranted_density_kgm3": Setting(1.225, "the air density for which that curve holds"),
    "warranted_turbulence": Setting(0.1, "the turbulence intensity for which it holds"),
}


def printable(text: str) -> str:
    """Text from a user's file with its control characters spelled out."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def site_toml(plan: Plan) -> str:
    """The whole file. Each guess has its evidence beside it."""
    lines = ["# Written by `windvitals init`. Read the guesses, above all those marked CHECK."]
    lines += _comments(plan.remarks)
    lines += _comments([f"Left out: {error}" for error in plan.left_out[:20]])
    lines += _table("[site]", plan.site, SITE_OFFERS)
    for name, draft in plan.types.items():
        lines += _table(f"[turbine_types.{_key(name)}]", draft.settings, TYPE_OFFERS)
    for name, entry in plan.turbines.items():
        lines += _table(f"[turbines.{_key(name)}]", {k: Setting(v) for k, v in entry.items()})
    for source in plan.drafts:
        lines += _source(source)
    return "\n".join(lines) + "\n"


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _value(name)


def _value(value: object) -> str:
    if isinstance(value, list):
        items = [_value(item) for item in value]
        return (
            f"[{items[0]}]"
            if len(items) == 1
            else "[\n" + "".join(f"    {i},\n" for i in items) + "]"
        )
    if isinstance(value, str):
        # tomlkit writes the escape character as \e, which tomllib does not read.
        parts = (tomlkit.item(part).as_string()[1:-1] for part in value.split("\x1b"))
        return '"' + "\\u001b".join(parts) + '"'
    return str(value).lower().removesuffix(".0")


def _line(key: str, setting: Setting, prefix: str = "") -> str:
    text = f"{prefix}{_key(key)} = {_value(setting.value)}"
    return f"{text:{COMMENT_COLUMN - 2}}  # {printable(setting.why)}" if setting.why else text


def _comments(remarks: list[str]) -> list[str]:
    wrapped = (textwrap.wrap(printable(remark), 96, break_long_words=False) for remark in remarks)
    return [f"# {line}" for lines in wrapped for line in lines]


def _table(
    title: str, settings: Mapping[str, Setting], offers: Mapping[str, Setting] | None = None
) -> list[str]:
    offered = [_line(k, s, "# ") for k, s in (offers or {}).items() if k not in settings]
    return ["", title, *(_line(key, setting) for key, setting in settings.items()), *offered]


def _source(draft: Draft) -> Iterator[str]:
    yield from _table(f"[[{draft.kind}]]", draft.settings)
    yield from _comments(draft.remarks)
    guesses = draft.mapping.guesses
    columns = {k: Setting(h, f"by {guesses[k].evidence}") for k, h in draft.mapping.headers.items()}
    yield from _table(f"[{draft.kind}.columns]", columns)
    if draft.units:
        yield from _table(f"[{draft.kind}.units]", draft.units)
    if draft.rename:
        names = {old: Setting(new, "CHECK") for old, new in draft.rename.items()}
        yield from _table(f"[{draft.kind}.rename]", names)
    if isinstance(source := draft.source(), AlarmSource):
        yield from _categories(draft, source)
        yield from _codes(draft)


def _categories(draft: Draft, source: AlarmSource) -> Iterator[str]:
    """The log's own words, each with the category that it gets, ready to be changed."""
    guess = draft.mapping.guesses.get("category")
    texts = sorted(guess.column.distinct) if guess else []
    offers = {
        _literal(text): Setting(meaning_of(Event("", category=text), source).category.value)
        for text in texts
        if not (stated_category(text) or is_placeholder(text))
    }
    if offers:
        title = "[alarms.categories]  # as read now; uncomment a line to change it"
        yield from _table(title, {}, dict(list(offers.items())[:MAX_LISTED_CATEGORIES]))


def _codes(draft: Draft) -> Iterator[str]:
    """Longest first. Only what the turbine data have shown is set, for the months without any."""
    if not draft.codes:
        return
    yield from _table("[alarms.codes]  # as read now; uncomment a line to fix or to change it", {})
    left = 0
    for rank, (code, setting) in enumerate(draft.codes.items()):
        if code in draft.overruled_codes or rank < MAX_LISTED_CODES:
            yield _line(_literal(code), setting, "" if code in draft.overruled_codes else "# ")
        else:
            left += 1
    if left:
        yield f"# {left} shorter codes are not listed."


def _literal(text: str) -> str:
    """A key that matches this text alone, although keys are patterns."""
    return re.sub(r"[*?[]", r"[\g<0>]", text) if re.search(r"[*?]|\[.+\]", text) else text
