-- Every month with results. One that has only high-frequency results has no recorded_hours.
WITH recorded AS (
    SELECT month, turbine, sum(records) / 6 AS hours
    FROM filter_summary
    WHERE state <> 'missing'
    GROUP BY ALL
),
ten_minute AS (
    SELECT month, coalesce(max(hours), 0) AS recorded_hours
    FROM availability
    LEFT JOIN recorded USING (month, turbine)
    GROUP BY month
)
SELECT month, recorded_hours
FROM ten_minute
FULL JOIN (SELECT DISTINCT month FROM dynamic_health_index) USING (month)
ORDER BY month;
