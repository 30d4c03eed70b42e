-- What the findings read besides the monthly tables.

-- name: vane_days
SELECT turbine, day, vane_offset_deg
FROM fleet_days
WHERE neighbour = turbine AND vane_offset_deg IS NOT NULL
ORDER BY turbine, day;

-- name: month
SELECT
    turbine_id,
    time,
    state,
    power_kw,
    coalesce(cause, $no_cause)::TINYINT AS cause,
    CASE WHEN cause IS NULL THEN 0 ELSE lost_kw END AS lost_kw
FROM (FROM labels WHERE month = $month)
LEFT JOIN (FROM record_losses WHERE month = $month) USING (turbine_id, time)
ORDER BY turbine_id, time;
