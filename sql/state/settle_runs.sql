-- A run writes its outcome into the tables before it publishes them, and may die in between.
UPDATE results.runs
SET outcome = 'interrupted', finished_at = NULL
WHERE outcome <> 'failed' AND run_id > $last_published;
