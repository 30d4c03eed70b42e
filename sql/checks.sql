-- What the result suites judge.

-- name: availability
WITH losses AS (
    SELECT turbine, month, sum(lost_kwh) AS lost_kwh FROM results.energy_loss GROUP BY ALL
),
states AS (
    SELECT turbine, month, sum(share) AS shares FROM results.filter_summary GROUP BY ALL
)
SELECT
    turbine,
    month,
    time_availability,
    production_availability,
    coverage,
    a.lost_kwh,
    coalesce(states.shares, 0) AS state_shares,
    abs(energy_kwh + coalesce(losses.lost_kwh, 0) - potential_kwh) AS imbalance_kwh
FROM results.availability AS a
LEFT JOIN losses USING (turbine, month)
LEFT JOIN states USING (turbine, month);

-- name: health_index
SELECT
    turbine,
    month,
    hours,
    (status = 'ok') = coalesce(isfinite(energy_ratio) AND isfinite(area_ratio), false)
        AS status_explains_nulls
FROM results.health_index;
