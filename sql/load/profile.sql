-- What the file suite judges an export by.
SELECT
    count({signal}) AS present,
    avg(({signal} BETWEEN $low AND $high)::INTEGER) AS possible_share
FROM read_parquet($rows, hive_partitioning = false);
