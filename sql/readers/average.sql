-- Ten-minute means of finer rows. A slot with under half of its day's usual rows is left out.
WITH slots AS (
    SELECT
        {keys},
        count(*) AS samples,
        {means}
    FROM read_parquet({path}, hive_partitioning = false)
    GROUP BY {keys}
)

SELECT *
FROM slots
QUALIFY 2 * samples >= least(
    {expected}, median(samples) OVER (PARTITION BY {turbine} time::DATE)
)
ORDER BY {keys}
