-- Each stop and curtailment once, and with an end.
INSERT INTO events
WITH logged AS (
    -- Of an event that was exported twice, the copy with an end counts, then the newer file's.
    SELECT a.*
    FROM alarms AS a
    JOIN files AS f USING (file_id)
    QUALIFY row_number() OVER (
        PARTITION BY a.turbine_id, a.time, a.code
        ORDER BY a.end_time IS NULL, f.modified_ns DESC, f.path DESC, a.end_time DESC, a.position
    ) = 1
),
chained AS (
    SELECT
        * REPLACE (
            CASE WHEN until_next THEN lead(time) OVER changes ELSE end_time END AS end_time
        )
    FROM logged
    WINDOW changes AS (PARTITION BY turbine_id, until_next ORDER BY time, position, code)
    QUALIFY effect <> 'none'
),
production_resumes AS (
    SELECT o.turbine_id, o.time, min(s.time) AS resumed
    FROM (SELECT DISTINCT turbine_id, time FROM chained WHERE end_time IS NULL) AS o
    JOIN scada AS s ON s.turbine_id = o.turbine_id AND s.time > o.time AND s.power_kw > 0
    GROUP BY ALL
)
SELECT
    turbine_id,
    time AS start_time,
    coalesce(
        end_time,
        CASE
            -- Production does not show when these end, so they are believed for a day.
            WHEN (effect = 'curtail' AND NOT until_next) OR turbine_id = 0 THEN time + INTERVAL 1 DAY
            WHEN effect = 'stop' THEN resumed
        END,
        TIMESTAMP '2200-01-01'
    ) AS end_time,
    code,
    message,
    category,
    effect = 'stop' AS stops
FROM chained
LEFT JOIN production_resumes USING (turbine_id, time)
ORDER BY turbine_id, start_time;
