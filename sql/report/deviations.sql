-- The month's bins less the reference curve, interpolated to their mean wind speeds.
WITH reference AS (
    SELECT turbine, wind_speed_ms, power_kw
    FROM power_curves
    WHERE period = 'warranted' OR (period = 'baseline' AND method = 'iec_bins' AND n > 0)
    -- 'warranted' sorts last, and is the reference wherever there is one.
    QUALIFY period = max(period) OVER (PARTITION BY turbine)
),
segments AS (
    SELECT
        turbine,
        wind_speed_ms AS from_ms,
        lead(wind_speed_ms) OVER along AS to_ms,
        power_kw AS from_kw,
        lead(power_kw) OVER along AS to_kw
    FROM reference
    WINDOW along AS (PARTITION BY turbine ORDER BY wind_speed_ms)
),
deviations AS (
    SELECT
        turbine,
        type,
        bin_ms,
        power_kw - from_kw - (to_kw - from_kw) * (wind_speed_ms - from_ms) / (to_ms - from_ms)
            AS deviation_kw,
        uncertainty_kw
    FROM power_curves
    JOIN segments USING (turbine)
    JOIN turbines USING (turbine)
    WHERE month = $month AND method = 'iec_bins' AND n > 0
        AND wind_speed_ms >= from_ms AND wind_speed_ms < to_ms
)
SELECT
    turbine,
    bin_ms,
    deviation_kw,
    uncertainty_kw,
    median(deviation_kw) OVER others AS others_kw
FROM deviations
WINDOW others AS (
    PARTITION BY type, bin_ms
    ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING EXCLUDE CURRENT ROW
)
ORDER BY turbine, bin_ms;
