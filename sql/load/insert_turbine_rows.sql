-- Sorted by turbine, so that reading one turbine skips the others' row groups.
INSERT INTO {table} BY NAME
SELECT $file_id AS file_id, r.file_row_number AS position, ids.turbine_id,
    r.* EXCLUDE (turbine, file_row_number)
FROM read_parquet($rows, file_row_number = true, hive_partitioning = false) AS r
JOIN ids USING (turbine)
WHERE ids.turbine_id BETWEEN $first_id AND $last_id
ORDER BY ids.turbine_id, r.time;
