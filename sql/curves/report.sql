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
    max(rmse_kw) FILTER (evaluation = 'after_baseline' AND $is_latest) AS after_baseline_kw
FROM model_comparison
GROUP BY turbine, wind_source, method
ORDER BY turbine, wind_source DESC, cross_validated_kw, in_sample_kw, method;
