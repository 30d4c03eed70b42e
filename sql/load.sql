-- Storing and removing the rows of exports.

-- name: codes
SELECT DISTINCT code FROM alarms WHERE code IS NOT NULL;

-- name: delete_file
DELETE FROM files WHERE file_id = $file_id;

-- name: delete_rows
DELETE FROM {table} WHERE file_id = $file_id AND time >= $since;

-- name: files
SELECT file_id, kind, path, reading, size_bytes, seen_modified_ns, content_hash, source_hash,
    settings
FROM files
WHERE is_current;

-- name: insert_alarms
INSERT INTO alarms BY NAME
SELECT $file_id AS file_id, file_row_number AS position, coalesce(ids.turbine_id, 0) AS turbine_id,
    start_time AS time, end_time, code, message, category, effect, until_next, transition, basis
FROM read_parquet($rows, file_row_number = true, hive_partitioning = false)
LEFT JOIN ids USING (turbine);

-- name: insert_site_rows
INSERT INTO {table} BY NAME
SELECT $file_id AS file_id, file_row_number AS position, 0 AS turbine_id,
    * EXCLUDE (file_row_number)
FROM read_parquet($rows, file_row_number = true, hive_partitioning = false);

-- name: insert_turbine_rows
-- Sorted by turbine, so that reading one turbine skips the others' row groups.
INSERT INTO {table} BY NAME
SELECT $file_id AS file_id, r.file_row_number AS position, ids.turbine_id,
    r.* EXCLUDE (turbine, file_row_number)
FROM read_parquet($rows, file_row_number = true, hive_partitioning = false) AS r
JOIN ids USING (turbine)
WHERE ids.turbine_id BETWEEN $first_id AND $last_id
ORDER BY ids.turbine_id, r.time;

-- name: names_in_file
SELECT DISTINCT turbine FROM read_parquet($rows, hive_partitioning = false) WHERE turbine IS NOT NULL ORDER BY ALL;

-- name: next_file_id
SELECT nextval('file_ids');

-- name: period
-- All of a file's stamps, and their body: the same without a few that stray far from the rest.
WITH stamps AS (
    SELECT epoch_us({time}) AS us FROM read_parquet($rows, hive_partitioning = false)
),
bulk AS (
    SELECT coalesce(approx_quantile(us, [0.1, 0.5, 0.9]), [0, 0, 0]) AS q FROM stamps
),
judged AS (
    SELECT us, abs(us - q[2]) <= greatest(2 * (q[3] - q[1]), 86400e6) AS in_body
    FROM stamps, bulk
)
SELECT
    make_timestamp(min(us)) AS first_time,
    make_timestamp(max(us)) AS last_time,
    make_timestamp(min(us) FILTER (in_body)) AS body_first_time,
    make_timestamp(max(us) FILTER (in_body)) AS body_last_time
FROM judged;

-- name: profile
-- What the file suite judges an export by.
SELECT
    count({signal}) AS present,
    avg(({signal} BETWEEN $low AND $high)::INTEGER) AS possible_share
FROM read_parquet($rows, hive_partitioning = false);

-- name: retire_file
UPDATE files SET is_current = false WHERE file_id = $file_id;

-- name: seen
UPDATE files SET seen_modified_ns = $modified_ns WHERE file_id = $file_id;

-- name: touch_file
INSERT INTO touched SELECT kind, first_time, last_time FROM files WHERE file_id = $file_id;

-- name: turbine_names
SELECT turbine_id, key, name FROM turbine_names ORDER BY turbine_id;

-- name: saved
SELECT modified_ns FROM ranks WHERE kind = $kind AND content_hash = $content_hash;

-- name: rank
INSERT INTO ranks
SELECT $kind, $content_hash, $modified_ns
WHERE NOT EXISTS (FROM ranks WHERE kind = $kind AND content_hash = $content_hash);
