-- The versions of a file: what a new one replaces, and what the earlier ones keep.

-- name: all
SELECT file_id, kind, path, reading, is_current, source_hash, settings, body_first_time, body_last_time
FROM files
ORDER BY path, file_id;

-- name: day_hashes
-- What all versions of a file hold on each day.
SELECT time::DATE, min(time), max(time), sum(hash(*COLUMNS(* EXCLUDE (file_id, position, read_as_id))))::VARCHAR
FROM {table}
WHERE file_id >= (SELECT min(file_id) FROM files WHERE kind = $kind AND path = $path)
    AND file_id IN (SELECT file_id FROM files WHERE kind = $kind AND path = $path AND reading = $reading)
GROUP BY time::DATE;

-- name: drop_covered_events
-- A log has no row for a quiet hour, so what it covers shows only from the events around.
DELETE FROM alarms AS a
USING (
    WITH old AS (
        SELECT r.* REPLACE (coalesce(n.to_id, r.turbine_id) AS turbine_id)
        FROM alarms AS r
        LEFT JOIN renamed AS n ON n.file_id = r.file_id AND n.from_id = r.turbine_id
        WHERE list_contains($earlier, r.file_id)
    ),
    new AS (FROM alarms WHERE file_id = $file_id),
    repeated AS (
        SELECT o.file_id, o.position,
            o.end_time IS NOT NULL AND n.end_time IS NULL AND NOT n.until_next AS lost_its_end
        FROM old AS o
        JOIN new AS n ON n.turbine_id = o.turbine_id AND n.time = o.time
            AND n.code IS NOT DISTINCT FROM o.code AND n.transition IS NOT DISTINCT FROM o.transition
    ),
    missing AS (FROM old ANTI JOIN repeated USING (file_id, position)),
    added AS (
        FROM new AS n
        ANTI JOIN old AS o ON n.turbine_id = o.turbine_id AND n.time = o.time
            AND n.code IS NOT DISTINCT FROM o.code AND n.transition IS NOT DISTINCT FROM o.transition
    ),
    recoded AS (SELECT file_id, position FROM missing SEMI JOIN added USING (turbine_id, time)),
    retimed AS (
        SELECT o.file_id, o.position
        FROM missing AS o
        ASOF JOIN added AS n ON n.turbine_id = o.turbine_id AND n.code = o.code AND n.time < o.end_time
        WHERE n.end_time > o.time
    ),
    line_by_line AS (
        SELECT o.file_id, o.position, abs(epoch(n.time - o.time)) AS shift_s,
            n.turbine_id = o.turbine_id AND n.code IS NOT DISTINCT FROM o.code AS is_alike
        FROM old AS o
        JOIN new AS n USING (position)
        WHERE o.file_id = list_max($earlier)
    ),
    -- The same lines on the clock of another zone.
    shifted AS (
        SELECT file_id, position
        FROM line_by_line
        QUALIFY bool_and(is_alike AND shift_s % 900 = 0 AND shift_s <= $max_shift_s) OVER ()
            AND count(*) OVER () >= greatest($min_shifted, 2 * (SELECT count(*) FROM repeated))
    ),
    -- Counted from an event's end, since a log repeats the events still running, however old.
    marks AS (
        SELECT turbine_id, time,
            CASE WHEN until_next OR transition = 'clear' THEN time ELSE end_time END AS over_at
        FROM new
        JOIN files USING (file_id)
        WHERE time BETWEEN body_first_time AND body_last_time
    ),
    withdrawn AS (
        SELECT o.file_id, o.position
        FROM missing AS o
        ASOF JOIN marks AS before ON before.turbine_id = o.turbine_id AND before.over_at < o.time
        ASOF JOIN marks AS after ON after.turbine_id = o.turbine_id AND after.time > o.time
        WHERE after.time - before.over_at < $hole
        QUALIFY count(*) OVER (PARTITION BY o.turbine_id, after.time) <= $max_withdrawn
    )
    SELECT file_id, position FROM repeated WHERE NOT lost_its_end
    UNION FROM recoded
    UNION FROM retimed
    UNION FROM shifted
    UNION FROM withdrawn
) AS covered
WHERE a.file_id = covered.file_id AND a.position = covered.position;

-- name: drop_covered_records
-- A row goes if the new version has its turbine and time, and is no emptier there: it needs
-- every signal of the row that is still mapped. {signals} has a bit for each.
DELETE FROM {table} AS t
USING (
    WITH records AS NOT MATERIALIZED (
        SELECT file_id, position, turbine_id, time, is_part, {signals} AS signals
        FROM {table}
        WHERE time >= $start AND time < $end
    ),
    old AS (
        SELECT r.* REPLACE (coalesce(n.to_id, r.turbine_id) AS turbine_id)
        FROM records AS r
        LEFT JOIN renamed AS n ON n.file_id = r.file_id AND n.from_id = r.turbine_id
        WHERE list_contains($earlier, r.file_id)
    ),
    new AS (
        SELECT turbine_id, time, bit_or(signals) AS signals FROM records WHERE file_id = $file_id GROUP BY ALL
    )
    SELECT o.file_id, o.position
    FROM old AS o
    JOIN new AS n USING (turbine_id, time)
    WHERE (o.signals & ~n.signals & ~$unmapped::INTEGER) = 0
        AND (n.signals > 0 OR o.signals = 0)
) AS covered
WHERE t.file_id = covered.file_id AND t.position = covered.position AND t.time >= $start AND t.time < $end;

-- name: keep_lacking_values
-- Of a row that is otherwise replaced, the values that the new version lacks stay as a part.
-- {cleared} empties each signal that has no bit in `lacking`.
UPDATE {table} AS t
SET is_part = true, {cleared}
FROM (
    WITH records AS NOT MATERIALIZED (
        SELECT file_id, position, turbine_id, time, is_part, {signals} AS signals
        FROM {table}
        WHERE time >= $start AND time < $end
    ),
    old AS (
        SELECT r.* REPLACE (coalesce(n.to_id, r.turbine_id) AS turbine_id)
        FROM records AS r
        LEFT JOIN renamed AS n ON n.file_id = r.file_id AND n.from_id = r.turbine_id
        WHERE list_contains($earlier, r.file_id)
    ),
    new AS (
        SELECT turbine_id, time, bit_or(signals) AS signals FROM records WHERE file_id = $file_id GROUP BY ALL
    )
    SELECT o.file_id, o.position, o.signals & ~n.signals & ~$unmapped::INTEGER AS lacking
    FROM old AS o
    JOIN new AS n USING (turbine_id, time)
    WHERE lacking > 0 AND n.signals > 0
        AND CASE WHEN o.is_part THEN lacking <> o.signals ELSE (lacking & $required) = 0 END
) AS kept
WHERE t.file_id = kept.file_id AND t.position = kept.position AND t.time >= $start AND t.time < $end;

-- name: drop_cut_row
-- The last row, if an earlier version has it otherwise and went on from there.
DELETE FROM {table}
WHERE file_id = $file_id AND position IN (
    WITH rows AS NOT MATERIALIZED (
        SELECT file_id, position, turbine_id, time, {signals} AS signals,
            hash(*COLUMNS(* EXCLUDE (file_id, position, read_as_id))) AS content
        FROM {table}
    ),
    last_row AS (FROM rows WHERE file_id = $file_id ORDER BY position DESC LIMIT 1),
    ends AS (
        SELECT file_id, max(position) AS last_position FROM {table}
        WHERE list_contains($earlier, file_id)
        GROUP BY file_id
    )
    SELECT n.position
    FROM last_row AS n
    JOIN rows AS o ON o.turbine_id = n.turbine_id AND o.time = n.time
        AND (o.signals & n.signals) = n.signals
    JOIN ends ON ends.file_id = o.file_id
    JOIN files AS old_file ON old_file.file_id = o.file_id
    JOIN files AS new_file ON new_file.file_id = n.file_id
    WHERE o.content <> n.content AND (
        o.position < last_position
        OR old_file.size_bytes - new_file.size_bytes BETWEEN 1 AND $value_bytes
    )
);

-- name: drop_emptied
DELETE FROM files
WHERE list_contains($earlier, file_id)
    AND file_id NOT IN (SELECT DISTINCT file_id FROM {table} WHERE list_contains($earlier, file_id));

-- name: drop_forgotten
DELETE FROM {table} AS t
USING (FROM forgotten JOIN files USING (kind, reading, content_hash) WHERE file_id = $file_id) AS f
WHERE t.file_id = $file_id AND t.time >= f.start_time AND t.time < f.end_time;

-- name: drop_period
DELETE FROM {table} WHERE file_id = $file_id AND time >= $start AND time < $end;

-- name: earlier
SELECT file_id, settings FROM files
WHERE kind = $kind AND path = $path AND reading = $reading AND NOT is_current
ORDER BY file_id;

-- name: extent
SELECT name, records, first_time, last_time
FROM (
    SELECT turbine_id, count(*) AS records, min(time) AS first_time, max(time) AS last_time
    FROM {table}
    WHERE file_id BETWEEN list_min($ids) AND list_max($ids) AND list_contains($ids, file_id)
        AND time >= $start AND time < $end
    GROUP BY turbine_id
)
LEFT JOIN turbine_names USING (turbine_id)
ORDER BY name;

-- name: lift_forgotten
DELETE FROM forgotten WHERE content_hash = (SELECT content_hash FROM files WHERE file_id = $file_id);

-- name: keep_forgotten
INSERT INTO forgotten SELECT kind, reading, content_hash, $start, $end FROM files WHERE file_id = $file_id;

-- name: rows_by_day
SELECT date_trunc('day', time)::TIMESTAMP, count(*) FROM {table} WHERE file_id = $file_id GROUP BY ALL ORDER BY ALL;

-- name: set_settings
UPDATE files SET settings = $settings WHERE file_id = $file_id;

-- name: twins
-- Earlier versions, each with a later file that now has the same content.
SELECT old.file_id, new.path
FROM files AS old
JOIN files AS new USING (kind, reading, content_hash)
WHERE new.is_current AND NOT old.is_current AND new.file_id > old.file_id
ORDER BY ALL;

-- name: only_events
-- As extent, for the events that no row outside `leaving` repeats.
SELECT name, count(*), min(time), max(time)
FROM alarms AS o
ANTI JOIN (
    FROM alarms WHERE NOT (list_contains($leaving, file_id) AND time >= $start AND time < $end)
) AS n ON n.turbine_id = o.turbine_id AND n.time = o.time AND n.code IS NOT DISTINCT FROM o.code
LEFT JOIN turbine_names AS names ON names.turbine_id = o.turbine_id
WHERE list_contains($ids, file_id) AND time >= $start AND time < $end
GROUP BY name;

-- name: only_records
-- As extent, for the rows with a signal that no row outside `leaving` has for their slot.
WITH records AS NOT MATERIALIZED (
    SELECT file_id, turbine_id, time, {signals} AS signals
    FROM {table}
    WHERE time >= $start AND time < $end
),
old AS (FROM records WHERE list_contains($ids, file_id)),
staying AS (
    SELECT turbine_id, time, bit_or(signals) AS signals
    FROM records
    SEMI JOIN old USING (turbine_id, time)
    WHERE NOT list_contains($leaving, file_id)
    GROUP BY ALL
)
SELECT name, count(*), min(time), max(time)
FROM old AS o
LEFT JOIN staying AS n USING (turbine_id, time)
LEFT JOIN turbine_names USING (turbine_id)
WHERE (o.signals & ~coalesce(n.signals, 0)) > 0
GROUP BY name;
