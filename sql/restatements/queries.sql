-- Comparing the results with those last published. {schema} holds the one or the other.

-- name: attach
ATTACH {file} AS published (READ_ONLY);

-- name: copy
CREATE OR REPLACE TABLE last_published.{table} AS FROM results.{table};

-- name: own_run
-- Results that another warehouse published have runs of their own.
SELECT run_id FROM results.runs WHERE run_id = $run_id AND started_at = $started_at;

-- name: availability
SELECT turbine, month, energy_kwh, time_availability, production_availability, covered_hours
FROM {schema}.availability;

-- name: changes
SELECT DISTINCT cause, reason, first_time, last_time FROM changes ORDER BY ALL;

-- name: drop_published_changes
DELETE FROM changes WHERE run_id <= $published;

-- name: drop_unpublished
-- What a run wrote before it died reached nobody, and is found again.
DELETE FROM results.restatements WHERE run_id > $published;

-- name: findings
-- Release 0.1.0 had no certainty.
SELECT finding_id, turbine, kind, certainty, first_month, last_month, detected_month, lost_kwh
FROM (FROM {schema}.findings UNION ALL BY NAME SELECT NULL::VARCHAR AS certainty WHERE false);

-- name: later_losses
SELECT finding_id, coalesce(sum(lost_kwh), 0) FROM results.finding_months WHERE month > $last GROUP BY ALL;

-- name: last_run
SELECT run_id, started_at FROM {schema}.runs ORDER BY run_id DESC LIMIT 1;

-- name: next_run
SELECT coalesce(max(run_id), 0) + 1 FROM results.runs;
