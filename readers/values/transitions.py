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
    return next((kind for kind, words in WORDS.items() if re.fullmatch(words, word)), None)
