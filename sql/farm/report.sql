-- What the report shows of the farm analysis.

-- name: control_chart
-- Every group of one month. Over more months, the worst group of each day.
SELECT
    time,
    round(residual_mean_kw, 1) AS residual_mean_kw,
    round(mean_lower_kw, 1) AS mean_lower_kw,
    round(mean_upper_kw, 1) AS mean_upper_kw,
    round(sqrt(abs(residual_variance_kw2)), 1) AS spread_kw,
    round(sqrt(abs(variance_upper_kw2)), 1) AS spread_upper_kw,
    out_of_control
FROM farm_control_chart
WHERE month BETWEEN $first AND $month
QUALIFY $first = $month OR 1 = row_number() OVER (
    PARTITION BY time::DATE ORDER BY out_of_control DESC, residual_mean_kw DESC, time
)
ORDER BY time;

-- name: farm_models
SELECT model, scored_on, n, mae_kw, mre_pct
FROM farm_model_comparison
ORDER BY n DESC, scored_on, mae_kw, model;
