-- The month's records as JSON text: half a million points need not become Python objects.
SELECT
    turbine,
    state,
    '[' || string_agg(printf('%.2f,%.4g', wind_ms, power_kw), ',') || ']' AS points
FROM (
    SELECT turbine, state, coalesce(normalised_wind_ms, wind_speed_ms) AS wind_ms, power_kw
    FROM read_parquet($file, hive_partitioning = false)
)
-- Impossible values would stretch the axes until nothing else can be seen.
WHERE state <> 'bad_value' AND isfinite(wind_ms) AND isfinite(power_kw)
GROUP BY turbine, state
ORDER BY turbine, state;
