-- What the report shows of the dynamics analysis.

-- name: dynamic_health
-- Each turbine's latest month of high-frequency results.
SELECT
    turbine,
    month,
    reference,
    area_ratio,
    hours,
    status,
    reference = 'baseline' AND month = min(month) FILTER (status = 'ok') OVER (PARTITION BY turbine)
        AS is_baseline
FROM dynamic_health_index
WHERE month <= $month OR $is_latest
QUALIFY month = max(month) OVER (PARTITION BY turbine)
ORDER BY area_ratio, turbine;

-- name: dynamic_curves
SELECT turbine, method, point, wind_speed_ms, power_kw, uncertainty_kw
FROM dynamic_power_curves
SEMI JOIN (
    SELECT turbine, max(month) AS month
    FROM dynamic_health_index
    WHERE month <= $month OR $is_latest
    GROUP BY turbine
) USING (turbine, month)
ORDER BY turbine, method, point, bin_ms;

-- name: warranted_curves
SELECT turbine, wind_speed_ms, power_kw
FROM power_curves
SEMI JOIN dynamic_power_curves USING (turbine)
WHERE period = 'warranted'
ORDER BY turbine, bin_ms;

-- name: drift_field
-- Of the same month as the curves.
SELECT turbine, bin_ms, round(power_kw) AS power_kw, round(drift_kw_per_s, 2) AS drift_kw_per_s
FROM dynamic_fields
SEMI JOIN (
    SELECT turbine, max(month) AS month
    FROM dynamic_health_index
    WHERE month <= $month OR $is_latest
    GROUP BY turbine
) USING (turbine, month)
WHERE drift_kw_per_s IS NOT NULL
ORDER BY turbine, bin_ms, power_kw;
