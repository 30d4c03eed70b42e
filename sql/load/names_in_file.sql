SELECT DISTINCT turbine FROM read_parquet($rows) WHERE turbine IS NOT NULL ORDER BY ALL;
