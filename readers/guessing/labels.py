"""The signal that a table's sheet, file or folder is named after, as in `wind_speed.csv`."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import PurePosixPath

from windvitals.config.signals import SIGNALS
from windvitals.readers.guessing.profiles import Column
from windvitals.readers.guessing.signals import name_score
from windvitals.readers.guessing.words import DATES, TURBINE_NAME, without_averaging_time, words_of

# These tell a file's version, not its signal.
VERSION = r"\b(corr\w*|korr\w*|fix\w*|new|neu|final|update\w*|rev\w*|v(?= \d)|part|copy|\d+)\b"
GENERAL = rf"{VERSION}|\b(export|data|daten|scada|values?|min)\b"


@dataclass(frozen=True)
class Label:
    """Files with equal labels are of one series."""

    signal: str
    score: float
    words: str
    text: str = field(compare=False)


def label_of(path: str, sheet: str, head: Sequence[Column]) -> Label | None:
    """None if the names say nothing, or if a header says what its column holds."""
    file = PurePosixPath(path)
    stem = file.stem.removesuffix(".csv")
    # A folder speaks only for files that are named by their date or turbine.
    rest = re.sub(GENERAL, "", words_of(DATES.sub(" ", TURBINE_NAME.sub(" ", stem))))
    for text in (sheet, stem, "" if re.search(r"[^\W\d]{3}", rest) else file.parent.name):
        bare = DATES.sub(" ", TURBINE_NAME.sub(" ", text))
        scores = {signal: name_score(signal, bare) for signal in SIGNALS}
        if any(scores.values()):
            break
        # Such as reactive power, which its folder must not turn into power.
        if scores["power_kw"] is None or scores["wind_speed_ms"] is None:
            return None
    else:
        return None
    values = [column for column in head if not (column.is_stamp or column.is_time_of_day)]
    # Without its brackets, a header that only states a unit says nothing.
    headers = (re.sub(r"[(\[].*", "", column.header) for column in values if not column.is_text)
    if any(name_score(signal, header) for header in headers for signal in SIGNALS):
        return None
    signal = max(scores, key=lambda name: scores[name] or 0)
    words = " ".join(re.sub(VERSION, " ", words_of(without_averaging_time(bare))).split())
    score = name_score(signal, words) or scores[signal] or 0
    # The name of a file with a single series also holds its turbine's.
    return Label(signal, round(score, 2), words if len(values) > 1 else "", text)
