"""The words with which a log's row raises an alarm, or clears it."""

import re
from collections.abc import Collection
from typing import Literal

from windvitals.readers.formats.layout import plain, unaccented
from windvitals.readers.values.names import clean_name

Transition = Literal["raise", "clear", "neither"]

# A column that holds only these is known for what it is, even before anything has cleared.
SURELY_RAISES = r"raised?|came|come|coming|incoming|appear\w*|kommt|(ge)?kommen\w*|apparition"
WORDS: dict[Transition, str] = {
    "raise": rf"{SURELY_RAISES}|on|in|set|active?|activated|aktiv|start(ed)?|begin\w*|open(ed)?|"
    r"occur\w*|triggered|alm|alarm|ein|k|debut|inicio|inizio|activ[oa]|activad[oa]|发生|触发|"
    r"\+|1|true|yes",
    "clear": r"clear(ed)?|off|out|reset|inactive?|deactivated|inaktiv|end(e|ed)?|closed?|gone|went|"
    r"going|outgoing|disappear\w*|resolved|recovered|restored|return(ed)?( to normal)?|rtn|normal|"
    r"ok|geht|gehen\w*|gegangen|aus|g|disparition|fin|fim|fine|inactiv[oa]|desactivad[oa]|"
    r"恢复|复位|解除|-|0|false|no",
    "neither": r"(un)?ack(ed|nowledged?)?|quittiert|q|acquit\w*|reconocid[oa]|确认|",
}
# Rows of other words, such as Shelved, are left out. More of them may be the clearing ones.
MAX_UNKNOWN_SHARE = 0.25
# Many systems state both at once, as in ACTIVE_UNACK or "Cleared, acknowledged".
ACKNOWLEDGED = re.compile(
    r"(?<![a-z])(?P<no>un|not[ _]|nicht[ _]|non[ _])?(ack(ed|nowledged?)?|quittiert|acquitte\w*)"
    r"(?![a-z])"
)


def transition_of(
    text: str, raised: Collection[str] = (), cleared: Collection[str] = ()
) -> Transition | None:
    """What a row does to its alarm, or None if the word is unknown. The user's words come first."""
    word = plain(clean_name(text))
    if word in map(plain, raised):
        return "raise"
    if word in map(plain, cleared):
        return "clear"
    word = re.sub(r"^(alarm|event|fault)[ _]", "", unaccented(word).rstrip(".!"))
    return _kind(word) or _kind(_without_acknowledgement(text))


def is_acknowledged(text: str) -> bool:
    """Whether a state such as ACTIVE_ACK says so. Its alarm may have been raised before."""
    match = ACKNOWLEDGED.search(_spaced(text))
    return bool(match and not match["no"])


def _kind(word: str | None) -> Transition | None:
    found = (kind for kind, words in WORDS.items() if re.fullmatch(words, word or ""))
    return None if word is None else next(found, None)


def _spaced(text: str) -> str:
    return unaccented(plain(re.sub(r"(?<=[a-z])(?<![Uu]n)(?=[A-Z])", " ", text)))


def _without_acknowledgement(text: str) -> str | None:
    rest, count = ACKNOWLEDGED.subn(" ", _spaced(text))
    return " ".join(re.findall(r"[^\W_]+", rest)) if count else None
