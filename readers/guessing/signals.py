"""Which column holds which signal, from the evidence of names, units and values."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from windvitals.config.signals import SIGNALS, SLOT_S
from windvitals.config.units import UNITS
from windvitals.methods.records.arrays import FloatArray
from windvitals.readers.guessing import words
from windvitals.readers.guessing.profiles import Column
from windvitals.readers.guessing.words import WORDING, says, without_averaging_time, words_of
from windvitals.readers.values.units import convert, evident_unit, power_unit_by_size, stated_unit

# Points of evidence. A weak name with plausible values is just enough.
SURE_NAME, WEAK_NAME, RIGHT_UNIT, IS_MEAN, EMPTY = 4.0, 2.0, 1.0, 0.5, -2.5
# Between two names that fit, the plainer is the turbine's main signal.
PER_EXTRA_WORD, NUMBERED = -0.1, -0.2
# A power curve is made of means. This outweighs a unit and a plainer name.
SNAPSHOT = -1.8
# A column with values in less than this share of the rows, or with one value, is a placeholder.
MIN_FILLED_SHARE = 0.02
MAY_BE_CONSTANT = ("power_setpoint_kw", "downtime_s")
# The top of the power over the rating, in a sample with strong wind.
AT_RATING = (0.9, 1.1)
# Rank correlation of power with wind speed: above 0.9 on a healthy turbine.
FOLLOWS_WIND = 0.8
MIN_PAIRS = 20
HEIGHT = re.compile(r"(?<![\d.])(\d{1,3}(?:\.\d+)?)[ _]?m(?!/|in|ax|ean)", re.I)
OTHER_UNITS = re.compile(r"[(\[]\s*([km]?var?h?|k?v|a|hz|k?nm)\s*[)\]]", re.I)
# The medians that a working sensor can have.
TYPICAL = {
    "wind_speed_ms": (0, 30),
    "wind_speed_std_ms": (0, 5),
    "temperature_c": (-40, 45),
    "rotor_speed_rpm": (-1, 80),
}


@dataclass(frozen=True)
class Guess:
    """A column, and the evidence for it in words."""

    column: Column
    evidence: str
    score: float = 0.0


def name_score(signal: str, header: str, unit_row: str = "") -> float | None:
    """How well a header fits a signal. None if it is of something else; 0 if it says nothing."""
    header = without_averaging_time(header)
    wording = WORDING[signal]
    described = f"{header} {without_averaging_time(unit_row.partition(' | ')[2])}"
    bare = re.sub(r"(?i)[(\[]\s*min\s*[)\]]|_min$", "", described) if signal == "downtime_s" else ""
    if (
        says(wording.never, header)
        or says(words.EXTREME, bare or described)
        or says(f"{words.MODELLED}|{words.NOT_A_VALUE}", header)
        or says(words.DEVIATION, described) != (signal == "wind_speed_std_ms")
        or OTHER_UNITS.search(f"{header} ({unit_row.partition(' | ')[0]})")
    ):
        return None
    has_unit = stated_unit(signal, header, unit_row) is not None
    if not has_unit and _has_foreign_unit(header, unit_row, signal):
        return None
    score = SURE_NAME if says(wording.sure, header) else WEAK_NAME * says(wording.weak, header)
    if not score:
        # These units belong to one quantity each.
        return WEAK_NAME * (has_unit and signal in ("power_kw", "wind_speed_ms"))
    unit = stated_unit(signal, header, unit_row)
    score += RIGHT_UNIT * has_unit * (-1 if unit and unit.is_energy else 1)
    score += IS_MEAN * says(words.MEAN, described) + NUMBERED * says(r"\b\d\b", header)
    score += IS_MEAN * (signal == "power_kw" and says(r"\bact|\batt|wirk|有功", header))
    return max(score + PER_EXTRA_WORD * len(words_of(header).split()), 0.1)


def map_signals(
    columns: Sequence[Column], signals: Sequence[str], height_m: float | None = None
) -> dict[str, Guess]:
    """The best column for each signal that has one. On a mast, `height_m` is the height sought."""
    chosen: dict[str, Guess] = {}
    for signal in sorted(signals, key=lambda name: name != "wind_speed_ms"):
        taken = [guess.column for guess in chosen.values()]
        guesses = [
            guess
            for column in columns
            if not any(column is other for other in taken)
            and (guess := _guess(signal, column, chosen.get("wind_speed_ms"), height_m))
        ]
        if guesses:
            chosen[signal] = min(
                _means_first(guesses),
                key=lambda g: (_is_placeholder(signal, g.column), -g.score, g.column.header),
            )
    return {signal: chosen[signal] for signal in signals if signal in chosen}


def pair_by_values(
    columns: Sequence[Column], named: dict[str, Guess], ratings_kw: Sequence[float] = ()
) -> dict[str, Guess]:
    """Wind speed and power under names that say nothing: the pair that draws a power curve.

    Torque and current draw one too, so a column of the rating's size goes first.
    """

    def candidates(signal: str) -> list[Column]:
        if signal in named:
            return [named[signal].column]
        taken = {guess.column.header for guess in named.values()}
        return [
            column
            for column in columns[:200]
            if column.header not in taken
            and name_score(signal, column.header, column.unit_row) is not None
            and not says(f"{words.COMPONENT}|temp|current|torque|rpm|speed", column.header)
            and len(column.values) >= MIN_PAIRS
        ]

    winds = [c for c in candidates("wind_speed_ms") if c.values.size and _is_windlike(c.values)]
    powers = [c for c in candidates("power_kw") if len(c.values) >= MIN_PAIRS]
    pairs = [
        (_rank_correlation(wind.numbers, power.numbers), n, m)
        for n, wind in enumerate(winds)
        for m, power in enumerate(powers)
        # Power goes with the cube of the wind, so it varies far more.
        if _variation(power.values) > 1.3 * _variation(wind.values)
    ]
    if not (pairs := [pair for pair in pairs if pair[0] >= FOLLOWS_WIND]):
        return {}

    def merit(pair: tuple[float, int, int]) -> tuple[int, float]:
        return _rating_fit(winds[pair[1]], powers[pair[2]], ratings_kw), pair[0]

    _, n, m = max(pairs, key=merit)
    evidence = "values alone: CHECK"
    found = {"wind_speed_ms": winds[n], "power_kw": powers[m]}
    return {signal: Guess(c, evidence) for signal, c in found.items() if signal not in named}


def tops_at_rating(column: Column, ratings_kw: Sequence[float], factor: float = 1) -> bool:
    """Whether a column's highest values, times a unit's factor, are a turbine's full load."""
    if len(column.values) < MIN_PAIRS:
        return False
    top = factor * float(np.quantile(column.values, 0.995))
    return any(AT_RATING[0] <= top / rating_kw <= AT_RATING[1] for rating_kw in ratings_kw)


def _rating_fit(wind: Column, power: Column, ratings_kw: Sequence[float]) -> int:
    """More for a top at the rating than for the right size in light wind, and most in kW."""
    kw, *others = UNITS["power_kw"][:3]
    unit = power_unit_by_size(power.numbers, wind.numbers, kw, SLOT_S, ratings_kw)
    in_other_unit = any(tops_at_rating(power, ratings_kw, other.factor) for other in others)
    return 4 * tops_at_rating(power, ratings_kw) + 2 * in_other_unit + (unit == kw)


def _is_placeholder(signal: str, column: Column) -> bool:
    values = column.values
    if len(values) <= MIN_FILLED_SHARE * len(column.texts):
        return True
    return signal not in MAY_BE_CONSTANT and len(values) >= MIN_PAIRS and np.ptp(values) == 0


def _means_first(guesses: Sequence[Guess]) -> list[Guess]:
    """A snapshot says so, or stands beside a mean of the same name."""

    def described(guess: Guess) -> str:
        return f"{guess.column.header} {guess.column.unit_row.partition(' | ')[2]}"

    def is_mean(guess: Guess) -> bool:
        text = described(guess)
        return says(words.MEAN, text) or without_averaging_time(text) != text

    def subject(guess: Guess) -> str:
        bare = re.sub(r"[(\[][^()\[\]]*[)\]]", "", without_averaging_time(guess.column.header))
        return re.sub(rf"{words.MEAN}|\b([km]w|m s|ms)\b|\s", "", words_of(bare))

    means = {subject(guess) for guess in guesses if is_mean(guess)}
    return [
        replace(guess, score=guess.score + SNAPSHOT)
        if not is_mean(guess)
        and (subject(guess) in means or says(words.SNAPSHOT, described(guess)))
        else guess
        for guess in guesses
    ]


def _has_foreign_unit(header: str, unit_row: str, signal: str) -> bool:
    """Whether a bracket or the unit row holds the unit of another quantity."""
    brackets = " ".join(re.findall(r"[(\[][^()\[\]]{2,}[)\]]", header))
    return any(stated_unit(other, brackets, unit_row) for other in SIGNALS if other != signal)


def _guess(signal: str, column: Column, wind: Guess | None, height_m: float | None) -> Guess | None:
    score = name_score(signal, column.header, column.unit_row)
    if not score or not column.header or column.is_text:
        return None
    evidence = ["name"] if says("|".join(filter(None, _names(signal))), column.header) else []
    if stated_unit(signal, column.header, column.unit_row):
        evidence.append("unit")
    if not column.values.size:
        score += EMPTY
    elif _values_fit(signal, column):
        evidence.append("values")
    else:
        return None
    if signal == "power_kw" and wind:
        correlation = _rank_correlation(wind.column.numbers, column.numbers)
        score += float(np.nan_to_num(min(correlation / FOLLOWS_WIND, 1), nan=0.5)) * 2
        if _only_rises(column.values) and correlation < FOLLOWS_WIND:
            return None
    if signal == "wind_speed_std_ms" and wind:
        own, its = (set(words_of(c.header).split()) for c in (column, wind.column))
        score += len(own & its) / len(own | its) * 2
    if height_m is not None:
        height = HEIGHT.search(column.header)
        score -= abs(float(height[1]) - height_m) / 100 if height else height_m / 100
        score -= 2 * says(words.REMOTE, column.header)
    return Guess(column, ", ".join(evidence), score)


def _names(signal: str) -> tuple[str, str]:
    return WORDING[signal].sure, WORDING[signal].weak


def _values_fit(signal: str, column: Column) -> bool:
    if SIGNALS[signal].of_rated_power:
        return True
    stated = stated_unit(signal, column.header, column.unit_row)
    values = convert(column.values, evident_unit(signal, column.values, stated), 1, 1)
    low, high = TYPICAL.get(signal, (SIGNALS[signal].low, SIGNALS[signal].high))
    if signal == "rotor_speed_rpm":
        return bool(np.quantile(values, 0.95) <= high)
    if signal == "wind_direction_deg" and (values < 0).mean() > 0.2:
        # A vane reads around zero: it measures against the nacelle, not against north.
        return bool(np.median(np.abs(values)) > 30)
    return bool(low <= np.median(values) <= high)


def _only_rises(values: FloatArray) -> bool:
    """A meter reading, not a power."""
    steps = np.diff(values)
    return len(steps) >= MIN_PAIRS and (steps >= 0).mean() > 0.97 and (steps > 0).mean() > 0.5


def _is_windlike(values: FloatArray) -> bool:
    """Unlike a rotor's speed, the wind has no ceiling at which values pile up."""
    low, median, high, top = np.quantile(values, [0.01, 0.5, 0.9, 0.995])
    return bool(low >= 0 and 2 < median < 16 and 1.03 * high < top < 45)


def _variation(values: FloatArray) -> float:
    return float(values.std() / values.mean()) if values.mean() > 0 else 0.0


def _rank_correlation(x: FloatArray, y: FloatArray) -> float:
    """Over the records with positive y, since stops say nothing. NaN if there are too few."""
    both = np.isfinite(x) & (y > 0)
    if both.sum() < MIN_PAIRS // 4 or np.ptp(x[both]) == 0 or np.ptp(y[both]) == 0:
        return float("nan")
    ranks = [np.searchsorted(np.sort(v[both]), v[both]) for v in (x, y)]
    return float(np.corrcoef(ranks[0], ranks[1])[0, 1])
