SELECT
    turbine,
    month,
    hours,
    (status = 'ok') = coalesce(isfinite(energy_ratio) AND isfinite(area_ratio), false)
        AS status_explains_nulls
FROM results.health_index;
