-- What the health analysis reads.

-- name: baseline_curve
SELECT wind_speed_ms, power_kw
FROM results.power_curves
WHERE turbine = $turbine AND period = 'baseline' AND method = 'iec_bins' AND n > 0
ORDER BY bin_ms;
