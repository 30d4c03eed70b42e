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
