-- What the metering analysis reads.

-- name: add_records
-- A turbine without a row in `turbines` is not installed, and one that has `failed` has no data.
-- The others stand in for one without data, in proportion to `usual_kw`.
INSERT INTO farm_records
WITH records AS (
    SELECT
        l.time,
        t.rated_kw,
        t.usual_kw,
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
    least(
        sum(power_kw) / sum(usual_kw) FILTER (power_kw IS NOT NULL)
            * sum(usual_kw) FILTER (power_kw IS NOT NULL OR lost_kw IS NULL),
        sum(power_kw) + coalesce(sum(rated_kw) FILTER (power_kw IS NULL), 0)
    ),
    coalesce(sum(lost_kw), 0),
    sum(coalesce(power_kw, 0) + coalesce(lost_kw, 0)) FILTER (is_known)
        / sum(usual_kw) FILTER (is_known) * sum(usual_kw),
    coalesce(sum(rated_kw) FILTER (power_kw IS NOT NULL AND state <> $frozen), 0) / sum(rated_kw),
    coalesce(sum(rated_kw) FILTER (is_known), 0) / sum(rated_kw)
FROM judged
GROUP BY time;

-- name: usual_shares
-- Each turbine's potential load over the mean of all, in the well covered months of its baseline.
WITH loads AS (
    SELECT t.*, month, potential_kwh / covered_hours / rated_kw AS load, avg(load) OVER same AS mean
    FROM results.availability
    JOIN turbines AS t USING (turbine)
    WHERE coverage >= 0.9 AND unknown_loss_hours = 0 AND potential_kwh > 0
    WINDOW same AS (PARTITION BY month)
)
SELECT turbine, sum(load ORDER BY month) / sum(mean ORDER BY month)
FROM loads
WHERE month BETWEEN first AND last
GROUP BY turbine;

-- name: records
SELECT * EXCLUDE (month) FROM farm_records WHERE time >= $start AND time < $end ORDER BY time;

-- name: rows
-- One meter or reanalysis. Of the rows for one interval, the newest file's counts. A counter's
-- readings all stay, the newest file's first.
SELECT r.* EXCLUDE (file_id, position, turbine_id, name, read_as_id, is_part)
FROM {table} AS r
JOIN files AS f USING (file_id)
WHERE r.name = $name
QUALIFY r.end_time IS NULL OR row_number() OVER (
    PARTITION BY r.time, round(log2(epoch(r.end_time - r.time) / 600))
    ORDER BY f.modified_ns DESC, f.path DESC, r.position
) = 1
ORDER BY r.time, r.end_time, f.modified_ns DESC, f.path DESC, r.position;

-- name: conflicts
-- The times for which the files of one name differ by more than rounding. A counter's files differ
-- once where it was swapped.
SELECT CASE WHEN count(*) = 1 AND count(end_time) = 0 THEN 0 ELSE count(*) END, min(time)
FROM (
    SELECT time, end_time
    FROM {table}
    WHERE name = $name
    GROUP BY time, end_time
    HAVING max({signal}) - min({signal}) > $rounding AND count(DISTINCT file_id) > 1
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
