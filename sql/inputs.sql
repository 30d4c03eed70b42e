-- The loaded rows as a run sees them: overlaps settled, events ended, months hashed.

-- name: event_fingerprints
-- Events count for a month only as far as they reach into it.
SELECT
    m.month,
    sum(hash(
        e.turbine_id, e.start_time, least(e.end_time, m.end_time), e.code, e.message, e.category,
        e.stops, e.basis
    ))::VARCHAR
FROM events AS e
JOIN months AS m ON e.start_time < m.end_time AND e.end_time > m.start_time
GROUP BY m.month;

-- name: fingerprint
-- One month's rows of each turbine as a hash. It covers the order in which files win overlaps,
-- and nothing else about the files, so that an export that grows changes only its new months.
INSERT INTO fingerprints
WITH by_file AS (
    SELECT
        turbine_id,
        file_id,
        count(*) FILTER (wind_speed_ms IS NOT NULL) AS records,
        sum(hash(*COLUMNS(* EXCLUDE (file_id, position, read_as_id, is_part))))
            + count(is_part) AS content
    FROM {table}
    WHERE time >= $start AND time < $end
    GROUP BY turbine_id, file_id
)
SELECT $kind, turbine_id, $month, sum(records),
    md5(string_agg(content::VARCHAR, ' ' ORDER BY modified_ns DESC, path DESC))
FROM by_file
JOIN files USING (file_id)
GROUP BY turbine_id;

-- name: fingerprints
SELECT kind, turbine_id, month, records, fingerprint FROM fingerprints ORDER BY ALL;

-- name: judged_events
SELECT start_time, end_time, code, message, category, stops, basis
FROM judged_events
WHERE turbine_id = $turbine_id AND start_time < $end AND end_time > $start
ORDER BY month, position;

-- name: offered_rows
-- The rule for overlaps: of the rows for one stamp, the first in this order counts.
SELECT r.* EXCLUDE (file_id, position, read_as_id, is_part)
FROM {table} AS r
JOIN files AS f USING (file_id)
WHERE r.turbine_id BETWEEN list_min($ids) AND list_max($ids)
    AND list_contains($ids, r.turbine_id)
    AND r.time >= $start AND r.time < $end
ORDER BY
    r.turbine_id,
    r.time,
    (r.wind_speed_ms IS NULL)::INTEGER + (r.power_kw IS NULL)::INTEGER,
    f.modified_ns DESC,
    f.path DESC,
    r.position;

-- name: has_parts
SELECT EXISTS (FROM {table} WHERE is_part AND time >= $start AND time < $end);

-- name: joined_rows
-- As offered_rows, where some rows are parts. The parts of a stamp and its winning whole row make
-- one record, in which each signal comes from the newest file that has a value.
WITH offered AS (
    SELECT
        r.* EXCLUDE (file_id, position, read_as_id, is_part),
        row_number() OVER (
            PARTITION BY r.turbine_id, r.time ORDER BY f.modified_ns DESC, f.path DESC, r.position
        ) AS age,
        CASE WHEN r.is_part THEN 1 ELSE row_number() OVER (
            PARTITION BY r.turbine_id, r.time
            ORDER BY
                r.is_part NULLS FIRST,
                (r.wind_speed_ms IS NULL)::INTEGER + (r.power_kw IS NULL)::INTEGER,
                f.modified_ns DESC,
                f.path DESC,
                r.position
        ) END AS place
    FROM {table} AS r
    JOIN files AS f USING (file_id)
    WHERE r.turbine_id BETWEEN list_min($ids) AND list_max($ids)
        AND list_contains($ids, r.turbine_id)
        AND r.time >= $start AND r.time < $end
)
SELECT turbine_id, time, arg_min(COLUMNS(* EXCLUDE (turbine_id, time, age, place)), age)
FROM offered
GROUP BY turbine_id, time, place
ORDER BY turbine_id, time, place;

-- name: strangers_in_logs
SELECT n.name, count(*)
FROM alarms
JOIN turbine_names AS n USING (turbine_id)
WHERE turbine_id NOT IN (SELECT turbine_id FROM fingerprints WHERE kind = 'scada')
GROUP BY n.name
ORDER BY n.name;

-- name: touch_all
INSERT INTO touched SELECT kind, first_time, last_time FROM files;

-- name: touched
SELECT DISTINCT kind, first_time, last_time FROM touched WHERE first_time IS NOT NULL;

-- name: turbine_events
SELECT start_time, end_time, code, message, category, stops, basis
FROM events
WHERE turbine_id IN ($turbine_id, 0) AND start_time < $end AND end_time > $start
ORDER BY start_time, code, end_time, turbine_id;

-- name: events
-- Each stop and curtailment once, and with an end.
INSERT INTO events
WITH logged AS (
    -- Of an event that was exported twice, the copy with an end counts, then the newer file's.
    SELECT a.*
    FROM alarms AS a
    JOIN files AS f USING (file_id)
    QUALIFY row_number() OVER (
        PARTITION BY a.turbine_id, a.time, a.code, a.transition
        ORDER BY a.end_time IS NULL, f.modified_ns DESC, f.path DESC, a.end_time DESC, a.position
    ) = 1
),
lasting AS (
    -- Raised and cleared at one stamp, in either order, an alarm is left as it was.
    FROM logged
    QUALIFY transition IS NULL OR count(transition) OVER (PARTITION BY turbine_id, time, code) = 1
),
chained AS (
    -- A raised alarm ends with its code's next row, in whichever file, if that clears it.
    SELECT
        * REPLACE (
            CASE
                WHEN until_next THEN lead(time) OVER changes
                WHEN transition IS NULL THEN end_time
                WHEN lead(transition) OVER of_code = 'clear' THEN lead(time) OVER of_code
            END AS end_time
        ),
        CASE WHEN transition = 'raise' THEN lead(time) OVER of_code END AS latest_end
    FROM lasting
    WINDOW
        changes AS (PARTITION BY turbine_id, until_next ORDER BY time, position, code),
        of_code AS (PARTITION BY turbine_id, code, transition IS NULL ORDER BY time)
    QUALIFY effect <> 'none' AND transition IS DISTINCT FROM 'clear'
),
production_resumes AS (
    SELECT o.turbine_id, o.time, s.time AS resumed
    FROM (SELECT DISTINCT turbine_id, time FROM chained WHERE end_time IS NULL) AS o
    ASOF JOIN (SELECT turbine_id, time FROM scada WHERE power_kw > 0) AS s
        ON s.turbine_id = o.turbine_id AND s.time > o.time
)
SELECT
    turbine_id,
    time AS start_time,
    least(latest_end, coalesce(
        end_time,
        CASE
            -- Production does not show when these end, so they are believed for a day.
            WHEN (effect = 'curtail' AND NOT until_next) OR turbine_id = 0 THEN time + INTERVAL 1 DAY
            WHEN effect = 'stop' THEN resumed
        END,
        TIMESTAMP '2200-01-01'
    )) AS end_time,
    code,
    message,
    category,
    effect = 'stop' AS stops,
    basis
FROM chained
LEFT JOIN production_resumes USING (turbine_id, time)
ORDER BY turbine_id, start_time;
