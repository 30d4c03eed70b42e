import hashlib

import duckdb
import pytest

from windvitals.config.errors import WindvitalsError
from windvitals.warehouse import migrations
from windvitals.warehouse.catalogue import published_tables
from windvitals.warehouse.site import open_site

RELEASED = migrations.known_versions()


def with_next_version(monkeypatch, *scripts):
    versions = RELEASED | {max(RELEASED) + 1: list(scripts)}
    monkeypatch.setattr(migrations, "known_versions", lambda: versions)


@pytest.fixture
def folder(tmp_path):
    with open_site(tmp_path, 200) as warehouse:
        warehouse.remember("kept", "yes")
    return tmp_path


def test_a_released_version_is_never_edited():
    """Users' warehouses are past it, so a change belongs in a new version."""
    for version, digest in {
        1: "7bcba429d49a6989",
        2: "82372316f3c94a10",
        3: "c38cb73595d7b9d7",
        4: "f3dea5420e5bba9b",
    }.items():
        assert hashlib.sha256("".join(RELEASED[version]).encode()).hexdigest().startswith(digest)


def test_a_migration_keeps_the_rows(folder, monkeypatch):
    with_next_version(monkeypatch, "ALTER TABLE settings ADD COLUMN since DATE;")
    with open_site(folder, 200) as warehouse:
        assert warehouse.connection.sql("FROM settings").fetchall() == [("kept", "yes", None)]
        assert migrations.stored_version(warehouse.connection) == max(RELEASED) + 1


def test_a_failed_migration_changes_nothing(folder, monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(duckdb.Error):
        with_next_version(patch, "DELETE FROM settings;", "DROP TABLE absent;")
        with open_site(folder, 200):
            pass
    with open_site(folder, 200) as warehouse:
        assert warehouse.setting("kept") == "yes"


def test_a_warehouse_from_a_newer_version_is_refused_untouched(folder):
    path = folder / "out/warehouse.duckdb"
    with duckdb.connect(path) as connection:
        connection.execute("INSERT INTO schema_version VALUES (999)")
    before = path.read_bytes()
    with pytest.raises(WindvitalsError, match="newer windvitals"), open_site(folder, 200):
        pass
    assert path.read_bytes() == before


def test_a_damaged_warehouse_is_left_as_it_is(folder):
    (folder / "out/warehouse.duckdb").write_bytes(b"not a database" * 1000)
    with pytest.raises(WindvitalsError, match="restore a backup"), open_site(folder, 200):
        pass


def test_every_published_table_and_column_is_described_and_keyed(folder):
    with open_site(folder, 200) as warehouse:
        tables = published_tables(warehouse.connection)
    assert {"health_index", "findings", "records"} <= {table.name for table in tables}
    for table in tables:
        assert table.description
        assert set(table.key) <= {column.name for column in table.columns}
        assert all(column.description for column in table.columns)
