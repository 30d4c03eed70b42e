-- Which were the longest stops, to the 10 minutes? Reads the records: run it in the out folder.
WITH stopped AS (
    SELECT
        turbine,
        time,
        (potential_power_kw - coalesce(power_kw, 0)) / 6 AS lost_kwh,
        -- Records that follow each other without a break get the same value.
        epoch(time) - 600 * row_number() OVER (PARTITION BY turbine ORDER BY time) AS stop
    FROM read_parquet('parquet/records/*.parquet')
    WHERE loss_cause IN ('alarm', 'stopped')
)
SELECT
    turbine,
    min(time) AS start_utc,
    max(time) + INTERVAL 10 MINUTE AS end_utc,
    count(*) / 6 AS hours,
    sum(lost_kwh) / 1000 AS lost_mwh
FROM stopped
GROUP BY turbine, stop
ORDER BY hours DESC, start_utc, turbine
LIMIT 10;
