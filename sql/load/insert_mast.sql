INSERT INTO mast BY NAME
SELECT $file_id AS file_id, file_row_number AS position, 0 AS turbine_id,
    * EXCLUDE (file_row_number)
FROM read_parquet($rows, file_row_number = true, hive_partitioning = false);
