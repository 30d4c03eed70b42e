-- What the report shows of the curves analysis.

-- name: methods
-- Scores after the baseline take in every month, so an earlier month's report leaves them out.
SELECT
    turbine,
    wind_source,
    method,
    bool_or(chosen) AS chosen,
    max(rmse_kw) FILTER (evaluation = 'in_sample') AS in_sample_kw,
    max(rmse_kw) FILTER (evaluation = 'cross_validated') AS cross_validated_kw,
    max(rmse_kw) FILTER (evaluation = 'after_baseline' AND $is_latest) AS after_baseline_kw,
    max(improvement_pct) FILTER (evaluation = 'cross_validated') AS cross_validated_pct,
    max(improvement_pct) FILTER (evaluation = 'after_baseline' AND $is_latest) AS after_baseline_pct
FROM model_comparison
GROUP BY turbine, wind_source, method
ORDER BY turbine, wind_source DESC, cross_validated_kw, in_sample_kw, method;

-- name: baseline_curves
SELECT turbine, method, round(wind_speed_ms, 2) AS wind_speed_ms, round(power_kw, 1) AS power_kw
FROM power_curves
WHERE period = 'baseline' AND n IS DISTINCT FROM 0
ORDER BY turbine, method, bin_ms;
