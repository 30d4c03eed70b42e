SELECT
    turbine,
    CASE WHEN month IS NULL THEN period ELSE 'measured' END AS curve,
    wind_speed_ms,
    power_kw
FROM power_curves
WHERE period = 'warranted'
    OR (method = 'iec_bins' AND n > 0 AND (period = 'baseline' OR month = $month))
ORDER BY turbine, curve, bin_ms;
