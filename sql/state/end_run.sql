UPDATE results.runs
SET finished_at = now()::TIMESTAMP, first_month = $first, last_month = $last, outcome = $outcome
WHERE run_id = $run_id;
