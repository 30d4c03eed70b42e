-- All of a file's stamps, and their body: the same without a few that stray far from the rest.
WITH stamps AS (
    SELECT epoch_us({time}) AS us FROM read_parquet($rows, hive_partitioning = false)
),
bulk AS (
    SELECT coalesce(approx_quantile(us, [0.1, 0.5, 0.9]), [0, 0, 0]) AS q FROM stamps
),
judged AS (
    SELECT us, q[2] AS middle, abs(us - q[2]) <= greatest(2 * (q[3] - q[1]), 86400e6) AS in_body
    FROM stamps, bulk
)
SELECT
    make_timestamp(min(us)) AS first_time,
    make_timestamp(max(us)) AS last_time,
    make_timestamp(min(us) FILTER (in_body)) AS body_first_time,
    make_timestamp(min(middle)) AS middle_time,
    make_timestamp(max(us) FILTER (in_body)) AS body_last_time
FROM judged;
