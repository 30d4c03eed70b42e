-- What a warehouse remembers between runs.

-- name: end_run
UPDATE results.runs
SET finished_at = now()::TIMESTAMP, first_month = $first, last_month = $last, outcome = $outcome
WHERE run_id = $run_id;

-- name: ledger
SELECT turbine, month, signature FROM ledger WHERE kind = $kind;

-- name: models
SELECT turbine, model FROM models WHERE stage = $stage;

-- name: remember
MERGE INTO settings
USING (SELECT $name AS name, $value AS value) USING (name)
WHEN MATCHED THEN UPDATE
WHEN NOT MATCHED THEN INSERT;

-- name: setting
SELECT value FROM settings WHERE name = $name;

-- name: settle_runs
-- A run writes its outcome into the tables before it publishes them, and may die in between.
UPDATE results.runs
SET outcome = 'interrupted', finished_at = NULL
WHERE outcome <> 'failed' AND run_id > $last_published;

-- name: start_run
-- A run counts as interrupted until it says otherwise.
INSERT INTO results.runs (run_id, flow, started_at, version, config_hash, outcome)
SELECT coalesce(max(run_id), 0) + 1, $flow, now()::TIMESTAMP, $version, $config_hash, 'interrupted'
FROM results.runs
RETURNING run_id;

-- name: chosen_models
SELECT turbine, chosen FROM models WHERE stage = 'curves';
