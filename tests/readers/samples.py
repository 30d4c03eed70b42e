"""A small export whose records are known, and ways to write and read it."""

from dataclasses import dataclass
from datetime import datetime, timedelta

import pyarrow.parquet as pq

from windvitals.config.sources import AlarmSource, ScadaSource
from windvitals.readers.sources.exports import read_export

RATED_KW = 2000
HEADERS = ["Turbine", "Time", "Power", "Wind speed", "Temperature"]
KEYS = ["turbine", "time", "power_kw", "wind_speed_ms", "temperature_c"]
COLUMNS = dict(zip(KEYS, HEADERS, strict=True))


def records(start=datetime(2024, 3, 13, 22), slots=18, step_s=600, turbines=("T1", "Ü2")):
    """Rows of turbine, UTC time, power, wind speed and temperature, on a cubic curve."""
    rows = []
    for slot in range(slots):
        for n, turbine in enumerate(turbines):
            wind_ms = 4 + (slot * 7 + n * 3) % 41 / 4
            power_kw = round(RATED_KW * min(wind_ms / 12, 1) ** 3 * 4) / 4
            time = start + timedelta(seconds=slot * step_s)
            rows.append((turbine, time, power_kw, wind_ms, -2.5 + slot % 20 / 2))
    return rows


RECORDS = records()


def text_of(rows=RECORDS, separator=",", stamp="%Y-%m-%d %H:%M:%S", number=str, headers=HEADERS):
    """The rows as a CSV text. `stamp` is a strftime format or a function."""
    write = stamp if callable(stamp) else lambda time: time.strftime(stamp)
    lines = [headers] + [
        [turbine, write(time), *(v if isinstance(v, str) else number(v) for v in values)]
        for turbine, time, *values in rows
    ]
    return "".join(separator.join(line) + "\n" for line in lines)


def saved(folder, content, name="export.csv"):
    path = folder / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode("utf-8") if isinstance(content, str) else content)
    return path


@dataclass
class Result:
    table: object
    notes: tuple

    @property
    def rows(self):
        names = [key for key in KEYS if key in self.table.column_names]
        return [tuple(row.values()) for row in self.table.select(names).to_pylist()]

    def __getitem__(self, name):
        return self.table.column(name).to_pylist()

    def note(self, check):
        return next(note for note in self.notes if note.check == check)


def read_with(path, source, ratings=(RATED_KW,)):
    target = path.parent / "scratch" / "rows.parquet"
    target.parent.mkdir(exist_ok=True)
    notes = read_export(path, source, ratings, target)
    return Result(pq.read_table(target), notes)


def read(path, kind=ScadaSource, ratings=(RATED_KW,), **settings):
    source = kind(**{"files": "*", "timezone": "UTC", "columns": COLUMNS} | settings)
    return read_with(path, source, ratings)


def read_log(folder, text, columns, **settings):
    return read(saved(folder, text), AlarmSource, columns=columns, **settings)


def workbook(folder, sheets, name="export.xlsx"):
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(list(row))
    book.save(folder / name)
    return folder / name
