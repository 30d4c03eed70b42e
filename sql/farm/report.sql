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
SELECT model, scored_on, n, k, mae_kw, ae_std_kw, mre_pct, re_std_pct, re_min_pct, re_max_pct
FROM farm_model_comparison
ORDER BY n DESC, scored_on, mae_kw, model;

-- name: over_component
-- The month's groups of records.
SELECT round(first_component, 3) AS component, round(power_kw) AS power_kw, out_of_control
FROM farm_control_chart
WHERE month = $month AND first_component IS NOT NULL
ORDER BY time;

-- name: curve
-- The residual is expected less measured power, so its upper limit lies below the curve.
SELECT a_kw, m, n, tau, -mean_upper_kw AS below_kw, -mean_lower_kw AS above_kw
FROM farm_curve, (
    SELECT mean_upper_kw, mean_lower_kw FROM farm_control_chart WHERE month = $month LIMIT 1
);

-- name: predictions
-- Evenly thinned to about 2,000 records.
SELECT round(power_kw) AS power_kw, round(predicted_kw) AS predicted_kw
FROM farm_predictions
QUALIFY row_number() OVER (ORDER BY time) % (count(*) OVER () // 2000 + 1) = 0
ORDER BY time;

-- name: outliers
SELECT quantity, n, mean, std, min, max FROM farm_outliers WHERE n > 0 ORDER BY quantity;

-- name: components
SELECT component, eigenvalue, explained_pct, cumulative_pct
FROM farm_components
WHERE component <= 10
ORDER BY component;
