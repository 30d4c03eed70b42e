"""The warnings of `data_quality` as a few sentences, for the terminal.

A note's own message says what was found and what to do, so only the user's own expectations are
known here by name. Notes that say the same are told once, by the one that concerns most rows.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import Any

from windvitals.config.signals import SIGNALS
from windvitals.config.site import SiteConfig

# Of the warnings that ask for no edit of site.toml. The report has the rest.
MAX_CHECKS = 6
MAX_NAMES = 4
_NUMBER = re.compile(r"(?<![\w'\"])\d[\d,.:-]*")
# All that differs between the notes of one expectation. Only a discard begins with its count.
_OWN_FINDING = re.compile(r"^\d+ |(?<=\. )(\d+ records break it|It is (?!.*\. It is ).*)\.$")

Row = Mapping[str, Any]


def check_lines(notes: Sequence[Row]) -> Iterator[str]:
    """Every request to edit site.toml, every expectation of the user's, then the largest others."""
    edits: dict[tuple[str, str], list[Row]] = defaultdict(list)
    others: dict[str, list[Row]] = defaultdict(list)
    own: dict[str, list[Row]] = defaultdict(list)
    for note in notes:
        check, message = note["check_name"], note["message"]
        if check == "own_expectation":
            own[_OWN_FINDING.sub("", message)].append(note)
        elif not asks_for_an_edit(message):
            others[check].append(note)
        else:
            # Month after month, or file after file, one request differs only in its counts.
            gist = message if note["stage"] == "run" else _NUMBER.sub("#", message)
            edits[check, gist].append(note)
    ranked = sorted(others.values(), key=_urgency, reverse=True)
    yield from map(_sentence, edits.values())
    for alike in sorted(own.values(), key=lambda a: (_is_discard(a), _urgency(a)), reverse=True):
        total = f" In all, {_urgency(alike)[1]:,} values are not used."
        yield _sentence(alike) + total * (_is_discard(alike) and len(alike) > 1)
    yield from map(_sentence, ranked[:MAX_CHECKS])
    if rest := ranked[MAX_CHECKS:]:
        kinds = "1 more kind of warning is" if len(rest) == 1 else f"{len(rest)} more kinds are"
        yield f"{kinds} in the report, under Data quality."


def asks_for_an_edit(message: str) -> bool:
    """Whether it names site.toml, one of its tables or one of its keys."""
    return bool(_edit_words().search(message))


@cache
def _edit_words() -> re.Pattern[str]:
    tables = SiteConfig.model_json_schema()["$defs"].values()
    # A key of one word is an everyday word too, and a signal is named in many a note.
    keys = {k for t in tables for k in t.get("properties", ()) if "_" in k} - SIGNALS.keys()
    words = "|".join(["Map", "Set", "timezone", *sorted(keys)])
    return re.compile(rf"site\.toml|\[[a-z_.]+\]|\b[a-z_]+ = |\b({words})\b")


def _is_discard(alike: list[Row]) -> bool:
    return bool(alike[0]["message"][:1].isdigit())


def _urgency(alike: list[Row]) -> tuple[bool, int]:
    return any(n["stage"] == "run" for n in alike), sum(n["rows_affected"] or 0 for n in alike)


def _sentence(alike: list[Row]) -> str:
    if len({note["message"] for note in alike}) == 1:
        return _placed(alike, alike[0]["message"])
    # Of equals the latest, which is the one still to be acted on.
    told = max(reversed(alike), key=lambda note: note["rows_affected"] or 0)
    rest = [note for note in alike if note is not told]
    times = "once more" if len(rest) == 1 else f"{len(rest)} more times"
    place = f": {place}" if (place := _place(rest)) else ""
    # A message of several lines ends with one to be pasted.
    space = "\n" if "\n" in told["message"] else " "
    return f"{_placed([told], told['message'])}{space}Likewise {times}{place}."


def _placed(notes: list[Row], message: str) -> str:
    place = _place(notes)
    names_it = any(message.startswith(f"{note['turbine']} ") for note in notes)
    return f"{place}: {message}" if place and not names_it else message


def _place(notes: list[Row]) -> str:
    """Such as "T01 and T02, between 2024-01 and 2024-05"."""
    files, turbines, months = (
        sorted({note[column] for note in notes if note[column]})
        for column in ("file", "turbine", "month")
    )
    period = f"{months[0]:%Y-%m}" if months else ""
    if len(months) > 1:
        period = f"between {period} and {months[-1]:%Y-%m}"
    return ", ".join(filter(None, [_listed(files, "files"), _listed(turbines, "turbines"), period]))


def _listed(names: list[str], things: str) -> str:
    if len(names) > MAX_NAMES:
        names = [*names[: MAX_NAMES - 1], f"{len(names) - MAX_NAMES + 1} other {things}"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
