import duckdb

from windvitals.cli.restated import restated_lines
from windvitals.sql import statement
from windvitals.warehouse.migrations import migrate

RESTATED = """
CREATE TABLE runs AS SELECT unnest([1, 2]) AS run_id;
CREATE TABLE restatements AS FROM results.restatements;
INSERT INTO restatements
SELECT run, figure, 'T1', '2024-01-01', 'T1', old, new, was, NULL, 'data',
    'a.csv was changed', matters
FROM (VALUES
    (1, 'energy_kwh', 9000, 1, NULL, true),
    (2, 'time_availability', 0.9, NULL, NULL, true),
    (2, 'energy_kwh', 5000, 4800, NULL, true),
    (2, 'energy_kwh', 900000, 899000, NULL, false),
    (2, 'finding', 70, NULL, 'confirmed derating', true)
) AS given(run, figure, old, new, was, matters);
"""


def test_a_run_tells_its_own_restatements_that_matter():
    with duckdb.connect() as connection:
        migrate(connection)
        connection.execute(RESTATED)
        rows = connection.sql(statement("summary/restatements")).to_arrow_table().to_pylist()
    assert list(restated_lines(rows)) == [
        "T1, 2024-01: energy_kwh was 5,000 and is 4,800 (-4.0 %). Reason: a.csv was changed. "
        "And 1 more.",
        "T1, 2024-01: the finding was confirmed derating and is none. Reason: a.csv was changed.",
    ]
    assert "was 90.0% and is unknown" in next(restated_lines(rows[-1:]))
    assert not list(restated_lines([]))
