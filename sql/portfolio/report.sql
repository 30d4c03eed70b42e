-- What a portfolio reads of each site, beside what the site's own report does.

-- name: hours
SELECT sum(available_hours) AS available_hours, sum(unavailable_hours) AS unavailable_hours
FROM availability
WHERE month = $month;

-- name: last_record
SELECT max(time) + INTERVAL 10 MINUTE AS data_until
FROM read_parquet($records, hive_partitioning = false)
WHERE state <> 'missing';

-- name: set_aside
SELECT message FROM data_quality WHERE severity = 'error' ORDER BY ALL;

-- name: unmatched
SELECT message FROM data_quality WHERE check_name = 'no_files' ORDER BY ALL;
