-- What the metering analysis reads.

-- name: add_records
-- A turbine without a row in `turbines` is not installed, and one that has `failed` has no data.
INSERT INTO farm_records
WITH records AS (
    SELECT
        l.time,
        t.rated_kw,
        CASE WHEN NOT t.failed THEN l.power_kw END AS power_kw,
        CASE WHEN NOT t.failed THEN r.lost_kw END AS lost_kw,
        l.state,
        r.cause IS NOT NULL AND r.lost_kw IS NULL AS loss_is_unknown
    FROM (FROM labels WHERE month = $month) AS l
    JOIN turbines AS t USING (turbine_id)
    LEFT JOIN (FROM record_losses WHERE month = $month) AS r USING (turbine_id, time)
),
judged AS (
    SELECT
        *,
        coalesce(power_kw, lost_kw) IS NOT NULL AND NOT loss_is_unknown AND state <> $excluded
            AS is_known
    FROM records
)
SELECT
    $month,
    time,
    sum(rated_kw),
    coalesce(sum(power_kw), 0),
    sum(power_kw) / sum(rated_kw) FILTER (power_kw IS NOT NULL)
        * sum(rated_kw) FILTER (power_kw IS NOT NULL OR lost_kw IS NULL),
    coalesce(sum(lost_kw), 0),
    sum(coalesce(power_kw, 0) + coalesce(lost_kw, 0)) FILTER (is_known)
        / sum(rated_kw) FILTER (is_known) * sum(rated_kw),
    coalesce(sum(rated_kw) FILTER (power_kw IS NOT NULL AND state <> $frozen), 0) / sum(rated_kw),
    coalesce(sum(rated_kw) FILTER (is_known), 0) / sum(rated_kw)
FROM judged
GROUP BY time;

-- name: records
SELECT * EXCLUDE (month) FROM farm_records WHERE time >= $start AND time < $end ORDER BY time;

-- name: rows
-- One meter or reanalysis. Of the rows for one time, the newest file's counts.
SELECT r.* EXCLUDE (file_id, position, turbine_id, name, read_as_id, is_part)
FROM {table} AS r
JOIN files AS f USING (file_id)
WHERE r.name = $name
QUALIFY row_number() OVER (
    PARTITION BY r.time, round(log2(epoch(r.end_time - r.time) / 600))
    ORDER BY f.modified_ns DESC, f.path DESC, r.position
) = 1
ORDER BY r.time, r.end_time;

-- name: conflicts
-- The times for which the files of one meter differ by more than rounding.
SELECT count(*), min(time)
FROM (
    SELECT time
    FROM meter
    WHERE name = $name
    GROUP BY time, end_time
    HAVING max(energy_kwh) - min(energy_kwh) > 1
);

-- name: names
SELECT DISTINCT name FROM {table} ORDER BY name;

-- name: fingerprint
-- All rows of a kind, with the order in which their files win overlaps.
SELECT string_agg(content, ' ' ORDER BY modified_ns DESC, path DESC, content)
FROM (
    SELECT file_id, sum(hash(*COLUMNS(* EXCLUDE (file_id, position))))::VARCHAR AS content
    FROM {table}
    GROUP BY file_id
)
JOIN files USING (file_id);
