-- Turbines whose name changes in the exports.

-- name: files_of
SELECT path, reading FROM files
WHERE file_id IN (SELECT file_id FROM scada WHERE turbine_id = $turbine_id AND power_kw IS NOT NULL)
ORDER BY ALL;

-- name: kept_files
SELECT file_id, path, reading, is_current FROM files WHERE kind = $kind ORDER BY file_id;

-- name: move_rows
UPDATE {table} AS r SET turbine_id = m.to_id, read_as_id = m.from_id
FROM moves AS m
WHERE r.file_id = m.file_id AND r.turbine_id = m.from_id;

-- name: move_rows_back
UPDATE {table} SET turbine_id = read_as_id, read_as_id = NULL WHERE read_as_id IS NOT NULL;

-- name: presence
SELECT turbine_id, key, name, min(time), max(time)
FROM scada
JOIN turbine_names USING (turbine_id)
WHERE power_kw IS NOT NULL AND time >= $start AND time < $end
GROUP BY ALL
ORDER BY key;

-- name: same_wind
-- The share of two turbines' common stamps with the same wind speed, but for rounding.
SELECT avg((abs(a.wind_speed_ms - b.wind_speed_ms) <= 0.051)::INTEGER)
FROM scada AS a
JOIN scada AS b USING (time)
WHERE a.turbine_id = $one AND b.turbine_id = $other AND time < $end;

-- name: touch_moved
INSERT INTO touched
SELECT kind, first_time, last_time FROM files
WHERE file_id IN (SELECT file_id FROM {table} WHERE read_as_id IS NOT NULL);

-- name: traits
-- How each running turbine usually differs from the farm at the same time. Wakes and terrain mark
-- its place, so wind and power are taken by sector.
WITH differences AS (
    SELECT
        turbine_id,
        floor(4 * atan2(
            avg(sin(radians(wind_direction_deg))) OVER farm,
            avg(cos(radians(wind_direction_deg))) OVER farm
        ) / pi()) AS sector,
        wind_speed_ms - avg(wind_speed_ms) OVER farm AS wind,
        power_kw - avg(power_kw) OVER farm AS power,
        temperature_c - avg(temperature_c) OVER farm AS temperature,
        pitch_deg - avg(pitch_deg) OVER farm AS pitch
    FROM scada
    WHERE time >= $start AND time < $end AND power_kw > 0
    WINDOW farm AS (PARTITION BY time)
),
traits AS (
    UNPIVOT differences ON wind, power, temperature, pitch INTO NAME signal VALUE difference
)
SELECT turbine_id, concat(signal, CASE WHEN signal IN ('wind', 'power') THEN sector END) AS trait,
    median(difference) AS difference
FROM traits
GROUP BY ALL
-- Half a day of records.
HAVING count(*) >= 72
ORDER BY ALL;
