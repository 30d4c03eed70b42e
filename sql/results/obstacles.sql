SELECT message
FROM results.data_quality
WHERE stage = 'run' AND (severity = 'error' OR check_name IN ('no_files', 'future_stamps'))
ORDER BY severity, message
LIMIT 10;
