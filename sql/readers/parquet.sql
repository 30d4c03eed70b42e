-- A Parquet table with its columns named by position, so that no header becomes SQL.
SELECT *
FROM read_parquet({path}, hive_partitioning = false) AS numbered ({names})
