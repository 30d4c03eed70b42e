SELECT DISTINCT turbine FROM read_parquet($rows, hive_partitioning = false) WHERE turbine IS NOT NULL ORDER BY ALL;
