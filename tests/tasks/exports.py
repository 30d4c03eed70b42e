"""A site of a few rows, loaded by the product's own step and with no analysis."""

import os
from contextlib import contextmanager
from itertools import count
from unittest import mock

import pandas as pd

from windvitals.config.loading import load_site
from windvitals.tasks.engine.run import Run
from windvitals.tasks.inputs import load
from windvitals.warehouse.site import open_site

SITE = """
[site]
name = "Tiny"
[turbine_types.A]
rated_power_kw = 2000
[[scada]]
files = "*.csv"
timezone = "UTC"
columns = { turbine = "name", time = "time", wind_speed_ms = "ms", power_kw = "kw" }
[[alarms]]
files = "*.log"
timezone = "UTC"
columns = { turbine = "name", start = "start", end = "end", code = "code" }
[[mast]]
files = "*.mast"
timezone = "UTC"
columns = { time = "time", wind_direction_deg = "deg" }
"""
START = pd.Timestamp("2024-01-10")
_seconds = count(1_700_000_000)


def at(slot):
    return START + slot * pd.Timedelta(minutes=10)


def records(slots, names=("T1",), kw=600):
    """The power tells the slot, and with `kw` the version."""
    lines = (f"{name},{at(n)},{8 + n % 7 / 10},{kw + n}\n" for name in names for n in slots)
    return "name,time,ms,kw\n" + "".join(lines)


def events(days, name="T1", code=7, hour=8):
    """A stop of half an hour on each day, without the header."""
    starts = (START + pd.Timedelta(days=day, hours=hour) for day in days)
    return "".join(f"{name},{t},{t + pd.Timedelta(minutes=30)},{code}\n" for t in starts)


class Site:
    def __init__(self, folder, validator):
        self.folder, self.validator = folder, validator
        self.save("site.toml", SITE)

    def save(self, name, text):
        header = "name,start,end,code\n" if name.endswith(".log") else ""
        (self.folder / name).write_text(header + text, encoding="utf-8")
        os.utime(self.folder / name, (second := next(_seconds), second))

    def edit(self, old, new):
        self.save("site.toml", (self.folder / "site.toml").read_text("utf-8").replace(old, new, 1))

    @contextmanager
    def opened(self):
        with open_site(self.folder, 250) as warehouse:
            yield warehouse

    def load(self, **files):
        """Saves `a_csv` as a.csv first."""
        for name, text in files.items():
            self.save(name.replace("_", "."), text)
        with self.opened() as warehouse:
            self.load_into(warehouse)

    def load_into(self, warehouse):
        run = Run(self.folder, load_site(self.folder), warehouse, "monthly", analyses=())
        run.validator = self.validator
        with mock.patch.object(load, "load_file", load.load_file.fn):
            load.load_exports.fn(run)
        ask = warehouse.connection.execute
        notes = ask("SELECT check_name, message FROM results.data_quality").fetchall()
        self.notes = dict(notes)
        self.rows = {}
        for kind, value in {
            "scada": "power_kw",
            "mast": "wind_direction_deg",
            "alarms": "code",
        }.items():
            self.rows[kind] = ask(
                f"SELECT name, time, {value} FROM {kind} LEFT JOIN turbine_names USING (turbine_id)"
                f" WHERE {value} IS NOT NULL ORDER BY ALL"
            ).fetchall()

    @property
    def powers(self):
        return [kw for *_, kw in self.rows["scada"]]

    @property
    def days(self):
        return [(time - START).days for _, time, _ in self.rows["alarms"]]
