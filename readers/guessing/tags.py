"""Recognising a historian's table, with a row per tag and value, and showing it as a wide one."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from windvitals.config.signals import REQUIRED_SIGNALS, SIGNALS
from windvitals.config.units import find_unit
from windvitals.readers.formats.scanning import Scanner, text_of
from windvitals.readers.guessing import words
from windvitals.readers.guessing.events import CODE, EVENT, NUMBER
from windvitals.readers.guessing.profiles import Column, columns_of, stamp_places
from windvitals.readers.guessing.signals import SURE_NAME, name_score
from windvitals.readers.guessing.words import says
from windvitals.sql import statement

TAG = (
    r"\btag|signal|variab|param|channel|kanal|point|item|metric|measur|mess(gr|st|p)|quantity|"
    r"sensor|attribut|grandeur|senal|测点"
)
VALUE = r"\bval(ue|eur|or|ore)?\b|wert|waarde|reading|值"
UNIT = r"^(eng\w* )?(units?|uom|einheit|unite|unidad|eu)\b"
QUALITY = r"qualit|calidad|status|valid"
OF_A_LOG = r"messag|alarm|event|meldung|melde ?text|fehler|storung|mensaje"
# The OPC code of a good value.
OPC_GOOD = "192"
# Beside its stamp, tag and value, a row has only a few attributes.
MAX_COLUMNS = 30
# Enough to tell a signal by its values.
ROWS_PER_TAG = 300
# A tag that shares this share of the usual stamps is shown at them, beside the others.
ALIGNED_SHARE = 0.5


@dataclass
class Tags:
    """The headers for `tag`, `value` and `quality`, and some rows of each tag."""

    headers: dict[str, str]
    rows: dict[str, list[dict[str, str]]] = field(default_factory=lambda: defaultdict(list))


def find_tags(columns: Sequence[Column], is_regular: bool) -> Tags | None:
    """The layout, if one column names signals and another holds the values of all of them."""
    if len(columns) > MAX_COLUMNS:
        return None
    rest = [c for c in columns if c.filled and not (c.is_stamp or c.is_time_of_day)]
    numbers = [c for c in rest if c.values.size and not says(f"{QUALITY}|{TAG}", c.header)]
    named = [c for c in rest if says(rf"{VALUE}|^({words.MEAN})$", c.header) and c.values.size]
    values = [c for c in named if not says(f"{words.EXTREME}|{words.DEVIATION}", c.header)]
    values = values or [c for c in numbers if not says(words.TURBINE, c.header)]
    if not values or (len(values) > 1 and not named):
        return None
    if any(name_score(s, c.header, c.unit_row) for c in numbers for s in REQUIRED_SIGNALS):
        return None
    value = max(values, key=lambda column: (says(words.MEAN, column.header), len(column.values)))

    def merit(column: Column) -> tuple[int, bool]:
        if not column.is_text or column is value or says(UNIT, column.header):
            return 0, False
        is_tag, some = says(TAG, column.header), sorted(column.distinct)[:300]
        if not (is_tag or is_regular) or says(OF_A_LOG, column.header):
            return 0, False
        if not is_tag and _are_messages(column, value, bool(named)):
            return 0, False
        found = sum(any((name_score(s, t) or 0) > SURE_NAME / 2 for t in some) for s in SIGNALS)
        return found + (is_tag and bool(named)), is_tag

    tag = max(rest, key=merit)
    if not merit(tag)[0]:
        return None
    headers = {"tag": tag.header, "value": value.header}
    if quality := next((c for c in rest if _is_quality(c)), None):
        headers["quality"] = quality.header
    return Tags(headers)


def _are_messages(texts: Column, numbers: Column, is_named: bool) -> bool:
    """A message comes with its code each time, while a signal's value changes."""
    if is_named or (numbers.values % 1).any():
        return False
    pairs = set(zip(texts.texts, numbers.texts, strict=True))
    return says(rf"{CODE}|{NUMBER}|{EVENT}", numbers.header) or len(pairs) == len(set(texts.texts))


def sample_tags(scanner: Scanner, head: Sequence[Column], tags: Tags) -> frozenset[str]:
    """Add some rows of each of a table's tags. Returns the tags."""
    table, tag = scanner.table, tags.headers["tag"]

    def fetch(relation: str) -> list[list[str | None]]:
        query = statement("readers/tag_sample").format(
            table=relation,
            cells=", ".join(text_of(table, n) for n in range(len(table.headers))),
            stamp=", ".join(f"c{n}" for n in stamp_places(head)) or "0",
            tag=f"c{[column.header for column in head].index(tag)}",
            rows=ROWS_PER_TAG,
        )
        return [cells for (cells,) in scanner.connection.execute(query).fetchall()]

    columns, found = columns_of(table, scanner.run(fetch)), set()
    for texts in zip(*(column.texts for column in columns), strict=True):
        row = dict(zip((column.header for column in columns), texts, strict=True))
        if row[tag] and row[tag] != tag:
            found.add(row[tag])
            if len(tags.rows[row[tag]]) < 4 * ROWS_PER_TAG:
                tags.rows[row[tag]].append(row)
    return frozenset(found)


def turbine_rows(tags: Tags, columns: Sequence[Column]) -> list[Column]:
    """The table's columns in the rows of one tag, which show whether turbines share a stamp."""
    rows = max(tags.rows.values(), key=len, default=[])
    return [replace(c, texts=tuple(row.get(c.header, "") for row in rows)) for c in columns]


def tag_columns(tags: Tags, keys: Sequence[str]) -> list[Column]:
    """A column for each tag. `keys` are the headers of the stamp and the turbine."""
    values = {
        tag: {tuple(row.get(key) for key in keys): row[tags.headers["value"]] for row in rows}
        for tag, rows in sorted(tags.rows.items())
    }
    counts = Counter(key for own in values.values() for key in own)
    usual = [key for key, _ in counts.most_common(ROWS_PER_TAG)]
    columns = []
    for tag, own in values.items():
        texts = [own.get(key, "") for key in usual]
        if sum(key in own for key in usual) < ALIGNED_SHARE * min(len(own), len(usual)):
            texts = [*own.values(), *[""] * len(usual)][: len(usual)]
        first = tags.rows[tag][0]
        unit = next((first[h] for h in first if says(UNIT, h) and h not in keys), "")
        columns.append(Column(tag, unit, tuple(texts)))
    return columns


def is_unit(column: Column) -> bool:
    """Whether it holds units of measure. A column named Unit may also hold turbines."""
    return says(UNIT, column.header) and any(
        find_unit(signal, text) for signal in SIGNALS for text in column.distinct
    )


def _is_quality(column: Column) -> bool:
    [(usual, _)] = Counter(column.filled).most_common(1)
    is_good = usual == OPC_GOOD or usual.lower().startswith(("good", "gut", "valid", "ok"))
    return is_good and says(QUALITY, column.header)
