"""Small sites for tests, the ways to run them, and the ways to look at their results."""

import glob
import os
import subprocess
import sys
from pathlib import Path

import duckdb
import pandas as pd
import tomlkit

from windvitals.simulator.exports import write_site
from windvitals.simulator.farm import simulate
from windvitals.simulator.faults import Stop
from windvitals.simulator.spec import FarmSpec

WINDVITALS = str(Path(sys.executable).with_name("windvitals"))
LOGS = ("runs", "restatements")
STANDARD = {
    "turbines": 3,
    "first_month": "2023-09",
    "months": 4,
    "faults": (Stop("T02", "2023-11-28T07:43", "2023-12-03T15:12"),),
}
# The least that the comparisons of models take. The demo and the real sites keep the defaults.
QUICK = "[curves]\nfolds = 2\n[farm]\ntraining_records = 500"


def small_site(folder, **spec):
    """Writes a simulated site, and returns the farm with its truth."""
    farm = simulate(FarmSpec(**{"turbines": 3, "months": 2} | spec))
    write_site(farm, folder)
    add_settings(folder, QUICK)
    return farm


def standard_site(folder, settings="", **changes):
    write_site(simulate(FarmSpec(**STANDARD | changes)), folder, warranted=True, price_per_mwh=50)
    add_settings(folder, f'{QUICK}\n[baseline]\nto = "2023-10"\n{settings}')
    return folder


def add_settings(folder, text):
    with (folder / "site.toml").open("a", encoding="utf-8") as file:
        file.write(f"\n{text}\n")


def backfill(folder, **parameters):
    """Runs the flow in this process. Needs the `prefect_server` fixture."""
    from windvitals.flows.backfill import backfill

    return backfill(str(folder), **parameters)


def monthly(folder, **parameters):
    from windvitals.flows.monthly import monthly

    return monthly(str(folder), **parameters)


def without_server():
    """The environment of a user who has no Prefect server."""
    return {name: value for name, value in os.environ.items() if name != "PREFECT_API_URL"}


def command(*arguments, **options):
    return subprocess.run(
        [WINDVITALS, *map(str, arguments)],
        capture_output=True,
        encoding="utf-8",
        timeout=600,
        **options,
    )


def query(folder, sql):
    """Rows of the published tables, among them `records`."""
    with duckdb.connect(folder / "out" / "results.duckdb", read_only=True) as connection:
        if "records" in sql and list((folder / "out/parquet/records").iterdir()):
            files = glob.escape(str(folder)) + "/out/parquet/records/*.parquet"
            connection.register("records", connection.read_parquet(files, hive_partitioning=False))
        return connection.sql(sql).df()


def value(folder, sql):
    return query(folder, sql).iloc[0, 0]


def results(folder):
    """Every published table but the logs."""
    names = query(folder, f"SELECT table_name FROM duckdb_tables() WHERE table_name NOT IN {LOGS}")
    return {n: query(folder, f"FROM {n} ORDER BY ALL") for n in [*names.table_name, "records"]}


def assert_same_results(folder, other, but=()):
    ours, theirs = results(folder), results(other)
    assert ours.keys() == theirs.keys()
    for name in ours.keys() - set(but):
        pd.testing.assert_frame_equal(ours[name], theirs[name], rtol=1e-9, atol=1e-9, obj=name)


def set_name(folder, name):
    _set_fact(folder, "name", name)


def set_price(folder, price_per_mwh):
    _set_fact(folder, "price_per_mwh", price_per_mwh)


def _set_fact(folder, key, given):
    file = folder / "site.toml"
    settings = tomlkit.parse(file.read_text(encoding="utf-8"))
    settings["site"][key] = given
    file.write_text(tomlkit.dumps(settings), encoding="utf-8")


def assert_priced_at(folder, price_per_mwh):
    """In every table that has a `lost_value`."""
    tables = "SELECT table_name FROM duckdb_columns() WHERE column_name = 'lost_value'"
    names = query(folder, tables).table_name.tolist()
    assert {"availability", "energy_loss", "alarm_losses", "findings"} <= set(names)
    for name in names:
        rows = query(folder, f"SELECT lost_kwh, lost_value FROM {name}")
        expected = rows.lost_kwh * price_per_mwh / 1000
        pd.testing.assert_series_equal(rows.lost_value, expected, check_names=False, obj=name)
