-- Joins the months' parts of each stop.

-- name: identify
-- A part carries on another if it is of the same kind, and begins its month as that one ends.
INSERT INTO stop_ids
WITH parts AS (
    SELECT
        *,
        coalesce(lag(end_time) OVER alike = start_time AND lag(month) OVER alike < month, false)
            AS goes_on
    FROM stop_months
    WINDOW alike AS (PARTITION BY turbine, category, source, code ORDER BY start_time, end_time, number)
),
started AS (
    SELECT *, max(start_time) FILTER (NOT goes_on) OVER alike AS first_start,
        count(*) FILTER (NOT goes_on) OVER alike AS place
    FROM parts
    WINDOW alike AS (PARTITION BY turbine, category, source, code ORDER BY start_time, end_time, number)
),
named AS (
    SELECT *, concat_ws('/', turbine, strftime(first_start, '%Y-%m-%dT%H:%M:%S'), coalesce(code, source))
        AS name
    FROM started
),
told_apart AS (
    SELECT *, dense_rank() OVER (PARTITION BY name ORDER BY category, source, place) AS twin FROM named
)
SELECT turbine, month, number, name || CASE WHEN twin > 1 THEN '/' || twin ELSE '' END
FROM told_apart;

-- name: publish
INSERT INTO results.stops
WITH counted AS (
    SELECT
        turbine,
        month,
        number,
        sum(epoch(end_time - start_time)) / 3600 AS hours,
        sum(lost_kwh) AS lost_kwh,
        sum(epoch(end_time - start_time)) FILTER (lost_kwh IS NULL) / 3600 AS unknown_loss_hours
    FROM stop_pieces
    GROUP BY ALL
)
SELECT
    stop_id,
    turbine,
    min(start_time),
    max(end_time),
    coalesce(sum(hours), 0),
    category,
    source,
    code,
    arg_min(message, start_time),
    CASE WHEN sum(hours) IS NULL THEN 0 ELSE sum(lost_kwh) END,
    coalesce(sum(unknown_loss_hours), 0),
    source IN ('no_alarm', 'counter')
FROM stop_months
JOIN stop_ids USING (turbine, month, number)
LEFT JOIN counted USING (turbine, month, number)
GROUP BY stop_id, turbine, category, source, code;
