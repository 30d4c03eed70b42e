INSERT INTO alarms BY NAME
SELECT $file_id AS file_id, file_row_number AS position, coalesce(ids.turbine_id, 0) AS turbine_id,
    start_time AS time, end_time, code, message, category, effect, until_next
FROM read_parquet($rows, file_row_number = true, hive_partitioning = false)
LEFT JOIN ids USING (turbine);
