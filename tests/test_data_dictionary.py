"""docs/tables.md is generated from the schema, and the published tables keep its promises.

Write it again with `python -m tests.test_data_dictionary`.
"""

from pathlib import Path

import duckdb
import pytest

from windvitals.tasks.analyses.registry import ANALYSES
from windvitals.warehouse.catalogue import RECORDS, published_tables
from windvitals.warehouse.migrations import migrate, run_script
from windvitals.warehouse.portfolio import portfolio_table

PAGE = Path(__file__).parents[1] / "docs" / "tables.md"
COMMAND = "python -m tests.test_data_dictionary"
PLAIN_TYPES = {"VARCHAR", "DOUBLE", "INTEGER", "BIGINT", "BOOLEAN", "DATE", "TIMESTAMP"}
# Besides these, each table with a turbine joins `turbines`, and every table joins `sites`.
JOINS = [
    ("health_index", "availability"),
    ("energy_loss", "availability"),
    ("alarm_losses", "availability"),
    ("filter_summary", "availability"),
    ("records", "filter_summary"),
    ("finding_months", "findings"),
    ("verification", "health_index_yearly"),
    ("dynamic_power_curves", "dynamic_health_index"),
    ("dynamic_fields", "dynamic_health_index"),
]
# A note may be about a turbine that was set aside, and a restatement about one that is gone.
UNJOINED = {"data_quality", "restatements", "turbines"}

INTRODUCTION = f"""\
# Tables

<!-- Generated from the comments in sql/. To update: {COMMAND} -->

Each table is in `out/results.duckdb`, with these descriptions as SQL comments, and in
`out/parquet/<table>.parquet`. `records` is only in `out/parquet/records/YYYY-MM.parquet`.
[BI tools](bi-tools.md) says how to connect, and lists example queries.

- Times are in UTC and mark the start of an interval. Months begin in the site's time zone.
- A column's name ends with its unit. A ratio is 1.0 when as expected.
- To combine turbines or months, add up a ratio's numerator and denominator; do not average it.
- NULL means unknown, never zero. `status` or `data_quality` gives the reason.
- No two rows share a key. A part of it is NULL only in `data_quality`, and for the farm's rows of
  `contract_years`.
"""


def described_tables():
    with duckdb.connect() as connection:
        migrate(connection)
        for analysis in ANALYSES:
            run_script(connection, analysis.schema)
        return {table.name: table for table in published_tables(connection)}


def all_joins(tables):
    """Pairs of a table and one whose key it holds."""
    with_turbine = [n for n, t in tables.items() if "turbine" in [c.name for c in t.columns]]
    return [
        *((name, "sites") for name in tables if name != "sites"),
        *((name, "turbines") for name in with_turbine if name not in UNJOINED),
        *JOINS,
    ]


def codes(names):
    return ", ".join(f"`{name}`" for name in names)


def data_dictionary(tables):
    lines = [INTRODUCTION, "| Table | Holds |", "|---|---|"]
    lines += [
        f"| [`{n}`](#{n}) | {t.description.split('. ')[0].rstrip('.')} |" for n, t in tables.items()
    ]
    lines += [
        "",
        "## Joins",
        "",
        "Each row on the left has exactly one partner on the right. The exception is a finding or",
        "a contract year of the whole farm, whose `turbine` is NULL: use a left join to keep it.",
        "",
        "| From | To | On |",
        "|---|---|---|",
    ]
    joins = all_joins(tables)
    for parent in dict.fromkeys(parent for _, parent in joins):
        children = codes(child for child, other in joins if other == parent)
        children = "every table" if parent == "sites" else children
        lines.append(f"| {children} | `{parent}` | {codes(tables[parent].key)} |")
    for name, table in (tables | {"portfolio_sites": portfolio_table()}).items():
        lines += ["", f"## {name}", "", table.description, "", f"Key: {codes(table.key)}.", ""]
        lines += ["| Column | Type | Meaning |", "|---|---|---|"]
        for column in table.columns:
            meaning = column.description.replace("|", r"\|")
            lines.append(f"| `{column.name}` | {column.type} | {meaning} |")
    return "\n".join([*lines, ""])


@pytest.fixture(scope="module")
def tables():
    return described_tables()


@pytest.fixture(scope="module")
def published(demo_site):
    with duckdb.connect(demo_site / "out" / "results.duckdb", read_only=True) as connection:
        connection.register(RECORDS, connection.read_parquet(f"{demo_site}/out/parquet/records/*"))
        yield connection


def test_the_page_is_current(tables):
    is_current = PAGE.read_text(encoding="utf-8") == data_dictionary(tables)
    assert is_current, f"docs/tables.md is out of date. Run: {COMMAND}"


def test_every_column_is_described_and_of_a_plain_type(tables):
    for table in tables.values():
        assert table.description, table.name
        assert set(table.key) <= {column.name for column in table.columns}, table.name
        for column in table.columns:
            assert column.description, (table.name, column.name)
            assert column.type in PLAIN_TYPES, (table.name, column.name)


def test_the_published_columns_are_the_documented_ones(tables, published, demo_site):
    assert {name for (name,) in published.sql("SHOW TABLES").fetchall()} == tables.keys()
    for name, table in tables.items():
        sources = [published.sql(f"FROM {name}")]
        if name != RECORDS:
            sources.append(published.read_parquet(f"{demo_site}/out/parquet/{name}.parquet"))
        for source in sources:
            found = list(zip(source.columns, map(str, source.types), strict=True))
            assert found == [(column.name, column.type) for column in table.columns], name


def test_every_key_is_unique_and_complete(tables, published):
    for name, table in tables.items():
        key = ", ".join(table.key)
        nulls = " OR ".join(f"{column} IS NULL" for column in table.key)
        [(rows, distinct, incomplete)] = published.sql(
            f"SELECT count(*), count(DISTINCT row({key})), count(*) FILTER ({nulls}) FROM {name}"
        ).fetchall()
        assert rows == distinct, name
        # A first run has nothing to restate, and the one event is a repair of one turbine.
        assert (rows == 0) == (name in ("restatements", "joint_event_tests", "wind_ties")), name
        assert not incomplete or name in ("data_quality", "contract_years"), name


def test_every_documented_join_finds_its_partner(tables, published):
    for child, parent in all_joins(tables):
        key = ", ".join(tables[parent].key)
        has_farm_rows = child in ("findings", "contract_years")
        rows = f"(FROM {child} WHERE turbine IS NOT NULL)" if has_farm_rows else child
        orphans = published.sql(f"FROM {rows} ANTI JOIN {parent} USING ({key}) LIMIT 1")
        assert orphans.fetchall() == [], (child, parent)


if __name__ == "__main__":
    PAGE.write_text(data_dictionary(described_tables()), encoding="utf-8", newline="\n")
