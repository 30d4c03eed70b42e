"""The published files, read by the older drivers that BI tools carry."""

import json
import os
import subprocess
from pathlib import Path

import duckdb
import pyarrow.parquet
import pytest

QUERIES = Path(__file__).parents[2] / "examples" / "queries"

OLD_DUCKDB = """
import json, pathlib, sys
import duckdb

connection = duckdb.connect("results.duckdb", read_only=True)
tables = connection.sql("SELECT table_name, comment FROM duckdb_tables()").fetchall()
count = lambda sql: len(connection.sql(sql).fetchall())
print(json.dumps({
    "version": duckdb.__version__,
    "comments": dict(tables),
    "rows": {name: count(f"FROM {name}") for name, _ in tables},
    "parquet": {name: count(f"FROM 'parquet/{name}.parquet'") for name, _ in tables},
    "queries": [count(pathlib.Path(file).read_text(encoding="utf-8")) for file in sys.argv[1:]],
}))
"""
SQLALCHEMY = """
import json
import sqlalchemy as sa

engine = sa.create_engine("duckdb:///results.duckdb", connect_args={"read_only": True})
schema = sa.MetaData()
schema.reflect(engine)
table = schema.tables["availability"]
with engine.connect() as connection:
    print(json.dumps({
        "tables": sorted(schema.tables),
        "comment": table.c.period_hours.comment,
        "hours": connection.scalar(sa.select(sa.func.sum(table.c.period_hours))),
        "last": connection.scalar(sa.select(sa.func.max(table.c.month))).isoformat(),
    }))
"""


@pytest.fixture
def run_as_bi_tool(demo_site):
    python = os.environ.get("WINDVITALS_BI_PYTHON")
    if not python:
        pytest.skip(
            "set WINDVITALS_BI_PYTHON to a Python with duckdb==1.1.3, duckdb-engine==0.17.0 "
            "and sqlalchemy==2.0.44"
        )

    def run(script, *arguments):
        command = [Path(python).absolute(), "-c", script, *arguments]
        done = subprocess.run(command, cwd=demo_site / "out", capture_output=True, encoding="utf-8")
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    return run


@pytest.fixture(scope="module")
def rows(demo_site):
    """The number of rows in each table."""
    with duckdb.connect(demo_site / "out" / "results.duckdb", read_only=True) as connection:
        names = [name for (name,) in connection.sql("SHOW TABLES").fetchall()]
        return {name: len(connection.table(name)) for name in names}


def test_duckdb_1_1_reads_every_table_and_runs_the_examples(run_as_bi_tool, rows):
    one_site = [str(file) for file in QUERIES.iterdir() if file.stem != "portfolio"]
    seen = run_as_bi_tool(OLD_DUCKDB, *one_site)
    assert seen["version"].startswith("1.1.")
    assert seen["rows"] == seen["parquet"] == rows
    assert all("Key: site" in comment for comment in seen["comments"].values())
    assert min(seen["queries"]) > 0


def test_sqlalchemy_reflects_and_queries_the_tables(run_as_bi_tool, rows):
    assert run_as_bi_tool(SQLALCHEMY) == {
        "tables": sorted(rows),
        "comment": "Hours in the month.",
        "hours": 8 * (365 + 366) * 24,
        "last": "2024-12-01",
    }


def test_a_reader_other_than_duckdb_takes_the_parquet_files(demo_site, rows):
    folder = demo_site / "out" / "parquet"
    read = {file.stem: pyarrow.parquet.read_table(file) for file in folder.glob("*.parquet")}
    assert {name: len(table) for name, table in read.items()} == rows
    assert len(pyarrow.parquet.read_table(folder / "records")) == 8 * (365 + 366) * 144
