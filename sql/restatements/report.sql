-- name: recent
-- Those that matter, from the five weeks up to the last run, which reach the monthly run before.
-- Findings come first, then the largest changes.
SELECT
    s.* EXCLUDE (run_id),
    r.started_at::DATE AS day,
    count(*) OVER () AS total
FROM restatements AS s
JOIN runs AS r USING (run_id)
WHERE matters
    AND (month <= $month OR $is_latest)
    AND r.started_at > (SELECT max(started_at) FROM runs) - INTERVAL 35 DAY
ORDER BY
    run_id DESC,
    figure <> 'finding',
    abs(new_value - old_value) / greatest(abs(old_value), abs(new_value), 1) DESC NULLS FIRST,
    month,
    subject,
    figure
LIMIT 20;
