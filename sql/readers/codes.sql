-- What `init` learns of a log's codes. The tables are those that the statement inputs/events needs.

-- name: tables
CREATE OR REPLACE TEMP TABLE files AS SELECT 0 AS file_id, 0 AS modified_ns, '' AS path;
CREATE OR REPLACE TEMP TABLE events (
    turbine_id INTEGER, start_time TIMESTAMP, end_time TIMESTAMP, code VARCHAR, message VARCHAR,
    category VARCHAR, stops BOOLEAN, basis VARCHAR
);
-- A warning's hours are of interest too, so one that has an end goes along as a curtailment.
CREATE OR REPLACE TEMP TABLE alarms AS
SELECT
    0 AS file_id,
    row_number() OVER () AS position,
    start_time AS time,
    * REPLACE (
        CASE
            WHEN effect = 'none' AND (until_next OR end_time IS NOT NULL OR transition IS NOT NULL)
                THEN 'curtail'
            ELSE effect
        END AS effect
    )
FROM log;

-- name: events
SELECT start_time, end_time, code, message, category, stops, basis
FROM events
WHERE turbine_id = $turbine_id
ORDER BY start_time, code;

-- name: records
-- The two signals may come in files of their own.
SELECT time, max(wind_speed_ms) AS wind_speed_ms, max(power_kw) AS power_kw
FROM scada
WHERE turbine_id = $turbine_id
GROUP BY time
ORDER BY time;
