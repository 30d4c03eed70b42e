-- What the findings read besides the monthly tables.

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

-- name: pair_days
-- A turbine's energy for the measured wind against these neighbours', by UTC day.
WITH own AS (
    SELECT day, slope_kwh / nullif(expected_kwh, 0) AS elasticity
    FROM fleet_days
    WHERE turbine = $turbine AND neighbour = $turbine AND month BETWEEN $first AND $last
)
SELECT
    day,
    sum(energy_kwh) / nullif(sum(expected_kwh), 0)
        * sum(other_expected_kwh) / nullif(sum(other_kwh), 0) AS ratio,
    sum(expected_kwh) / count(DISTINCT neighbour) AS expected_kwh,
    max(elasticity) AS elasticity
FROM fleet_days
LEFT JOIN own USING (day)
WHERE turbine = $turbine AND list_contains($neighbours, neighbour)
    AND month BETWEEN $first AND $last
GROUP BY day
ORDER BY day;

-- name: own_days
-- The median of these turbines' energy over what their own baseline curves give, by UTC day.
SELECT
    day,
    median(ratio) AS ratio,
    median(expected_kwh) AS expected_kwh,
    median(elasticity) AS elasticity
FROM (
    SELECT
        day,
        sum(energy_kwh) / nullif(sum(expected_kwh), 0) AS ratio,
        sum(expected_kwh) AS expected_kwh,
        sum(slope_kwh) / nullif(sum(expected_kwh), 0) AS elasticity
    FROM fleet_days
    WHERE neighbour = turbine AND list_contains($turbines, turbine)
        AND month BETWEEN $first AND $last
    GROUP BY day, turbine
)
GROUP BY day
ORDER BY day;

-- name: pooled_curves
-- Each turbine's binned curve over these months together.
SELECT
    turbine,
    sum(n * wind_speed_ms) / sum(n) AS wind_speed_ms,
    sum(n * power_kw) / sum(n) AS power_kw
FROM results.power_curves
WHERE method = 'iec_bins' AND n > 0 AND list_contains($turbines, turbine)
    AND list_contains($months, month)
GROUP BY turbine, bin_ms
HAVING sum(n) >= $min_records
ORDER BY turbine, bin_ms;

-- name: signal_hours
-- A signal as it was exported, by hour: of the stations at fault, and of those to hold them against.
WITH stations AS (
    SELECT turbine_id, time, {signal} AS value FROM scada
    UNION ALL SELECT turbine_id, time, {signal} FROM mast
),
hours AS (
    SELECT
        turbine_id,
        date_trunc('hour', time) AS time,
        CASE
            WHEN $is_angle
            THEN (degrees(atan2(avg(sin(radians(value))), avg(cos(radians(value))))) + 360) % 360
            ELSE avg(value)
        END AS value
    FROM stations
    WHERE time >= $start AND time < $end AND isfinite(value)
        AND (list_contains($own, turbine_id) OR list_contains($others, turbine_id))
    GROUP BY ALL
)
SELECT
    time,
    quantile_disc(value, 0.5) FILTER (list_contains($own, turbine_id)) AS own,
    quantile_disc(value, 0.5) FILTER (NOT list_contains($own, turbine_id)) AS others
FROM hours
GROUP BY time
ORDER BY time;
