-- A run counts as interrupted until it says otherwise.
INSERT INTO results.runs (run_id, flow, started_at, version, config_hash, outcome)
SELECT coalesce(max(run_id), 0) + 1, $flow, now()::TIMESTAMP, $version, $config_hash, 'interrupted'
FROM results.runs
RETURNING run_id;
